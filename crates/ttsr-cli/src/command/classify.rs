use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use ttsr_graph::Observer;
use ttsr_io::{Column, is_guarded, write_csv};

use super::report::JoinFlags;
use super::terminal::Terminal;
use crate::labels::class_column;
use crate::{ClassSummary, Detection, Error};

#[derive(Args)]
pub struct Classify {
    /// A folder that `ttsr detect -o` wrote
    result: PathBuf,
    /// A table with a node and its class in each row; an empty class is unknown
    #[arg(long, value_name = "FILE")]
    labels: PathBuf,
    /// Its column of classes [default: one called class, else the first whose values repeat]
    #[arg(long, value_name = "COL")]
    column: Option<Column>,
    /// A class that means unknown, such as NA; may be repeated
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    missing: Vec<String>,
    #[command(flatten)]
    joining: JoinFlags,
    /// Print JSON instead of CSV, with the accuracy and all labels that look wrong
    #[arg(long)]
    json: bool,
    /// Write names to CSV as they are, even those that a spreadsheet would run as formulas
    #[arg(long, hide_short_help = true)]
    no_formula_guard: bool,
}

#[derive(Serialize)]
struct Output<'a> {
    #[serde(flatten)]
    summary: &'a ClassSummary,
    nodes: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    node: &'a str,
    class: &'a str,
    confidence: Option<f64>,
    known: bool,
}

impl Classify {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        terminal.stage("Reading the result", 0);
        let detection = Detection::load(&self.result)?;
        let network = detection.network();
        let table = self.joining.read(
            &self.labels,
            (network, detection.summary().input.as_ref()),
            terminal,
        )?;
        let (column, note) = class_column(&table, self.column, "--column")?;
        note.into_iter().chain(table.unmatched_note()).for_each(|note| terminal.note(note));
        let is_known = |class: &&str| !self.missing.iter().any(|word| word == class);
        let classes = table.values(&column).map_err(Error::from)?;
        let known: Vec<_> = classes.into_iter().map(|class| class.filter(is_known)).collect();
        let classes = detection.classify(&known, terminal)?;
        classes.to_string().lines().for_each(|line| terminal.say(line));
        classes.summary().warnings.iter().for_each(|warning| terminal.note(warning));
        let rows = network.names().enumerate().map(|(node, name)| {
            let (class, chance) = classes.of(node);
            Row { node: name, class, confidence: chance, known: known[node].is_some() }
        });
        if self.json {
            return terminal.print_either(
                true,
                &Output { summary: classes.summary(), nodes: rows.collect() },
                "",
            );
        }
        let guard = !self.no_formula_guard;
        terminal.note_guarded(
            rows.flat_map(|row| [row.node, row.class])
                .filter(|name| guard && is_guarded(name))
                .count(),
        );
        terminal.print(|out| write_csv(&classes, guard, out))
    }
}
