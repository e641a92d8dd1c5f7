//! A square adjacency matrix, with a row for each source.

use std::collections::HashSet;

use super::Sheet;
use super::columns::named_ends;
use super::header::{MAX_TITLE_ROWS, common_width, reads_as_comment};
use super::numbers::{is_numeric, parse};
use super::records::Record;
use super::weights::DecimalMarks;
use crate::collector::Collector;
use crate::error::{Parsed, Problem, quoted};
use crate::{Format, Reading, Separator};

/// A table of numbers this wide is no edge list.
const CLEARLY_WIDE: usize = 5;

pub(crate) struct Shape {
    /// A name for each column of numbers.
    names: Vec<String>,
    has_header: bool,
    has_row_names: bool,
    data_start: usize,
}

fn rows<'t>(sheet: &Sheet<'t>, from: usize) -> impl Iterator<Item = Parsed<Record<'t>>> {
    let sheet = *sheet;
    let is_comment = move |record: &Record<'_>| {
        sheet.is_marked(record.start)
            && (record.fields.len() == 1 || reads_as_comment(&sheet.text[record.start..record.end]))
    };
    sheet.records(from).filter(move |record| !record.as_ref().is_ok_and(is_comment))
}

pub(crate) fn recognise(sheet: &Sheet<'_>, body: &[&Record<'_>]) -> Parsed<Option<Shape>> {
    let options = sheet.options;
    let forced = options.format == Some(Format::Matrix);
    if !forced
        && (options.format == Some(Format::Edges)
            || options.source.is_some()
            || options.target.is_some())
    {
        return Ok(None);
    }
    let widest = body.iter().map(|record| record.fields.len()).max().unwrap_or(0);
    let titles = body
        .iter()
        .take(MAX_TITLE_ROWS)
        .take_while(|record| record.fields.len() == 1 && !is_numeric(record.field(0)))
        .count();
    let not_square = |offset| {
        Problem::at(
            offset,
            "this looks like a matrix, but its rows and columns do not match; an adjacency matrix is square, with the same names on both (--format edges reads an edge list)",
        )
    };
    let Some((&first, below)) = body[titles..].split_first() else { return Ok(None) };
    let is_cell = |field: &str| field.is_empty() || is_numeric(field);
    let numeric_from = |column: usize, records: &[&Record<'_>]| {
        records.iter().all(|record| record.fields.iter().skip(column).all(|field| is_cell(field)))
    };
    if !forced && (widest < 3 || named_ends(&first.fields, false).is_some()) {
        return Ok(None);
    }
    let row_names = rows(sheet, first.end)
        .take(widest + 1)
        .map(|row| Ok(row?.field(0).to_owned()))
        .collect::<Parsed<Vec<_>>>()?;
    let header: Vec<String> = first.fields.iter().map(|name| name.to_string()).collect();
    let shape = |names: &[String], has_header, has_row_names| {
        Ok(Some(Shape {
            names: names.to_vec(),
            has_header,
            has_row_names,
            data_start: if has_header { first.end } else { first.start },
        }))
    };
    let distinct = |names: &[String]| names.iter().collect::<HashSet<_>>().len() == names.len();
    let width = common_width(body.iter().copied());
    let narrow_numbers = !forced
        && widest < CLEARLY_WIDE
        && header.iter().all(|name| is_numeric(name))
        && first.fields.len() == width;
    for names in [&header[1..], &header[..]] {
        let same_names = names.len() == row_names.len()
            && distinct(names)
            && names.iter().collect::<HashSet<_>>() == row_names.iter().collect();
        if same_names
            && options.header != Some(false)
            && !narrow_numbers
            && widest <= names.len() + 1
            && (forced
                || numeric_from(2, below)
                    && below.iter().filter(|row| is_cell(row.field(1))).count() + 1 >= below.len())
        {
            return shape(names, true, true);
        }
    }
    if !numeric_from(0, below) {
        let corner_is_empty = header[0].is_empty()
            && widest >= CLEARLY_WIDE
            && numeric_from(1, below)
            && !below.is_empty();
        return if forced || corner_is_empty { Err(not_square(first.start)) } else { Ok(None) };
    }
    let has_header = options.header.unwrap_or(row_names.len() == widest);
    let data = if has_header { below } else { &body[titles..] };
    let regular = sheet.separator != Separator::Whitespace
        || data.iter().all(|row| row.fields.len() == widest);
    let header_fits = if has_header {
        distinct(&header) && header.len() == widest
    } else {
        numeric_from(0, &[first])
    };
    if row_names.len() + usize::from(!has_header) != widest || !regular || !header_fits {
        let mostly_zero = |row: &&Record<'_>| {
            2 * row.fields.iter().filter(|field| parse(field, None) == Some(0.0)).count()
                >= row.fields.len()
        };
        return if forced
            || (widest >= 2 * CLEARLY_WIDE && !below.is_empty() && below.iter().all(mostly_zero))
        {
            Err(not_square(first.start))
        } else {
            Ok(None)
        };
    }
    if !forced && widest < CLEARLY_WIDE {
        let zero_diagonal =
            data.iter().enumerate().all(|(at, row)| parse(row.field(at), None) == Some(0.0));
        let message = "this may be an adjacency matrix or an edge list; pass --format matrix or --format edges";
        return if zero_diagonal { Err(Problem::at(first.start, message)) } else { Ok(None) };
    }
    let numbers: Vec<String> = (0..widest).map(|node| node.to_string()).collect();
    shape(if has_header { &header } else { &numbers }, has_header, false)
}

pub(crate) fn read(sheet: &Sheet<'_>, shape: &Shape, reading: &mut Reading) -> Parsed<Collector> {
    let skipped = usize::from(shape.has_row_names);
    let mut marks = DecimalMarks::default();
    for row in rows(sheet, shape.data_start).filter(|_| sheet.options.decimal.is_none()) {
        let row = row?;
        row.fields
            .iter()
            .skip(skipped)
            .filter(|cell| cell.len() > 1)
            .for_each(|cell| marks.add(row.start, cell));
    }
    let decimal = sheet.options.decimal.or(marks.decide(reading)?);
    let mut collector = Collector::new(sheet.options);
    let margin = shape.names.last().filter(|name| {
        shape.has_row_names && ["all", "total", "sum"].contains(&name.to_lowercase().as_str())
    });
    if let Some(margin) = margin {
        let message = format!(
            "the last row and column, {}, look like totals; remove them, or rename that node",
            quoted(margin)
        );
        return Err(Problem::at(sheet.start, message));
    }
    shape.names.iter().for_each(|name| collector.builder.add_node(name));
    for (row, name) in rows(sheet, shape.data_start).zip(&shape.names) {
        let row = row?;
        if row.fields.len() > skipped + shape.names.len() {
            return Err(Problem::at(
                row.start,
                format!("the row has more than the matrix's {} columns", shape.names.len()),
            ));
        }
        let source = if shape.has_row_names { row.field(0) } else { name };
        for (cell, target) in
            row.fields.iter().skip(skipped).zip(&shape.names).filter(|cell| !cell.0.is_empty())
        {
            let weight = parse(cell, decimal).ok_or_else(|| {
                Problem::at(
                    row.start,
                    format!(
                        "the cell {} is not a number; write 0 or nothing for no edge",
                        quoted(cell)
                    ),
                )
            })?;
            if weight != 0.0 {
                collector.add(row.start, [source, target], weight, false)?;
            }
        }
    }
    reading.header = Some(shape.has_header);
    (reading.source, reading.target) = (Some("rows".to_owned()), Some("columns".to_owned()));
    reading.weight =
        (sheet.options.weight != crate::Weight::Unweighted).then(|| "cells".to_owned());
    if !shape.has_header {
        reading.notes.push("the matrix has no names, so its nodes were numbered from 0".to_owned());
    }
    Ok(collector)
}
