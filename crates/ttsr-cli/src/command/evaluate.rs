use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use clap::Args;
use serde::Serialize;
use ttsr_eval::{Clustering, Recovery, Truth};
use ttsr_graph::{Network, Observer};
use ttsr_io::{Column, NodeTable};

use super::generate::{MANIFEST, Manifest, TRUTH};
use super::report::JoinFlags;
use super::terminal::Terminal;
use crate::labels::columns_of_sides;
use crate::result::edge_clusters;
use crate::result::saved::Saved;
use crate::result::text::grouped;
use crate::{Auc, Detection, HeldOut};

#[derive(Args)]
pub struct Evaluate {
    /// A folder that `ttsr detect -o` wrote
    result: PathBuf,
    /// A folder that `ttsr generate` wrote, or its truth.tsv
    #[arg(long, value_name = "DIR", conflicts_with = "labels")]
    truth: Option<PathBuf>,
    /// A table of nodes and their known classes
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// Its column of classes [default: sender_role and receiver_role, else the first beside the names]
    #[arg(long, value_name = "COL", requires = "labels")]
    column: Option<Column>,
    #[command(flatten)]
    joining: JoinFlags,
    /// Fit again without a tenth of the edges, and measure how well those are predicted
    #[arg(long)]
    held_out: bool,
    /// Which edges --held-out hides
    #[arg(long, value_name = "N", default_value_t = 0, requires = "held_out")]
    seed: u64,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Evaluate {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        terminal.stage("Reading the result", 0);
        let saved = Saved::open(&self.result)?;
        let to_check = self.held_out.then(|| saved.detection()).transpose()?;
        let (network, found, above, reading) = if saved.head.edge_clusters.is_some() {
            let (network, clusters) = edge_clusters::load(&saved)?;
            (network.into(), Clustering::Edges(clusters), Vec::new(), None)
        } else {
            let Detection { network, fit, .. } = saved.detection()?;
            let levels = (1..=fit.hierarchy().depth())
                .map(|level| fit.hierarchy().roles_at(fit.roles(), level));
            let above = levels.collect::<Result<_, _>>()?;
            (network, Clustering::Roles(fit.model.roles), above, fit.summary.input)
        };
        drop(saved);
        let truth = match (&self.truth, &self.labels) {
            (Some(path), _) => planted_truth(path, &network)?,
            (_, Some(path)) => {
                let table = self.joining.read(path, (&network, reading.as_ref()), terminal)?;
                labelled_truth((path, &table), self.column, &network, terminal)?
            }
            _ => Truth::new([(); 2].map(|()| vec![None; network.name_count()])),
        };
        terminal.stage("Comparing", 0);
        let roles = truth.compare(network.graph(), &found)?;
        let mut text = describe(&roles);
        let mut levels = Vec::new();
        for (level, groups) in (1..).zip(above) {
            let [k_out, k_in] = groups.counts();
            let recovery = truth.compare(network.graph(), &Clustering::Roles(groups))?;
            text += &format!("\nLevel {level}: {k_out} x {k_in} groups\n{}", describe(&recovery));
            levels.push(Level { level, k_out, k_in, recovery });
        }
        if roles.edges.or(roles.senders).is_some() {
            text += "\nChance gives 0 for ARI and AMI. NMI and Dice are above 0 by chance alone.\n";
        }
        let held_out =
            to_check.map(|detection| detection.held_out(self.seed, terminal)).transpose()?;
        text.extend(held_out.as_ref().map(describe_held_out));
        terminal.print_either(self.json, &Evaluation { roles, levels, held_out }, text)
    }
}

#[derive(Serialize)]
struct Evaluation {
    #[serde(flatten)]
    roles: Recovery,
    levels: Vec<Level>,
    #[serde(skip_serializing_if = "Option::is_none")]
    held_out: Option<HeldOut>,
}

#[derive(Serialize)]
struct Level {
    level: usize,
    k_out: usize,
    k_in: usize,
    #[serde(flatten)]
    recovery: Recovery,
}

fn planted_truth(path: &Path, network: &Network) -> anyhow::Result<Truth> {
    let file = if path.is_dir() { path.join(TRUTH) } else { path.to_owned() };
    let manifest = file.with_file_name(MANIFEST);
    let read =
        || anyhow::Ok(serde_json::from_slice::<Manifest>(&std::fs::read(&manifest)?)?.params);
    let params = read().with_context(|| {
        format!("{} cannot be read (for a file of your own, use --labels)", manifest.display())
    })?;
    let table = NodeTable::read(&file, network)?;
    let side = |name: &str| {
        let values = table.values(&Column::Name(name.to_owned()))?;
        let labels: Vec<_> =
            values.iter().map(|value| (*value)?.parse::<u32>().ok()?.checked_sub(1)).collect();
        match labels.iter().position(Option::is_none) {
            Some(node) => Err(anyhow!(
                "{}: the node {:?} has no {name}; is this the truth of another graph?",
                file.display(),
                network.name(node)
            )),
            None => Ok(labels),
        }
    };
    Ok(Truth::new([side("sender_role")?, side("receiver_role")?]).planted(params.family, params.k))
}

fn labelled_truth(
    (path, table): (&Path, &NodeTable),
    column: Option<Column>,
    network: &Network,
    terminal: &Terminal,
) -> anyhow::Result<Truth> {
    let columns = match (column, columns_of_sides(table)) {
        (None, Some(columns)) => columns,
        (column, _) => {
            let column = column.or_else(|| table.other_columns().next()).with_context(|| {
                format!("{}: there is no column beside the names", path.display())
            })?;
            [column.clone(), column]
        }
    };
    let names = [table.values(&columns[0])?, table.values(&columns[1])?];
    if table.other_columns().count() > 1 && columns[0] == columns[1] {
        terminal.note(format!(
            "the classes are in {:?}; --column picks another",
            table.title(&columns[0])
        ));
    }
    if let unlabelled @ 1.. =
        names[0][..network.graph().node_count()].iter().filter(|name| name.is_none()).count()
    {
        terminal.note(format!(
            "nodes without a label are left out, with their edges: there are {unlabelled}"
        ));
    }
    Ok(Truth::from_names([&names[0], &names[1]]))
}

fn describe(recovery: &Recovery) -> String {
    let edges = if recovery.all_edges.is_some() { "signal edges" } else { "edges" };
    let rows = [
        (edges, recovery.edges),
        ("all edges", recovery.all_edges),
        ("senders", recovery.senders),
        ("receivers", recovery.receivers),
    ];
    let mut text: String = (rows.into_iter().filter_map(|(name, row)| Some((name, row?))))
        .map(|(name, row)| {
            format!(
                "{name:<13} {:>7.4} {:>7.4} {:>7.4} {:>12} {:>7.4}\n",
                row.nmi,
                row.ari,
                row.dice,
                grouped(row.items as usize),
                row.ami
            )
        })
        .collect();
    if !text.is_empty() {
        text = format!(
            "{:<13} {:>7} {:>7} {:>7} {:>12} {:>7}\n{text}\n",
            "", "NMI", "ARI", "Dice", "compared", "AMI"
        );
    }
    text + &format!("Q max {:.4}, Q top 3 {:.4}\n", recovery.q_max, recovery.q_top3)
}

fn describe_held_out(held_out: &HeldOut) -> String {
    let row = |name: &str, auc: Auc| {
        format!(
            "{name:<38}{:>8.4}{:>18.4}{:>11.4}{:>+17.4}\n",
            auc.degrees_alone, auc.without_roles, auc.auc, auc.added_by_roles
        )
    };
    format!(
        "\nA fresh fit ranked {} hidden edges against absent pairs. Guessing gives an AUC of 0.5.\n{:<38}{:>8}{:>18}{:>11}{:>17}\n{}{}",
        grouped(held_out.hidden_edges),
        "",
        "degrees",
        "and reverse edge",
        "and roles",
        "added by roles",
        row("pairs of any two nodes", held_out.random_pairs),
        row("pairs of nodes drawn by their degrees", held_out.active_pairs),
    )
}
