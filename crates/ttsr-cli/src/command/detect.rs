use std::path::{Path, PathBuf};

use clap::Args;
use ttsr_eval::Baseline;
use ttsr_graph::{Details, Network};
use ttsr_io::{Column, Folder, NodeTable};

use super::choice::one_of;
use super::input::ReadFlags;
use super::terminal::Terminal;
use crate::labels::role_columns;
use crate::options::parameters::ParameterFlags;
use crate::options::plan::{Plan, Route};
use crate::pipeline::edge_clusters::cluster_edges;
use crate::pipeline::start::Start;
use crate::result::save::{Contents, SUMMARY};
use crate::{
    Detection, Error, Export, Method, Objective, Options, Preset, RoleCount, SaveOptions,
    WeightModel,
};

#[derive(Args)]
pub struct Detect {
    /// The network's file or folder of parts, or - for standard input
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
    /// Begin from this earlier result, or table of nodes and labels, and keep its numbers for the roles
    #[arg(long, value_name = "DIR|TABLE")]
    start: Option<PathBuf>,
    /// That table's column of labels [default: sender_role and receiver_role, else as for classify]
    #[arg(long, value_name = "COL", requires = "start", hide_short_help = true)]
    start_column: Option<Column>,
    /// The best answer available, or exactly the paper's algorithm
    #[arg(long, default_value = "default", value_parser = one_of::<Preset>(Preset::WORDS))]
    preset: Preset,
    /// What the default preset's final search optimises [default: nested]
    #[arg(long, value_parser = one_of::<Objective>(Objective::WORDS))]
    objective: Option<Objective>,
    /// Budget of the search: 0.3 for a quick look, 5 for a deep one
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    effort: f64,
    /// Most roles that -k auto may choose on a side; under another objective than nested, 512 by default
    #[arg(long, value_name = "K", default_value_t = Options::default().max_k)]
    max_k: usize,
    /// How weights count as evidence: free of their unit, as numbers of events, or on a log scale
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
        let plan = Plan::new(&options)?;
        let start_table = self.start.as_deref().filter(|path| !path.is_dir());
        if let Some(path) = start_table.filter(|path| !path.exists()) {
            return Err(Error::Load(
                path.to_owned(),
                "--start names no such file or folder".to_owned(),
            )
            .into());
        }
        let folder = self.start.as_ref().filter(|_| start_table.is_none());
        if folder.is_some() && self.start_column.is_some() {
            return Err(Error::Options(
                "--start-column needs a table for --start, not a folder".to_owned(),
            )
            .into());
        }
        let earlier = folder.map(Detection::load).transpose()?;
        let [has_kinds, has_times] = self.reading.asks_for_details();
        plan.check_extras(has_kinds || has_times, self.start.is_some())?;
        if let Some(earlier) = &earlier {
            plan.check_start(earlier.fit().roles().counts())?;
        }
        let has_annotations = self.node_table.path().is_some();
        let mut contents = Contents {
            has_roles: method != Method::BimodEdge,
            has_annotations,
            has_kinds,
            has_times,
        };
        let saving =
            SaveOptions { exports: self.export, no_formula_guard: self.reading.no_formula_guard };
        if let Some(folder) = &self.output {
            [Some(self.input.as_path()), self.node_table.path()]
                .into_iter()
                .flatten()
                .try_for_each(|input| protect(input, folder))?;
            Folder::check(folder, SUMMARY, &saving.files(contents))?;
        }
        let (network, reading) = self.reading.read(&self.input, plan.takes_details(), terminal)?;
        if let Some(folder) =
            self.output.as_ref().filter(|_| network.details().is_some_and(Details::is_signed))
        {
            contents.has_kinds = true;
            Folder::check(folder, SUMMARY, &saving.files(contents))?;
        }
        saving.check_names(&network)?;
        terminal.note_guarded(
            self.output.as_ref().and_then(|_| saving.guarded_names(&network)).unwrap_or(0),
        );
        if let Route::Baseline(Baseline::BimodEdge, counts) = plan.route() {
            let clusters = cluster_edges(network, reading, counts, &plan, terminal)?;
            if let Some(folder) = &self.output {
                terminal.start_writing()?;
                clusters.save(folder, &saving, terminal)?;
            }
            let summary = clusters.summary(self.output.is_some().then_some(&saving));
            return terminal.print_either(self.json, &summary, &clusters);
        }
        let start = match start_table {
            Some(path) => {
                let table = self.node_table.joining_for(path).read(
                    path,
                    (&network, Some(&reading)),
                    terminal,
                )?;
                Some(start_of_table(&table, self.start_column, &network, terminal)?)
            }
            None => {
                earlier.map(|earlier| Start::new(&earlier, &network, Some(&reading))).transpose()?
            }
        };
        let annotations = self.node_table.read((&network, Some(&reading)), terminal)?;
        let mut detection =
            Detection::by_plan(network.into(), Some(reading), start, &plan, terminal)?;
        detection.annotate(annotations.unwrap_or_default());
        deliver(&detection, self.output.as_deref(), &saving, self.json, terminal)
    }
}

fn start_of_table(
    table: &NodeTable,
    column: Option<Column>,
    network: &Network,
    terminal: &Terminal,
) -> Result<Start, Error> {
    let ([senders, receivers], note) = role_columns(table, column, "--start-column")?;
    note.into_iter().chain(table.unmatched_note()).for_each(|note| terminal.note(note));
    Start::of_labels([&table.values(&senders)?, &table.values(&receivers)?], network)
}

/// An input may be a file of the earlier result, which the new one would replace.
fn protect(input: &Path, folder: &Path) -> Result<(), Error> {
    let file = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    let is_the_folder = file
        .canonicalize()
        .is_ok_and(|file| folder.canonicalize().is_ok_and(|folder| file == folder));
    if !is_the_folder && !Folder::would_replace(folder, SUMMARY, file) {
        return Ok(());
    }
    Err(Error::Options(format!(
        "the result in {} would replace its own input, {}; give -o another folder",
        folder.display(),
        input.display()
    )))
}

/// Notes the warnings, writes the folder if there is one, and prints the summary.
pub(super) fn deliver(
    detection: &Detection,
    folder: Option<&Path>,
    saving: &SaveOptions,
    json: bool,
    terminal: &Terminal,
) -> anyhow::Result<()> {
    detection.summary().warnings.iter().for_each(|warning| terminal.note(warning));
    let Some(folder) = folder else {
        return terminal.print_either(json, detection.summary(), detection);
    };
    terminal.start_writing()?;
    let summary = detection.save(folder, saving, terminal)?;
    let text = format!(
        "{detection}\nWrote {}, {SUMMARY} to {}\n",
        summary.files.join(", "),
        folder.display()
    );
    terminal.print_either(json, &summary, text)
}
