//! Splits text into records and fields, without copying.
//!
//! The `csv` crate knows no runs of blanks, drops stray quotes from names, and lets an unclosed
//! quote swallow the rest of a file. On well-formed CSV the two agree, and a test holds them to it.

use std::borrow::Cow;

use crate::Separator;
use crate::error::{Parsed, Problem};
use crate::limits::MAX_LINE_BYTES;

const MAX_FIELDS: usize = 1 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Record<'t> {
    /// The offset of its first character that is not a space.
    pub start: usize,
    /// The offset just past it.
    pub end: usize,
    /// Without empty fields at the end.
    pub fields: Vec<Cow<'t, str>>,
}

impl Record<'_> {
    #[inline]
    pub fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |field| field)
    }
}

pub(crate) struct Records<'t> {
    text: &'t str,
    at: usize,
    separator: Separator,
    quotes: bool,
    /// The bytes that end an unquoted field.
    stops: [bool; 256],
    /// Where the first quoted field with a line break starts.
    pub multiline: Option<usize>,
}

/// The offset of the line after the one that holds `at`.
pub(crate) fn next_line(text: &str, at: usize) -> usize {
    let bytes = text.as_bytes();
    match memchr::memchr2(b'\n', b'\r', &bytes[at..]).map(|end| at + end) {
        Some(end) if bytes[end..].starts_with(b"\r\n") => end + 2,
        Some(end) => end + 1,
        None => text.len(),
    }
}

impl<'t> Records<'t> {
    pub fn new(text: &'t str, at: usize, separator: Separator, quotes: bool) -> Self {
        let mut stops = [false; 256];
        let ends = match separator {
            Separator::Whitespace => [b' ', b'\t', b'\r', b'\n'],
            Separator::Byte(byte) => {
                [if byte.is_ascii() { byte } else { b'\n' }, b'\r', b'\n', b'\n']
            }
        };
        ends.into_iter().for_each(|byte| stops[usize::from(byte)] = true);
        Self { text, at, separator, quotes, stops, multiline: None }
    }

    /// Fills `record` with the next one that is not blank. Returns whether there was one.
    #[inline]
    pub fn read(&mut self, record: &mut Record<'t>) -> Parsed<bool> {
        let bytes = self.text.as_bytes();
        record.fields.clear();
        while record.fields.is_empty() {
            if self.at >= bytes.len() {
                return Ok(false);
            }
            record.start = self.skip_blanks(self.at);
            let mut at = record.start;
            loop {
                let start = self.skip_blanks(at);
                let special = match bytes.get(start) {
                    Some(b'"') if self.quotes => self.quoted(start, record.start)?,
                    Some(b'{') if record.fields.len() >= 2 => self.dictionary(start),
                    _ => None,
                };
                let (field, end) = special.unwrap_or_else(|| self.plain(start));
                record.fields.push(field);
                at = end + 1;
                if matches!(bytes.get(end), None | Some(b'\n' | b'\r'))
                    || record.fields.len() > MAX_FIELDS
                {
                    break;
                }
            }
            if at - record.start > MAX_LINE_BYTES + 1 || record.fields.len() > MAX_FIELDS {
                let limits = format!("{} MiB or {MAX_FIELDS} fields", MAX_LINE_BYTES >> 20);
                return Err(Problem::at(
                    record.start,
                    format!("the line is longer than the limit of {limits}; is this an edge list?"),
                ));
            }
            self.at = at.min(bytes.len());
            while record.fields.last().is_some_and(|field| field.is_empty()) {
                record.fields.pop();
            }
        }
        record.end = self.at;
        Ok(true)
    }

    #[inline]
    fn is_blank(&self, byte: u8) -> bool {
        byte == b' ' || (byte == b'\t' && self.separator != Separator::Byte(b'\t'))
    }

    #[inline]
    fn skip_blanks(&self, mut at: usize) -> usize {
        while self.text.as_bytes().get(at).is_some_and(|&byte| self.is_blank(byte)) {
            at += 1;
        }
        at
    }

    /// An unquoted field, trimmed, and the offset of what ends it.
    #[inline]
    fn plain(&self, start: usize) -> (Cow<'t, str>, usize) {
        let bytes = self.text.as_bytes();
        let length = bytes[start..].iter().position(|&byte| self.stops[usize::from(byte)]);
        let end = length.map_or(bytes.len(), |length| start + length);
        let mut last = end;
        while last > start && self.is_blank(bytes[last - 1]) {
            last -= 1;
        }
        (Cow::Borrowed(&self.text[start..last]), end)
    }

    /// NetworkX writes an edge's attributes last, as a Python dictionary without quotes around it.
    fn dictionary(&self, start: usize) -> Option<(Cow<'t, str>, usize)> {
        let line = self.text[start..next_line(self.text, start)].trim_end_matches(['\r', '\n']);
        (is_dictionary(line.trim_end()))
            .then(|| (Cow::Borrowed(line.trim_end()), start + line.len()))
    }

    /// A field in quotes, or `None` if the quote is just the first character of a name.
    fn quoted(
        &mut self,
        open: usize,
        record_start: usize,
    ) -> Parsed<Option<(Cow<'t, str>, usize)>> {
        let bytes = self.text.as_bytes();
        let has_break = |to: usize| memchr::memchr2(b'\n', b'\r', &bytes[open..to]).is_some();
        let in_comment = matches!(bytes[record_start], b'#' | b'%');
        let one_line = in_comment || self.separator == Separator::Whitespace;
        // Quotes inside are doubled, or else follow a backslash as R and MySQL write them.
        for escape in ["\"\"", "\\\""] {
            let Some(close) = self.closing_quote(open, escape) else { continue };
            let end = if self.separator == Separator::Whitespace {
                close + 1
            } else {
                self.skip_blanks(close + 1)
            };
            if bytes.get(end).is_none_or(|&byte| self.stops[usize::from(byte)])
                && !(one_line && has_break(close))
            {
                if has_break(close) {
                    self.multiline.get_or_insert(open);
                }
                let inside = &self.text[open + 1..close];
                return Ok(Some((
                    if inside.contains('"') {
                        inside.replace(escape, "\"").into()
                    } else {
                        inside.into()
                    },
                    end,
                )));
            }
        }
        let closed_on_its_line = self.text[open + 1..next_line(self.text, open)].contains('"');
        if closed_on_its_line || one_line || self.separator == Separator::Byte(b'\t') {
            return Ok(None);
        }
        Err(Problem::at(
            open,
            "a quote opens here and is not closed; close it, or pass --no-quotes if it is part of a name",
        ))
    }

    fn closing_quote(&self, open: usize, escape: &str) -> Option<usize> {
        let (bytes, mut at) = (self.text.as_bytes(), open + 1);
        loop {
            at += memchr::memchr(b'"', &bytes[at..])?;
            match escape {
                "\"\"" if bytes.get(at + 1) == Some(&b'"') => at += 2,
                "\\\"" if bytes[at - 1] == b'\\' => at += 1,
                _ => return Some(at),
            }
        }
    }
}

pub(crate) fn is_dictionary(field: &str) -> bool {
    field == "{}" || ((field.starts_with("{'") || field.starts_with("{\"")) && field.ends_with('}'))
}

impl<'t> Iterator for Records<'t> {
    type Item = Parsed<Record<'t>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut record = Record::default();
        let found = self.read(&mut record).inspect_err(|_| self.at = self.text.len());
        found.map(|found| found.then_some(record)).transpose()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn reads_what_the_csv_crate_writes(
            rows in prop::collection::vec(prop::collection::vec("[a,;\"\\\\é][a ,;\"\\\\\n\r]{0,5}[a,\"\\\\]", 3), 1..6),
            separator in prop::sample::select(b",;\t|".to_vec()),
        ) {
            let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
            rows.iter().for_each(|row| writer.write_record(row).unwrap());
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            let read: Vec<_> = Records::new(&text, 0, Separator::Byte(separator), true).map(|record| record.unwrap().fields).collect();
            prop_assert_eq!(read, rows);
        }
    }
}
