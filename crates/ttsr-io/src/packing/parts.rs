//! One table in several files, as Spark, DuckDB, Dask and Arrow write it.

use std::borrow::Cow;

use super::compression;
use super::members::Member;
use crate::delimited::names::directed_pairs;
use crate::error::{Parsed, Problem, quoted};
use crate::write::csv::push_quoted;

/// What Hive and Spark name the folder of the rows that have no value.
const NO_VALUE: &str = "__HIVE_DEFAULT_PARTITION__";
const SEPARATORS: [char; 4] = ['\t', ',', ';', '|'];

/// The columns and values of the folders that a part lies in, such as `year=2020/`, outermost first.
pub(crate) fn partitions(name: &str) -> Vec<(String, String)> {
    let folders = name.rsplit_once('/').map_or("", |parts| parts.0).split('/');
    let decoded = |(column, value)| {
        (unescaped(column), if value == NO_VALUE { String::new() } else { unescaped(value) })
    };
    folders.filter_map(|folder| folder.split_once('=')).map(decoded).collect()
}

/// Characters that a path cannot hold are written like `%2F`.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|code| u8::from_str_radix(code, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.to_owned())
}

pub(crate) fn other_columns(name: &str, first: &str) -> Problem {
    Problem::new(format!(
        "the part {} has other columns than {}, or another order of them; make them alike, or pass --sheet to read one",
        quoted(name),
        quoted(first)
    ))
}

fn first_line(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    String::from_utf8_lossy(&bytes[..memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())])
}

/// Parts of delimited text as one, with the columns that their folders stand for.
pub(super) fn joined(members: Vec<Member<'_>>) -> Parsed<Vec<u8>> {
    let mut parts = Vec::new();
    for Member { name, bytes, .. } in members {
        let unpacked = compression::recognise(&bytes).map(|kind| compression::unpack(kind, &bytes));
        parts.push((name, unpacked.transpose()?.map_or(bytes, Cow::Owned)));
    }
    parts.retain(|part| !part.1.is_empty());
    let Some((first, bytes)) = parts.first() else { return Ok(Vec::new()) };
    let (top, mut text) = (first_line(bytes), Vec::new());
    let separator = SEPARATORS.into_iter().find(|&mark| top.contains(mark)).unwrap_or(',');
    let is_records = top.starts_with(['{', '[']);
    let names_ends = |line: &str| {
        directed_pairs(&Vec::from_iter(line.split(separator))).iter().any(|pair| pair.is_mirrored)
    };
    let is_like_top =
        |line: &str| line.split(separator).all(|name| top.split(separator).any(|own| own == name));
    let is_words = !top.split(separator).any(|name| name.parse::<f64>().is_ok());
    for (name, bytes) in parts.iter().filter(|_| !is_records) {
        let line = first_line(bytes);
        if line != top && (names_ends(&line) || is_words && is_like_top(&line)) {
            return Err(other_columns(name, first));
        }
    }
    let has_header = is_words && parts.iter().all(|part| first_line(&part.1) == top);
    for (name, bytes) in &parts {
        let columns = partitions(name);
        if columns.is_empty() {
            text.extend_from_slice(bytes);
        } else if is_records {
            return Err(Problem::new(
                "the columns of a partitioned folder are read only from Parquet or delimited text; save it so, or pass --sheet to read one part",
            ));
        } else {
            with_columns(bytes, &columns, separator, has_header, &mut text);
        }
        text.extend(text.last().filter(|&&last| last != b'\n').map(|_| b'\n'));
    }
    Ok(text)
}

fn with_columns(
    bytes: &[u8],
    columns: &[(String, String)],
    separator: char,
    has_header: bool,
    text: &mut Vec<u8>,
) {
    let (mut names, mut values) = (String::new(), String::new());
    for (name, value) in columns {
        for (ending, cell) in [(&mut names, name), (&mut values, value)] {
            ending.push(separator);
            push_quoted(ending, cell);
        }
    }
    let (mut ending, mut is_in_quotes) = (if has_header { &names } else { &values }, false);
    for line in bytes.split(|&byte| byte == b'\n') {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        text.extend_from_slice(line);
        is_in_quotes ^= memchr::memchr_iter(b'"', line).count() % 2 == 1;
        if !is_in_quotes && !line.is_empty() {
            text.extend(std::mem::replace(&mut ending, &values).bytes());
        }
        text.push(b'\n');
    }
}
