use std::path::PathBuf;

use clap::Args;
use ttsr_io::Folder;

use super::input::ReadFlags;
use super::one_of;
use super::terminal::Terminal;
use crate::parameters::ParameterFlags;
use crate::save::SUMMARY;

use crate::{
    Detection, Export, Method, Objective, Options, Preset, RoleCount, SaveOptions, WeightModel,
};

#[derive(Args)]
pub struct Detect {
    /// The network's file, or - for standard input
    input: PathBuf,
    /// Number of roles: auto, K for both sides, or KOUTxKIN
    #[arg(short, long, default_value = "auto")]
    k: RoleCount,
    /// Write the tables, the summary and the report to this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Also write these forms of the result
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "output", value_parser = one_of::<Export>(Export::WORDS))]
    export: Vec<Export>,
    /// The same input, options and seed give the same roles
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The best answer available, or exactly the paper's algorithm
    #[arg(long, default_value = "default", value_parser = one_of::<Preset>(Preset::WORDS))]
    preset: Preset,
    /// What the default preset's final search optimises [default: coupled]
    #[arg(long, value_parser = one_of::<Objective>(Objective::WORDS))]
    objective: Option<Objective>,
    /// Length of the final search: 0.3 for a quick look, 5 for a deep one
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    effort: f64,
    /// Most roles that -k auto may choose on a side
    #[arg(long, value_name = "K", default_value_t = Options::default().max_k)]
    max_k: usize,
    /// How weights count as evidence: as numbers of events, on a log scale, or whichever fits the input
    #[arg(long, value_name = "HOW", default_value = "auto", value_parser = one_of::<WeightModel>(WeightModel::WORDS), hide_short_help = true)]
    weights: WeightModel,
    /// TT-SR, or one of the paper's baselines
    #[arg(long, default_value = "ttsr", value_parser = one_of::<Method>(Method::WORDS))]
    method: Method,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    node_table: super::report::NodeTableFlags,
    #[command(flatten)]
    parameters: ParameterFlags,
}

impl Detect {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        let Self { method, objective, effort, max_k, weights, seed, .. } = self;
        let mut options = Options {
            method,
            objective,
            effort,
            max_k,
            weights,
            seed,
            ..Options::new(self.preset, self.k)
        };
        self.parameters.apply(&mut options.parameters);
        options.check()?;
        let saving =
            SaveOptions { exports: self.export, no_formula_guard: self.reading.no_formula_guard };
        if let Some(folder) = &self.output {
            Folder::check(
                folder,
                SUMMARY,
                &saving.files(method != Method::BimodEdge, self.node_table.is_given()),
            )?;
        }
        let (network, reading) = self.reading.read(&self.input, terminal)?;
        terminal.note_guarded(
            self.output.as_ref().and_then(|_| saving.guarded_names(&network)).unwrap_or(0),
        );
        if options.method == Method::BimodEdge {
            let output = self.output.as_deref().map(|folder| (folder, &saving));
            return super::edge_clusters::run(
                &network, &reading, &options, output, self.json, terminal,
            );
        }
        let annotations = self.node_table.read(&network, terminal)?;
        let mut detection = Detection::new(network, Some(reading), &options, terminal)?;
        detection.annotate(annotations.unwrap_or_default());
        detection.summary().warnings.iter().for_each(|warning| terminal.note(warning));
        let Some(folder) = &self.output else {
            return terminal.print_either(self.json, detection.summary(), &detection);
        };
        terminal.start_writing()?;
        let summary = detection.save(folder, &saving, terminal)?;
        terminal.print_either(
            self.json,
            &summary,
            format!(
                "{detection}\nWrote {}, {SUMMARY} to {}\n",
                summary.files.join(", "),
                folder.display()
            ),
        )
    }
}
