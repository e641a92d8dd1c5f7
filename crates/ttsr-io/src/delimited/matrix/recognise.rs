//! Tells a matrix from an edge list, and finds its labels.

use std::collections::HashSet;

use super::grid::{Grid, is_blank, rows};
use super::labels::same_label;
use crate::delimited::header::{MAX_TITLE_ROWS, counts_rows};
use crate::delimited::names::{
    self, are_placeholders, directed_pairs, is_target, named_weights, twins,
};
use crate::delimited::numbers::{is_numeric, parse};
use crate::delimited::records::Record;
use crate::delimited::sheet::Sheet;
use crate::error::{Parsed, Problem};
use crate::{Format, Separator};

/// A table of numbers this wide is no edge list.
const CLEARLY_WIDE: usize = 5;
/// A table with this share of empty and zero cells is no edge list either.
const SPARSE: f64 = 0.25;

pub(in crate::delimited) fn recognise(
    sheet: &Sheet<'_>,
    body: &[&Record<'_>],
) -> Parsed<Option<Grid>> {
    let forced = matches!(sheet.options.format, Some(Format::Matrix | Format::TwoMode));
    let widest = body.iter().map(|record| record.fields.len()).max().unwrap_or(0);
    if !forced && (sheet.is_said_to_be_edges() || widest < 3) {
        return Ok(None);
    }
    let titles =
        body.iter().take(MAX_TITLE_ROWS).take_while(|record| is_title(record, widest)).count();
    let Some((&first, below)) = body[titles..].split_first() else { return Ok(None) };
    let table = Table { sheet, first, below, widest, forced };
    if !forced && (table.is_named_as_edges() || table.is_ragged())
        || forced && table.lists_pairs()?
    {
        return Ok(None);
    }
    let grid = match table.with_both_labels()? {
        Some(grid) => Some(grid),
        None => {
            table.with_row_labels().map_or_else(|| table.of_numbers(), |grid| Ok(Some(grid)))?
        }
    };
    if forced && grid.is_none() {
        return Err(Problem::at(
            first.start,
            "this is no matrix: below a header and beside the rows' labels, every cell must be a number or empty",
        ));
    }
    Ok(grid)
}

/// A short line of words, or the name of the values that pandas repeats above every column.
fn is_title(record: &Record<'_>, widest: usize) -> bool {
    let (width, words) = (
        record.fields.len(),
        record.fields.iter().filter(|field| !field.is_empty()).collect::<HashSet<_>>(),
    );
    let is_repeated = width > 2 && record.field(0).is_empty() && words.len() == 1;
    !words.iter().any(|word| is_numeric(word))
        && (width == 1 || width == 2 && widest > 3 || is_repeated)
}

struct Table<'a, 't> {
    sheet: &'a Sheet<'t>,
    first: &'a Record<'a>,
    below: &'a [&'a Record<'a>],
    widest: usize,
    forced: bool,
}

impl Table<'_, '_> {
    fn header(&self) -> Vec<String> {
        self.first.fields.iter().map(|name| name.to_string()).collect()
    }

    /// Nodes may be called "from" and "to", but then rows are too.
    fn is_named_as_edges(&self) -> bool {
        let is_a_row =
            |column: usize| self.below.iter().any(|row| row.field(0) == self.first.field(column));
        let named = directed_pairs(&self.first.fields).into_iter().map(|pair| pair.columns);
        named
            .chain(twins(&self.first.fields).into_iter().filter(|_| self.widest <= CLEARLY_WIDE))
            .any(|pair| !is_a_row(pair[0]) && !is_a_row(pair[1]))
    }

    /// For a table that is said to be a matrix: whether each row is a pair all the same.
    fn lists_pairs(&self) -> Parsed<bool> {
        /// Two ends, a weight and a time.
        const WIDEST_LIST: usize = 4;
        let firsts: Vec<String> = self.below.iter().map(|row| row.field(0).to_owned()).collect();
        let is_id = |cell: &str| {
            !is_blank(cell)
                && parse(cell, None).is_none_or(|number| number > 1.0 && number.fract() == 0.0)
        };
        let has_ids = (0..2).all(|column| self.below.iter().any(|row| is_id(row.field(column))));
        if self.widest > WIDEST_LIST
            || self.below.len() <= self.widest
            || !has_ids
            || are_distinct(&firsts) && self.widest > 2
        {
            return Ok(false);
        }
        let header = self.header();
        let is_plain = self.widest == 2
            || !self.has_cells_from(0)
            || self.is_named_as_edges()
            || header.iter().any(|name| names::is_id(name))
            || !named_weights(&header).is_empty();
        match (self.sheet.options.format, is_plain) {
            (Some(Format::TwoMode), true) => Ok(true),
            (Some(Format::TwoMode), false) => Err(Problem::new(
                "each row may be a pair or a row of a matrix; pass --two-mode alone for pairs, or --format matrix --two-mode for a matrix",
            )),
            (_, true) => Err(Problem::new(
                "this is a list of pairs, and no matrix; leave out --format, and pass --two-mode if its two columns hold different things",
            )),
            _ => Ok(false),
        }
    }

    /// A matrix leaves its cells empty, but not out, unless an empty corner shows it to be a triangle.
    fn is_ragged(&self) -> bool {
        let is_padded = |row: &Record<'_>| match self.sheet.separator {
            Separator::Byte(mark) => {
                self.sheet.line(row).bytes().filter(|&byte| byte == mark).count() + 1 >= self.widest
            }
            Separator::Whitespace => false,
        };
        let is_short =
            |row: &&Record<'_>| (2..self.widest).contains(&row.fields.len()) && !is_padded(row);
        !self.sheet.origin.is_binary
            && !self.first.field(0).is_empty()
            && self.below.iter().any(is_short)
    }

    fn has_cells_from(&self, column: usize) -> bool {
        let is_cell = |field: &str| is_blank(field) || is_numeric(field);
        let odd = self
            .below
            .iter()
            .flat_map(|row| row.fields.iter().skip(column))
            .filter(|field| !is_cell(field));
        // One odd cell in a labelled matrix is a fault to report, and no sign of another layout.
        odd.count() <= usize::from(column > 0 && self.below.len() >= CLEARLY_WIDE)
    }

    /// The share of the cells, from this column on, that are empty or zero.
    fn emptiness(&self, column: usize) -> f64 {
        let filled = self
            .below
            .iter()
            .flat_map(|row| row.fields.iter().skip(column))
            .filter(|field| is_filled(field));
        1.0 - filled.count() as f64 / (self.below.len() * (self.widest - column)).max(1) as f64
    }

    /// A table of records may have a column of notes that nobody filled, beside full ones.
    fn is_blank_by_column(&self) -> bool {
        let is_even = |column: usize| {
            let filled = self.below.iter().filter(|row| is_filled(row.field(column))).count();
            filled == 0 || filled == self.below.len()
        };
        self.below.len() > self.widest && (1..self.widest).all(is_even)
    }

    /// The first field of each row below the first, for a few more rows than a square has.
    fn row_labels(&self) -> Parsed<Vec<String>> {
        let all = rows(self.sheet, self.first.end).take(2 * self.widest + 2);
        all.map(|row| Ok(row?.field(0).to_owned())).collect()
    }

    fn with_both_labels(&self) -> Parsed<Option<Grid>> {
        let mut header = self.header();
        if self.sheet.options.header == Some(false)
            || self.below.is_empty()
            || !self.has_cells_from(1)
        {
            return Ok(None);
        }
        let labels = self.row_labels()?;
        let known: HashSet<String> = labels.iter().map(|label| same_label(label)).collect();
        let is_row = |name: &String| known.contains(&same_label(name));
        let lacks_corner = self.widest > header.len()
            || !header[0].is_empty() && header.iter().all(is_row) && header.len() == labels.len();
        let corner = (!lacks_corner).then(|| header.remove(0));
        if self.widest > header.len() + 1
            || !are_distinct(&header)
            || !are_distinct(&labels)
            || header.is_empty()
        {
            return Ok(None);
        }
        let shared = header.iter().filter(|name| is_row(name)).count();
        let mostly_shared = shared >= 2 && 2 * shared >= header.len().min(labels.len());
        let has_words = corner.as_deref().is_none_or(|corner| !is_numeric(corner));
        let rows_are_words = !labels.iter().any(|label| is_numeric(label));
        let is_sparse = self.emptiness(1) >= SPARSE && !self.is_blank_by_column();
        let is_square = header.len() == labels.len();
        let is_matrix = if !has_words {
            mostly_shared
                && is_square
                && shared == header.len()
                && (self.forced || self.widest >= CLEARLY_WIDE)
        } else if self.forced
            || mostly_shared && (rows_are_words || is_square && shared == header.len())
        {
            corner.is_some() || rows_are_words || self.widest > header.len()
        } else if rows_are_words {
            // A first row with numbers for names is an edge, unless its corner is empty.
            let has_numbers = header.iter().any(|name| is_numeric(name));
            let is_labelled = corner.as_deref().is_none_or(str::is_empty);
            named_weights(&header).is_empty()
                && (is_labelled
                    || is_sparse && header.len() > 2 && (!has_numbers || self.has_rising(&header)))
        } else {
            // Beside a data frame's index, two columns of ids and a few others look much the same.
            let is_wide = header.len() >= CLEARLY_WIDE;
            let is_numbered = counts_rows(self.below.iter().copied()) && is_square && is_wide;
            named_weights(&header).is_empty()
                && (is_sparse && (is_wide || is_square || mostly_shared)
                    || is_numbered && are_placeholders(&header))
                && (corner.is_some()
                    && (corner.as_deref() == Some("")
                        || self.has_rising(&header)
                        || is_wide && self.emptiness(1) >= 2.0 * SPARSE)
                    || self.widest > header.len())
        };
        // Above a line with the name of the index, the corner names the columns.
        if is_matrix
            && self.below[0].fields.len() > 1
            && corner.as_deref().is_some_and(is_target)
            && !self.forced
            && !self.sheet.options.transpose
        {
            return Err(Problem::at(
                self.first.start,
                "the matrix's rows are labelled as targets; pass --transpose if its columns send, or --format matrix if its rows do",
            ));
        }
        let has_named_corner = corner.is_some_and(|corner| !corner.is_empty());
        Ok(is_matrix.then(|| Grid::new(Some(header), true, has_named_corner, self.first.end)))
    }

    /// Numbers that label columns rise.
    fn has_rising(&self, header: &[String]) -> bool {
        let numbers: Vec<f64> = header.iter().map_while(|name| parse(name, None)).collect();
        numbers.len() + 1 >= header.len() && numbers.is_sorted()
    }

    /// A square without a header, whose rows start with their names.
    fn with_row_labels(&self) -> Option<Grid> {
        let all = || [self.first].into_iter().chain(self.below.iter().copied());
        let is_square =
            self.below.len() + 2 == self.widest && (self.forced || self.widest > CLEARLY_WIDE);
        let has_cells = self.has_cells_from(1)
            && self.first.fields[1..].iter().all(|field| is_blank(field) || is_numeric(field));
        (is_square && has_cells && !all().any(|row| is_numeric(row.field(0))))
            .then(|| Grid::new(None, true, false, self.first.start))
    }

    /// Numbers alone, perhaps under a header.
    fn of_numbers(&self) -> Parsed<Option<Grid>> {
        if !self.has_cells_from(0) {
            return Ok(None);
        }
        let (header, rows_below) = (self.header(), self.row_labels()?.len());
        let is_data = header.iter().all(|name| is_blank(name) || is_numeric(name));
        // Of a stream, only the first rows are known.
        let may_go_on = self.sheet.origin.has_more && rows_below < self.widest;
        let could_be_header = are_distinct(&header) && header.len() == self.widest;
        let is_by_count = rows_below == self.widest || may_go_on && could_be_header;
        let has_header = self.sheet.options.header.unwrap_or(!is_data || is_by_count);
        let is_regular = self.sheet.separator != Separator::Whitespace
            || self.below.iter().all(|row| row.fields.len() == self.widest);
        if !is_regular || if has_header { !could_be_header } else { !is_data } {
            return Ok(None);
        }
        let is_square = rows_below + usize::from(!has_header) == self.widest || may_go_on;
        let grid = if has_header {
            Grid::new(Some(header), false, false, self.first.end)
        } else {
            Grid::new(None, false, false, self.first.start)
        };
        if self.forced || is_square && self.widest >= CLEARLY_WIDE {
            return Ok(Some(grid));
        }
        if !is_square {
            let is_incidence = self.widest >= CLEARLY_WIDE
                && self.emptiness(0) >= 2.0 * SPARSE
                && self.has_zeros_in_first_two_columns();
            return Ok(is_incidence.then_some(grid));
        }
        let data =
            [self.first].into_iter().filter(|_| !has_header).chain(self.below.iter().copied());
        if data.enumerate().all(|(at, row)| parse(row.field(at), None) == Some(0.0)) {
            return Err(Problem::at(
                self.first.start,
                "this may be an adjacency matrix or an edge list; pass --format matrix or --format edges",
            ));
        }
        Ok(None)
    }

    /// As an edge list, such rows would be loops at node 0.
    fn has_zeros_in_first_two_columns(&self) -> bool {
        let is_zero = |field: &str| is_blank(field) || parse(field, None) == Some(0.0);
        self.below.iter().filter(|row| is_zero(row.field(0)) && is_zero(row.field(1))).count()
            as f64
            >= SPARSE * self.below.len() as f64
    }
}

fn is_filled(field: &str) -> bool {
    !is_blank(field) && parse(field, None) != Some(0.0)
}

fn are_distinct(names: &[String]) -> bool {
    names.iter().collect::<HashSet<_>>().len() == names.len()
}
