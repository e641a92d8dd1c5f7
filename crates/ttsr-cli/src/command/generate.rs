use std::path::PathBuf;
use std::sync::OnceLock;

use clap::Args;
use serde::{Deserialize, Serialize};
use ttsr_eval::{Family, Planted, PlantedParams};
use ttsr_graph::Side;

use super::choice::one_of;
use super::terminal::Terminal;
use crate::result::save::write_folder;
use crate::result::text::counted;
use crate::{Error, FORMAT_VERSION};

pub const MANIFEST: &str = "planted.json";
pub const TRUTH: &str = "truth.tsv";
const EDGES: &str = "edges.tsv";

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format_version: u32,
    files: [String; 2],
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
    /// Multiply the background's probability
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    noise: f64,
    /// Deviation of log activity in dc-coblock
    #[arg(long, value_name = "SIGMA", default_value_t = 0.8)]
    spread: f64,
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
        let planted = Planted::new(&params).map_err(Error::from)?;
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            files: [EDGES, TRUTH].map(str::to_owned),
            params,
        };
        let edges = OnceLock::new();
        terminal.start_writing()?;
        write_folder(
            &self.output,
            (MANIFEST, &manifest),
            &[EDGES, TRUTH],
            terminal,
            |file, out| {
                if file == EDGES {
                    return planted.write_edges(out).map(|count| _ = edges.set(count));
                }
                writeln!(out, "node\tsender_role\treceiver_role")?;
                let roles = planted
                    .roles()
                    .labels(Side::Sender)
                    .iter()
                    .zip(planted.roles().labels(Side::Receiver));
                roles.enumerate().try_for_each(|(node, (sender, receiver))| {
                    writeln!(out, "{node}\t{}\t{}", sender + 1, receiver + 1)
                })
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
