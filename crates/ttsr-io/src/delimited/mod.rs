//! Delimited text: edge lists, adjacency lists and matrices.

mod adjacency;
pub(crate) mod cells;
pub(crate) mod columns;
pub(crate) mod dates;
mod ends;
pub(crate) mod header;
mod matrix;
pub(crate) mod names;
pub(crate) mod numbers;
mod plan;
mod planning;
mod profile;
pub(crate) mod records;
mod rows;
pub(crate) mod separator;
mod sheet;
mod weights;
pub(crate) mod words;

use crate::collector::Collector;
use crate::error::{Parsed, Problem, line_at};
use crate::memory::check_rows;
use crate::text::{Blocks, Text};
use crate::{Format, ReadOptions, Reading};
use records::Record;
pub(crate) use sheet::{Origin, Sheet};

impl<'t> Sheet<'t> {
    pub fn open(text: &'t str, options: &'t ReadOptions, origin: &'t Origin) -> Parsed<Self> {
        let mut start = 0;
        for _ in 0..options.skip_rows.min(text.len()) {
            start = records::next_line(text, start);
        }
        let mut separator = options.separator;
        // Excel's own way of stating the separator.
        let line_end = records::next_line(text, start);
        let first_line = text[start..line_end].trim_end_matches(['\r', '\n']).trim_matches('"');
        if let Some(Ok(stated)) = first_line.strip_prefix("sep=").map(str::parse) {
            (start, separator) = (line_end, separator.or(Some(stated)));
        }
        let separator = separator.map_or_else(|| separator::guess(text, start, options), Ok)?;
        Ok(Self { text, start, separator, options, origin })
    }
}

/// How the rows are read, once the first of them have shown it.
enum Layout<'o> {
    Edges(Box<plan::Plan<'o>>),
    Lists(Format),
    Matrix(Box<matrix::Grid>),
}

/// All is decided on the head of the text.
pub(crate) fn read(
    Text { head, rest }: Text<'_>,
    mut origin: Origin,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Vec<Collector>> {
    origin.has_more = rest.is_some();
    let located = |problem: Problem| origin.locate(problem, &head);
    let sheet = Sheet::open(&head, options, &origin).map_err(located)?;
    let (mut layout, mut parts) = read_head(&sheet, reading).map_err(located)?;
    if let Some(rest) = rest {
        read_rest(&sheet, &mut layout, rest, &mut parts)?;
    }
    if let Layout::Matrix(grid) = layout {
        parts.push(grid.finish(options, reading).map_err(located)?);
    }
    Ok(parts)
}

fn read_head<'t>(sheet: &Sheet<'t>, reading: &mut Reading) -> Parsed<(Layout<'t>, Vec<Collector>)> {
    let (options, sample) = (sheet.options, sheet.sample()?);
    let mut body = header::likely_data(sheet, &sample);
    if body.is_empty() {
        return Err(Problem::new("no edges found: the file is empty, or holds only comments"));
    }
    reading.separator = Some(sheet.separator.to_string());
    if let Some(format @ (Format::Adjacency | Format::Sif)) = options.format {
        let from = if options.header == Some(true) { body[0].end } else { sheet.start };
        return read_lists(sheet, from, format, reading);
    }
    if let Some(mut grid) = matrix::recognise(sheet, &body)? {
        refuse_conditions(options)?;
        grid.read(sheet, grid.data_start, reading)?;
        return Ok((Layout::Matrix(Box::new(grid)), Vec::new()));
    }
    reading.format = Format::Edges.to_string();
    let top = header::find(sheet, &sample, &body, reading)?;
    body.retain(|record| record.start >= top.data_start);
    if body.is_empty() {
        return Err(Problem::new(
            "no edges found below the header; pass --no-header if that row is an edge",
        ));
    }
    if top.names.is_none()
        && !sheet.is_said_to_be_edges()
        && let Some(format) = adjacency::recognise(&body)?
    {
        return read_lists(sheet, top.data_start, format, reading);
    }
    let mut plan = planning::plan(sheet, &sample, &top, &body, reading)?;
    let parts = match rows::read(sheet, &plan, plan.data_start, reading) {
        // Only now is it worth looking at the whole column for decimal commas and the like.
        Err(problem) => {
            plan.weights = Some(weights::reconsider(sheet, &plan, reading)?.ok_or(problem)?);
            rows::read(sheet, &plan, plan.data_start, reading)?
        }
        Ok(parts) => parts,
    };
    if top.names.is_none() {
        note_doubts_about_first_row(sheet, &plan, &body, &parts, reading);
    }
    Ok((Layout::Edges(Box::new(plan)), parts))
}

fn read_lists<'t>(
    sheet: &Sheet<'t>,
    from: usize,
    format: Format,
    reading: &mut Reading,
) -> Parsed<(Layout<'t>, Vec<Collector>)> {
    refuse_conditions(sheet.options)?;
    adjacency::describe(format, sheet.options, reading);
    Ok((Layout::Lists(format), vec![adjacency::read(sheet, from, format)?]))
}

pub(crate) fn refuse_conditions(options: &ReadOptions) -> Parsed<()> {
    if options.conditions.is_empty() {
        return Ok(());
    }
    Err(Problem::new(
        "--where needs a row or attributes for each edge, which this format does not have",
    ))
}

fn read_rest(
    head: &Sheet<'_>,
    layout: &mut Layout<'_>,
    mut rest: Box<dyn Blocks + '_>,
    parts: &mut Vec<Collector>,
) -> Parsed<()> {
    let mut lines = line_at(head.text.as_bytes(), head.text.len()) - 1;
    loop {
        let rows = match layout {
            Layout::Matrix(grid) => grid.filled() as u64,
            _ => parts.iter().map(|part| part.rows - part.filtered).sum(),
        };
        check_rows(rows as f64 / rest.share_done())?;
        let Some(text) = rest.next().map_err(|problem| problem.after_lines(lines))? else {
            return Ok(());
        };
        // The notes of the head stand for all blocks.
        let (sheet, mut reading) = (Sheet { text: &text, start: 0, ..*head }, Reading::default());
        let read = match layout {
            Layout::Edges(plan) => rows::read(&sheet, plan, 0, &mut reading),
            Layout::Lists(format) => adjacency::read(&sheet, 0, *format).map(|part| vec![part]),
            Layout::Matrix(grid) => grid.read(&sheet, 0, &mut reading).map(|()| Vec::new()),
        };
        let mut read =
            read.map_err(|problem| head.origin.locate(problem, &text).after_lines(lines))?;
        read.iter_mut().for_each(|part| part.lines_before = lines);
        parts.extend(read);
        lines += line_at(text.as_bytes(), text.len()) - 1;
    }
}

fn note_doubts_about_first_row(
    sheet: &Sheet<'_>,
    plan: &plan::Plan<'_>,
    body: &[&Record<'_>],
    parts: &[Collector],
    reading: &mut Reading,
) {
    const FEW_ROWS: usize = 5;
    if sheet.options.header.is_none()
        && body.len() > FEW_ROWS
        && header::stands_alone(sheet, body[0], &plan.ends)
    {
        let [source, target] = plan.ends.map(|column| crate::error::quoted(body[0].field(column)));
        let line = line_at(sheet.text.as_bytes(), body[0].start);
        reading.notes.push(format!("line {line} was read as an edge, though {source} and {target} appear nowhere else; pass --header if it names the columns"));
    }
    let rows: u64 = parts.iter().map(|part| part.rows).sum();
    if rows > FEW_ROWS as u64
        && body[0].fields.len() == 2
        && body[0].field(1) == (rows - 1).to_string()
    {
        reading.notes.push("the first row was read as an edge, though it may count the nodes and edges; --skip-rows passes over it".to_owned());
    }
}
