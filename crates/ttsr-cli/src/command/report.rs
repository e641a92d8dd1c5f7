use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use ttsr_graph::{Network, Observer};
use ttsr_io::{Column, NodeTable, NodeTableOptions, Reading, WriteError};

use super::terminal::Terminal;
use crate::result::columns::describe_columns;
use crate::result::save::REPORT;
use crate::{Annotations, Detection};

#[derive(Args)]
#[command(next_help_heading = "The report")]
pub struct NodeTableFlags {
    /// A table with a row for each node, for display names and each role's make-up
    #[arg(long, value_name = "FILE")]
    node_table: Option<PathBuf>,
    /// Its column of names to show [default: one called name, label or title]
    #[arg(long, value_name = "COL", requires = "node_table")]
    name_column: Option<Column>,
    /// Its column to show each role's make-up by [default: the first whose values repeat]
    #[arg(long, value_name = "COL", requires = "node_table")]
    group_by: Option<Column>,
    #[command(flatten)]
    joining: JoinFlags,
}

/// How a table of nodes is read and joined.
#[derive(Args, Clone, Default)]
pub struct JoinFlags {
    /// The node table's column that holds the network's names [default: the one that holds most]
    #[arg(long, value_name = "COL")]
    node_key: Option<Column>,
    /// The node table's text encoding
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    node_encoding: Option<String>,
    /// The node table's sheet, or its file in an archive
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    node_sheet: Option<String>,
}

impl JoinFlags {
    /// Reads the table and shows the guesses.
    pub fn read(
        &self,
        path: &Path,
        (network, reading): (&Network, Option<&Reading>),
        terminal: &Terminal,
    ) -> anyhow::Result<NodeTable> {
        let mut options = NodeTableOptions::for_network(reading);
        options.key = self.node_key.clone();
        options.encoding = self.node_encoding.clone();
        options.sheet = self.node_sheet.clone();
        let table = NodeTable::read_with(path, network, &options)?;
        table.notes().iter().for_each(|note| terminal.note(note));
        Ok(table)
    }
}

impl NodeTableFlags {
    pub fn path(&self) -> Option<&Path> {
        self.node_table.as_deref()
    }

    /// For another table. The flags are the node table's, unless there is none or this is it.
    pub fn joining_for(&self, path: &Path) -> JoinFlags {
        let is_theirs = self.path().is_none_or(|own| own == path);
        if is_theirs { self.joining.clone() } else { JoinFlags::default() }
    }

    pub fn read(
        self,
        (network, reading): (&Network, Option<&Reading>),
        terminal: &Terminal,
    ) -> anyhow::Result<Option<Annotations>> {
        let Some(path) = self.node_table else { return Ok(None) };
        let table = self.joining.read(&path, (network, reading), terminal)?;
        let annotations = Annotations::of_table(&table, self.name_column, self.group_by)?;
        let linked = network.graph().node_count();
        let has_value = |node: &usize| {
            [&annotations.display_names, &annotations.classes]
                .iter()
                .any(|texts| texts.get(*node).is_some_and(Option::is_some))
        };
        match (0..linked).filter(has_value).count() {
            _ if !annotations.has_names_or_classes() => terminal.note(format!(
                "no column of {} was used for names or classes; pass --name-column or --group-by",
                path.display()
            )),
            found if found < linked => {
                terminal.note(format!("{} covers {found} of the {linked} nodes", path.display()))
            }
            _ => {}
        }
        annotations.note().into_iter().for_each(|note| terminal.note(note));
        Ok(Some(annotations))
    }
}

#[derive(Args)]
pub struct Report {
    /// A folder that `ttsr detect -o` wrote
    result: PathBuf,
    /// Write the page here [default: report.html in the folder]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    node_table: NodeTableFlags,
}

impl Report {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        let path = self.output.unwrap_or_else(|| self.result.join(REPORT));
        if holds_something_else(&path) {
            anyhow::bail!(
                "{} is not a ttsr report and would be overwritten; give -o another file",
                path.display()
            );
        }
        terminal.stage("Reading the result", 0);
        let mut detection = Detection::load(&self.result)?;
        if let Some(annotations) = self
            .node_table
            .read((detection.network(), detection.summary().input.as_ref()), terminal)?
        {
            detection.annotate(annotations);
        }
        let page = detection.report()?;
        terminal.start_writing()?;
        ttsr_io::replace_file(&path, page.as_bytes())
            .map_err(|error| WriteError::Io(path.clone(), error))?;
        let columns = describe_columns(detection.summary()).map(|sentence| sentence + "\n");
        terminal
            .print(|out| writeln!(out, "{}Wrote {}", columns.unwrap_or_default(), path.display()))
    }
}

/// Whether it is a file with any content but that of a report.
fn holds_something_else(path: &Path) -> bool {
    const START: u64 = 1024;
    if !path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
        return false;
    }
    let mut start = Vec::new();
    _ = std::fs::File::open(path).and_then(|file| file.take(START).read_to_end(&mut start));
    let start = String::from_utf8_lossy(&start);
    !(start.starts_with("<!doctype html>") && start.contains("<title>ttsr report</title>"))
}
