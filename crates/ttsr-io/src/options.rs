//! Overrides for every guess that the readers make.

use std::fmt;
use std::str::FromStr;

use ttsr_graph::MAX_SLICES;

/// How to read a file. Whatever is left at its default is guessed, and the guess reported.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The kind of file.
    pub format: Option<Format>,
    /// A WHATWG label such as `utf-8`, `utf-16le` or `shift_jis`.
    pub encoding: Option<String>,
    /// What stands between fields.
    pub separator: Option<Separator>,
    /// Whether the first row holds the column names.
    pub header: Option<bool>,
    /// Lines to pass over at the top.
    pub skip_rows: usize,
    /// What a line that starts with `#` or `%` is.
    pub comments: Comments,
    /// Take `"` as a character like any other.
    pub no_quotes: bool,
    /// The decimal mark of the weights.
    pub decimal: Option<Decimal>,
    /// The column of the sources.
    pub source: Option<Column>,
    /// The column of the targets.
    pub target: Option<Column>,
    /// Where the weights are.
    pub weight: Weight,
    /// What to do with a negative weight. Without a choice it is an error.
    pub negative: Option<Negative>,
    /// Whether each edge stands for both directions. Without a choice, what the file says.
    pub undirected: Option<bool>,
    /// What names the nodes of a format that has both ids and labels.
    pub names: Option<Names>,
    /// The sheet of a workbook, the file of an archive or folder, or the network of a Pajek project.
    pub sheet: Option<String>,
    /// Leave the formula guard on names in a table of edges that ttsr wrote.
    pub keep_guard: bool,
    /// Only rows that meet these are read. Several values for one column are alternatives.
    pub conditions: Vec<Condition>,
    /// Turn every edge round, as for a matrix whose columns send.
    pub transpose: bool,
    /// What stands between the names in a cell that has several.
    pub split: Option<Split>,
    /// The words that are no nodes, but mark a missing end or a total. All others are then names.
    pub missing: Option<Vec<String>>,
    /// The column or attribute that has each edge's sign. One that is named `sign` and plainly holds
    /// signs is otherwise used if `negative` keeps or drops them.
    pub sign: Option<Column>,
    /// The column or attribute that has each edge's kind.
    pub kind: Option<Column>,
    /// The column or attribute that has each edge's time.
    pub time: Option<Column>,
    /// The column or attribute that has each edge's last time. The edge then counts in each slice that it touches.
    pub until: Option<Column>,
    /// How the times are written: in the codes of strftime, as all the labels in their order with
    /// commas between them, or `number` for numbers that are no dates.
    pub time_format: Option<String>,
    /// The zone to slice in, such as `Europe/Paris` or `+05:30`. Without one, the data's own.
    pub timezone: Option<String>,
    /// How the times are cut. Up to 50 distinct times are otherwise a slice each.
    pub slices: Option<Slices>,
    /// What comes first in a date such as `1/2/2024`.
    pub date_order: Option<DateOrder>,
    /// Whether sources and targets are different things, even where their ids are the same. Such ids
    /// become `source:ID` and `target:ID`. Without a choice they are the same, unless that is in doubt.
    pub two_mode: Option<bool>,
    /// Whether those ids have been found to clash.
    pub(crate) marks_modes: bool,
    /// Whether R has been found to write ids as `1e+05`.
    pub(crate) has_scientific_ids: bool,
    /// A time that has been found at fault, with the cause. A second reading finds its line.
    pub(crate) refused_time: Option<(String, String)>,
    /// Whether the rows are wanted as they stand, and no network.
    pub(crate) lists_pairs: bool,
}

impl ReadOptions {
    /// All that the user has named.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &Column> {
        let weight = if let Weight::Column(column) = &self.weight { Some(column) } else { None };
        let others = [&self.source, &self.target, &self.sign, &self.kind, &self.time, &self.until];
        others
            .into_iter()
            .flatten()
            .chain(weight)
            .chain(self.conditions.iter().map(|condition| &condition.column))
    }

    /// Whether a column that plainly holds signs is used unasked.
    pub(crate) fn guesses_signs(&self) -> bool {
        self.weight != Weight::Unweighted
            && matches!(self.negative, Some(Negative::Sign | Negative::Drop))
    }
}

/// How times are cut into slices. It parses from a number or from a unit's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slices {
    /// This many of equal length.
    Count(usize),
    /// Hours.
    Hour,
    /// Days.
    Day,
    /// Weeks, from Monday.
    Week,
    /// Months.
    Month,
    /// Quarters of a year.
    Quarter,
    /// Years.
    Year,
}

impl Slices {
    /// The shortest first.
    pub(crate) const UNITS: [(&str, Self); 6] = [
        ("hour", Self::Hour),
        ("day", Self::Day),
        ("week", Self::Week),
        ("month", Self::Month),
        ("quarter", Self::Quarter),
        ("year", Self::Year),
    ];
}

impl FromStr for Slices {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let unit = Self::UNITS.iter().find(|unit| unit.0 == text.trim_end_matches('s'));
        let count = text.parse().ok().filter(|count| (1..=MAX_SLICES).contains(count));
        unit.map(|unit| unit.1).or(count.map(Self::Count)).ok_or_else(|| {
            format!(
                "use a number from 1 to {MAX_SLICES}, or hour, day, week, month, quarter or year"
            )
        })
    }
}

/// What a row must hold to be read. It parses from `COL=VALUE` or `COL!=VALUE`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// A column, or an attribute of the edges.
    pub column: Column,
    /// Text must be the same to the letter, and numbers equal.
    pub value: String,
    /// Whether the row must have the value, or must not.
    pub is_wanted: bool,
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (column, value) = text.split_once('=').ok_or("write COL=VALUE or COL!=VALUE")?;
        let value = value.strip_prefix('=').unwrap_or(value).trim().to_owned();
        Ok(Self {
            column: column.trim_end_matches('!').trim().parse()?,
            value,
            is_wanted: !column.ends_with('!'),
        })
    }
}

/// Whether a cell may hold several names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// Each cell is one name.
    Never,
    /// This stands between them. Brackets around a list, and quotes around its names, are taken off.
    At(Separator),
    /// Only a cell in brackets is a list.
    Brackets,
}

impl FromStr for Split {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "none" => Ok(Self::Never),
            "brackets" => Ok(Self::Brackets),
            _ => text
                .parse()
                .map(Self::At)
                .map_err(|choices| format!("{choices}, or brackets or none")),
        }
    }
}

/// A column of a table, or an attribute of edges.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// By its header, in any case.
    Name(String),
    /// By its place, from 1.
    Position(usize),
}

impl FromStr for Column {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.parse() {
            Ok(0) => Err("columns count from 1".to_owned()),
            Ok(position) => Ok(Self::Position(position)),
            Err(_) => Ok(Self::Name(text.to_owned())),
        }
    }
}

/// Where the weights are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weight {
    /// Guess from the header or the values.
    #[default]
    Guess,
    /// Count each row as 1.
    Unweighted,
    /// In this column.
    Column(Column),
}

/// What stands between fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// Any run of spaces and tabs.
    Whitespace,
    /// One ASCII character.
    Byte(u8),
}

const SEPARATORS: [(&str, Separator); 5] = [
    ("space", Separator::Whitespace),
    ("tab", Separator::Byte(b'\t')),
    ("comma", Separator::Byte(b',')),
    ("semicolon", Separator::Byte(b';')),
    ("bar", Separator::Byte(b'|')),
];

impl FromStr for Separator {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (SEPARATORS.iter().find(|entry| entry.0 == text), text.as_bytes()) {
            (Some(entry), _) => Ok(entry.1),
            (_, b" ") => Ok(Self::Whitespace),
            (_, b"\t" | b"\\t") => Ok(Self::Byte(b'\t')),
            (_, &[byte]) if byte.is_ascii_punctuation() && byte != b'"' => Ok(Self::Byte(byte)),
            _ => Err("use space, tab, comma, semicolon, bar or one punctuation mark".to_owned()),
        }
    }
}

impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (SEPARATORS.iter().find(|entry| entry.1 == *self), self) {
            (None, Self::Byte(byte)) => write!(f, "{}", char::from(*byte)),
            (entry, _) => f.write_str(entry.map_or("space", |entry| entry.0)),
        }
    }
}

/// Defines an enum of plain choices that parses from, and prints as, one word each.
#[doc(hidden)]
#[macro_export]
macro_rules! choices {
    ($(#[$meta:meta])* $name:ident { $($(#[$each:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ::serde::Serialize, ::serde::Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$each])* #[serde(rename = $word)] $variant,)+
        }

        impl $name {
            /// The word for each choice.
            pub const WORDS: &[&str] = &[$($word),+];
        }

        impl ::std::str::FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match text {
                    $($word => Ok(Self::$variant),)+
                    _ => Err(format!("{text:?} is not one of {}", Self::WORDS.join(", "))),
                }
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(match self { $(Self::$variant => $word,)+ })
            }
        }
    };
}

choices! {
    /// A kind of file.
    Format {
        /// Delimited text with one edge a row.
        Edges = "edges",
        /// An adjacency matrix in delimited text, with a row for each source.
        Matrix = "matrix",
        /// Matrix Market, coordinate or array.
        MatrixMarket = "mtx",
        /// Pajek's `.net`.
        Pajek = "pajek",
        /// Graph Modelling Language.
        Gml = "gml",
        /// GraphML.
        GraphMl = "graphml",
        /// GEXF.
        Gexf = "gexf",
        /// Apache Parquet, with the `parquet` feature.
        Parquet = "parquet",
        /// An Excel workbook, with the `xlsx` feature.
        Xlsx = "xlsx",
        /// A matrix whose rows and columns are different nodes, even where they have the same labels.
        TwoMode = "two-mode",
        /// A line for each source, with its targets.
        Adjacency = "adjacency",
        /// Cytoscape's simple interaction format: a source, a relation, and targets.
        Sif = "sif",
        /// UCINET's DL.
        Dl = "dl",
        /// Graphviz's DOT.
        Dot = "dot",
        /// JSON or JSON Lines.
        Json = "json",
        /// The DIMACS challenges' lines of `a` or `e`.
        Dimacs = "dimacs",
        /// Trivial Graph Format.
        Tgf = "tgf",
        /// The GDF of GUESS and Gephi.
        Gdf = "gdf",
        /// An old Excel workbook, with the `xlsx` feature.
        Xls = "xls",
        /// An OpenDocument spreadsheet, with the `xlsx` feature.
        Ods = "ods",
    }
}

choices! {
    /// What a line that starts with `#` or `%` is.
    #[derive(Default)]
    Comments {
        /// A comment, unless it has the shape of the data.
        #[default]
        Auto = "auto",
        /// A comment.
        Always = "always",
        /// Data.
        Never = "never",
    }
}

choices! {
    /// A decimal mark.
    Decimal {
        /// `1,234.5`
        Point = "point",
        /// `1.234,5`
        Comma = "comma",
    }
}

choices! {
    /// What to do with a negative weight.
    Negative {
        /// Leave the row out.
        Drop = "drop",
        /// Use its absolute value.
        Abs = "abs",
        /// Keep the sign as the edge's kind.
        Sign = "sign",
    }
}

choices! {
    /// What comes first in a date of three short numbers.
    DateOrder {
        /// `31/12/2024`
        DayFirst = "dmy",
        /// `12/31/2024`
        MonthFirst = "mdy",
        /// `24-12-31`
        YearFirst = "ymd",
    }
}

choices! {
    /// What names a node.
    Names {
        /// Its id.
        Id = "id",
        /// Its label.
        Label = "label",
    }
}
