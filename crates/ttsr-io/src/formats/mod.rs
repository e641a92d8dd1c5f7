//! Recognises a format by its content, and hands it to its reader.

mod document;
mod gml;
mod matrix_market;
mod pajek;
#[cfg(feature = "parquet")]
mod parquet;
mod values;
#[cfg(feature = "xlsx")]
mod xlsx;
mod xml;

use crate::collector::Collector;
use crate::delimited;
use crate::error::{Parsed, Place, Problem};
use crate::{Comments, Format, ReadOptions, Reading, Separator};

pub(crate) fn binary_format(bytes: &[u8], given: Option<Format>) -> Parsed<Option<Format>> {
    match (bytes, given) {
        (_, Some(Format::Parquet | Format::Xlsx)) => Ok(given),
        // A gene is called PAR1 too, so the zero bytes of the footer's length must be there.
        ([b'P', b'A', b'R', b'1', rest @ ..], _) if rest.contains(&0) => Ok(Some(Format::Parquet)),
        ([b'P', b'K', 3, 4, ..], _) => Ok(Some(Format::Xlsx)),
        ([0xd0, 0xcf, 0x11, 0xe0, ..], _) => {
            Err(Problem::new("old or encrypted Excel files are not read; save it as .xlsx or CSV"))
        }
        _ => Ok(None),
    }
}

/// `None` for delimited text.
pub(crate) fn text_format(text: &str) -> Parsed<Option<Format>> {
    let head = text[..text.floor_char_boundary(1 << 16)].trim_start().to_ascii_lowercase();
    let mut lines = head.split(['\n', '\r']).map(str::trim).filter(|line| {
        !line.is_empty() && !line.starts_with(['%', '#']) && !line.starts_with("/*")
    });
    let first = lines.next().unwrap_or_default();
    let is_xml = ["<?xml", "<!--", "<!doctype", "<graphml", "<gexf", "<html"]
        .iter()
        .any(|start| head.starts_with(start));
    let opens_json = |rest: &str| rest.trim_start().starts_with(['"', '{', '[']);
    if head.starts_with("%%matrixmarket") || head.starts_with("%matrixmarket") {
        Ok(Some(Format::MatrixMarket))
    } else if is_xml {
        xml::format_of(text).map(Some)
    } else if first.starts_with("*vertices") || first.starts_with("*network") {
        Ok(Some(Format::Pajek))
    } else if gml::recognise(&head) {
        Ok(Some(Format::Gml))
    } else if head.strip_prefix(['{', '[']).is_some_and(opens_json) {
        Err(Problem::new(
            "JSON is not read; save the edges as CSV, GraphML or GEXF (--format edges reads it as an edge list)",
        ))
    } else if first.ends_with('{')
        && ["digraph", "graph", "strict"].iter().any(|word| first.starts_with(word))
    {
        Err(Problem::new("Graphviz files are not read; save the edges as CSV, GML or GraphML"))
    } else {
        Ok(None)
    }
}

pub(crate) fn read_text(
    format: Format,
    text: &str,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Collector> {
    reading.format = format.to_string();
    if options.source.is_some() || options.target.is_some() {
        return Err(Problem::new(format!(
            "--source and --target are for tables, but this is {format}, which marks them itself"
        )));
    }
    match format {
        Format::MatrixMarket => matrix_market::read(text, options, reading),
        Format::Pajek => pajek::read(text, options, reading),
        Format::Gml => gml::read(text, options, reading),
        _ => xml::read(text, format, options, reading),
    }
}

/// A binary table as comma-separated text, so that one set of rules reads every table.
#[cfg_attr(not(feature = "xlsx"), allow(unused_variables))]
pub(crate) fn as_csv(
    format: Format,
    bytes: &[u8],
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<String> {
    match format {
        #[cfg(feature = "parquet")]
        Format::Parquet => without_panic(format, || parquet::as_csv(bytes)),
        #[cfg(feature = "xlsx")]
        Format::Xlsx => without_panic(format, || xlsx::as_csv(bytes, options, reading)),
        #[cfg(all(feature = "parquet", feature = "xlsx", feature = "zstd"))]
        _ => Err(Problem::new(format!("{format} is not a binary table"))),
        #[cfg(not(all(feature = "parquet", feature = "xlsx", feature = "zstd")))]
        _ => Err(crate::source::missing_feature(&format.to_string())),
    }
}

/// These libraries assert on some damaged files, where a user needs an error.
#[cfg(any(feature = "parquet", feature = "xlsx"))]
fn without_panic(format: Format, read: impl FnOnce() -> Parsed<String>) -> Parsed<String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(Problem::new(format!("the {format} data is damaged"))))
}

pub(crate) fn read_binary(
    format: Format,
    bytes: &[u8],
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Vec<Collector>> {
    let text = as_csv(format, bytes, options, reading)?;
    let mut options =
        ReadOptions { separator: Some(Separator::Byte(b',')), no_quotes: false, ..options.clone() };
    let header_rows = usize::from(format == Format::Parquet);
    if format == Format::Parquet {
        (options.header, options.comments, options.keep_guard) =
            (Some(true), Comments::Never, true);
    }
    delimited::read(&text, &options, reading).map_err(|mut problem| {
        if let Place::Offset(offset) = problem.place {
            // Line breaks inside quotes start no row.
            let before = text[..text.floor_char_boundary(offset)].split('"').step_by(2);
            problem.place = Place::Row(
                (1 + before.map(|part| part.matches('\n').count()).sum::<usize>() - header_rows)
                    .max(1),
            );
        }
        problem
    })
}
