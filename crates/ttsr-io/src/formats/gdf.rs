//! The GDF of GUESS and Gephi: a table of nodes under `nodedef>`, and one of edges under `edgedef>`.

use super::document::Document;
use crate::collector::Collector;
use crate::delimited::cells::{split, unquoted};
use crate::error::{Parsed, Problem};
use crate::{Names, ReadOptions, Reading};

const NODES: &str = "nodedef>";
const EDGES: &str = "edgedef>";

/// A column's name in lower case, and its default.
type Definition<'t> = (String, &'t str);

pub(super) fn recognise(head: &str) -> bool {
    let first = head.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#'));
    first.is_some_and(|line| line.starts_with(NODES) || line.starts_with(EDGES))
}

fn after<'t>(line: &'t str, keyword: &str) -> Option<&'t str> {
    line.get(..keyword.len())
        .filter(|start| start.eq_ignore_ascii_case(keyword))
        .map(|_| &line[keyword.len()..])
}

/// Each is written like `weight DOUBLE default 1`.
fn definitions(header: &str) -> Vec<Definition<'_>> {
    const DEFAULT: &str = " default ";
    let mut columns = Vec::new();
    for text in split(header, ',') {
        let default = text
            .to_ascii_lowercase()
            .find(DEFAULT)
            .map_or("", |at| text[at + DEFAULT.len()..].trim());
        columns.push((
            unquoted(text.split(' ').next().unwrap_or_default()).to_lowercase(),
            unquoted(default),
        ));
    }
    columns
}

pub(super) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
    // An edge has no direction unless it says so.
    let (mut document, mut columns, mut has_edges) =
        (Document::new(options, true), Vec::new(), false);
    for line in
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let offset = line.as_ptr().addr() - text.as_ptr().addr();
        if let Some(header) = after(line, NODES).or(after(line, EDGES)) {
            (columns, has_edges) = (definitions(header), after(line, EDGES).is_some());
            continue;
        }
        let cells = split(line, ',');
        if cells.len() > columns.len() {
            return Err(Problem::at(
                offset,
                "the row has more values than its definition has columns; put a value that holds a comma in quotes",
            ));
        }
        let cell =
            |at: usize| cells.get(at).map(|cell| unquoted(cell)).filter(|cell| !cell.is_empty());
        let value = |at: usize| cell(at).unwrap_or(columns[at].1);
        let named =
            |wanted: &str| (0..cells.len()).find(|&at| columns[at].0 == wanted).and_then(cell);
        if !has_edges {
            document.node(named("name").unwrap_or(value(0)), named("label"));
            continue;
        }
        let directed = columns.iter().position(|column| column.0 == "directed").map(value);
        let is_directed =
            directed.is_some_and(|word| word == "1" || word.eq_ignore_ascii_case("true"));
        document.edge(
            offset,
            [named("node1").or(cell(0)), named("node2").or(cell(1))],
            Some(!is_directed),
        )?;
        for (at, (name, _)) in columns.iter().enumerate().filter(|&(at, _)| !value(at).is_empty()) {
            document.attribute(offset, name, value(at));
        }
    }
    document.finish(Names::Id, reading)
}
