//! Guesses what stands between fields.

use super::header;
use super::names::named_ends;
use super::numbers::is_numeric;
use super::records::{Record, Records, is_dictionary, next_line};
use super::sheet::SAMPLE;
use crate::error::{Parsed, Problem};
use crate::{Comments, ReadOptions, Separator};

const MARKS: [u8; 4] = [b'\t', b',', b';', b'|'];

pub(crate) fn guess(text: &str, start: usize, options: &ReadOptions) -> Parsed<Separator> {
    let sample = sample_lines(text, start, options.comments);
    let split = |separator| Split::new(&sample, separator, options);
    let blanks = split(Separator::Whitespace);
    let lines = sample.lines().count();
    let mut rivals: Vec<Split<'_>> = MARKS.map(Separator::Byte).map(split).into();
    let fewest_records = rivals
        .iter()
        .map(|rival| rival.records.len())
        .filter(|&count| count > 0)
        .min()
        .unwrap_or(lines);
    // A quote that is never closed ends the records early; the reader will report it.
    rivals.retain(|rival| {
        rival.has_header()
            || (2 * rival.rows().count() >= rival.records.len().max(fewest_records)
                && rival.rows().count() > 0)
    });
    if let Some(named) = rivals.iter().chain([&blanks]).find(|split| split.has_header()) {
        let tabs_are_padding = named.separator == Separator::Byte(b'\t')
            && 2 * named.rows().count() <= named.records.len();
        return Ok(if tabs_are_padding { Separator::Whitespace } else { named.separator });
    }
    if let Some(tabs) = rivals.first().filter(|rival| rival.separator == Separator::Byte(b'\t')) {
        let two_ids = |field: &str| field.contains(' ') && field.split_whitespace().all(is_numeric);
        let padded = |record: &Record<'_>| {
            two_ids(record.field(0)) || two_ids(record.field(1)) || record.field(1).is_empty()
        };
        let all_numbers =
            blanks.records.iter().all(|record| record.fields.iter().all(|field| is_numeric(field)));
        let mixed = all_numbers
            && tabs.records.iter().any(|record| {
                record.fields.len() < 2
                    || padded(record)
                    || record.field(0).is_empty()
                        && tabs.records.iter().all(|other| other.field(0).is_empty())
            });
        return Ok(if mixed || tabs.rows().all(padded) {
            Separator::Whitespace
        } else {
            tabs.separator
        });
    }
    rivals.retain(|rival| !rival.lies_inside_fields_of(&blanks));
    let most = rivals.iter().map(Split::regular_rows).max().unwrap_or(0);
    rivals.retain(|rival| rival.regular_rows() == most);
    let inside_another =
        |rival: &Split<'_>| rivals.iter().any(|other| rival.lies_inside_fields_of(other));
    let kept: Vec<_> = rivals
        .iter()
        .filter(|rival| rivals.len() == 1 || !(inside_another(rival) || rival.is_punctuation()))
        .collect();
    match kept[..] {
        [] if rivals.is_empty() => Ok(Separator::Whitespace),
        [only] if only.mirrors_across(&blanks) => {
            Err(ambiguous(only.separator, Separator::Whitespace))
        }
        [only] => Ok(only.separator),
        _ => Err(ambiguous(rivals[0].separator, rivals[rivals.len() - 1].separator)),
    }
}

fn ambiguous(one: Separator, other: Separator) -> Problem {
    Problem::new(format!(
        "the separator is ambiguous: {one} and {other} both fit the rows; pass --separator {one} or --separator {other}"
    ))
}

/// The first lines, without comments, table borders and NetworkX's dictionaries.
fn sample_lines(text: &str, mut at: usize, comments: Comments) -> String {
    let (mut plain, mut marked) = (Vec::new(), Vec::new());
    let from = at;
    while at < text.len()
        && plain.len() < SAMPLE
        && marked.len() < 10 * SAMPLE
        && (at - from < 1 << 20 || plain.len() < 3)
    {
        let end = next_line(text, at);
        let line = text[at..end].trim_end_matches(['\r', '\n']);
        let line = line
            .find('{')
            .filter(|&brace| brace > 0 && is_dictionary(line[brace..].trim_end()))
            .map_or(line, |brace| &line[..brace]);
        if line.trim_start().starts_with(['#', '%']) && comments != Comments::Never {
            marked.extend((!header::reads_as_comment(line.trim_start())).then_some(line));
        } else if !line.trim().is_empty() && !header::is_decoration(line) {
            plain.push(line);
        }
        at = end;
    }
    if plain.len() < 2 {
        plain.extend(marked);
    }
    plain.join("\n")
}

/// The sample as one separator splits it.
struct Split<'t> {
    text: &'t str,
    separator: Separator,
    records: Vec<Record<'t>>,
}

impl<'t> Split<'t> {
    fn new(text: &'t str, separator: Separator, options: &ReadOptions) -> Self {
        let split = |quotes| Records::new(text, 0, separator, quotes).collect::<Parsed<Vec<_>>>();
        Self {
            text,
            separator,
            records: split(!options.no_quotes).or_else(|_| split(false)).unwrap_or_default(),
        }
    }

    /// The records that could hold an edge.
    fn rows(&self) -> impl Iterator<Item = &Record<'t>> {
        self.records.iter().filter(|record| record.fields.len() >= 2)
    }

    /// How many rows have the commonest number of fields.
    fn regular_rows(&self) -> usize {
        let width = header::common_width(self.rows());
        self.rows().filter(|record| record.fields.len() == width).count()
    }

    fn has_header(&self) -> bool {
        let is_clean = |field: &str| !field.bytes().any(|byte| MARKS.contains(&byte));
        let width = header::common_width(self.records.iter());
        let names_ends = |record: &Record<'_>| {
            named_ends(&record.fields, true)
                .is_some_and(|ends| ends.iter().all(|&end| is_clean(record.field(end))))
        };
        // Words of a title can look like a header when split at blanks.
        let fits = |record: &&Record<'_>| {
            self.separator != Separator::Whitespace
                || record.fields.len() == width && record.fields.iter().all(|field| is_clean(field))
        };
        self.records
            .iter()
            .take(if width >= 2 {
                header::MAX_TITLE_ROWS
            } else {
                usize::from(self.separator != Separator::Whitespace)
            })
            .filter(fits)
            .any(names_ends)
    }

    fn mark(&self) -> char {
        if let Separator::Byte(byte) = self.separator { char::from(byte) } else { ' ' }
    }

    /// Whether this mark occurs only after the two names, as a decimal comma does.
    fn lies_inside_fields_of(&self, other: &Split<'_>) -> bool {
        let by_blanks = other.separator == Separator::Whitespace;
        let holds = |record: &Record<'_>| {
            let (names, rest) = record.fields.split_at(2);
            !names.iter().any(|name| name.contains(self.mark()))
                && (!by_blanks
                    || rest.iter().all(|field| {
                        !field.contains(self.mark()) || self.mark() == ',' && is_numeric(field)
                    }))
        };
        other.separator != self.separator
            && other.rows().count() >= self.rows().count()
            && other.rows().all(holds)
    }

    /// Whether a space follows every mark, as in `Curie, Marie`.
    fn is_punctuation(&self) -> bool {
        self.mark() == ',' && self.text.split(',').skip(1).all(|after| after.starts_with(' '))
    }

    /// Whether blanks part every row into two names with equally many marks, as in `0,1 0,2`.
    fn mirrors_across(&self, blanks: &Split<'_>) -> bool {
        let marks = |field: &str| field.trim_matches(self.mark()).matches(self.mark()).count();
        let mirrored = |record: &Record<'_>| {
            marks(record.field(0)) > 0 && marks(record.field(0)) == marks(record.field(1))
        };
        let plain_ids =
            |record: &Record<'_>| is_numeric(record.field(0)) && !record.field(1).contains(' ');
        let is_time = |record: &Record<'_>| {
            record.field(1).split(self.mark()).next().is_some_and(|first| first.contains(':'))
        };
        blanks.records.len() > 2
            && blanks.records.iter().all(|record| mirrored(record) && !is_time(record))
            && !self.rows().all(plain_ids)
    }
}
