use std::path::PathBuf;

use clap::Args;
use ttsr_graph::{Network, Observer};
use ttsr_io::{Column, WriteError};

use super::terminal::Terminal;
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
}

impl NodeTableFlags {
    pub fn is_given(&self) -> bool {
        self.node_table.is_some()
    }

    pub fn read(
        self,
        network: &Network,
        terminal: &Terminal,
    ) -> anyhow::Result<Option<Annotations>> {
        let Some(path) = self.node_table else { return Ok(None) };
        let annotations = Annotations::read(&path, network, self.name_column, self.group_by)?;
        let linked = network.graph().node_count();
        let has_value = |node: &usize| {
            [&annotations.display_names, &annotations.classes]
                .iter()
                .any(|texts| texts.get(*node).is_some_and(Option::is_some))
        };
        match (0..linked).filter(has_value).count() {
            _ if annotations.is_empty() => terminal.note(format!(
                "no column of {} was used; pass --name-column or --group-by",
                path.display()
            )),
            found if found < linked => {
                terminal.note(format!("{} covers {found} of the {linked} nodes", path.display()))
            }
            _ => {}
        }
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
        terminal.stage("Reading the result", 0);
        let mut detection = Detection::load(&self.result)?;
        if let Some(annotations) = self.node_table.read(detection.network(), terminal)? {
            detection.annotate(annotations);
        }
        let (page, path) =
            (detection.report()?, self.output.unwrap_or_else(|| self.result.join(REPORT)));
        terminal.start_writing()?;
        ttsr_io::replace_file(&path, page.as_bytes())
            .map_err(|error| WriteError::Io(path.clone(), error))?;
        terminal.print(|out| writeln!(out, "Wrote {}", path.display()))
    }
}
