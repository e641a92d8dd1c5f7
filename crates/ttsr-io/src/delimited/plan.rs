//! What the columns of an edge list mean, once that is decided.

use super::Sheet;
use super::header::reads_as_comment;
use super::numbers::{dictionary_value, is_numeric, parse};
use super::records::{Record, is_dictionary};
use super::words::{UNCALCULATED, marker};
use crate::conditions::Filter;
use crate::error::{Parsed, Problem, for_shell, quoted};
use crate::modes::Naming;
use crate::{Comments, Decimal, Separator};

/// What each column means.
pub(crate) struct Plan<'o> {
    pub names: Option<Vec<String>>,
    pub data_start: usize,
    pub width: usize,
    pub ends: [usize; 2],
    pub ends_are_given: bool,
    pub weights: Option<Weights>,
    pub sign: Option<usize>,
    pub kind: Option<usize>,
    pub time: Option<usize>,
    pub until: Option<usize>,
    pub naming: Naming,
    pub undirected: bool,
    /// Gephi's column that may call an edge undirected.
    pub direction: Option<usize>,
    /// KONECT numbers each side of a bipartite network from 1.
    pub bipartite: bool,
    /// Whether ttsr wrote the table, so that its names are exact but for the formula guard.
    pub is_own_table: bool,
    /// Whether names stand in quotes, so that a bare `NA` is none.
    pub quotes_names: bool,
    /// The end whose ids were saved as `7.0` beside the other's `7`, as pandas does once one is missing.
    pub float_end: Option<usize>,
    pub filter: Filter<'o, usize>,
}

impl Plan<'_> {
    /// Whether a column has a meaning already, so that it cannot be the weight.
    pub fn is_taken(&self, column: usize) -> bool {
        self.ends.contains(&column)
            || [self.sign, self.kind, self.time, self.until].contains(&Some(column))
    }

    /// The first few columns that are not read.
    pub fn unused(&self) -> impl Iterator<Item = usize> {
        const MOST_COLUMNS: usize = 64;
        let weight = self.weights.as_ref().map(|weights| weights.column);
        (0..self.width.min(MOST_COLUMNS))
            .filter(move |&column| !self.is_taken(column) && Some(column) != weight)
    }

    /// Whether a line that starts with `#` or `%` has the shape of an edge, and a name on its mark.
    pub fn could_be_marked_edge(&self, sheet: &Sheet<'_>, record: &Record<'_>) -> bool {
        self.fits(sheet, record) && !reads_as_comment(&sheet.text[record.start..record.end])
    }

    pub fn fits(&self, sheet: &Sheet<'_>, record: &Record<'_>) -> bool {
        let enough = if sheet.separator == Separator::Whitespace { self.width } else { 2 };
        sheet.options.comments == Comments::Auto
            && (enough..=self.width).contains(&record.fields.len())
            && self.ends.iter().all(|&end| !record.field(end).is_empty())
            && self.weights.as_ref().is_none_or(|weights| {
                weights.key.is_some() || is_numeric(record.field(weights.column))
            })
    }
}

#[derive(Clone)]
pub(crate) struct Weights {
    pub column: usize,
    /// The key to look up, if the column holds NetworkX's dictionaries.
    pub key: Option<String>,
    pub decimal: Option<Decimal>,
}

impl Weights {
    #[inline]
    pub fn read(&self, record: &Record<'_>) -> Parsed<f64> {
        let field = record.field(self.column);
        let text = match &self.key {
            Some(key) if is_dictionary(field) => dictionary_value(field, key).unwrap_or("1"),
            _ => field,
        };
        parse(text, self.decimal).ok_or_else(|| self.fault(record.start, text))
    }

    #[cold]
    fn fault(&self, offset: usize, text: &str) -> Problem {
        let column = self.column + 1;
        let (fault, fix) = match text {
            UNCALCULATED => (
                "is a formula without a value".to_owned(),
                "open and save the workbook in a spreadsheet".to_owned(),
            ),
            _ if text.is_empty() || marker(text).is_some() => {
                let fault = if text.is_empty() {
                    "is missing".to_owned()
                } else {
                    format!("is {}, not a number", quoted(text))
                };
                (
                    fault,
                    format!(
                        "mend the row, drop such rows with --where {}",
                        for_shell(&format!("{column}!={text}"))
                    ),
                )
            }
            _ => (format!("is {}, not a number", quoted(text)), "mend the row".to_owned()),
        };
        Problem::at(
            offset,
            format!("the weight in column {column} {fault}; {fix}, or pass --unweighted"),
        )
    }
}
