use std::fmt::Write;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use crate::delimited::columns::{list, named_ends};
use crate::delimited::header::MAX_TITLE_ROWS;
use crate::delimited::records::Records;
use crate::error::{Parsed, Problem, quoted};
use crate::limits::unpacked_bytes;
use crate::source::too_much_unpacked;
use crate::write::csv::push_quoted;
use crate::{ReadOptions, Reading, Separator};

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;

/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

fn damaged(error: calamine::XlsxError) -> Problem {
    Problem::new(format!(
        "it cannot be read as an xlsx workbook ({error}); if it is another kind of zip file, unpack it first"
    ))
}

/// The sheet that was asked for, else the only one with cells, else the only one with edges.
pub(crate) fn as_csv(bytes: &[u8], options: &ReadOptions, reading: &mut Reading) -> Parsed<String> {
    let mut workbook: Workbook<'_> = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (names, limit) = (workbook.sheet_names(), unpacked_bytes(bytes.len()));
    if let Some(wanted) = &options.sheet {
        let name = names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
        let name = name.ok_or_else(|| {
            Problem::new(format!(
                "there is no sheet {}; the sheets are {}",
                quoted(wanted),
                list(&names)
            ))
        })?;
        return sheet_as_csv(&mut workbook, name, limit);
    }
    let mut sheets = Vec::new();
    for name in &names {
        sheets.push((name, sheet_as_csv(&mut workbook, name, limit)?));
    }
    sheets.retain(|sheet| !sheet.1.is_empty());
    if sheets.len() > 1 {
        let has_edge_header = |text: &str| {
            Records::new(text, 0, Separator::Byte(b','), true)
                .take(MAX_TITLE_ROWS)
                .flatten()
                .any(|row| named_ends(&row.fields, true).is_some())
        };
        sheets.retain(|(name, text)| name.eq_ignore_ascii_case("edges") || has_edge_header(text));
        let [(name, _)] = sheets[..] else {
            return Err(Problem::new(format!(
                "it is unclear which sheet holds the edges; pass --sheet with one of {}",
                list(&names)
            )));
        };
        reading.notes.push(format!("the sheet {} was read; --sheet picks another", quoted(name)));
    }
    Ok(sheets.pop().map(|sheet| sheet.1).unwrap_or_default())
}

/// Cell by cell, since a dense range would be as large as the sheet claims to be.
fn sheet_as_csv(workbook: &mut Workbook<'_>, name: &str, limit: usize) -> Parsed<String> {
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(String::new()),
        cells => cells.map_err(damaged)?,
    };
    let first_column = cells.dimensions().start.1;
    let (mut text, mut row, mut column) = (String::new(), 0, first_column);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (cell_row, cell_column) = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        if cell_row >= MAX_ROWS
            || cell_column >= MAX_COLUMNS
            || cell_row < row
            || cell_column < if cell_row == row { column } else { first_column }
        {
            return Err(Problem::new(format!(
                "the cells of the sheet {} are out of order or out of range",
                quoted(name)
            )));
        }
        if cell_row > row {
            text.extend((row..cell_row).map(|_| '\n'));
            column = first_column;
        }
        text.extend((column..cell_column).map(|_| ','));
        (row, column) = (cell_row, cell_column);
        match cell.get_value() {
            DataRef::Int(number) => _ = write!(text, "{number}"),
            DataRef::Float(number) => _ = write!(text, "{number}"),
            DataRef::SharedString(name) => push_quoted(&mut text, name.trim()),
            // Excel stores a date as a number, which must not pass for a weight.
            DataRef::DateTime(time) => _ = write!(text, "date {}", time.as_f64()),
            other => push_quoted(&mut text, calamine::Data::from(other.clone()).to_string().trim()),
        }
        if text.len() > limit {
            return Err(too_much_unpacked());
        }
    }
    Ok(text)
}
