use std::path::PathBuf;

use clap::Args;
use ttsr_eval::EvalError;
use ttsr_eval::reproduce::{Experiment, Part, Plan, Variant, as_csv, as_text};
use ttsr_graph::{Graph, Roles, Silent};

use super::choice::one_of;
use super::terminal::Terminal;
use crate::{Error, Options, Parameters, Preset, Refinement, RoleCount, View};

#[derive(Args)]
pub struct Reproduce {
    /// The tables to make [default: all]
    #[arg(value_name = "TABLE", value_parser = one_of::<Experiment>(Experiment::WORDS))]
    tables: Vec<Experiment>,
    /// The folder with the real networks; a missing one is named with where to get it
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Two trials at the smallest scale, one K, and only the small networks
    #[arg(long)]
    quick: bool,
    /// Graphs drawn for each planted row [default: 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    trials: Option<u16>,
    /// How to print the figures
    #[arg(long, default_value = "text", value_parser = ["text", "csv", "json"])]
    format: String,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// The first trial's seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Reproduce {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        let all = || Experiment::WORDS.iter().filter_map(|word| word.parse().ok()).collect();
        let plan = Plan {
            experiments: if self.tables.is_empty() { all() } else { self.tables },
            trials: self.trials.map_or(if self.quick { 2 } else { 10 }, usize::from),
            quick: self.quick,
            data: self.data,
            seed: self.seed,
            detector: &run_variant,
            observer: terminal,
        };
        let outcome = plan.run().map_err(Error::from)?;
        outcome.missing.iter().for_each(|missing| terminal.note(missing));
        let layout = if self.format == "csv" { as_csv } else { as_text };
        terminal.print_either(
            self.json || self.format == "json",
            &outcome,
            layout(&outcome.figures),
        )
    }
}

fn run_variant(graph: &Graph, variant: Variant, k: usize, seed: u64) -> Result<Roles, EvalError> {
    let given = RoleCount::Given(k, k);
    let mut options = match variant {
        Variant::Paper { synthetic, .. } => {
            Options::new(if synthetic { Preset::PaperSynthetic } else { Preset::PaperReal }, given)
        }
        Variant::Default => Options::new(Preset::Default, given),
        Variant::Auto => Options::default(),
    };
    options.seed = seed;
    if let Variant::Paper { without: Some(part), .. } = variant {
        leave_out(part, &mut options.parameters);
    }
    crate::detect(graph, &options, &Silent)
        .map(|fit| fit.model.roles)
        .map_err(|error| EvalError::Method(error.to_string()))
}

fn leave_out(part: Part, parameters: &mut Parameters) {
    let mut drop_view = |view| parameters.views.retain(|&other| other != view);
    match part {
        Part::CountView => drop_view(View::Count),
        Part::FlowView => drop_view(View::Flow),
        Part::DcView => drop_view(View::DegreeCorrected),
        Part::OrderView => drop_view(View::Order),
        Part::DcRefinement => parameters.refinements = vec![Refinement::Bernoulli],
        Part::BernoulliRefinement => parameters.refinements = vec![Refinement::Dc],
        Part::Gate => (parameters.gate_rank, parameters.strict_gate_rank) = (0.0, 0.0),
        Part::BernoulliScore => parameters.bernoulli_weight = 0.0,
        _ => parameters.order_weight = 0.0,
    }
}
