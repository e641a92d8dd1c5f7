//! From a file to a network: unpack, decode, recognise the format, read, build.

use std::collections::HashSet;
use std::path::Path;

use ttsr_graph::parallel::{InParallel, join};
use ttsr_graph::{Details, Network, NetworkBuilder};

use crate::collector::{Collector, Detail, FIRST_EDGES};
use crate::error::{Parsed, Problem, quoted};
use crate::memory::check_rows;
use crate::packing::{self, Source, Wanted};
use crate::signs::Extremes;
use crate::time::{self, Fault, Slicing, Times};
use crate::{Format, ReadError, ReadOptions, Reading, Weight, formats, modes, second_look};

/// A row with a time takes the memory of this many without.
const ROWS_PER_TIMED_ROW: f64 = 3.0;

/// Reads a network from a file, an archive or a folder of parts, or from standard input if the path is `-`.
///
/// The format is recognised by content. The file is held in memory while it is parsed, on all of
/// rayon's threads for delimited text. A table that unpacks to many times its size is streamed.
///
/// # Errors
/// If the file cannot be read, is ambiguous, has a bad row, or has no edge.
pub fn read_path(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<(Network, Reading), ReadError> {
    let (name, source) = Source::load(path.as_ref(), Wanted::Edges, options);
    source.and_then(|source| read(source, &name, options)).map_err(|problem| problem.in_file(&name))
}

/// Like [`read_path`], for a file in memory. `name` stands for it in messages.
pub fn read_bytes(
    bytes: &[u8],
    name: &str,
    options: &ReadOptions,
) -> Result<(Network, Reading), ReadError> {
    read(Source::File(bytes.into()), name, options).map_err(|problem| problem.in_file(name))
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
    read_detailed_edges(names, edges, [None, None], name, options)
}

/// Like [`read_edges`], with a kind for each edge, a time for each as a file would have it, or both.
///
/// # Errors
/// Also if there are more or fewer of those than edges, or a time cannot be read.
pub fn read_detailed_edges(
    names: &[String],
    edges: &[(u32, u32, f64)],
    [kinds, times]: [Option<&[String]>; 2],
    name: &str,
    options: &ReadOptions,
) -> Result<(Network, Reading), ReadError> {
    if !options.conditions.is_empty() {
        return Err(Problem::new("there are no columns to choose rows by").in_file(name));
    }
    if [kinds, times].iter().flatten().any(|cells| cells.len() != edges.len()) {
        return Err(Problem::new("there must be one kind or time for each edge").in_file(name));
    }
    let marks_modes = options.two_mode == Some(true) && {
        let sources: HashSet<u32> = edges.iter().map(|edge| edge.0).collect();
        edges.iter().any(|edge| sources.contains(&edge.1))
    };
    let options = &ReadOptions { marks_modes, ..options.clone() };
    let chunk = edges.len() / rayon::current_num_threads() + 1;
    let collect = |(part, edges): (usize, &[(u32, u32, f64)])| {
        let mut collector = Collector::new(options);
        for (edge, &(source, target, weight)) in (part * chunk..).zip(edges) {
            let [kind, time] = [kinds, times].map(|cells| cells.map(|cells| cells[edge].as_str()));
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
            collector
                .add_detailed(
                    0,
                    [source, target],
                    weight,
                    false,
                    Detail { kind, time, ..Detail::default() },
                )
                .map_err(in_edge)?;
        }
        Ok(collector)
    };
    let mut listed = Collector::new(options);
    names.iter().for_each(|name| listed.add_node(name));
    let parts = edges.chunks(chunk).enumerate().map_in_parallel(collect);
    let weight = (options.weight != Weight::Unweighted && edges.iter().any(|edge| edge.2 != 1.0))
        .then(|| "as given".to_owned());
    let reading = Reading {
        file: name.to_owned(),
        format: "memory".to_owned(),
        weight,
        kind: kinds.map(|_| "as given".to_owned()),
        time: times.map(|_| "as given".to_owned()),
        transposed: options.transpose,
        ..Reading::default()
    };
    parts
        .into_iter()
        .chain([Ok(listed)])
        .collect::<Parsed<_>>()
        .and_then(|mut parts: Vec<Collector>| {
            let times = settle_times(&mut parts, options).map_err(|fault| fault.problem)?;
            build(parts, times, reading, options)
        })
        .map_err(|problem| problem.in_file(name))
}

/// Reads the file again for as long as the network shows that it was misunderstood.
fn read(source: Source<'_>, name: &str, options: &ReadOptions) -> Parsed<(Network, Reading)> {
    let (mut options, mut notes) = (options.clone(), Vec::new());
    options.two_mode =
        options.two_mode.or((options.format == Some(Format::TwoMode)).then_some(true));
    loop {
        let mut reading =
            Reading { file: name.to_owned(), transposed: options.transpose, ..Reading::default() };
        let (parts, hash) = join(|| parse(&source, &options, &mut reading), || source.sha256());
        let mut parts = parts?;
        reading.sha256 = hash;
        reading.notes.extend(notes.iter().cloned());
        let times = settle_times(&mut parts, &options)
            .map_err(|fault| with_its_line(fault, &source, &options))?;
        if !second_look::may_be_needed(&parts, &options) {
            drop(source);
            return build(parts, times, reading, &options);
        }
        let of_names = [
            parts.iter().any(|part| part.has_free_names),
            parts.iter().any(|part| part.has_bare_marker),
        ];
        let (network, reading) = build(parts, times, reading, &options)?;
        let Some((amended, note)) = second_look::amend(&network, &options, of_names)? else {
            return Ok((network, reading));
        };
        options = amended;
        notes.push(note);
    }
}

pub(crate) fn parse(
    source: &Source<'_>,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Vec<Collector>> {
    formats::read(packing::open(source, Wanted::Edges, options, reading)?, options, reading)
}

fn settle_times(parts: &mut [Collector], options: &ReadOptions) -> Result<Option<Times>, Fault> {
    time::settle(parts.iter_mut().map(|part| std::mem::take(&mut part.stamps)).collect(), options)
}

/// Lines are not kept for every row, so the file is read again as far as the cell at fault.
fn with_its_line(
    Fault { problem, cell }: Fault,
    source: &Source<'_>,
    options: &ReadOptions,
) -> Problem {
    let Some(cell) = cell else { return problem };
    let options =
        ReadOptions { refused_time: Some((cell, problem.message.clone())), ..options.clone() };
    parse(source, &options, &mut Reading::default()).err().unwrap_or(problem)
}

/// Gives each edge its slices.
fn cut_slices(parts: &mut [Collector], times: Times, options: &ReadOptions) -> Parsed<Slicing> {
    let slicing = Slicing::new(&times, options.slices)?;
    check_rows(
        times.spans.iter().flatten().map(|&span| slicing.slices_of(span).len() as f64).sum::<f64>()
            * ROWS_PER_TIMED_ROW,
    )?;
    parts.iter_mut().zip(times.spans).map_in_parallel(|(part, spans)| {
        part.builder.spread_slices(|place| slicing.slices_of(spans[place as usize]));
    });
    Ok(slicing)
}

fn check_flags(reading: &Reading, options: &ReadOptions) -> Parsed<()> {
    let columns = [
        ("--sign", &options.sign, &reading.sign),
        ("--kind", &options.kind, &reading.kind),
        ("--time", &options.time, &reading.time),
        ("--until", &options.until, &reading.until),
    ];
    if let Some((flag, ..)) =
        columns.iter().find(|(_, asked, found)| asked.is_some() && found.is_none())
    {
        return Err(Problem::new(format!(
            "{flag} needs a column or an attribute for each edge, which this form does not have"
        )));
    }
    let of_times = [
        ("--slices", options.slices.is_some()),
        ("--until", options.until.is_some()),
        ("--time-format", options.time_format.is_some()),
        ("--timezone", options.timezone.is_some()),
    ];
    match of_times.iter().find(|flag| flag.1 && reading.time.is_none()) {
        Some((flag, _)) => Err(Problem::new(format!("{flag} needs --time"))),
        None => Ok(()),
    }
}

fn build(
    mut parts: Vec<Collector>,
    times: Option<Times>,
    mut reading: Reading,
    options: &ReadOptions,
) -> Parsed<(Network, Reading)> {
    check_flags(&reading, options)?;
    let slicing = times.map(|times| cut_slices(&mut parts, times, options)).transpose()?;
    let naming = parts.first().map(|part| part.naming).filter(|_| options.two_mode.is_none());
    let total = |count: fn(&Collector) -> u64| parts.iter().map(count).sum::<u64>();
    reading.rows = total(|part| part.rows);
    reading.zero_weights = total(|part| part.zero_weights);
    reading.negative_dropped = total(|part| part.negative_dropped);
    reading.missing_ends = total(|part| part.missing_ends);
    reading.filtered = total(|part| part.filtered);
    reading.first_edges =
        parts.iter().flat_map(|part| &part.first_edges).take(FIRST_EDGES).cloned().collect();
    if let doubled @ 1.. = total(|part| part.doubled) {
        reading.undirected = true;
        reading.notes.push(format!("{doubled} undirected edges were each read in both directions; --directed turns this off"));
    }
    let extremes = parts.iter().fold(Extremes::default(), |all, part| all.joined(part.extremes));
    let mut network =
        NetworkBuilder::build_all(parts.into_iter().map(|part| part.builder).collect())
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
    modes::check(&network, naming.unwrap_or_default(), reading.rows - reading.filtered)?;
    reading.marks_modes = options.marks_modes;
    if let Some(slicing) = slicing {
        network.name_slices(slicing.slices).map_err(Problem::new)?;
        let hint = if options.slices.is_none() { "; --slices changes that" } else { "" };
        reading.notes.push(slicing.note + hint);
    }
    if network.details().is_some_and(Details::is_signed) && options.sign.is_none() {
        reading.notes.push(match &reading.sign {
            Some(place) => format!("the signs are those of {place}; --negative abs ignores them"),
            None => extremes.note(reading.rows),
        });
    }
    reading.notes.extend(second_look::doubts_about_names(&network));
    Ok((network, reading))
}
