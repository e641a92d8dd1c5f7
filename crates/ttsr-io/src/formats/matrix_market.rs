//! Matrix Market: entry (i, j) is the weight from node i to node j, numbered from 1.

use super::values::{declared_nodes, node_number, weight_value};
use crate::collector::Collector;
use crate::delimited::records::{Record, Records, next_line};
use crate::delimited::refuse_conditions;
use crate::error::{Parsed, Problem};
use crate::{ReadOptions, Reading, Separator, Weight};

pub(crate) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
    let banner_start = text.len() - text.trim_start().len();
    let banner = text[banner_start..next_line(text, banner_start)].to_ascii_lowercase();
    let [_, "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
        banner.split_whitespace().take(6).collect::<Vec<_>>()[..]
    else {
        return Err(Problem::at(
            banner_start,
            "the banner should read like \"%%MatrixMarket matrix coordinate real general\"",
        ));
    };
    if !["real", "double", "integer", "unsigned-integer", "pattern"].contains(&field)
        || !["general", "symmetric", "skew-symmetric"].contains(&symmetry)
    {
        return Err(Problem::at(
            banner_start,
            "weights must be real, integer or pattern, in a general, symmetric or skew-symmetric matrix",
        ));
    }
    let is_comment = |record: &Record<'_>| record.field(0).starts_with('%');
    let mut records = Records::new(text, banner_start, Separator::Whitespace, false)
        .filter(|record| !record.as_ref().is_ok_and(is_comment));
    let sizes = records
        .next()
        .ok_or_else(|| Problem::new("no edges found: the line of sizes is missing"))??;
    let (nodes, columns) = (
        declared_nodes(sizes.field(0), sizes.start, text)?,
        declared_nodes(sizes.field(1), sizes.start, text)?,
    );
    let is_two_mode = nodes != columns;
    if is_two_mode && symmetry != "general" {
        return Err(Problem::at(
            sizes.start,
            format!("the matrix is {nodes} x {columns}, but a {symmetry} one is square"),
        ));
    }
    refuse_conditions(options)?;
    // An array lists its columns in turn, from the diagonal down if it is symmetric.
    let first_row = |column: usize| match symmetry {
        "general" => 1,
        "symmetric" => column,
        _ => column + 1,
    };
    let mut cells =
        (1..=columns).flat_map(|column| (first_row(column)..=nodes).map(move |row| [row, column]));
    let declared: usize = match layout {
        "array" => (1..=columns).map(|column| nodes + 1 - first_row(column)).sum(),
        _ => sizes.field(2).parse().map_err(|_| {
            Problem::at(sizes.start, "the number of entries is missing or not a whole number")
        })?,
    };
    let (mut collector, mut entries) = (Collector::new(options), 0);
    let (mut source, mut target) = (String::new(), String::new());
    let prefixes = if is_two_mode { ["row:", "column:"] } else { [""; 2] };
    for record in records {
        let record = record?;
        entries += 1;
        if entries > declared {
            return Err(Problem::at(
                record.start,
                format!("there are more than the {declared} entries declared"),
            ));
        }
        let ([row, column], value) = match layout {
            "array" => (cells.next().unwrap_or([1, 1]), record.field(0)),
            _ => (
                [
                    node_number(record.field(0), nodes, record.start)?,
                    node_number(record.field(1), columns, record.start)?,
                ],
                record.field(2),
            ),
        };
        let weight = if field == "pattern" { 1.0 } else { weight_value(value, record.start)? };
        if weight != 0.0 || (layout == "coordinate" && options.weight != Weight::Unweighted) {
            let ends =
                [name(&mut source, prefixes[0], row), name(&mut target, prefixes[1], column)];
            collector.add(record.start, ends, weight, symmetry == "symmetric")?;
            if symmetry == "skew-symmetric" {
                collector.add(record.start, [ends[1], ends[0]], -weight, false)?;
            }
        }
    }
    if entries < declared {
        return Err(Problem::at(
            sizes.start,
            format!("{declared} entries are declared but {entries} follow; is the file cut short?"),
        ));
    }
    (1..=nodes).for_each(|node| collector.add_node(name(&mut source, prefixes[0], node)));
    if is_two_mode {
        (1..=columns).for_each(|node| collector.add_node(name(&mut target, prefixes[1], node)));
        reading.notes.push("the matrix is not square, so it is a two-mode network whose rows send, with the names row:ID and column:ID".to_owned());
    }
    reading.weight =
        (field != "pattern" && options.weight != Weight::Unweighted).then(|| "entries".to_owned());
    Ok(collector)
}

fn name<'b>(buffer: &'b mut String, prefix: &str, number: usize) -> &'b str {
    buffer.clear();
    buffer.extend([prefix, itoa::Buffer::new().format(number)]);
    buffer
}
