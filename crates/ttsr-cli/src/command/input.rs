//! The flags that say how to read a network, and `ttsr inspect`.

use std::path::{Path, PathBuf};

use clap::Args;
use ttsr_graph::{Network, Observer};
use ttsr_io::{
    Column, Comments, Condition, DateOrder, Decimal, Format, Names, Negative, ReadOptions, Reading,
    Separator, Slices, Split, Weight, read_path,
};

use super::choice::one_of;
use super::terminal::Terminal;
use crate::result::kinds::kind_totals;
use crate::result::text::describe_input;

#[derive(Args)]
#[command(next_help_heading = "Reading the input (guessed unless given)")]
pub struct ReadFlags {
    /// Column of the sources: a header name, or a position from 1
    #[arg(long, value_name = "COL")]
    source: Option<Column>,
    /// Column of the targets
    #[arg(long, value_name = "COL")]
    target: Option<Column>,
    /// Column or attribute of the weights
    #[arg(long, value_name = "COL", conflicts_with = "unweighted")]
    weight: Option<Column>,
    /// Count each row as 1
    #[arg(long)]
    unweighted: bool,
    /// Keep a negative weight's sign as its kind, drop its row, or take its absolute value [default: sign]
    #[arg(long, value_name = "HOW", value_parser = one_of::<Negative>(Negative::WORDS))]
    negative: Option<Negative>,
    /// Column or attribute that has each edge's sign, such as 1 and -1, or + and -
    #[arg(long, value_name = "COL")]
    sign: Option<Column>,
    /// Column or attribute that has each edge's kind; roles then also follow the kinds
    #[arg(long, value_name = "COL")]
    kind: Option<Column>,
    /// Column or attribute that has each edge's time; nodes then have roles in each slice of time
    #[arg(long, value_name = "COL")]
    time: Option<Column>,
    /// Column or attribute that has each edge's last time; the edge counts in each slice that it touches
    #[arg(long, value_name = "COL", requires = "time")]
    until: Option<Column>,
    /// How the times are written: like '%d.%m.%Y %H:%M', as all labels in order like 'before,after', or number
    #[arg(long, value_name = "FORMAT", requires = "time", hide_short_help = true)]
    time_format: Option<String>,
    /// The zone to slice in, such as Europe/Paris or +05:30 [default: the data's own]
    #[arg(
        long,
        value_name = "NAME",
        requires = "time",
        allow_hyphen_values = true,
        hide_short_help = true
    )]
    timezone: Option<String>,
    /// How many slices, or hour, day, week, month, quarter or year [default: up to 50]
    #[arg(long, value_name = "N|UNIT", requires = "time")]
    slices: Option<Slices>,
    /// Whether a date such as 1/2/2024 has its day, its month or its year first
    #[arg(long, value_name = "ORDER", requires = "time", value_parser = one_of::<DateOrder>(DateOrder::WORDS), hide_short_help = true)]
    date_order: Option<DateOrder>,
    /// Read only the rows with this value, or with != those without; may be repeated
    #[arg(long = "where", value_name = "COL=VALUE")]
    conditions: Vec<Condition>,
    /// Sources and targets are different things, even where their ids are the same
    #[arg(long, conflicts_with = "one_mode")]
    two_mode: bool,
    /// An id means the same node as a source and as a target
    #[arg(long, hide_short_help = true)]
    one_mode: bool,
    /// Turn every edge round, as for a matrix whose columns send
    #[arg(long)]
    transpose: bool,
    /// What parts several names in a cell: comma, semicolon, bar, space, brackets for lists alone, or none
    #[arg(long, value_name = "SEP")]
    split: Option<Split>,
    /// A word that marks a missing end or a total, and is no node; may be repeated, and '' keeps all
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    missing: Option<Vec<String>>,
    /// Kind of file
    #[arg(long, value_parser = one_of::<Format>(Format::WORDS))]
    format: Option<Format>,
    /// space, tab, comma, semicolon, bar, or one punctuation mark
    #[arg(long, value_name = "SEP", visible_alias = "sep", alias = "delimiter")]
    separator: Option<Separator>,
    /// The first row names the columns
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row is an edge
    #[arg(long)]
    no_header: bool,
    /// Pass over this many lines at the top
    #[arg(long, value_name = "N", default_value_t = 0, hide_short_help = true)]
    skip_rows: usize,
    /// Text encoding, such as utf-8, utf-16le, windows-1252 or shift_jis
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    encoding: Option<String>,
    /// Decimal mark of the weights
    #[arg(long, value_name = "MARK", value_parser = one_of::<Decimal>(Decimal::WORDS), hide_short_help = true)]
    decimal: Option<Decimal>,
    /// Whether lines that start with # or % are comments
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = one_of::<Comments>(Comments::WORDS), hide_short_help = true)]
    comments: Comments,
    /// Take " as a character like any other
    #[arg(long, hide_short_help = true)]
    no_quotes: bool,
    /// Read each edge in both directions
    #[arg(long, conflicts_with = "directed")]
    undirected: bool,
    /// Read each edge in one direction, whatever the file says
    #[arg(long, hide_short_help = true)]
    directed: bool,
    /// What names the nodes in a format that has both ids and labels
    #[arg(long, value_name = "WHICH", value_parser = one_of::<Names>(Names::WORDS), hide_short_help = true)]
    names: Option<Names>,
    /// Sheet of a workbook, file of an archive or folder, or network of a Pajek project
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    sheet: Option<String>,
    /// Neither add nor remove the apostrophe that keeps a spreadsheet from running a name in CSV
    #[arg(long, hide_short_help = true)]
    pub no_formula_guard: bool,
}

impl ReadFlags {
    /// Whether the user has asked for signs or kinds, and for times.
    pub fn asks_for_details(&self) -> [bool; 2] {
        let has_signs = self.negative.map_or(self.sign.is_some(), |how| how == Negative::Sign);
        [self.kind.is_some() || has_signs, self.time.is_some()]
    }

    pub fn says_how_to_read(&self) -> bool {
        let mut usual = ReadOptions::default();
        usual.keep_guard = self.no_formula_guard;
        self.options(false) != usual
    }

    /// Unless the user says what negative weights are, they are signs where those are taken.
    pub fn options(&self, takes_signs: bool) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.source = self.source.clone();
        options.target = self.target.clone();
        options.weight = self.weight.clone().map_or(
            if self.unweighted { Weight::Unweighted } else { Weight::Guess },
            Weight::Column,
        );
        options.format = self.format;
        options.separator = self.separator;
        options.decimal = self.decimal;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.undirected = (self.undirected || self.directed).then_some(self.undirected);
        options.skip_rows = self.skip_rows;
        options.comments = self.comments;
        options.no_quotes = self.no_quotes;
        options.negative = self.negative.or(takes_signs.then_some(Negative::Sign));
        options.sign = self.sign.clone();
        options.kind = self.kind.clone();
        options.time = self.time.clone();
        options.until = self.until.clone();
        options.time_format = self.time_format.clone();
        options.timezone = self.timezone.clone();
        options.two_mode = (self.two_mode || self.one_mode).then_some(self.two_mode);
        options.slices = self.slices;
        options.date_order = self.date_order;
        options.names = self.names;
        options.keep_guard = self.no_formula_guard;
        options.encoding = self.encoding.clone();
        options.sheet = self.sheet.clone();
        options.conditions = self.conditions.clone();
        options.transpose = self.transpose;
        options.split = self.split;
        options.missing = self.missing.clone();
        options
    }

    /// Reads the network and shows the reader's notes.
    pub fn read(
        &self,
        path: &Path,
        takes_signs: bool,
        terminal: &Terminal,
    ) -> anyhow::Result<(Network, Reading)> {
        terminal.stage("Reading", 0);
        let (network, reading) = read_path(path, &self.options(takes_signs))?;
        reading.notes.iter().for_each(|note| terminal.note(note));
        Ok((network, reading))
    }
}

#[derive(Args)]
pub struct Inspect {
    /// The network's file or folder of parts, or - for standard input
    input: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Inspect {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        let (network, reading) = self.reading.read(&self.input, true, terminal)?;
        let graph = network.graph();
        let counts = serde_json::json!({
            "nodes": graph.node_count(),
            "edges": graph.edge_count(),
            "total_weight": graph.total_weight(),
            "nodes_without_edges": network.name_count() - graph.node_count(),
            "kinds": network.details().map(kind_totals).unwrap_or_default(),
            "slices": network.details().map_or(0, |details| details.slices().len()),
            "input": reading,
        });
        terminal.print_either(self.json, &counts, describe_input(&network, Some(&reading)) + "\n")
    }
}
