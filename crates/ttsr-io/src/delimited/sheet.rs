//! A delimited text and its first records.

use super::records::{Record, Records};
use crate::error::Parsed;
use crate::{Comments, ReadOptions, Separator};

/// How many records the guesses start from.
pub(super) const SAMPLE: usize = 1000;

/// A text, with what is settled before any column is.
#[derive(Clone, Copy)]
pub(crate) struct Sheet<'t> {
    pub text: &'t str,
    /// Where the lines that were not skipped begin.
    pub start: usize,
    pub separator: Separator,
    pub options: &'t ReadOptions,
}

impl<'t> Sheet<'t> {
    pub fn records(&self, from: usize) -> Records<'t> {
        Records::new(self.text, from, self.separator, !self.options.no_quotes)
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
