use std::path::PathBuf;

use clap::{ArgGroup, Args};
use ttsr_graph::{Network, Observer};
use ttsr_io::{is_guarded, read_pairs, write_csv};

use super::input::ReadFlags;
use super::terminal::Terminal;
use crate::result::text::counted;
use crate::{Detection, Error, MissingOptions, Prediction};

#[derive(Args)]
#[command(group = ArgGroup::new("question").required(true))]
pub struct Predict {
    /// A folder that `ttsr detect -o` wrote
    result: PathBuf,
    /// Score each pair of this edge list, in its order; - for standard input
    #[arg(long, value_name = "FILE", group = "question")]
    pairs: Option<PathBuf>,
    /// List the likeliest absent edges
    #[arg(long, value_name = "N", group = "question")]
    top: Option<usize>,
    /// List only those from this node or to it
    #[arg(long, value_name = "NAME", conflicts_with_all = ["pairs", "surprising"], allow_hyphen_values = true)]
    node: Option<String>,
    /// List only those between nodes that have no edge either way
    #[arg(long, conflicts_with_all = ["pairs", "surprising"])]
    unlinked: bool,
    /// List the least expected edges, or where nearly all pairs are edges, the least expected weights
    #[arg(long, value_name = "N", group = "question")]
    surprising: Option<usize>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Predict {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        self.check_flags()?;
        terminal.stage("Reading the result", 0);
        let detection = Detection::load(&self.result)?;
        if detection.timeline().is_some() {
            terminal.note("the scores are for all slices of time together");
        }
        let pairs = self.read_pairs(detection.network(), terminal)?;
        if let Some(node) =
            self.node.as_ref().filter(|node| detection.network().find(node).is_none())
        {
            return Err(Error::Graph(format!(
                "the network has no node {node:?}; nodes.csv lists them"
            ))
            .into());
        }
        let predictor = detection.predictor(terminal)?;
        let among = MissingOptions { node: self.node, unlinked: self.unlinked };
        let predictions = match (self.top, self.surprising) {
            (Some(count), _) => predictor.missing(count, &among, terminal)?,
            (_, Some(count)) => predictor.surprising(count, terminal)?,
            _ => predictor.score(&pairs),
        };
        let unscored = predictions.pairs().iter().filter(|pair| pair.score.is_none());
        let (loops, unknown): (Vec<&Prediction>, Vec<_>) = unscored.partition(|pair| {
            pair.source == pair.target && detection.network().find(&pair.source).is_some()
        });
        for (pairs, cause) in [(unknown, "with an unknown node"), (loops, "of a node with itself")]
        {
            if !pairs.is_empty() {
                terminal
                    .note(format!("{} {cause} got an empty score", counted(pairs.len(), "pair")));
            }
        }
        let guard = !self.reading.no_formula_guard;
        let names = predictions.pairs().iter().flat_map(|pair| [&pair.source, &pair.target]);
        terminal.note_guarded(names.filter(|name| guard && is_guarded(name)).count());
        terminal.print(|out| write_csv(&predictions, guard, out))
    }

    fn check_flags(&self) -> Result<(), Error> {
        let fault = if self.reading.asks_for_details().contains(&true) {
            "a score is for a pair, whatever its sign, kind and time; leave out --sign, --kind and --time"
        } else if self.pairs.is_none() && self.reading.says_how_to_read() {
            "the flags for reading go with --pairs; leave them out"
        } else {
            return Ok(());
        };
        Err(Error::Options(fault.to_owned()))
    }

    fn read_pairs(
        &self,
        network: &Network,
        terminal: &Terminal,
    ) -> anyhow::Result<Vec<[String; 2]>> {
        let Some(path) = &self.pairs else { return Ok(Vec::new()) };
        terminal.stage("Reading the pairs", 0);
        let (pairs, reading) = read_pairs(path, &self.reading.options(false), network)?;
        reading.notes.iter().for_each(|note| terminal.note(note));
        Ok(pairs)
    }
}
