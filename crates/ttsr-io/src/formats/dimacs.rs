//! The DIMACS challenges' format: a line `p KIND NODES EDGES`, then arcs `a` or undirected edges `e`.

use super::document::Document;
use super::values::{declared_nodes, node_number};
use crate::collector::Collector;
use crate::delimited::records::Records;
use crate::error::{Parsed, Problem};
use crate::{Names, ReadOptions, Reading, Separator};

pub(super) fn recognise(head: &str) -> bool {
    let mut lines = head.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let first =
        lines.find(|words| words.first().is_some_and(|&word| word != "c")).unwrap_or_default();
    let is_count = |word: &str| word.parse::<u64>().is_ok();
    matches!(first[..], ["p", kind, nodes, edges] if !is_count(kind) && is_count(nodes) && is_count(edges))
}

pub(super) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
    let (mut document, mut nodes, mut weight_at) = (Document::new(options, false), 0, 3);
    let (mut declared, mut found, mut are_undirected) = (0u64, 0, false);
    for record in Records::new(text, 0, Separator::Whitespace, false) {
        let record = record?;
        match record.field(0) {
            // Comments, and what describes the nodes or how the graph was made.
            "c" | "n" | "d" | "v" | "x" => {}
            "p" => {
                nodes = declared_nodes(record.field(2), record.start, text)?;
                declared = record.field(3).parse().unwrap_or(0);
                // In a problem of least-cost flow, a lower bound comes before the capacity.
                weight_at += usize::from(record.field(1) == "min");
            }
            kind @ ("a" | "e") => {
                (found, are_undirected) = (found + 1, kind == "e");
                let [source, target] = [1, 2].map(|at| {
                    node_number(record.field(at), nodes, record.start).map(|node| node.to_string())
                });
                document.edge(record.start, [Some(&source?), Some(&target?)], Some(kind == "e"))?;
                if record.fields.len() > weight_at {
                    document.attribute(record.start, "weight", record.field(weight_at));
                }
            }
            _ => {
                return Err(Problem::at(
                    record.start,
                    "a line of DIMACS starts with c, p, n, a or e",
                ));
            }
        }
    }
    // Some files count an undirected edge at both its ends.
    if found < declared && !(are_undirected && 2 * found == declared) {
        return Err(Problem::new(format!(
            "{declared} edges are declared but {found} follow; is the file cut short?"
        )));
    }
    (1..=nodes).for_each(|node| document.node(&node.to_string(), None));
    document.finish(Names::Id, reading)
}
