//! Trivial Graph Format: nodes with their labels, a line with `#`, and edges with theirs.

use std::collections::HashSet;

use super::document::Document;
use crate::collector::Collector;
use crate::delimited::numbers::is_numeric;
use crate::error::Parsed;
use crate::{Names, ReadOptions, Reading};

const LINES_TRIED: usize = 100;

/// Whether a bare `#` has distinct ids above it, and edges between those below.
pub(super) fn recognise(text: &str) -> bool {
    let mut ids = HashSet::new();
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    for line in lines.by_ref().take_while(|&line| line != "#") {
        if line.starts_with('#')
            || line.contains(',') && !line.contains(' ')
            || !ids.insert(word(line).0)
        {
            return false;
        }
    }
    let mut edges = lines.take(LINES_TRIED).peekable();
    edges.peek().is_some()
        && edges.all(|line| ids.contains(word(line).0) && ids.contains(word(word(line).1).0))
}

pub(super) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
    let (mut document, mut is_in_edges, mut offset) = (Document::new(options, false), false, 0);
    for line in text.split_inclusive('\n') {
        match word(line.trim()) {
            ("", _) => {}
            ("#", "") => is_in_edges = true,
            (id, label) if !is_in_edges => document.node(id, Some(label)),
            (source, rest) => {
                let (target, label) = word(rest);
                document.edge(offset, [Some(source), Some(target)], None)?;
                document.attribute(
                    offset,
                    if is_numeric(label) { "weight" } else { "label" },
                    label,
                );
            }
        }
        offset += line.len();
    }
    document.finish(Names::Label, reading)
}

/// The first word, and the rest.
fn word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(first, rest)| (first, rest.trim_start()))
}
