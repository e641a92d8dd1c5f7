use std::path::PathBuf;

use clap::Args;
use ttsr_graph::Observer;

use super::terminal::Terminal;
use crate::Detection;

#[derive(Args)]
pub struct Compare {
    /// A folder that `ttsr detect -o` wrote
    first: PathBuf,
    /// Another, of the same network or of one that shares some nodes with it
    second: PathBuf,
    /// Print JSON, with every role and every node that moved
    #[arg(long)]
    json: bool,
}

impl Compare {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        terminal.stage("Reading the results", 0);
        let comparison = Detection::load(&self.first)?.compare(&Detection::load(&self.second)?)?;
        terminal.print_either(self.json, &comparison, &comparison)
    }
}
