//! A delimited text and its first records.

use std::collections::HashMap;

use super::records::{Record, Records, next_line};
use crate::error::{Parsed, Place, Problem};
use crate::{Comments, Format, ReadOptions, Separator};

/// How many records the guesses start from.
pub(super) const SAMPLE: usize = 1000;

/// How many rows from all over a larger text show what its columns hold.
const SPREAD_SAMPLE: usize = 4000;

/// What is known of a text from the way that it came.
#[derive(Default)]
pub(crate) struct Origin {
    /// Whether it was made from a binary table, so that no separator stands inside a field.
    pub is_binary: bool,
    /// The lines at its top that are no rows of that table.
    pub added_lines: usize,
    /// Whether further blocks follow.
    pub has_more: bool,
    /// A name for each id, from a table of nodes that came with it.
    pub names: HashMap<String, String>,
}

impl Origin {
    /// Turns an offset into a line, or into a row of a binary table.
    pub fn locate(&self, mut problem: Problem, text: &str) -> Problem {
        if let (true, Place::Offset(offset)) = (self.is_binary, problem.place) {
            // Line breaks inside quotes start no row.
            let before = text[..text.floor_char_boundary(offset)].split('"').step_by(2);
            let lines = before.map(|part| part.matches('\n').count()).sum::<usize>();
            problem.place = Place::Row((1 + lines).saturating_sub(self.added_lines));
        }
        problem.located_in(text.as_bytes())
    }
}

/// A text, with what is settled before any column is.
#[derive(Clone, Copy)]
pub(crate) struct Sheet<'t> {
    pub text: &'t str,
    /// Where the lines that were not skipped begin.
    pub start: usize,
    pub separator: Separator,
    pub options: &'t ReadOptions,
    pub origin: &'t Origin,
}

impl<'t> Sheet<'t> {
    pub fn records(&self, from: usize) -> Records<'t> {
        Records::new(self.text, from, self.separator, !self.options.no_quotes)
    }

    pub fn line(&self, record: &Record<'_>) -> &'t str {
        &self.text[record.start..record.end]
    }

    /// Whether a field stands in quotes in the text.
    pub fn is_quoted(&self, field: &str) -> bool {
        // A field that does not lie in the text had quotes inside its quotes.
        let offset = field.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        !field.is_empty() && (offset > self.text.len() || self.text[..offset].ends_with('"'))
    }

    /// Whether the user has said that each row is an edge.
    pub fn is_said_to_be_edges(&self) -> bool {
        let options = self.options;
        options.format == Some(Format::Edges)
            || options.source.is_some()
            || options.target.is_some()
    }

    /// Whether no row follows these.
    pub fn is_all_in(&self, rows: &[&Record<'_>]) -> bool {
        !self.origin.has_more
            && rows.last().is_none_or(|last| self.records(last.end).next().is_none())
    }

    /// Rows from all over the text, since its first ones may be sorted. `None` if `first` has all
    /// rows, or rows that run over several lines, into which a jump could lead.
    pub fn spread_sample(&self, first: &[&Record<'_>], width: usize) -> Option<Vec<Record<'t>>> {
        if self.is_all_in(first) || first.iter().any(|row| self.line(row).trim().contains('\n')) {
            return None;
        }
        let (start, mut rows) = (first[0].start, Vec::<Record<'t>>::new());
        let step = (self.text.len() - start).div_ceil(SPREAD_SAMPLE);
        for at in (start..self.text.len()).step_by(step) {
            let from = next_line(self.text, self.text.floor_char_boundary(at));
            let line = &self.text[..next_line(self.text, from)];
            let row = Records::new(line, from, self.separator, !self.options.no_quotes)
                .next()
                .and_then(Result::ok);
            let is_new = |row: &Record<'_>| rows.last().is_none_or(|last| last.start < row.start);
            rows.extend(row.filter(|row| {
                is_new(row) && (2..=width).contains(&row.fields.len()) && !self.is_marked(row.start)
            }));
        }
        Some(rows).filter(|rows| !rows.is_empty())
    }

    /// Whether a record starts like a comment.
    #[inline]
    pub fn is_marked(&self, start: usize) -> bool {
        matches!(self.text.as_bytes().get(start), Some(b'#' | b'%'))
            && self.options.comments != Comments::Never
    }

    /// The first records, with no more than [`SAMPLE`] unmarked ones.
    pub fn sample(&self) -> Parsed<Vec<Record<'t>>> {
        let (mut sample, mut plain, mut cells) = (Vec::new(), 0, 0);
        for record in self.records(self.start) {
            let record = record?;
            plain += usize::from(!self.is_marked(record.start));
            cells += record.fields.len();
            sample.push(record);
            if plain == SAMPLE || (cells > 100 * SAMPLE && sample.len() > 3) {
                break;
            }
        }
        Ok(sample)
    }
}
