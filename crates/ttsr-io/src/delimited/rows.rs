//! Reads the rows of an edge list, in parallel.

use std::collections::HashSet;
use std::ops::Range;

use rayon::prelude::*;

use super::header::{Top, common_width, counts_rows, is_decoration, reads_as_comment};
use super::numbers::is_numeric;
use super::plan::Plan;
use super::records::{Record, next_line};
use super::weights;
use super::{Sheet, columns};
use crate::collector::Collector;
use crate::error::{Parsed, Problem, line_at, quoted};
use crate::{Reading, Separator, Weight, unguard};

/// The fewest bytes worth a task.
const CHUNK_BYTES: usize = 1 << 16;

impl Plan {
    pub fn new(
        sheet: &Sheet<'_>,
        sample: &[Record<'_>],
        top: &Top,
        body: &[&Record<'_>],
        reading: &mut Reading,
    ) -> Parsed<Self> {
        let (options, names) = (sheet.options, top.names.as_deref());
        let common =
            common_width(body.iter().copied().filter(|record| record.fields.len() >= 2)).max(2);
        // Empty cells at the end shorten a row, so the widest row with all its separators counts.
        let separators = |record: &Record<'_>| match sheet.separator {
            Separator::Byte(mark) => sheet.text.as_bytes()[record.start..record.end]
                .iter()
                .filter(|&&byte| byte == mark)
                .count(),
            Separator::Whitespace => 0,
        };
        let padded = body.iter().map(|record| separators(record) + 1).min().unwrap_or(0);
        let widest = body.iter().map(|record| record.fields.len()).max().unwrap_or(0);
        let width = names.map_or(common.max(padded.min(widest)), <[String]>::len);
        let given = weights::given(sheet, names, width, body)?;
        let says = |words: &[&str]| {
            let comments = sample.iter().take(1).filter(|record| sheet.is_marked(record.start));
            comments
                .map(|record| {
                    sheet.text[record.start..record.end].trim_start_matches(['#', '%', ' '])
                })
                .any(|line| words.iter().any(|word| line.starts_with(word)))
        };
        let holds_text = |column| {
            body.iter()
                .any(|record| !record.field(column).is_empty() && !is_numeric(record.field(column)))
        };
        let mut plan = Self {
            names: top.names.clone(),
            data_start: top.data_start,
            width,
            ends: columns::ends(
                options,
                names,
                width,
                given.as_ref().map(|weights| weights.column),
                holds_text,
                &mut reading.notes,
            )?,
            direction: names
                .and_then(|names| names.iter().position(|name| name.eq_ignore_ascii_case("type"))),
            ends_are_given: options.source.is_some() && options.target.is_some(),
            weights: given,
            undirected: says(&["sym ", "sym\t", "Undirected graph"]),
            bipartite: says(&["bip ", "bip\t"]),
            guarded: !options.keep_guard
                && names.is_some_and(|names| {
                    names.iter().any(|name| name == "edge_type")
                        && names.iter().any(|name| name == "sender_role")
                }),
        };
        if options.weight == Weight::Guess {
            plan.weights = weights::guess(sheet, &plan, body, reading)?;
        } else if names.is_none()
            && !plan.ends_are_given
            && width > 4
            && !is_numeric(body[0].field(2))
            && !is_numeric(body[0].field(0))
        {
            return Err(weights::unclear_columns(body[0], width));
        }
        if names.is_none() && !plan.ends_are_given && width > 2 {
            // Triples, arrows and names with blanks put a node in the third column.
            let sources: HashSet<&str> = body.iter().map(|record| record.field(0)).collect();
            let is_node = |record: &&&Record<'_>| {
                !is_numeric(record.field(2)) && sources.contains(record.field(2))
            };
            if 2 * body.iter().filter(is_node).count() >= body.len() {
                let fix = "pass --source and --target with their positions, or put names with blanks in quotes";
                return Err(Problem::at(
                    body[0].start,
                    format!(
                        "column 3 holds node names too, so source and target are unclear; {fix}"
                    ),
                ));
            }
            if body.len() > 2 && counts_rows(body.iter().copied()) {
                reading.notes.push(
                    "column 1 counts the rows; if it is an index, pass --source 2 --target 3"
                        .to_owned(),
                );
            }
        }
        if plan.bipartite {
            reading.notes.push("the file calls itself bipartite, so sources were named left:ID and targets right:ID".to_owned());
        }
        [reading.source, reading.target] =
            plan.ends.map(|column| Some(columns::describe(column, names)));
        reading.columns = plan
            .ends
            .into_iter()
            .chain(plan.weights.as_ref().map(|weights| weights.column))
            .map(|column| column + 1)
            .collect();
        reading.weight = plan.weights.as_ref().map(|weights| match &weights.key {
            Some(key) => format!("{} in column {}", quoted(key), weights.column + 1),
            None => columns::describe(weights.column, names),
        });
        Ok(plan)
    }

    #[inline]
    fn add(&self, sheet: &Sheet<'_>, record: &Record<'_>, collector: &mut Collector) -> Parsed<()> {
        let ends = self.ends.map(|column| record.field(column));
        if (record.fields.len() != self.width || ends[0].is_empty() || ends[1].is_empty())
            && !self.check_odd_row(sheet, record)?
        {
            return Ok(());
        }
        // Files that were joined repeat their header.
        if self.names.as_ref().is_some_and(|names| {
            names.get(self.ends[0]).is_some_and(|name| name == ends[0])
                && names.iter().eq(record.fields.iter())
        }) {
            return Ok(());
        }
        let weight = self.weights.as_ref().map_or(Ok(1.0), |weights| weights.read(record))?;
        if self.bipartite {
            return collector.add(
                record.start,
                [&format!("left:{}", ends[0]), &format!("right:{}", ends[1])],
                weight,
                false,
            );
        }
        let undirected = self.undirected
            || self
                .direction
                .is_some_and(|column| record.field(column).eq_ignore_ascii_case("undirected"));
        collector.add(
            record.start,
            if self.guarded { ends.map(unguard) } else { ends },
            weight,
            undirected,
        )
    }

    /// Whether a row of unusual shape is an edge all the same; false for mere decoration.
    fn check_odd_row(&self, sheet: &Sheet<'_>, record: &Record<'_>) -> Parsed<bool> {
        let (line, found, width) =
            (sheet.text[record.start..record.end].trim(), record.fields.len(), self.width);
        if is_decoration(line) || line == "\x1a" {
            return Ok(false);
        }
        if let Some(end) = (0..2).find(|&end| record.field(self.ends[end]).is_empty()) {
            let (name, column) = (["source", "target"][end], self.ends[end] + 1);
            let hint = if found == 1 {
                format!(" (the separator is {}; see --separator and --skip-rows)", sheet.separator)
            } else {
                String::new()
            };
            return Err(Problem::at(
                record.start,
                format!(
                    "{} has no {name} in column {column}; mend or remove the row{hint}",
                    quoted(line)
                ),
            ));
        }
        let by_blanks = sheet.separator == Separator::Whitespace;
        let plain_ids = by_blanks
            && (self.names.is_none() || found < width)
            && self.ends.iter().all(|&end| end < 2 && is_numeric(record.field(end)));
        let weight_is_settled =
            width > 2 || sheet.options.weight == Weight::Unweighted || !is_numeric(record.field(2));
        let lacks_weight = self.weights.as_ref().is_some_and(|weights| weights.column >= found)
            && found >= 2
            && is_numeric(record.field(0));
        let trailing_comment = found > width && record.field(width).starts_with('#');
        if (found < width && !by_blanks)
            || (plain_ids && weight_is_settled)
            || lacks_weight
            || trailing_comment
            || (self.ends_are_given && by_blanks)
        {
            return Ok(true);
        }
        let fix = format!(
            "put names that hold a {} in quotes, or set --separator or --skip-rows; adjacency lists are not read",
            sheet.separator
        );
        Err(Problem::at(
            record.start,
            format!("{} has {found} fields where other rows have {width}; {fix}", quoted(line)),
        ))
    }
}

/// What one task made of its lines.
struct Chunk<'t> {
    collector: Collector,
    /// Lines that start like comments but have the shape of edges.
    marked: Vec<Record<'t>>,
    multiline: Option<usize>,
    overran: bool,
}

fn read_chunk<'t>(sheet: &Sheet<'t>, plan: &Plan, range: Range<usize>) -> Parsed<Chunk<'t>> {
    let mut chunk = Chunk {
        collector: Collector::new(sheet.options),
        marked: Vec::new(),
        multiline: None,
        overran: false,
    };
    let (mut records, mut record) = (sheet.records(range.start), Record::default());
    while records.read(&mut record)? && record.start < range.end {
        chunk.overran = record.end > range.end;
        if !sheet.is_marked(record.start) {
            plan.add(sheet, &record, &mut chunk.collector)?;
        } else if plan.fits(sheet, &record) {
            chunk.marked.push(record.clone());
        }
    }
    chunk.multiline = records.multiline;
    Ok(chunk)
}

pub(crate) fn read(
    sheet: &Sheet<'_>,
    plan: &Plan,
    reading: &mut Reading,
) -> Parsed<Vec<Collector>> {
    let (text, length) = (sheet.text, sheet.text.len() - plan.data_start);
    let parts = (length / CHUNK_BYTES).clamp(1, rayon::current_num_threads());
    let mut bounds = vec![plan.data_start];
    bounds.extend((1..=parts).map(|part| {
        next_line(text, text.floor_char_boundary(plan.data_start + length * part / parts))
    }));
    let results: Vec<_> =
        bounds.par_windows(2).map(|pair| read_chunk(sheet, plan, pair[0]..pair[1])).collect();
    // A cut inside a quoted field makes nonsense of every later chunk.
    let was_cut =
        results.iter().map_while(|result| result.as_ref().ok()).any(|chunk| chunk.overran);
    let mut chunks = if was_cut {
        vec![read_chunk(sheet, plan, plan.data_start..text.len())?]
    } else {
        results.into_iter().collect::<Parsed<_>>()?
    };
    let line = |offset| line_at(text.as_bytes(), offset);

    let marked: Vec<_> =
        chunks.iter_mut().flat_map(|chunk| std::mem::take(&mut chunk.marked)).collect();
    let texts = || chunks.iter().map(|chunk| chunk.collector.builder.text_names());
    let only_ids = chunks.iter().any(|chunk| chunk.collector.rows > 0)
        && !marked.is_empty()
        && texts().flatten().all(|name| is_numeric(name));
    let named =
        marked.iter().filter(|record| !only_ids && plan.could_be_marked_edge(sheet, record));
    let marked_targets: HashSet<String> = named.map(|record| record.field(1).to_owned()).collect();
    let is_edge = |record: &Record<'_>| {
        let is_known = marked_targets.contains(record.field(0))
            || texts().any(|names| names.contains(record.field(0)));
        let mark_is_elsewhere =
            !plan.ends.contains(&0) && plan.ends.iter().all(|&end| is_numeric(record.field(end)));
        is_known || ((!only_ids || mark_is_elsewhere) && plan.could_be_marked_edge(sheet, record))
    };
    let (edges, comments): (Vec<_>, Vec<_>) = marked.into_iter().partition(is_edge);
    for record in &edges {
        plan.add(sheet, record, &mut chunks[0].collector)?;
    }
    if let Some(first) = edges.first() {
        let (count, line) = (edges.len(), line(first.start));
        reading.notes.push(format!("lines that start with # or % and have the shape of edges were read as edges: {count}, the first on line {line}; --comments always passes over them"));
    }
    let doubtful: Vec<_> = comments
        .iter()
        .filter(|record| {
            is_numeric(record.field(plan.ends[1])) || sheet.separator != Separator::Whitespace
        })
        .collect();
    if let Some(first) = doubtful
        .iter()
        .find(|record| !only_ids || !reads_as_comment(&text[record.start..record.end]))
    {
        reading.notes.push(format!("line {} was passed over as a comment, though it has the shape of an edge; --comments never reads such lines", line(first.start)));
    }
    if let Some(offset) = chunks.iter().find_map(|chunk| chunk.multiline) {
        reading.notes.push(format!("a quoted field on line {} runs over several lines; pass --no-quotes if quotes are part of names", line(offset)));
    }
    Ok(chunks.into_iter().map(|chunk| chunk.collector).collect())
}
