//! A list of pairs to be scored: an edge list whose rows are kept as they stand.

use std::path::Path;

use ttsr_graph::Network;

use crate::error::{Parsed, Problem};
use crate::packing::{Source, Wanted};
use crate::read::parse;
use crate::{ReadError, ReadOptions, Reading, Weight, unguard};

/// Reads each row's source and target, in the file's order and with any repeats and loops. Weights
/// are ignored. The network's names tell a header from a first pair.
///
/// # Errors
/// If the file cannot be read, is ambiguous, or has a bad row.
pub fn read_pairs(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    network: &Network,
) -> Result<(Vec<[String; 2]>, Reading), ReadError> {
    let options = ReadOptions { weight: Weight::Unweighted, lists_pairs: true, ..options.clone() };
    let (name, source) = Source::load(path.as_ref(), Wanted::Edges, &options);
    source
        .and_then(|source| with_header_checked(&source, &name, &options, network))
        .map_err(|problem| problem.in_file(&name))
}

fn with_header_checked(
    source: &Source<'_>,
    name: &str,
    options: &ReadOptions,
    network: &Network,
) -> Parsed<(Vec<[String; 2]>, Reading)> {
    let guessed = list(source, name, options, network);
    let may_be_wrong = guessed
        .as_ref()
        .map_or(true, |(_, reading)| reading.header == Some(true) && reading.format == "edges");
    if options.header.is_some() || !may_be_wrong {
        return guessed;
    }
    let starts_with_nodes = |(pairs, _): &(Vec<[String; 2]>, Reading)| {
        pairs[0].iter().all(|name| network.find(name).is_some())
    };
    let without =
        list(source, name, &ReadOptions { header: Some(false), ..options.clone() }, network);
    without.ok().filter(starts_with_nodes).map_or(guessed, Ok)
}

fn list(
    source: &Source<'_>,
    name: &str,
    options: &ReadOptions,
    network: &Network,
) -> Parsed<(Vec<[String; 2]>, Reading)> {
    let mut reading = Reading { file: name.to_owned(), ..Reading::default() };
    let mut rows = Vec::new();
    for part in parse(source, options, &mut reading)? {
        rows.extend(
            part.listed
                .into_iter()
                .flatten()
                .map(|(offset, pair)| ((part.lines_before, offset), pair)),
        );
    }
    // Lines that look like comments are read last.
    rows.sort_by_key(|row| row.0);
    let mut pairs: Vec<[String; 2]> = rows.into_iter().map(|row| row.1).collect();
    for name in pairs.as_flattened_mut() {
        if !options.keep_guard && unguard(name) != name && network.find(name).is_none() {
            *name = unguard(name).to_owned();
        }
    }
    reading.rows = pairs.len() as u64;
    if pairs.is_empty() { Err(Problem::new("no pairs found")) } else { Ok((pairs, reading)) }
}
