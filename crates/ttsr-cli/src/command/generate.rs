use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::OnceLock;

use clap::Args;
use serde::{Deserialize, Serialize};
use ttsr_eval::{Family, Planted, PlantedParams};
use ttsr_graph::{Role, Side};

use super::choice::one_of;
use super::terminal::Terminal;
use crate::result::save::write_folder;
use crate::result::text::counted;
use crate::{Error, FORMAT_VERSION};

pub const MANIFEST: &str = "planted.json";
pub const TRUTH: &str = "truth.tsv";
const TRUE_TIMELINE: &str = "timeline.tsv";
const EDGES: &str = "edges.tsv";

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format_version: u32,
    files: Vec<String>,
    #[serde(flatten)]
    pub params: PlantedParams,
}

#[derive(Args)]
pub struct Generate {
    /// The kind of structure
    #[arg(value_parser = one_of::<Family>(Family::WORDS))]
    family: Family,
    /// Write edges.tsv, truth.tsv and planted.json to this folder
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The paper's size: 200, 350 or 540 nodes in 4, 5 or 6 groups
    #[arg(long, default_value = "I", value_parser = ["I", "II", "III", "1", "2", "3"], ignore_case = true)]
    scale: String,
    /// Number of nodes, in place of the scale's
    #[arg(short, long, value_name = "N")]
    nodes: Option<usize>,
    /// Number of groups, in place of the scale's
    #[arg(short, long)]
    k: Option<usize>,
    /// Mean out-degree; edges come to this times the nodes [default: the paper's, 10 to 23]
    #[arg(long, value_name = "D")]
    degree: Option<f64>,
    /// Multiply the background's probability, or in signed that of a wrong sign
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    noise: f64,
    /// Deviation of log activity in dc-coblock
    #[arg(long, value_name = "SIGMA", default_value_t = 0.8)]
    spread: f64,
    /// Slices of time in dynamic
    #[arg(long, value_name = "N", default_value_t = 10)]
    slices: usize,
    /// Chance that a node of dynamic keeps its group from one slice to the next
    #[arg(long, value_name = "P", default_value_t = 0.95)]
    stay: f64,
    /// The same options and seed give the same graph
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Generate {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        let (nodes, k) = match self.scale.to_uppercase().as_str() {
            "I" | "1" => PlantedParams::SCALES[0],
            "II" | "2" => PlantedParams::SCALES[1],
            _ => PlantedParams::SCALES[2],
        };
        let mut params =
            PlantedParams::new(self.family, self.nodes.unwrap_or(nodes), self.k.unwrap_or(k));
        params.degree = self.degree;
        params.noise = self.noise;
        params.spread = self.spread;
        params.seed = self.seed;
        params.slices = self.slices;
        params.stay = self.stay;
        let files =
            &[EDGES, TRUTH, TRUE_TIMELINE][..2 + usize::from(self.family == Family::Dynamic)];
        let planted = Planted::new(&params).map_err(Error::from)?;
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            files: files.iter().map(|&file| file.to_owned()).collect(),
            params,
        };
        let edges = OnceLock::new();
        terminal.start_writing()?;
        write_folder(
            &self.output,
            (MANIFEST, &manifest),
            files,
            terminal,
            |file, out| match file {
                EDGES => planted.write_edges(out).map(|count| _ = edges.set(count)),
                TRUTH => write_truth(&planted, out),
                _ => write_timeline(&planted, out),
            },
        )?;
        let (nodes, groups) =
            (counted(manifest.params.nodes, "node"), counted(manifest.params.k, "group"));
        let edges = counted(edges.get().copied().unwrap_or(0), "edge");
        terminal.print(|out| {
            writeln!(
                out,
                "Wrote {edges} among {nodes} in {groups} to {}, with the roles in {TRUTH}",
                self.output.join(EDGES).display()
            )
        })
    }
}

/// Over several slices, each node's commonest roles.
fn write_truth(planted: &Planted, out: &mut dyn Write) -> io::Result<()> {
    let slices: Vec<_> = planted.slices().map(|slice| slice.roles().clone()).collect();
    let commonest = |side: Side, node: usize| {
        let mut roles: Vec<Role> = slices.iter().map(|roles| roles.labels(side)[node]).collect();
        roles.sort_unstable();
        roles.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0])
    };
    writeln!(out, "node\tsender_role\treceiver_role")?;
    (0..planted.roles().node_count()).try_for_each(|node| {
        let [sender, receiver] = Side::BOTH.map(|side| commonest(side, node) + 1);
        writeln!(out, "{node}\t{sender}\t{receiver}")
    })
}

fn write_timeline(planted: &Planted, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "node\tslice\tsender_role\treceiver_role")?;
    for (slice, planted) in (1..).zip(planted.slices()) {
        for node in 0..planted.roles().node_count() {
            let [sender, receiver] = Side::BOTH.map(|side| planted.roles().labels(side)[node] + 1);
            writeln!(out, "{node}\t{slice}\t{sender}\t{receiver}")?;
        }
    }
    Ok(())
}
