//! From a file to a network: unpack, decode, recognise the format, read, build.

use std::path::Path;

use rayon::prelude::*;
use sha2::{Digest, Sha256};
use ttsr_graph::{Network, NetworkBuilder};

use crate::collector::Collector;
use crate::error::{Parsed, Problem, quoted};
use crate::{
    Format, ReadError, ReadOptions, Reading, Weight, delimited, encoding, formats, source,
};

/// Reads a network from a file, or from standard input if the path is `-`.
///
/// The format is recognised by content. The file's text is held in memory while it is parsed,
/// on all of rayon's threads for delimited text.
///
/// # Errors
/// If the file cannot be read, is ambiguous, has a bad row, or has no edge.
pub fn read_path(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<(Network, Reading), ReadError> {
    let (name, bytes) = source::load(path.as_ref());
    bytes.and_then(|bytes| read(bytes, &name, options)).map_err(|problem| problem.in_file(&name))
}

/// Like [`read_path`], for a file in memory. `name` stands for it in messages.
pub fn read_bytes(
    bytes: &[u8],
    name: &str,
    options: &ReadOptions,
) -> Result<(Network, Reading), ReadError> {
    read(bytes, name, options).map_err(|problem| problem.in_file(name))
}

/// Takes edges that are in memory, as (source, target, weight) with the ends as positions in
/// `names`, under the same rules for weights and direction as a file.
///
/// # Errors
/// If a position or a weight is out of range, or there is no edge.
pub fn read_edges(
    names: &[String],
    edges: &[(u32, u32, f64)],
    name: &str,
    options: &ReadOptions,
) -> Result<(Network, Reading), ReadError> {
    let collect = |edges: &[(u32, u32, f64)]| {
        let mut collector = Collector::new(options);
        for &(source, target, weight) in edges {
            let [Some(source), Some(target)] = [source, target].map(|end| names.get(end as usize))
            else {
                return Err(Problem::new("an edge refers to a node that has no name"));
            };
            let in_edge = |problem: Problem| {
                Problem::new(format!(
                    "from {} to {}, {}",
                    quoted(source),
                    quoted(target),
                    problem.message
                ))
            };
            collector.add(0, [source, target], weight, false).map_err(in_edge)?;
        }
        Ok(collector)
    };
    let mut listed = Collector::new(options);
    names.iter().for_each(|name| listed.builder.add_node(name));
    let parts: Vec<_> =
        edges.par_chunks(edges.len() / rayon::current_num_threads() + 1).map(collect).collect();
    let weight = (options.weight != Weight::Unweighted && edges.iter().any(|edge| edge.2 != 1.0))
        .then(|| "as given".to_owned());
    let reading = Reading {
        file: name.to_owned(),
        format: "memory".to_owned(),
        weight,
        ..Reading::default()
    };
    parts
        .into_iter()
        .chain([Ok(listed)])
        .collect::<Parsed<_>>()
        .and_then(|parts| build(parts, reading))
        .map_err(|problem| problem.in_file(name))
}

fn read(bytes: impl AsRef<[u8]>, name: &str, options: &ReadOptions) -> Parsed<(Network, Reading)> {
    let mut reading = Reading { file: name.to_owned(), ..Reading::default() };
    let content = bytes.as_ref();
    let (parts, hash) =
        rayon::join(|| parse(content, options, &mut reading), || Sha256::digest(content));
    drop(bytes);
    reading.sha256 = hash.iter().map(|byte| format!("{byte:02x}")).collect();
    build(parts?, reading)
}

fn build(parts: Vec<Collector>, mut reading: Reading) -> Parsed<(Network, Reading)> {
    let total = |count: fn(&Collector) -> u64| parts.iter().map(count).sum::<u64>();
    reading.rows = total(|part| part.rows);
    reading.zero_weights = total(|part| part.zero_weights);
    reading.negative_dropped = total(|part| part.negative_dropped);
    if let doubled @ 1.. = total(|part| part.doubled) {
        reading.undirected = true;
        reading.notes.push(format!("{doubled} undirected edges were each read in both directions; --directed turns this off"));
    }
    let network = NetworkBuilder::build_all(parts.into_iter().map(|part| part.builder).collect())
        .map_err(Problem::new)?;
    reading.self_loops = network.self_loops();
    if network.graph().edge_count() == 0 {
        let cause = reading
            .dropped()
            .map_or_else(String::new, |dropped| format!(" after dropping {dropped}"));
        return Err(Problem::new(format!(
            "no edges found{cause}; an edge needs a source and a different target"
        )));
    }
    reading.notes.extend(doubts_about_names(&network));
    Ok((network, reading))
}

fn parse(bytes: &[u8], options: &ReadOptions, reading: &mut Reading) -> Parsed<Vec<Collector>> {
    let (bytes, compression) = source::unpack(bytes)?;
    reading.compression = compression.map(str::to_owned);
    if let Some(format) = formats::binary_format(&bytes, options.format)? {
        let parts = formats::read_binary(format, &bytes, options, reading);
        (reading.format, reading.separator) = (format.to_string(), None);
        return parts;
    }
    let text = encoding::decode(&bytes, options.encoding.as_deref(), reading)?;
    if options.format.is_none()
        && [".lgl", ".adjlist"]
            .iter()
            .any(|ending| reading.file.trim_end_matches(".gz").ends_with(ending))
    {
        return Err(Problem::new(
            "adjacency lists are not read; save it as an edge list, or pass --format edges if it is one",
        ));
    }
    let parts = match options
        .format
        .map_or_else(|| formats::text_format(&text), |format| Ok(Some(format)))?
    {
        None | Some(Format::Edges | Format::Matrix) => delimited::read(&text, options, reading),
        Some(format) => formats::read_text(format, &text, options, reading).map(|part| vec![part]),
    };
    parts.map_err(|problem| problem.located_in(text.as_bytes()))
}

/// Names are never changed, but some hint at an export gone wrong.
fn doubts_about_names(network: &Network) -> Vec<String> {
    let missing = ["NULL", "null", "\\N", "NaN", "nan", "None", "#N/A"]
        .into_iter()
        .find(|name| network.find(name).is_some());
    let twin = network
        .names()
        .find_map(|name| name.strip_suffix(".0").filter(|whole| network.find(whole).is_some()));
    let missing = missing.map(|name| {
        format!(
            "{} was read as a node's name; if it marks missing values, remove those rows",
            quoted(name)
        )
    });
    let twin = twin.map(|name| {
        format!(
            "{} and {} were read as two nodes; if they are one, save the ids as whole numbers",
            quoted(name),
            quoted(&format!("{name}.0"))
        )
    });
    missing.into_iter().chain(twin).collect()
}
