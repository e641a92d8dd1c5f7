//! Matrix Market: entry (i, j) is the weight from node i to node j, numbered from 1.

use super::values::{declared_nodes, node_number, weight_value};
use crate::collector::Collector;
use crate::delimited::records::{Record, Records, next_line};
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
    if !["real", "double", "integer", "pattern"].contains(&field)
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
    if nodes != columns {
        return Err(Problem::at(
            sizes.start,
            format!("the matrix is {nodes} x {columns}, but an adjacency matrix is square"),
        ));
    }
    // An array lists its columns in turn, from the diagonal down if it is symmetric.
    let first_row = |column: usize| match symmetry {
        "general" => 1,
        "symmetric" => column,
        _ => column + 1,
    };
    let mut cells =
        (1..=nodes).flat_map(|column| (first_row(column)..=nodes).map(move |row| [row, column]));
    let declared: usize = match layout {
        "array" => (1..=nodes).map(|column| nodes + 1 - first_row(column)).sum(),
        _ => sizes.field(2).parse().map_err(|_| {
            Problem::at(sizes.start, "the number of entries is missing or not a whole number")
        })?,
    };
    let (mut collector, mut entries) = (Collector::new(options), 0);
    let (mut source, mut target) = (itoa::Buffer::new(), itoa::Buffer::new());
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
                    node_number(record.field(1), nodes, record.start)?,
                ],
                record.field(2),
            ),
        };
        let weight = if field == "pattern" { 1.0 } else { weight_value(value, record.start)? };
        if weight != 0.0 || (layout == "coordinate" && options.weight != Weight::Unweighted) {
            let ends = [source.format(row), target.format(column)];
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
    (1..=nodes).for_each(|node| collector.builder.add_node(source.format(node)));
    reading.weight =
        (field != "pattern" && options.weight != Weight::Unweighted).then(|| "entries".to_owned());
    Ok(collector)
}
