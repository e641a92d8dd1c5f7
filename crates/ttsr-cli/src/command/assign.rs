use std::path::PathBuf;

use clap::Args;
use ttsr_graph::{Details, Observer};
use ttsr_io::{is_guarded, write_csv};

use super::input::ReadFlags;
use super::terminal::Terminal;
use crate::Detection;
use crate::result::text::counted;

#[derive(Args)]
pub struct Assign {
    /// A folder that `ttsr detect -o` wrote
    result: PathBuf,
    /// The edges of the new nodes, or - for standard input
    input: PathBuf,
    /// Print JSON instead of CSV
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Assign {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        terminal.stage("Reading the result", 0);
        let detection = Detection::load(&self.result)?;
        let is_signed = detection.network().details().is_some_and(Details::is_signed);
        let (edges, reading) = self.reading.read(&self.input, is_signed, terminal)?;
        if detection.fit.model.categories.as_ref().is_some_and(|fitted| !fitted.can_read(&edges)) {
            terminal.note("only one of the fitted network and the new edges has kinds, so they are ignored; read both with the same --kind");
        }
        if detection
            .summary()
            .input
            .as_ref()
            .is_some_and(|fitted| fitted.weight.is_some() != reading.weight.is_some())
        {
            terminal.note("only one of the fitted network and the new edges has weights; read both with the same flags");
        }
        let assignment = detection.assign(&edges)?;
        let nodes = assignment.nodes();
        if nodes.is_empty() {
            terminal.note("every node of the new edges already has roles in the result");
        }
        if let unreached @ 1.. = nodes.iter().filter(|node| node.roles.is_none()).count() {
            terminal.note(format!(
                "no path links {} to the fitted network, so their roles are empty",
                counted(unreached, "new node")
            ));
        }
        if self.json {
            let row = |node: &crate::NewNode| {
                let [sender, receiver] = [0, 1].map(|side| node.roles.map(|roles| roles[side]));
                serde_json::json!({
                    "node": node.name,
                    "sender_role": sender.map(|role| role.0 + 1),
                    "receiver_role": receiver.map(|role| role.0 + 1),
                    "out_strength": node.strengths[0],
                    "in_strength": node.strengths[1],
                    "sender_confidence": sender.map(|role| crate::result::fit::rounded_confidence(role.1)),
                    "receiver_confidence": receiver.map(|role| crate::result::fit::rounded_confidence(role.1)),
                    "sender_group": node.groups.map(|groups| groups[0] + 1),
                    "receiver_group": node.groups.map(|groups| groups[1] + 1),
                })
            };
            return terminal.print_either(true, &nodes.iter().map(row).collect::<Vec<_>>(), "");
        }
        let guard = !self.reading.no_formula_guard;
        terminal.note_guarded(nodes.iter().filter(|node| guard && is_guarded(&node.name)).count());
        terminal.print(|out| write_csv(&assignment, guard, out))
    }
}
