//! Finds the header, and what lies above it.

use std::collections::BTreeMap;

use super::Sheet;
use super::cells::is_bracketed;
use super::dates::is_date;
use super::names::{are_placeholders, directed_pairs, is_known_name, named_ends, twins};
use super::numbers::is_numeric;
use super::records::{Record, Records};
use crate::error::{Parsed, Problem, line_at};
use crate::{Column, Reading, Weight};

/// How far down a header is looked for.
pub(crate) const MAX_TITLE_ROWS: usize = 30;

/// The top of a table.
pub(crate) struct Top {
    pub names: Option<Vec<String>>,
    pub data_start: usize,
    /// Whether the names come from a comment that does not name the ends, and so may only describe the columns.
    pub is_a_comment: bool,
}

/// Whether a marked line has nothing attached to its mark, as in `# Nodes: 5`.
pub(crate) fn reads_as_comment(line: &str) -> bool {
    line.trim_start_matches(['#', '%']).chars().next().is_none_or(char::is_whitespace)
}

/// Borders, footers and fences that database shells and Markdown put around a table.
pub(crate) fn is_decoration(line: &str) -> bool {
    let line = line.trim();
    let is_footer = |words: &str| {
        words
            .split_once(' ')
            .is_some_and(|(count, rest)| is_numeric(count) && rest.starts_with("row"))
    };
    (line.contains("---") && line.chars().all(|c| "-+|=:, \t".contains(c)))
        || line.starts_with("```")
        || line.strip_prefix('(').is_some_and(|rest| rest.ends_with(')') && is_footer(rest))
}

/// The commonest number of fields, the larger among equals.
pub(crate) fn common_width<'a, 't: 'a>(records: impl Iterator<Item = &'a Record<'t>>) -> usize {
    let mut counts = BTreeMap::new();
    records.for_each(|record| *counts.entry(record.fields.len()).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(width, _)| width)
}

/// The sample without comments and decoration. Marked lines count if little else is there.
pub(crate) fn likely_data<'s, 't>(
    sheet: &Sheet<'t>,
    sample: &'s [Record<'t>],
) -> Vec<&'s Record<'t>> {
    let line = |record: &Record<'_>| &sheet.text[record.start..record.end];
    let few_plain = sample.iter().filter(|record| !sheet.is_marked(record.start)).count() < 2;
    let marks_a_name = |record: &Record<'_>| few_plain && !reads_as_comment(line(record));
    sample
        .iter()
        .filter(|record| {
            !is_decoration(line(record)) && (!sheet.is_marked(record.start) || marks_a_name(record))
        })
        .collect()
}

pub(crate) fn find(
    sheet: &Sheet<'_>,
    sample: &[Record<'_>],
    body: &[&Record<'_>],
    reading: &mut Reading,
) -> Parsed<Top> {
    let width = common_width(body.iter().copied());
    let header = match sheet.options.header {
        Some(false) => None,
        given => {
            match by_names(sheet, body, width)?.or_else(|| in_comment(sheet, sample, body, width)) {
                Some(header) => Some(header),
                None => by_positions(body)
                    .or_else(|| by_contrast(body, width))
                    .or_else(|| by_strangeness(sheet, body, width))
                    .or(given.map(|_| body[0]))
                    .cloned(),
            }
        }
    };
    reading.header = Some(header.is_some());
    let Some(header) = header else {
        return Ok(Top { names: None, data_start: sheet.start, is_a_comment: false });
    };
    if header.start == body[0].start
        && sheet.options.header.is_none()
        && by_strangeness(sheet, body, width).is_some()
        && directed_pairs(&header.fields).is_empty()
        && twins(&header.fields).is_empty()
        && !contrasts(&header, &body[1..])
    {
        reading.notes.push("the first row was read as the header, since its words stand nowhere else; --no-header reads it as an edge".to_owned());
    }
    if body[0].start < header.start {
        let line = line_at(sheet.text.as_bytes(), header.start);
        reading
            .notes
            .push(format!("the header is on line {line}; the lines above it were passed over"));
    }
    let mut names: Vec<String> = header.fields.iter().map(|name| name.trim().to_owned()).collect();
    // R and pandas write row numbers without a column name above them.
    let below = || body.iter().filter(|record| record.start > header.start);
    if counts_rows(below().copied()) && below().all(|record| record.fields.len() == names.len() + 1)
    {
        names.insert(0, String::new());
    }
    let rule = sample
        .iter()
        .find(|record| record.start >= header.end)
        .filter(|next| is_decoration(&sheet.text[next.start..next.end]));
    let is_described =
        names.len() <= 3 || reads_as_comment(&sheet.text[line_start(sheet.text, header.start)..]);
    let is_a_comment =
        header.end <= body[0].start && is_described && named_ends(&names, true).is_none();
    Ok(Top {
        names: Some(names),
        data_start: rule.map_or(header.end, |rule| rule.end),
        is_a_comment,
    })
}

fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1)
}

/// Whether a row holds the names that the user asked for, or else the usual ones.
fn has_names(sheet: &Sheet<'_>, record: &Record<'_>) -> bool {
    let weight =
        if let Weight::Column(column) = &sheet.options.weight { Some(column) } else { None };
    let columns = [sheet.options.source.as_ref(), sheet.options.target.as_ref(), weight];
    let asked = |column: &Column| matches!(column, Column::Name(name) if record.fields.iter().any(|field| field.trim().to_lowercase() == name.to_lowercase()));
    columns.into_iter().flatten().any(asked) || named_ends(&record.fields, true).is_some()
}

/// Whether a row has words that may name two ends, and that are no nodes in the rows below it.
fn has_likely_names(record: &Record<'_>, below: &[&Record<'_>]) -> bool {
    let directed = directed_pairs(&record.fields).into_iter().filter(|pair| pair.is_mirrored);
    let mut pairs = directed.map(|pair| pair.columns).chain(
        twins(&record.fields).into_iter().filter(|&pair| is_stem_unused(record, pair, below)),
    );
    !below.is_empty()
        && pairs.any(|pair| {
            !below.iter().any(|row| {
                row.fields != record.fields
                    && pair
                        .iter()
                        .any(|&column| row.fields.iter().any(|field| field == record.field(column)))
            })
        })
}

fn by_names<'t>(
    sheet: &Sheet<'_>,
    body: &[&Record<'t>],
    width: usize,
) -> Parsed<Option<Record<'t>>> {
    let is_header = |at: &usize| {
        let record = body[*at];
        let all_words = !record.fields.iter().any(|field| is_numeric(field));
        let title_like = record.fields.len() > width
            && body.len() > at + 1
            && sheet.separator == crate::Separator::Whitespace;
        (has_names(sheet, record)
            || all_words
                && has_likely_names(record, &body[at + 1..])
                && !recurs(record, &body[..*at]))
            && !title_like
            && (all_words || (*at == 0 && !recurs(record, &body[1..])))
    };
    let Some(at) = (0..body.len().min(MAX_TITLE_ROWS)).find(is_header) else { return Ok(None) };
    let (above, header, below) = (&body[..at], body[at], &body[at + 1..]);
    let could_be_an_edge = |record: &&Record<'_>| {
        record.fields.len() == width
            && !record.field(0).is_empty()
            && !record.field(1).is_empty()
            && !contrasts(record, below)
    };
    let after_a_gap = above.last().is_some_and(|last| {
        sheet.text[last.end..header.start].trim_start_matches('\n').contains(['\n', '\r'])
            || sheet.text[..last.end].ends_with('\n') && sheet.text[last.end..].starts_with('\n')
    });
    if !above.iter().any(could_be_an_edge) || after_a_gap {
        return Ok(Some(header.clone()));
    }
    if recurs(header, above) || recurs(header, below) {
        return Ok(None);
    }
    let skipped = line_at(sheet.text.as_bytes(), header.start) - 1;
    Err(Problem::at(
        header.start,
        format!(
            "this looks like a header, but rows above it look like edges; pass --skip-rows {skipped} or --no-header"
        ),
    ))
}

/// A header such as SNAP's `# FromNodeId ToNodeId`, the last comment above the data.
fn in_comment<'t>(
    sheet: &Sheet<'t>,
    sample: &[Record<'t>],
    body: &[&Record<'_>],
    width: usize,
) -> Option<Record<'t>> {
    let comment = sample
        .iter()
        .rfind(|record| record.start < body[0].start && sheet.is_marked(record.start))?;
    let line = &sheet.text[comment.start..comment.end];
    let after_mark = comment.end - line.trim_start_matches(['#', '%']).len();
    let unmarked =
        Records::new(&sheet.text[..comment.end], after_mark, sheet.separator, true).next()?.ok()?;
    let is_marked_edge = |record: &&Record<'_>| {
        record.start < comment.start
            && !reads_as_comment(&sheet.text[record.start..record.end])
            && record.fields.len() == width
    };
    let is_spaced_by_hand = sheet.separator == crate::Separator::Whitespace;
    let could_name_columns = |record: &Record<'_>| {
        let are_words =
            record.fields.iter().all(|field| !is_numeric(field) && !field.contains(' '));
        let stands_out = !is_spaced_by_hand
            && are_words
            && (contrasts(record, body)
                || sample.iter().filter(|other| sheet.is_marked(other.start)).count() == 1
                    && is_strange(sheet, record, body));
        (has_likely_names(record, body) || stands_out) && !recurs(comment, body)
    };
    [comment, &unmarked]
        .into_iter()
        .find(|record| record.fields.len() == width && has_names(sheet, record))
        .or(Some(&unmarked)
            .filter(|record| record.fields.len() == width && could_name_columns(record)))
        .filter(|_| !sample.iter().any(|record| is_marked_edge(&record)))
        .cloned()
}

/// A first full row of words that the rows below it do not resemble.
fn by_contrast<'s, 't>(body: &[&'s Record<'t>], width: usize) -> Option<&'s Record<'t>> {
    let is_words = |record: &Record<'_>| !record.fields.iter().any(|field| is_numeric(field));
    let at = body.iter().take(MAX_TITLE_ROWS).position(|record| {
        record.fields.len() >= width
            && (record.fields.len() == width || record.fields.len() < 2 * width && is_words(record))
    })?;
    let (record, below) = (body[at], &body[at + 1..]);
    let stands_out = contrasts(record, below)
        || are_placeholders(&record.fields) && is_stem_unused(record, [0, 1], below)
        || record.fields.iter().filter(|field| !field.is_empty()).all(|field| is_known_name(field));
    (is_words(record) && stands_out && !recurs(record, below)).then_some(record)
}

/// Whether the record has a word above a column of numbers, dates or lists.
fn contrasts(record: &Record<'_>, below: &[&Record<'_>]) -> bool {
    const SHAPES: [fn(&str) -> bool; 3] = [is_numeric, is_date, is_bracketed];
    let stands_out = |column: usize, has_shape: fn(&str) -> bool| {
        let shaped = below.iter().filter(|row| has_shape(row.field(column))).count();
        !record.field(column).is_empty()
            && !has_shape(record.field(column))
            && 10 * shaped >= 9 * below.len()
    };
    let mut columns = 0..record.fields.len().min(64);
    !below.is_empty() && columns.any(|column| SHAPES.iter().any(|&shape| stands_out(column, shape)))
}

/// Whether one of the record's first two fields is a node in another row.
fn recurs(record: &Record<'_>, others: &[&Record<'_>]) -> bool {
    let names = [record.field(0), record.field(1)];
    let shares_a_name = |row: &&&Record<'_>| {
        (0..2).any(|column| !row.field(column).is_empty() && names.contains(&row.field(column)))
    };
    others.iter().filter(shares_a_name).any(|row| row.fields != record.fields)
}

/// Whether no row below starts as the names in these columns do, as in `gene1, gene2`.
fn is_stem_unused(record: &Record<'_>, pair: [usize; 2], below: &[&Record<'_>]) -> bool {
    let [first, second] = pair.map(|column| record.field(column).to_lowercase());
    let stem: String = first
        .chars()
        .zip(second.chars())
        .take_while(|(one, other)| one == other)
        .map(|pair| pair.0)
        .collect();
    let stem = stem.trim_end_matches(|c: char| !c.is_alphabetic());
    // Letters alone, as in `a, b`, are names of nodes where those are as short.
    let is_like = |field: &str| {
        if stem.is_empty() {
            !is_numeric(field) && field.len() <= first.len()
        } else {
            field.to_lowercase().starts_with(stem)
        }
    };
    !below.is_empty()
        && !below.iter().any(|row| pair.iter().any(|&column| is_like(row.field(column))))
}

/// A first row of unknown words that no other row has, in a file whose nodes do recur or look otherwise.
fn by_strangeness<'s, 't>(
    sheet: &Sheet<'_>,
    body: &[&'s Record<'t>],
    width: usize,
) -> Option<&'s Record<'t>> {
    let (first, below) = body.split_first()?;
    (first.fields.len() == width && is_strange(sheet, first, below)).then_some(first)
}

fn is_strange(sheet: &Sheet<'_>, record: &Record<'_>, below: &[&Record<'_>]) -> bool {
    const FEW_ROWS: usize = 5;
    const ROWS_TRIED: usize = 50;
    let is_word = |field: &str| !field.contains(|c: char| c.is_ascii_digit() || "@/".contains(c));
    let columns: Vec<usize> = (0..record.fields.len()).collect();
    if below.len() < FEW_ROWS
        || !record.fields.iter().all(|field| is_word(field))
        || !stands_alone(sheet, record, &columns)
    {
        return false;
    }
    let tried = || below.iter().take(ROWS_TRIED);
    columns.iter().any(|&column| tried().all(|row| !is_word(row.field(column))))
        || !tried().any(|row| stands_alone(sheet, row, &columns))
}

/// Whether these fields of the row are words that stand nowhere else, as far as the text is searched.
pub(crate) fn stands_alone(sheet: &Sheet<'_>, record: &Record<'_>, columns: &[usize]) -> bool {
    const SEARCHED_BYTES: usize = 32 << 20;
    let text = &sheet.text[..sheet.text.floor_char_boundary(SEARCHED_BYTES)];
    let is_elsewhere = |word: &str| {
        let is_whole = |at: usize| {
            !text[..at].ends_with(char::is_alphanumeric)
                && !text[at + word.len()..].starts_with(char::is_alphanumeric)
        };
        let is_in_a_copy =
            |at: usize| text[line_start(text, at)..].starts_with(sheet.line(record).trim_end());
        memchr::memmem::find_iter(text.as_bytes(), word).any(|at| {
            !(record.start..record.end).contains(&at) && is_whole(at) && !is_in_a_copy(at)
        })
    };
    columns
        .iter()
        .map(|&column| record.field(column))
        .filter(|word| !word.is_empty())
        .all(|word| !is_numeric(word) && !is_elsewhere(word))
}

/// pandas' `0,1,2`, where an index or the names below show that it is no edge.
fn by_positions<'s, 't>(body: &[&'s Record<'t>]) -> Option<&'s Record<'t>> {
    let (first, below) = body.split_first()?;
    let above_names = !below.is_empty()
        && below.iter().all(|row| !is_numeric(row.field(0)) && !is_numeric(row.field(1)));
    (are_placeholders(&first.fields)
        && is_numeric(first.field(1))
        && (first.field(0).is_empty() || above_names))
        .then_some(first)
}

/// Whether the first column counts the rows, from 0 or from 1.
pub(crate) fn counts_rows<'a, 't: 'a>(rows: impl Iterator<Item = &'a Record<'t>> + Clone) -> bool {
    rows.clone().count() > 1
        && (0..2).any(|first| {
            rows.clone().zip(first..).all(|(record, row)| record.field(0) == row.to_string())
        })
}
