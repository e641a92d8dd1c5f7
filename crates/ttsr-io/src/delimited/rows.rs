//! Reads the rows of an edge list, in parallel.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use ttsr_graph::parallel::InParallel;

use super::Sheet;
use super::cells::{is_bracketed, items_of, parts_of};
use super::header::{is_decoration, reads_as_comment};
use super::numbers::{is_numeric, scientific_id};
use super::plan::Plan;
use super::records::{Record, next_line};
use super::words::marker;
use crate::collector::{Collector, Detail};
use crate::error::{Parsed, Problem, line_at, quoted};
use crate::time::{is_spell_list, timed_values};
use crate::{Reading, Separator, Split, Weight, unguard};

/// The fewest bytes worth a task.
const CHUNK_BYTES: usize = 1 << 16;

impl Plan<'_> {
    /// Whether each end's cell is its name as it stands.
    fn has_plain_ends(&self, sheet: &Sheet<'_>) -> bool {
        let options = sheet.options;
        let is_changed = self.bipartite
            || self.is_own_table
            || self.quotes_names
            || self.float_end.is_some()
            || options.has_scientific_ids
            || !sheet.origin.names.is_empty();
        !is_changed && options.missing.is_none() && options.split.is_none()
    }

    #[inline]
    fn add(&self, sheet: &Sheet<'_>, record: &Record<'_>, collector: &mut Collector) -> Parsed<()> {
        let ends = self.ends.map(|column| record.field(column));
        let lacks_an_end = ends[0].is_empty() || ends[1].is_empty();
        if (record.fields.len() != self.width || lacks_an_end)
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
        if !self.filter.keeps(|&column| record.field(column)) {
            collector.leave_out();
            return Ok(());
        }
        if lacks_an_end && collector.listed.is_none() {
            collector.drop_incomplete();
            return Ok(());
        }
        let [sign, kind, time, until] = [self.sign, self.kind, self.time, self.until]
            .map(|column| column.map(|column| record.field(column)));
        let detail = Detail { sign, kind, time, until };
        let weight = match self.weights.as_ref().map_or(Ok(1.0), |weights| weights.read(record)) {
            Ok(weight) if !weight.is_nan() => weight,
            Err(_) if let Some(weights) = self.timed_weights(record) => {
                return weights.iter().try_for_each(|(spell, weight)| {
                    let detail = Detail { time: time.and(Some(spell)), ..detail };
                    self.add_edges(sheet, record, (*weight, detail), collector)
                });
            }
            // A row that is dropped in any case needs no weight.
            _ if ends[0] == ends[1] && !sheet.options.marks_modes => 1.0,
            _ if ends.iter().any(|end| marker(end).is_some()) => {
                collector.drop_incomplete();
                return Ok(());
            }
            fault => fault?,
        };
        self.add_edges(sheet, record, (weight, detail), collector)
    }

    /// Gephi's weights that change over time, each with its spell.
    #[cold]
    fn timed_weights(&self, record: &Record<'_>) -> Option<Vec<(String, f64)>> {
        let cell =
            Some(record.field(self.weights.as_ref()?.column)).filter(|cell| is_spell_list(cell))?;
        timed_values(cell)?
            .into_iter()
            .map(|(spell, value)| Some((spell, value.parse().ok()?)))
            .collect()
    }

    #[inline]
    fn add_edges(
        &self,
        sheet: &Sheet<'_>,
        record: &Record<'_>,
        (weight, detail): (f64, Detail<'_>),
        collector: &mut Collector,
    ) -> Parsed<()> {
        let ends = self.ends.map(|column| record.field(column));
        let undirected = self.undirected
            || self
                .direction
                .is_some_and(|column| record.field(column).eq_ignore_ascii_case("undirected"));
        if self.has_plain_ends(sheet) {
            return collector.add_detailed(record.start, ends, weight, undirected, detail);
        }
        let [sources, targets] = [0, 1].map(|end| self.names_in(sheet, ends[end], end, collector));
        if sources.is_empty() || targets.is_empty() {
            collector.drop_incomplete();
        }
        let mut pairs = sources
            .iter()
            .flat_map(|source| targets.iter().map(move |target| [&**source, &**target]));
        pairs.try_for_each(|ends| {
            collector.add_detailed(record.start, ends, weight, undirected, detail)
        })
    }

    /// The nodes that one end's cell stands for.
    fn names_in<'c>(
        &self,
        sheet: &Sheet<'c>,
        cell: &'c str,
        end: usize,
        collector: &mut Collector,
    ) -> Vec<Cow<'c, str>> {
        let options = sheet.options;
        if self.quotes_names && cell == "NA" && options.missing.is_none() && !sheet.is_quoted(cell)
        {
            collector.has_bare_marker = true;
            return Vec::new();
        }
        let cell = if self.is_own_table && !options.keep_guard { unguard(cell) } else { cell };
        let cell = cell.strip_suffix(".0").filter(|_| self.float_end == Some(end)).unwrap_or(cell);
        let parts = match options.split {
            Some(Split::At(mark)) => parts_of(cell, mark).into_iter().map(Cow::Borrowed).collect(),
            Some(Split::Brackets) if is_bracketed(cell) => items_of(cell),
            _ => vec![cell.into()],
        };
        let is_node =
            |part: &Cow<'_, str>| !options.missing.iter().flatten().any(|word| word == part);
        let name = |part: Cow<'c, str>| {
            let whole = options.has_scientific_ids.then(|| scientific_id(&part)).flatten();
            let part = whole.map_or(part, |id| id.to_string().into());
            match sheet.origin.names.get(&*part) {
                Some(name) => Cow::Borrowed(name.as_str()),
                None if self.bipartite => format!("{}:{part}", ["left", "right"][end]).into(),
                None => part,
            }
        };
        parts.into_iter().filter(is_node).map(name).collect()
    }

    /// Whether a row of unusual shape is a row all the same; false for mere decoration.
    fn check_odd_row(&self, sheet: &Sheet<'_>, record: &Record<'_>) -> Parsed<bool> {
        let (line, found, width) =
            (sheet.line(record).trim_end_matches(['\r', '\n']), record.fields.len(), self.width);
        if is_decoration(line) || line.trim() == "\x1a" {
            return Ok(false);
        }
        let has_separator = match sheet.separator {
            Separator::Byte(mark) => line.bytes().any(|byte| byte == mark),
            Separator::Whitespace => line.contains([' ', '\t']),
        };
        let lacks_an_end = self.ends.iter().any(|&end| record.field(end).is_empty());
        if sheet.origin.is_binary || lacks_an_end && has_separator && found <= width {
            return Ok(true);
        }
        if !has_separator {
            let hint =
                format!("the separator is {}; see --separator and --skip-rows", sheet.separator);
            return Err(Problem::at(
                record.start,
                format!(
                    "{} has no target in column {}; mend or remove the row ({hint})",
                    quoted(line),
                    self.ends[1] + 1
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
        // An empty cell lies between a table and a note beside it.
        let has_side_note = found > width + 1 && record.field(width).is_empty();
        if (found < width && !by_blanks)
            || (plain_ids && weight_is_settled)
            || lacks_weight
            || trailing_comment
            || has_side_note
            || (self.ends_are_given && by_blanks)
        {
            return Ok(true);
        }
        let fix = format!(
            "put names that hold a {} in quotes, set --separator or --skip-rows, or pass --format adjacency if each line is a source with all its targets",
            sheet.separator
        );
        Err(Problem::at(
            record.start,
            format!(
                "{} has {found} fields where other rows have {width}; {fix}",
                quoted(line.trim())
            ),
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

fn read_chunk<'t>(sheet: &Sheet<'t>, plan: &Plan<'_>, range: Range<usize>) -> Parsed<Chunk<'t>> {
    let mut chunk = Chunk {
        collector: Collector::new(sheet.options),
        marked: Vec::new(),
        multiline: None,
        overran: false,
    };
    (chunk.collector.has_free_names, chunk.collector.naming) = (!plan.is_own_table, plan.naming);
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
    plan: &Plan<'_>,
    from: usize,
    reading: &mut Reading,
) -> Parsed<Vec<Collector>> {
    let (text, length) = (sheet.text, sheet.text.len() - from);
    let parts = (length / CHUNK_BYTES).clamp(1, rayon::current_num_threads());
    let mut bounds = vec![from];
    bounds.extend(
        (1..=parts)
            .map(|part| next_line(text, text.floor_char_boundary(from + length * part / parts))),
    );
    let results =
        bounds.windows(2).map_in_parallel(|pair| read_chunk(sheet, plan, pair[0]..pair[1]));
    // A cut inside a quoted field makes nonsense of every later chunk.
    let was_cut =
        results.iter().map_while(|result| result.as_ref().ok()).any(|chunk| chunk.overran);
    let mut chunks = if was_cut {
        vec![read_chunk(sheet, plan, from..text.len())?]
    } else {
        results.into_iter().collect::<Parsed<_>>()?
    };
    let line = |offset| line_at(text.as_bytes(), offset);

    let marked: Vec<_> =
        chunks.iter_mut().flat_map(|chunk| std::mem::take(&mut chunk.marked)).collect();
    let texts = || chunks.iter().map(|chunk| chunk.collector.builder.text_names());
    let listed = chunks.iter().flat_map(|chunk| chunk.collector.listed.iter().flatten());
    let only_ids = chunks.iter().any(|chunk| chunk.collector.rows > 0)
        && !marked.is_empty()
        && texts().flatten().all(|name| is_numeric(name))
        && listed.flat_map(|row| &row.1).all(|name| is_numeric(name));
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
