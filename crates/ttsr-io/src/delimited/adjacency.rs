//! Lines that each hold a source and all its targets: adjacency lists, and Cytoscape's SIF.

use std::collections::HashSet;

use super::Sheet;
use super::records::{Record, is_dictionary};
use crate::collector::{Collector, Detail};
use crate::error::{Parsed, Problem};
use crate::{Format, ReadOptions, Reading};

/// With fewer different lengths, lines may be edges of which some lack a column.
const RAGGED: usize = 3;
/// From this many, they are lists even if a sample shows no node twice.
const VERY_RAGGED: usize = 5;
/// This share of the later fields must be nodes.
const MOST: f64 = 0.6;
/// SIF has at most one relation for each this many lines.
const LINES_PER_RELATION: usize = 2;

/// The format that rows without a header show.
pub(super) fn recognise(rows: &[&Record<'_>]) -> Parsed<Option<Format>> {
    let widths: HashSet<usize> = rows.iter().map(|row| row.fields.len()).collect();
    let column = |column: usize| {
        rows.iter()
            .map(|row| row.field(column))
            .filter(|cell| !cell.is_empty())
            .collect::<HashSet<_>>()
    };
    let (sources, seconds) = (column(0), column(1));
    let later: HashSet<&str> =
        rows.iter().flat_map(|row| row.fields.iter().skip(2).map(|cell| &**cell)).collect();
    let known =
        later.iter().filter(|cell| sources.contains(*cell) || seconds.contains(*cell)).count();
    let are_nodes = known as f64 >= MOST * later.len() as f64;
    let has_relations = seconds.is_disjoint(&sources)
        && seconds.is_disjoint(&later)
        && LINES_PER_RELATION * seconds.len() <= rows.len();
    if widths.len() < 2 || later.contains("") || !are_nodes && widths.len() < VERY_RAGGED {
        Ok(None)
    } else if has_relations && !widths.contains(&2) {
        Ok(Some(Format::Sif))
    } else if widths.len() < RAGGED {
        Ok(None)
    } else if sources.len() == rows.len() && are_nodes {
        Ok(Some(Format::Adjacency))
    } else {
        Err(Problem::new(
            "the lines differ in length; pass --format adjacency if each is a source with all its targets, or --source 1 --target 2 if each is one edge",
        ))
    }
}

pub(super) fn describe(format: Format, options: &ReadOptions, reading: &mut Reading) {
    reading.kind =
        options.kind.as_ref().filter(|_| format == Format::Sif).map(|_| "the relation".to_owned());
    reading.format = format.to_string();
    reading.source = Some("each line's first field".to_owned());
    reading.target = Some(
        if format == Format::Sif { "the fields after the relation" } else { "the other fields" }
            .to_owned(),
    );
}

pub(super) fn read(sheet: &Sheet<'_>, from: usize, format: Format) -> Parsed<Collector> {
    let (mut collector, first_target) =
        (Collector::new(sheet.options), if format == Format::Sif { 2 } else { 1 });
    // By SIF's rule, an entry that recurs is the same edge.
    let mut seen = HashSet::new();
    for record in sheet.records(from) {
        let record = record?;
        if sheet.is_marked(record.start) {
            continue;
        }
        if record.field(0).is_empty() || format == Format::Sif && record.fields.len() == 2 {
            return Err(Problem::at(
                record.start,
                "the line lacks its source, or has a relation and no target",
            ));
        }
        if record.fields.iter().any(|field| is_dictionary(field)) {
            return Err(Problem::at(
                record.start,
                "NetworkX's multiline adjacency lists are not read; save it with write_edgelist",
            ));
        }
        collector.add_node(record.field(0));
        let detail = Detail {
            kind: sheet.options.kind.as_ref().map(|_| record.field(1)),
            ..Detail::default()
        };
        for target in record.fields.iter().skip(first_target).filter(|target| !target.is_empty()) {
            if format != Format::Sif
                || seen.insert([&record.fields[0], &record.fields[1], target].map(Clone::clone))
            {
                collector.add_detailed(
                    record.start,
                    [record.field(0), target],
                    1.0,
                    false,
                    detail,
                )?;
            }
        }
    }
    Ok(collector)
}
