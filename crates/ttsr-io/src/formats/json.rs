//! JSON: a graph with nodes and links, a map of neighbours, or a table in any of its usual forms.
//!
//! Values stay raw text until they are needed, so that long ids keep all their digits.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};
use serde_json::value::RawValue;

use super::document::Document;
use crate::collector::Collector;
use crate::delimited::names::directed_pairs;
use crate::error::{Parsed, Place, Problem, list};
use crate::limits::MAX_NESTING;
use crate::write::csv::push_quoted;
use crate::{Column, Format, Names, ReadOptions, Reading};

type Object<'t> = IndexMap<String, &'t RawValue>;

const EDGE_KEYS: [&str; 5] = ["edges", "links", "relationships", "arcs", "adjacency"];
/// A graph may lie one level down, and so may the fields of a node or an edge.
const WRAPPERS: [&str; 5] = ["elements", "graph", "data", "attributes", "properties"];
/// Objects in objects become columns down to this depth.
const DEEPEST: usize = 3;
/// Records may have any number of keys between them. Only the commonest become columns.
const MOST_COLUMNS: usize = 128;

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
    let parser = Parser { text, document: Document::new(options, false) };
    match (edge_list(&top), top.get("nodes")) {
        (Some(edges), Some(nodes)) if options.source.is_none() && options.target.is_none() => {
            parser.graph(&top, nodes, &edges, reading)
        }
        (Some(edges), _) => Ok(Found::Table(table(&edges, options))),
        _ if top.get("children").is_some_and(|children| children.get().starts_with('[')) => {
            parser.tree(only, reading)
        }
        _ if is_square(&top) && options.format != Some(Format::Json) && !options.transpose => {
            Err(Problem::new(
                "this is a matrix, and its outer keys may be the rows or the columns; pass --transpose if they are the targets, as pandas writes them by default, or --format json if they are the sources",
            ))
        }
        _ => match frame(&top, options) {
            Some(table) => Ok(Found::Table(table)),
            None => parser.neighbours(&top, reading),
        },
    }
}

fn array(value: &RawValue) -> Option<Vec<&RawValue>> {
    value.get().starts_with('[').then(|| serde_json::from_str(value.get()).ok())?
}

fn object(value: &RawValue) -> Option<Object<'_>> {
    value.get().starts_with('{').then(|| serde_json::from_str(value.get()).ok())?
}

/// A string without its quotes, nothing for `null`, and all else as it stands.
fn plain(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        text if text.starts_with('"') => {
            serde_json::from_str::<String>(text).unwrap_or_default().into()
        }
        text => text.into(),
    }
}

fn edge_list<'t>(top: &Object<'t>) -> Option<Vec<&'t RawValue>> {
    EDGE_KEYS.iter().find_map(|key| array(top.get(*key)?))
}

/// The fields of an object or an array. An inner object's are named `outer.inner`, unless it only wraps them.
fn fields(item: &RawValue, depth: usize) -> Object<'_> {
    if let Some(items) = array(item).filter(|_| depth == 0) {
        return items
            .into_iter()
            .enumerate()
            .map(|(at, value)| (format!("column {}", at + 1), value))
            .collect();
    }
    let mut flat = Object::new();
    for (key, value) in object(item).unwrap_or_default() {
        if depth == DEEPEST || !value.get().starts_with('{') {
            flat.insert(key, value);
            continue;
        }
        for (inner, value) in fields(value, depth + 1) {
            flat.entry(if WRAPPERS.contains(&key.as_str()) {
                inner
            } else {
                format!("{key}.{inner}")
            })
            .or_insert(value);
        }
    }
    flat
}

/// Whether each key has a value for every key, its own too.
fn is_square(top: &Object<'_>) -> bool {
    let is_full = |inner: Object<'_>| {
        inner.len() == top.len() && inner.keys().all(|key| top.contains_key(key))
    };
    top.len() > 1 && top.values().all(|value| object(value).is_some_and(is_full))
}

/// In the order in which they first stand.
fn commonest_keys(items: &[&RawValue], options: &ReadOptions) -> Vec<String> {
    let mut counts: IndexMap<String, usize> = IndexMap::new();
    for key in items.iter().flat_map(|item| fields(item, 0).into_keys()) {
        *counts.entry(key).or_default() += 1;
    }
    let is_asked = |key: &str| {
        options
            .columns()
            .any(|column| matches!(column, Column::Name(name) if name.eq_ignore_ascii_case(key)))
    };
    let mut places: Vec<usize> = (0..counts.len()).collect();
    places.sort_by_cached_key(|&place| {
        Reverse(counts.get_index(place).map(|(key, &count)| (is_asked(key), count)))
    });
    // A matrix has all its keys in every row.
    let in_every_row = counts.values().filter(|&&count| count == items.len()).count();
    places.truncate(MOST_COLUMNS + in_every_row);
    places.sort_unstable();
    places.into_iter().filter_map(|place| Some(counts.get_index(place)?.0.clone())).collect()
}

fn table(items: &[&RawValue], options: &ReadOptions) -> String {
    let columns = commonest_keys(items, options);
    let row = |item: &&RawValue| {
        let fields = fields(item, 0);
        columns
            .iter()
            .map(|column| {
                fields.get(column).map(|value| plain(value).into_owned()).unwrap_or_default()
            })
            .collect()
    };
    csv(columns.clone(), items.iter().map(row))
}

fn csv(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut text = String::new();
    for row in [header].into_iter().chain(rows) {
        for cell in row {
            push_quoted(&mut text, &cell);
            text.push(',');
        }
        text.push('\n');
    }
    text
}

/// A table that is an object: with `columns` and `data`, with one list of records, row by row, or column by column.
fn frame(top: &Object<'_>, options: &ReadOptions) -> Option<String> {
    let texts = |values: Vec<&RawValue>| {
        values.into_iter().map(|value| plain(value).into_owned()).collect::<Vec<_>>()
    };
    if let (Some(columns), Some(rows)) = (
        top.get("columns").and_then(|value| array(value)),
        top.get("data").and_then(|value| array(value)),
    ) {
        return Some(csv(texts(columns), rows.into_iter().filter_map(array).map(texts)));
    }
    let lists: Vec<_> = top.values().filter_map(|value| array(value)).collect();
    if let [records] = &lists[..]
        && records.first().is_some_and(|first| first.get().starts_with('{'))
    {
        return Some(table(records, options));
    }
    let names: Vec<String> = top.keys().cloned().collect();
    let keys_of_first: Vec<String> = top
        .values()
        .next()
        .and_then(|row| object(row))
        .into_iter()
        .flat_map(Object::into_keys)
        .collect();
    if directed_pairs(&keys_of_first).iter().any(|pair| pair.is_mirrored) {
        return Some(table(&top.values().copied().collect::<Vec<_>>(), options));
    }
    if lists.is_empty() && top.values().all(|value| !value.get().starts_with('{')) {
        return Some(csv(names, [texts(top.values().copied().collect())].into_iter()));
    }
    let column = |value: &&RawValue| {
        array(value).or_else(|| Some(object(value)?.into_values().collect())).map(texts)
    };
    let columns: Vec<Vec<String>> = top.values().map(column).collect::<Option<_>>()?;
    let rows = columns.first()?.len();
    let has_own_keys = |value: &&RawValue| {
        object(value).is_some_and(|inner| inner.keys().any(|key| top.contains_key(key)))
    };
    let is_by_columns = columns.iter().all(|column| column.len() == rows)
        && !top.values().any(has_own_keys)
        && (rows > names.len() || !directed_pairs(&names).is_empty());
    is_by_columns.then(|| {
        csv(names, (0..rows).map(|row| columns.iter().map(|column| column[row].clone()).collect()))
    })
}

struct Parser<'o, 't> {
    text: &'t str,
    document: Document<'o>,
}

impl Parser<'_, '_> {
    fn offset(&self, value: &RawValue) -> usize {
        value.get().as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// As NetworkX, D3, Cytoscape, graphology and vis.js write it.
    fn graph(
        mut self,
        top: &Object<'_>,
        nodes: &RawValue,
        edges: &[&RawValue],
        reading: &mut Reading,
    ) -> Parsed<Found> {
        let says = |key: &str, value: &str| top.get(key).is_some_and(|own| plain(own) == value);
        let is_adjacency = top.contains_key("adjacency");
        // A map of neighbours lists an undirected edge at both its ends.
        let of_graphology = top.get("options").and_then(|own| object(own)?.get("type").copied());
        let is_undirected = says("directed", "false")
            || of_graphology.is_some_and(|own| plain(own) == "undirected");
        self.document.undirected = is_undirected && !is_adjacency;
        let ids = self.declare(nodes);
        if is_adjacency {
            for (source, entry) in ids.iter().zip(edges).flat_map(|(id, row)| {
                array(row).into_iter().flatten().map(move |entry| (id, entry))
            }) {
                let fields = fields(entry, 0);
                self.add(
                    entry,
                    [source, &fields.get("id").map(|id| plain(id)).unwrap_or_default()],
                    &fields,
                )?;
            }
            return self.finish(Names::Id, reading);
        }
        let first = edges.first().map(|edge| fields(edge, 0)).unwrap_or_default();
        let keys: Vec<String> = first.keys().cloned().collect();
        let named = directed_pairs(&keys).first().map(|pair| pair.columns);
        let Some(ends) = named
            .or(Some([0, 1]).filter(|_| first.contains_key("column 2")))
            .map(|pair| pair.map(|at| &keys[at]))
        else {
            return Err(Problem::new(format!(
                "source and target are unclear; pass --source and --target with two of the edges' keys: {}",
                list(&keys)
            )));
        };
        let end_of = |fields: &Object<'_>, end: usize| {
            fields.get(ends[end]).map(|value| plain(value).into_owned()).unwrap_or_default()
        };
        let known: IndexSet<&String> = ids.iter().collect();
        // Older D3 refers to nodes by their places. Where ids are numbers too, an unknown one is a fault.
        let is_by_place = !ids.iter().all(|id| id.parse::<u64>().is_ok())
            && ends.iter().all(|end| !first[*end].get().starts_with('"'))
            && edges
                .iter()
                .any(|edge| (0..2).any(|end| !known.contains(&end_of(&fields(edge, 0), end))));
        for edge in edges {
            let fields = fields(edge, 0);
            let [source, target] = [0, 1].map(|end| end_of(&fields, end)).map(|end| {
                end.parse()
                    .ok()
                    .and_then(|place: usize| ids.get(place))
                    .filter(|_| is_by_place)
                    .cloned()
                    .unwrap_or(end)
            });
            self.add(edge, [&source, &target], &fields)?;
        }
        let names =
            if ids.iter().all(|id| id.parse::<u64>().is_ok()) { Names::Label } else { Names::Id };
        self.finish(names, reading)
    }

    /// Gives their ids, in order. A node without one has its place.
    fn declare(&mut self, nodes: &RawValue) -> Vec<String> {
        let listed = array(nodes).into_iter().flatten().map(|node| (None, node));
        let keyed = object(nodes).into_iter().flatten().map(|(id, node)| (Some(id), node));
        let (mut ids, mut seen) = (Vec::new(), HashSet::new());
        for (place, (key, node)) in listed.chain(keyed).enumerate() {
            let fields = fields(node, 1);
            let get = |keys: &[&str]| {
                keys.iter().find_map(|key| fields.get(*key)).map(|value| plain(value).into_owned())
            };
            let (label, bare) = (
                get(&["name", "label"]),
                (!node.get().starts_with('{')).then(|| plain(node).into_owned()),
            );
            let id = key
                .or_else(|| get(&["id", "key"]))
                .or(bare)
                .or_else(|| label.clone().filter(|label| seen.insert(label.clone())));
            ids.push(id.unwrap_or_else(|| place.to_string()));
            self.document.node(&ids[place], label.as_deref());
        }
        ids
    }

    /// Nodes with their `children`, as NetworkX and D3 nest them. Edges run from the parents.
    fn tree(mut self, root: &RawValue, reading: &mut Reading) -> Parsed<Found> {
        let (mut open, mut seen) = (vec![(root, None::<String>, 0)], HashSet::new());
        while let Some((node, parent, depth)) = open.pop() {
            let own = object(node).unwrap_or_default();
            let id = own.get("id").or(own.get("name")).map(|id| plain(id).into_owned());
            let Some(id) = id.filter(|id| depth <= MAX_NESTING && seen.insert(id.clone())) else {
                let fault = format!(
                    "each node of a tree needs an id or a name of its own, at most {MAX_NESTING} levels down; save it as a list of edges"
                );
                return Err(Problem::at(self.offset(node), fault));
            };
            self.document.node(&id, None);
            if let Some(parent) = parent {
                self.add(node, [&parent, &id], &Object::new())?;
            }
            let children =
                own.get("children").and_then(|children| array(children)).unwrap_or_default();
            open.extend(
                children.into_iter().rev().map(|child| (child, Some(id.clone()), depth + 1)),
            );
        }
        self.finish(Names::Id, reading)
    }

    /// Each source with a list of its targets, or with a weight or attributes for each.
    fn neighbours(mut self, top: &Object<'_>, reading: &mut Reading) -> Parsed<Found> {
        let unknown = || {
            Problem::new(
                "this JSON has no list of edges or links, and is no table or map of neighbours",
            )
        };
        for (source, value) in top {
            self.document.node(source, None);
            let listed = array(value).map(|targets| {
                targets.into_iter().map(|target| (plain(target).into_owned(), None)).collect()
            });
            let keyed = || {
                Some(
                    object(value)?
                        .into_iter()
                        .map(|(target, about)| (target, Some(about)))
                        .collect(),
                )
            };
            let targets: Vec<(String, Option<&RawValue>)> =
                listed.or_else(keyed).ok_or_else(unknown)?;
            for (target, about) in targets {
                if target.starts_with(['{', '[']) {
                    return Err(unknown());
                }
                let of = |about| {
                    if object(about).is_some() {
                        fields(about, 1)
                    } else {
                        Object::from([("weight".to_owned(), about)])
                    }
                };
                self.document.node(&target, None);
                self.add(value, [source, &target], &about.map(of).unwrap_or_default())?;
            }
        }
        self.finish(Names::Id, reading)
    }

    fn add(&mut self, edge: &RawValue, ends: [&str; 2], fields: &Object<'_>) -> Parsed<()> {
        let offset = self.offset(edge);
        let says = |key: &str, value: &str| fields.get(key).is_some_and(|own| own.get() == value);
        self.document.edge(
            offset,
            ends.map(Some),
            (says("undirected", "true") || says("directed", "false")).then_some(true),
        )?;
        for (name, value) in fields {
            self.document.attribute(
                offset,
                if name == "column 3" { "weight" } else { name },
                &plain(value),
            );
        }
        Ok(())
    }

    fn finish(self, names: Names, reading: &mut Reading) -> Parsed<Found> {
        Ok(Found::Graph(Box::new(self.document.finish(names, reading)?)))
    }
}
