//! Recognises a format by its content, and hands it to its reader.

mod dimacs;
mod dl;
mod document;
mod dot;
mod gdf;
mod gml;
mod json;
mod matrix_market;
mod notation;
mod pajek;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "parquet")]
mod parquet_times;
mod tgf;
mod values;
#[cfg(feature = "xlsx")]
mod workbook;
mod xml;
mod zeek;

use std::collections::{HashMap, HashSet};

use crate::collector::Collector;
use crate::delimited::records::Records;
use crate::delimited::{self, Origin};
use crate::error::{Parsed, Problem};
use crate::packing::{Content, Wanted};
use crate::text::Text;
use crate::{Comments, Format, Names, ReadOptions, Reading, Separator};

/// Formats are told apart by this much of the text.
const HEAD_BYTES: usize = 1 << 16;

pub(crate) fn read(
    mut content: Content<'_>,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Vec<Collector>> {
    let mut options =
        ReadOptions { format: options.format.or(by_name(&content)?), ..options.clone() };
    let origin = Origin { names: names_of_nodes(&content, &options, reading), ..Origin::default() };
    let (binary, is_member) = (binary_format(&content.head, options.format), content.is_member);
    let (text, _) = table(&mut content, Wanted::Edges, &options, reading)?;
    options.sheet = options.sheet.filter(|_| !is_member);
    if let Some(format) = binary {
        return read_made_table(text, format, &options, reading);
    }
    let format = match options.format {
        Some(format) => Some(format),
        None => {
            text_format(&text.head).map_err(|problem| problem.located_in(text.head.as_bytes()))?
        }
    };
    match format {
        None | Some(Format::Edges) if zeek::recognise(&text.head) => {
            let (table, options) = zeek::rewrite(&text.into_whole()?, &options);
            delimited::read(Text::whole(table), origin, &options, reading)
        }
        None | Some(Format::Adjacency)
            if options.separator.is_none()
                && let Some(notation) = notation::recognise(&text.head) =>
        {
            let (lines, options) = notation.rewrite(&text.into_whole()?, &options);
            reading.notes.push(notation.note().to_owned());
            delimited::read(Text::whole(lines), origin, &options, reading)
                .inspect(|_| reading.separator = None)
        }
        Some(Format::Sif) => {
            // By its rule, names may hold blanks only in a file that has tabs.
            let separator = if text.head.contains('\t') {
                Separator::Byte(b'\t')
            } else {
                Separator::Whitespace
            };
            options.separator.get_or_insert(separator);
            delimited::read(text, origin, &options, reading)
        }
        None | Some(Format::Edges | Format::Matrix | Format::TwoMode | Format::Adjacency) => {
            delimited::read(text, origin, &options, reading)
        }
        Some(format) => {
            let text = text.into_whole()?;
            let text =
                if format == Format::Json { json::with_quoted_constants(text) } else { text };
            read_text(format, &text, &options, reading)
                .map_err(|problem| problem.located_in(text.as_bytes()))
        }
    }
}

/// The formats that a small file's content may not show.
fn by_name(content: &Content<'_>) -> Parsed<Option<Format>> {
    if content.has_ending(".lgl") && content.head.starts_with(b"#") {
        return Err(Problem::new(
            "LGL files are not read; save it as an edge list, which igraph calls NCOL",
        ));
    }
    let endings = [(".adjlist", Format::Adjacency), (".sif", Format::Sif), (".tgf", Format::Tgf)];
    Ok(endings.into_iter().find(|ending| content.has_ending(ending.0)).map(|ending| ending.1))
}

fn binary_format(bytes: &[u8], given: Option<Format>) -> Option<Format> {
    match (bytes, given) {
        (_, Some(Format::Parquet | Format::Xlsx | Format::Xls | Format::Ods)) => given,
        // A gene is called PAR1 too, so the zero bytes of the footer's length must be there.
        ([b'P', b'A', b'R', b'1', rest @ ..], _) if rest.contains(&0) => Some(Format::Parquet),
        ([b'P', b'K', 3, 4, ..], _) if is_ods(bytes) => Some(Format::Ods),
        ([b'P', b'K', 3, 4, ..], _) => Some(Format::Xlsx),
        ([0xd0, 0xcf, 0x11, 0xe0, ..], _) => Some(Format::Xls),
        _ => None,
    }
}

/// A zip lists its members' names as they are.
fn is_ods(zip: &[u8]) -> bool {
    let has = |name: &str| memchr::memmem::rfind(zip, name.as_bytes()).is_some();
    has("content.xml") && !has("[Content_Types].xml")
}

/// The content as text, and whether it was a binary table. Such a one becomes comma-separated, so
/// that one set of rules reads every table.
#[cfg_attr(not(feature = "xlsx"), allow(unused_variables))]
pub(crate) fn table<'c>(
    content: &'c mut Content<'_>,
    wanted: Wanted,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<(Text<'c>, bool)> {
    let Some(format) = binary_format(&content.head, options.format) else {
        return Ok((Text::decode(content, options, reading)?, false));
    };
    content.read_whole()?;
    let text: Parsed<Text<'c>> = match format {
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::as_csv(content, options),
        #[cfg(feature = "xlsx")]
        Format::Xlsx | Format::Xls | Format::Ods => {
            let sheet = options.sheet.as_deref().filter(|_| !content.is_member);
            values::without_panic(format, || {
                workbook::as_csv((&content.head, format), sheet, wanted, reading)
            })
            .map(Text::whole)
        }
        _ => Err(Problem::new(format!(
            "this build does not read {format}; build with the `{}` feature",
            if format == Format::Parquet { "parquet" } else { "xlsx" }
        ))),
    };
    Ok((text?, true))
}

/// Reads the text that was made of a table in this format.
fn read_made_table(
    text: Text<'_>,
    format: Format,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Vec<Collector>> {
    let mut options =
        ReadOptions { separator: Some(Separator::Byte(b',')), no_quotes: false, ..options.clone() };
    let has_own_header = matches!(format, Format::Parquet | Format::Json);
    if has_own_header {
        (options.header, options.comments, options.keep_guard) =
            (Some(true), Comments::Never, true);
    }
    let origin =
        Origin { is_binary: true, added_lines: usize::from(has_own_header), ..Origin::default() };
    let parts = delimited::read(text, origin, &options, reading);
    (reading.format, reading.separator) = (format.to_string(), None);
    parts
}

/// `None` for delimited text.
fn text_format(text: &str) -> Parsed<Option<Format>> {
    let head = text[..text.floor_char_boundary(HEAD_BYTES)].trim_start().to_ascii_lowercase();
    if ["<?xml", "<!--", "<!doctype", "<graphml", "<gexf", "<html"]
        .iter()
        .any(|start| head.starts_with(start))
    {
        return xml::format_of(text).map(Some);
    }
    let formats = [
        (
            head.starts_with("%%matrixmarket") || head.starts_with("%matrixmarket"),
            Format::MatrixMarket,
        ),
        (pajek::recognise(&head), Format::Pajek),
        (gdf::recognise(&head), Format::Gdf),
        (dot::recognise(&head), Format::Dot),
        (gml::recognise(&head), Format::Gml),
        (json::recognise(&head), Format::Json),
        (dl::recognise(&head), Format::Dl),
        (dimacs::recognise(&head), Format::Dimacs),
        (tgf::recognise(text), Format::Tgf),
    ];
    Ok(formats.into_iter().find(|format| format.0).map(|format| format.1))
}

fn read_text(
    format: Format,
    text: &str,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Vec<Collector>> {
    reading.format = format.to_string();
    if format == Format::Json {
        return match json::read(text, options, reading)? {
            json::Found::Table(table) => {
                read_made_table(Text::whole(table), format, options, reading)
            }
            json::Found::Graph(collector) => Ok(vec![*collector]),
        };
    }
    if options.source.is_some() || options.target.is_some() {
        return Err(Problem::new(format!(
            "--source and --target are for tables, but this is {format}, which marks them itself; --transpose turns its edges round"
        )));
    }
    let read = match format {
        Format::MatrixMarket => matrix_market::read,
        Format::Pajek => pajek::read,
        Format::Gml => gml::read,
        Format::Gdf => gdf::read,
        Format::Dl => dl::read,
        Format::Dot => dot::read,
        Format::Dimacs => dimacs::read,
        Format::Tgf => tgf::read,
        _ => return Ok(vec![xml::read(text, format, options, reading)?]),
    };
    Ok(vec![read(text, options, reading)?])
}

/// Netzschleuder numbers the nodes in its table of edges, and names them in one of nodes.
fn names_of_nodes(
    content: &Content<'_>,
    options: &ReadOptions,
    reading: &mut Reading,
) -> HashMap<String, String> {
    let Some(nodes) = content.nodes.as_ref().filter(|_| options.names != Some(Names::Id)) else {
        return HashMap::new();
    };
    let text = String::from_utf8_lossy(&nodes.bytes);
    let mut rows = Records::new(&text, 0, Separator::Byte(b','), true).map_while(Result::ok);
    let header = rows.next().unwrap_or_default();
    let Some(column) = ["name", "label"]
        .iter()
        .find_map(|wanted| header.fields.iter().position(|name| name == wanted))
    else {
        return HashMap::new();
    };
    let names: HashMap<String, String> =
        rows.map(|row| (row.field(0).to_owned(), row.field(column).to_owned())).collect();
    if names.values().filter(|name| !name.is_empty()).collect::<HashSet<_>>().len() < names.len() {
        return HashMap::new();
    }
    reading.notes.push(
        "nodes are named as in the archive's nodes.csv; --names id uses their numbers".to_owned(),
    );
    names
}
