use std::path::PathBuf;

use clap::{ArgGroup, Args};
use ttsr_graph::Observer;

use super::terminal::Terminal;
use crate::Detection;

#[derive(Args)]
#[command(group = ArgGroup::new("question").required(true))]
pub struct Explain {
    /// A folder that `ttsr detect -o` wrote
    result: PathBuf,
    /// A node's name, or its name in the node table
    #[arg(group = "question", allow_negative_numbers = true)]
    node: Option<String>,
    /// Two roles or groups of one side, such as S4 S5 or G1 G2
    #[arg(long, num_args = 2, value_names = ["A", "B"], group = "question", action = clap::ArgAction::Set)]
    roles: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Explain {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        terminal.stage("Reading the result", 0);
        let detection = Detection::load(&self.result)?;
        if let [one, other] = &self.roles[..] {
            let contrast = detection.contrast([one, other])?;
            return terminal.print_either(self.json, &contrast, &contrast);
        }
        let explanation = detection.explain(&self.node.unwrap_or_default())?;
        terminal.print_either(self.json, &explanation, &explanation)
    }
}
