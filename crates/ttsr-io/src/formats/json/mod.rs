//! JSON: tells a graph from a table.

mod graph;
mod raw;
mod table;

use std::borrow::Cow;

use serde_json::value::RawValue;

use self::graph::Parser;
use self::raw::{Object, WRAPPERS, array, object};
use self::table::{frame, table};
use crate::collector::Collector;
use crate::error::{Parsed, Place, Problem};
use crate::{Format, ReadOptions, Reading};

const EDGE_KEYS: [&str; 5] = ["edges", "links", "relationships", "arcs", "adjacency"];

pub(super) enum Found {
    /// Comma-separated, with a header.
    Table(String),
    Graph(Box<Collector>),
}

pub(super) fn recognise(head: &str) -> bool {
    let opens = |rest: &str| rest.trim_start().starts_with(['"', '{', '[']);
    // JSON Lines may hold bare pairs too.
    let is_row =
        |line: &str| serde_json::from_str::<Vec<&RawValue>>(line).is_ok_and(|row| row.len() > 1);
    head.strip_prefix(['{', '[']).is_some_and(opens) || head.lines().next().is_some_and(is_row)
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. This makes strings of them.
pub(super) fn with_quoted_constants(text: Cow<'_, str>) -> Cow<'_, str> {
    const CONSTANTS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];
    if !CONSTANTS[..2].iter().any(|word| text.contains(word)) {
        return text;
    }
    let (mut mended, mut rest) = (String::with_capacity(text.len()), &*text);
    let (mut is_in_string, mut is_escaped) = (false, false);
    while let Some(first) = rest.chars().next() {
        if let Some(word) = CONSTANTS.iter().find(|word| !is_in_string && rest.starts_with(**word))
        {
            mended.extend(["\"", word, "\""]);
            rest = &rest[word.len()..];
            continue;
        }
        is_in_string ^= first == '"' && !is_escaped;
        is_escaped = first == '\\' && !is_escaped;
        mended.push(first);
        rest = &rest[first.len_utf8()..];
    }
    mended.into()
}

pub(super) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Found> {
    let values: Vec<&RawValue> = serde_json::Deserializer::from_str(text)
        .into_iter()
        .collect::<Result<_, _>>()
        .map_err(|error| Problem {
            place: Place::Line(error.line()),
            message: format!(
                "the JSON is not well formed ({error}); --format edges reads it as an edge list"
            ),
        })?;
    let [only] = values[..] else { return Ok(Found::Table(table(&values, options))) };
    if let Some(items) = array(only) {
        return Ok(Found::Table(table(&items, options)));
    }
    let mut top = object(only).unwrap_or_default();
    if let Some(inner) = WRAPPERS
        .iter()
        .filter_map(|key| object(top.get(*key)?))
        .find(|inner| edge_list(inner).is_some())
    {
        top.extend(inner);
    }
    let parser = Parser::new(text, options);
    let as_graph = |collector| Found::Graph(Box::new(collector));
    match (edge_list(&top), top.get("nodes")) {
        (Some(edges), Some(nodes)) if options.source.is_none() && options.target.is_none() => {
            parser.graph(&top, nodes, &edges, reading).map(as_graph)
        }
        (Some(edges), _) => Ok(Found::Table(table(&edges, options))),
        _ if top.get("children").is_some_and(|children| children.get().starts_with('[')) => {
            parser.tree(only, reading).map(as_graph)
        }
        _ if is_square(&top) && options.format != Some(Format::Json) && !options.transpose => {
            Err(Problem::new(
                "this is a matrix, and its outer keys may be the rows or the columns; pass --transpose if they are the targets, as pandas writes them by default, or --format json if they are the sources",
            ))
        }
        _ => match frame(&top, options) {
            Some(table) => Ok(Found::Table(table)),
            None => parser.neighbours(&top, reading).map(as_graph),
        },
    }
}

fn edge_list<'t>(top: &Object<'t>) -> Option<Vec<&'t RawValue>> {
    EDGE_KEYS.iter().find_map(|key| array(top.get(*key)?))
}

/// Whether each key has a value for every key, its own too.
fn is_square(top: &Object<'_>) -> bool {
    let is_full = |inner: Object<'_>| {
        inner.len() == top.len() && inner.keys().all(|key| top.contains_key(key))
    };
    top.len() > 1 && top.values().all(|value| object(value).is_some_and(is_full))
}
