//! Delimited text: edge lists and adjacency matrices.

pub(crate) mod columns;
pub(crate) mod header;
mod matrix;
pub(crate) mod numbers;
mod plan;
pub(crate) mod records;
mod rows;
pub(crate) mod separator;
mod sheet;
mod weights;

use crate::collector::Collector;
use crate::error::{Parsed, Problem, line_at, quoted};
use crate::{Format, ReadOptions, Reading};
pub(crate) use sheet::Sheet;

impl<'t> Sheet<'t> {
    pub fn open(text: &'t str, options: &'t ReadOptions) -> Parsed<Self> {
        let mut start = 0;
        for _ in 0..options.skip_rows.min(text.len()) {
            start = records::next_line(text, start);
        }
        let mut separator = options.separator;
        // Excel's own way of stating the separator.
        let line_end = records::next_line(text, start);
        if let Some(Ok(stated)) = text[start..line_end]
            .trim_end_matches(['\r', '\n'])
            .trim_matches('"')
            .strip_prefix("sep=")
            .map(str::parse)
        {
            (start, separator) = (line_end, separator.or(Some(stated)));
        }
        let separator = separator.map_or_else(|| separator::guess(text, start, options), Ok)?;
        Ok(Self { text, start, separator, options })
    }
}

pub(crate) fn read(
    text: &str,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Vec<Collector>> {
    let sheet = Sheet::open(text, options)?;
    let sample = sheet.sample()?;
    let body = header::likely_data(&sheet, &sample);
    if body.is_empty() {
        return Err(Problem::new("no edges found: the file is empty, or holds only comments"));
    }
    reading.separator = Some(sheet.separator.to_string());
    if let Some(shape) = matrix::recognise(&sheet, &body)? {
        reading.format = Format::Matrix.to_string();
        return Ok(vec![matrix::read(&sheet, &shape, reading)?]);
    }
    reading.format = Format::Edges.to_string();
    let top = header::find(&sheet, &sample, &body, reading)?;
    let body: Vec<_> = body.into_iter().filter(|record| record.start >= top.data_start).collect();
    if body.is_empty() {
        return Err(Problem::new(
            "no edges found below the header; pass --no-header if that row is an edge",
        ));
    }
    let mut plan = plan::Plan::new(&sheet, &sample, &top, &body, reading)?;
    let parts = match rows::read(&sheet, &plan, reading) {
        // Only now is it worth looking at the whole column for decimal commas and the like.
        Err(problem) => {
            plan.weights = Some(weights::reconsider(&sheet, &plan, reading)?.ok_or(problem)?);
            rows::read(&sheet, &plan, reading)?
        }
        Ok(parts) => parts,
    };
    if top.names.is_none() && options.header.is_none() && body.len() > 20 {
        let names = plan.ends.map(|column| body[0].field(column));
        let is_alone = |name: &&str| {
            !numbers::is_numeric(name)
                && memchr::memmem::find_iter(text.as_bytes(), name).nth(1).is_none()
        };
        if names.iter().all(is_alone) {
            let (line, [source, target]) =
                (line_at(text.as_bytes(), body[0].start), names.map(quoted));
            reading.notes.push(format!("line {line} was read as an edge, though {source} and {target} appear nowhere else; pass --header if it names the columns"));
        }
    }
    let rows: u64 = parts.iter().map(|part| part.rows).sum();
    if top.names.is_none()
        && rows > 5
        && body[0].fields.len() == 2
        && body[0].field(1) == (rows - 1).to_string()
    {
        reading.notes.push("the first row was read as an edge, though it may count the nodes and edges; --skip-rows passes over it".to_owned());
    }
    Ok(parts)
}
