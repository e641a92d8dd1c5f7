//! The cells of a matrix, and the edges that they stand for.

use super::labels;
use crate::collector::Collector;
use crate::delimited::header::reads_as_comment;
use crate::delimited::numbers::parse;
use crate::delimited::records::Record;
use crate::delimited::sheet::Sheet;
use crate::delimited::weights::DecimalMarks;
use crate::delimited::words::{Marker, UNCALCULATED, is_total, marker};
use crate::error::{Parsed, Problem, list, quoted};
use crate::{Decimal, Format, ReadOptions, Reading, Weight};

/// A line that is not named as a total is one if it adds up this many others, in this many places.
const PARTS_OF_A_TOTAL: usize = 3;
/// Totals are often rounded.
const ROUNDING: f64 = 1e-6;

/// Whether a cell says that there is no edge, without a number.
pub(super) fn is_blank(cell: &str) -> bool {
    let is_error = cell.starts_with('#') && cell != "#N/A" || cell == UNCALCULATED;
    matches!(cell, "" | "." | ".." | "–" | "—" | "x" | "X") || marker(cell).is_some() && !is_error
}

pub(super) fn rows<'t>(sheet: &Sheet<'t>, from: usize) -> impl Iterator<Item = Parsed<Record<'t>>> {
    let sheet = *sheet;
    let is_comment = move |record: &Record<'_>| {
        sheet.is_marked(record.start)
            && (record.fields.len() == 1 || reads_as_comment(sheet.line(record)))
    };
    sheet.records(from).filter(move |record| !record.as_ref().is_ok_and(is_comment))
}

pub(in crate::delimited) struct Grid {
    pub data_start: usize,
    /// Of the rows and of the columns, where the file has them.
    labels: [Option<Vec<String>>; 2],
    has_named_corner: bool,
    shape: [usize; 2],
    /// Row and column, and a weight that is not zero.
    cells: Vec<([usize; 2], f64)>,
    /// Where the first cell stands that the rules for weights may refuse.
    first_odd_cell: Option<usize>,
    decimal: Option<Decimal>,
}

impl Grid {
    pub(super) fn new(
        header: Option<Vec<String>>,
        has_row_labels: bool,
        has_named_corner: bool,
        data_start: usize,
    ) -> Self {
        let shape = [0, header.as_ref().map_or(0, Vec::len)];
        let labels = [has_row_labels.then(Vec::new), header];
        Self {
            data_start,
            labels,
            has_named_corner,
            shape,
            cells: Vec::new(),
            first_odd_cell: None,
            decimal: None,
        }
    }

    pub fn filled(&self) -> usize {
        self.cells.len()
    }

    /// Adds the rows of a block.
    pub fn read(&mut self, sheet: &Sheet<'_>, from: usize, reading: &mut Reading) -> Parsed<()> {
        let skipped = usize::from(self.labels[0].is_some());
        self.decimal = self.decimal.or(sheet.options.decimal);
        if self.decimal.is_none() && has_odd_numbers(sheet, from, skipped)? {
            self.decimal = decimal_mark(sheet, from, skipped, reading)?;
        }
        for row in rows(sheet, from) {
            let row = row?;
            // pandas puts the name of the index on a line of its own.
            let is_known = |labels: &Vec<String>| labels.iter().any(|label| label == row.field(0));
            if skipped == 1
                && self.shape[0] == 0
                && row.fields.len() == 1
                && !self.labels[1].as_ref().is_some_and(is_known)
            {
                continue;
            }
            if self.labels[1].is_some() && row.fields.len() > skipped + self.shape[1] {
                return Err(Problem::at(
                    row.start,
                    format!("the row has more than the matrix's {} columns", self.shape[1]),
                ));
            }
            for (column, cell) in
                row.fields.iter().skip(skipped).enumerate().filter(|cell| !is_blank(cell.1))
            {
                let weight = parse(cell, self.decimal).ok_or_else(|| {
                    Problem::at(
                        row.start,
                        format!(
                            "the cell {} is not a number; write 0 or nothing for no edge",
                            quoted(cell)
                        ),
                    )
                })?;
                if weight != 0.0 {
                    self.cells.push(([self.shape[0], column], weight));
                }
                if !(weight >= 0.0 && weight.is_finite()) && from == self.data_start {
                    self.first_odd_cell.get_or_insert(row.start);
                }
            }
            self.labels[0].iter_mut().for_each(|labels| labels.push(row.field(0).to_owned()));
            self.shape = [self.shape[0] + 1, self.shape[1].max(row.fields.len() - skipped)];
        }
        Ok(())
    }

    pub fn finish(self, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
        let dropped = [0, 1].map(|axis| self.no_nodes(axis, options));
        let kept = [0, 1].map(|axis| {
            (0..self.shape[axis]).filter(|line| !dropped[axis].contains(line)).collect::<Vec<_>>()
        });
        let labels_of = |axis: usize, lines: &[usize]| {
            self.labels[axis]
                .as_ref()
                .map(|labels| lines.iter().map(|&line| labels[line].clone()).collect::<Vec<_>>())
        };
        let mut left_out =
            [0, 1].map(|axis| labels_of(axis, &dropped[axis]).unwrap_or_default()).concat();
        left_out.dedup();
        if !left_out.is_empty() {
            reading.notes.push(format!(
                "the totals or blanks labelled {} were left out; --missing '' keeps them as nodes",
                list(&left_out)
            ));
        }
        let given = labels::Given {
            labels: [0, 1].map(|axis| labels_of(axis, &kept[axis])),
            shape: kept.each_ref().map(Vec::len),
            has_named_corner: self.has_named_corner,
            is_two_mode: options.format == Some(Format::TwoMode) || options.two_mode == Some(true),
        };
        let (names, mut collector) = (given.names(reading)?, Collector::new(options));
        names.iter().flatten().for_each(|name| collector.add_node(name));
        for (place, weight) in &self.cells {
            if let [Ok(row), Ok(column)] = [0, 1].map(|axis| kept[axis].binary_search(&place[axis]))
            {
                collector.add(
                    self.first_odd_cell.unwrap_or(self.data_start),
                    [&names[0][row], &names[1][column]],
                    *weight,
                    false,
                )?;
            }
        }
        (reading.format, reading.header) =
            (Format::Matrix.to_string(), Some(self.labels[1].is_some()));
        (reading.source, reading.target) = (Some("rows".to_owned()), Some("columns".to_owned()));
        reading.weight = (options.weight != Weight::Unweighted).then(|| "cells".to_owned());
        Ok(collector)
    }

    /// The rows or columns that are totals, or whose label is missing.
    fn no_nodes(&self, axis: usize, options: &ReadOptions) -> Vec<usize> {
        let Some(labels) = &self.labels[axis] else { return Vec::new() };
        let is_no_node = |&line: &usize| match &options.missing {
            _ if labels[line].is_empty() => true,
            Some(words) => words.contains(&labels[line]),
            None => {
                let is_outermost = line == 0 || line + 1 == labels.len();
                marker(&labels[line]) == Some(Marker::Certain)
                    || is_outermost
                        && (is_total(&labels[line]) || self.adds_up_the_others(axis, line))
            }
        };
        (0..labels.len()).filter(is_no_node).collect()
    }

    fn adds_up_the_others(&self, axis: usize, line: usize) -> bool {
        let mut across = vec![(0.0, 0.0, 0); self.shape[1 - axis]];
        for (place, weight) in &self.cells {
            let (own, sum, parts) = &mut across[place[1 - axis]];
            if place[axis] == line {
                *own = *weight;
            } else {
                *sum += weight;
                *parts += 1;
            }
        }
        across.iter().filter(|entry| entry.2 > 1).count() >= PARTS_OF_A_TOTAL
            && across.iter().all(|(own, sum, _)| (own - sum).abs() <= ROUNDING * sum.abs())
    }
}

/// Whether any cell has a mark that plain numbers lack.
fn has_odd_numbers(sheet: &Sheet<'_>, from: usize, skipped: usize) -> Parsed<bool> {
    let is_plain = |cell: &str| {
        cell.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".+-".contains(&byte))
            && cell.matches('.').count() < 2
    };
    for row in rows(sheet, from) {
        if !row?.fields.iter().skip(skipped).all(|cell| is_plain(cell)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The mark that a block's cells show.
fn decimal_mark(
    sheet: &Sheet<'_>,
    from: usize,
    skipped: usize,
    reading: &mut Reading,
) -> Parsed<Option<Decimal>> {
    let mut marks = DecimalMarks::default();
    for row in rows(sheet, from) {
        let row = row?;
        row.fields
            .iter()
            .skip(skipped)
            .filter(|cell| cell.len() > 1)
            .for_each(|cell| marks.add(row.start, cell));
    }
    marks.decide(reading)
}
