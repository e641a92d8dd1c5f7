//! GEXF and GraphML, from a table of nodes and a table of edges.
//!
//! The first column of the nodes is the name. The edges begin with source, target and weight.

use std::io;

use super::table::{Cell, Kind, Table, write_rows};

type Out<'a> = &'a mut (dyn io::Write + Send);

/// Writes GEXF 1.2, which Gephi and NetworkX read. The nodes' first column is the name, and the
/// edges' first three are source, target and weight; further columns become attributes.
///
/// # Errors
/// If writing fails, or a name holds a control character that XML cannot carry.
pub fn write_gexf(nodes: &dyn Table, edges: &dyn Table, out: Out<'_>) -> io::Result<()> {
    check(nodes, edges)?;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">"#)?;
    writeln!(out, r#"<graph defaultedgetype="directed" mode="static">"#)?;
    for (class, table, fixed) in [("node", nodes, 1), ("edge", edges, 3)] {
        writeln!(out, r#"<attributes class="{class}" mode="static">"#)?;
        for (column, (name, kind)) in table.columns().into_iter().enumerate().skip(fixed) {
            writeln!(
                out,
                r#"<attribute id="{column}" title="{name}" type="{}"/>"#,
                type_name(kind)
            )?;
        }
        writeln!(out, "</attributes>")?;
    }
    let values = |text: &mut String, cells: &[Cell<'_>], fixed: usize| {
        text.push_str("><attvalues>");
        for (column, &cell) in
            cells.iter().enumerate().skip(fixed).filter(|cell| *cell.1 != Cell::Empty)
        {
            text.push_str("<attvalue");
            push_attributes(text, &[("for", Cell::Integer(column)), ("value", cell)]);
            text.push_str("/>");
        }
        text.push_str("</attvalues>");
    };
    writeln!(out, "<nodes>")?;
    write_rows(nodes, out, |text, _, cells| {
        text.push_str("<node");
        push_attributes(text, &[("id", cells[0]), ("label", cells[0])]);
        values(text, cells, 1);
        text.push_str("</node>\n");
    })?;
    writeln!(out, "</nodes>\n<edges>")?;
    write_rows(edges, out, |text, row, cells| {
        text.push_str("<edge");
        push_attributes(
            text,
            &[
                ("id", Cell::Integer(row)),
                ("source", cells[0]),
                ("target", cells[1]),
                ("weight", cells[2]),
            ],
        );
        values(text, cells, 3);
        text.push_str("</edge>\n");
    })?;
    writeln!(out, "</edges>\n</graph>\n</gexf>")
}

/// Writes GraphML, from the same tables as [`write_gexf`] and with the same errors.
pub fn write_graphml(nodes: &dyn Table, edges: &dyn Table, out: Out<'_>) -> io::Result<()> {
    check(nodes, edges)?;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let parts: [(&str, &dyn Table, &[&str]); 2] =
        [("node", nodes, &["id"]), ("edge", edges, &["source", "target"])];
    for (tag, table, fixed) in parts {
        for (column, (name, kind)) in table.columns().into_iter().enumerate().skip(fixed.len()) {
            writeln!(
                out,
                r#"<key id="{tag}{column}" for="{tag}" attr.name="{name}" attr.type="{}"/>"#,
                type_name(kind)
            )?;
        }
    }
    writeln!(out, r#"<graph edgedefault="directed">"#)?;
    for (tag, table, fixed) in parts {
        write_rows(table, out, |text, _, cells| {
            text.extend(["<", tag]);
            fixed
                .iter()
                .zip(cells)
                .for_each(|(name, &cell)| push_attributes(text, &[(name, cell)]));
            text.push('>');
            for (column, &cell) in
                cells.iter().enumerate().skip(fixed.len()).filter(|cell| *cell.1 != Cell::Empty)
            {
                text.extend(["<data key=\"", tag, itoa::Buffer::new().format(column), "\">"]);
                push_escaped(text, cell);
                text.push_str("</data>");
            }
            text.extend(["</", tag, ">\n"]);
        })?;
    }
    writeln!(out, "</graph>\n</graphml>")
}

fn check(nodes: &dyn Table, edges: &dyn Table) -> io::Result<()> {
    let mut fault = (nodes.columns().is_empty() || edges.columns().len() < 3)
        .then(|| "the tables lack a name, source, target or weight column".to_owned());
    nodes.rows(0..nodes.row_count(), &mut |cells| {
        if let [Cell::Text(name), ..] = cells {
            fault = fault.take().or_else(|| check_xml_name(name).err());
        }
    });
    fault.map_or(Ok(()), |fault| Err(io::Error::new(io::ErrorKind::InvalidData, fault)))
}

/// # Errors
/// If the name holds a control character that XML cannot carry.
pub fn check_xml_name(name: &str) -> Result<(), String> {
    let is_forbidden = |c: char| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    if !name.contains(is_forbidden) {
        return Ok(());
    }
    let name = crate::error::quoted(name);
    Err(format!(
        "XML cannot carry the control character in the name {name}; export Parquet instead"
    ))
}

fn type_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Text => "string",
        Kind::Integer => "long",
        Kind::Real => "double",
    }
}

fn push_attributes(text: &mut String, attributes: &[(&str, Cell<'_>)]) {
    for &(name, cell) in attributes {
        text.extend([" ", name, "=\""]);
        push_escaped(text, cell);
        text.push('"');
    }
}

fn push_escaped(text: &mut String, cell: Cell<'_>) {
    let Cell::Text(name) = cell else { return cell.push_number(text) };
    for c in quick_xml::escape::escape(name).chars() {
        match c {
            // A parser would turn these into spaces inside an attribute.
            '\t' | '\n' | '\r' => {
                text.extend(["&#", itoa::Buffer::new().format(u32::from(c)), ";"])
            }
            c => text.push(c),
        }
    }
}
