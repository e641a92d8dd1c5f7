//! A sheet of a workbook as comma-separated text.

use std::collections::{BTreeMap, HashSet};
use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, ExcelDateTime, Ods, Range, Reader, Xls, Xlsx};

use crate::delimited::header::MAX_TITLE_ROWS;
use crate::delimited::names::{directed_pairs, twins};
use crate::delimited::words::UNCALCULATED;
use crate::error::{Parsed, Problem, list, quoted};
use crate::memory::check_held;
use crate::packing::Wanted;
use crate::write::csv::push_quoted;
use crate::{Format, Reading};

enum Workbook<'b> {
    Xlsx(Box<Xlsx<Cursor<&'b [u8]>>>),
    /// The readers of the other formats give whole sheets, each with its merged cells.
    Whole(Vec<(String, Range<Data>, Vec<Dimensions>)>),
}

/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
const BYTES_PER_CELL: usize = 32;

#[derive(Clone)]
struct Cell {
    column: u32,
    text: String,
    is_number: bool,
}

/// The rows that have cells. A dense range would be as large as the sheet claims to be.
struct Sheet(BTreeMap<u32, Vec<Cell>>);

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!(
        "it cannot be read as a workbook ({error}); if it has a password or is no spreadsheet, save the edges as CSV"
    ))
}

impl<'b> Workbook<'b> {
    fn open(bytes: &'b [u8], format: Format) -> Parsed<Self> {
        let bytes = Cursor::new(bytes);
        Ok(match format {
            Format::Xls => {
                let mut book = Xls::new(bytes).map_err(damaged)?;
                let sheets = book.worksheets().into_iter().map(|(name, cells)| {
                    let merged = book.merge_cells_by_sheet_name(&name).unwrap_or_default();
                    (name, cells, merged)
                });
                Self::Whole(sheets.collect())
            }
            Format::Ods => {
                let sheets = Ods::new(bytes).map_err(damaged)?.worksheets().into_iter();
                Self::Whole(sheets.map(|(name, cells)| (name, cells, Vec::new())).collect())
            }
            _ => Self::Xlsx(Xlsx::new(bytes).map_err(damaged)?.into()),
        })
    }

    fn sheet_names(&self) -> Vec<String> {
        match self {
            Self::Xlsx(book) => book.sheet_names(),
            Self::Whole(sheets) => sheets.iter().map(|sheet| sheet.0.clone()).collect(),
        }
    }

    fn merged(&mut self, name: &str) -> Parsed<Vec<Dimensions>> {
        match self {
            Self::Xlsx(book) => book.merge_cells_by_sheet_name(name).map_err(damaged),
            Self::Whole(sheets) => Ok(sheets
                .iter()
                .filter(|sheet| sheet.0 == name)
                .flat_map(|sheet| sheet.2.clone())
                .collect()),
        }
    }

    /// Row by row, each cell that has a value or a formula.
    fn each_cell(
        &mut self,
        name: &str,
        mut visit: impl FnMut((u32, u32), Data) -> Parsed<()>,
    ) -> Parsed<()> {
        let book = match self {
            Self::Xlsx(book) => book,
            Self::Whole(sheets) => {
                let Some((_, cells, _)) = sheets.iter().find(|sheet| sheet.0 == name) else {
                    return Ok(());
                };
                let (top, left) = cells.start().unwrap_or_default();
                return cells.used_cells().try_for_each(|(row, column, value)| {
                    visit((top + row as u32, left + column as u32), value.clone())
                });
            }
        };
        let mut cells = match book.worksheet_cells_reader(name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(()),
            cells => cells.map_err(damaged)?,
        };
        while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
            match cell.value {
                DataRef::Empty if cell.formula.is_some() => {
                    visit(cell.pos, Data::String(UNCALCULATED.to_owned()))?
                }
                DataRef::Empty => {}
                value => visit(cell.pos, value.into())?,
            }
        }
        Ok(())
    }
}

/// The sheet that was asked for, else the only one with cells, else the only one that has what is wanted.
pub(super) fn as_csv(
    (bytes, format): (&[u8], Format),
    asked: Option<&str>,
    wanted: Wanted,
    reading: &mut Reading,
) -> Parsed<String> {
    let mut workbook = Workbook::open(bytes, format)?;
    let names = workbook.sheet_names();
    let mut sheets = Vec::new();
    for name in names
        .iter()
        .filter(|name| asked.is_none_or(|asked| name.to_lowercase() == asked.to_lowercase()))
    {
        sheets.push((name, Sheet::read(&mut workbook, name)?));
    }
    if let (Some(asked), true) = (asked, sheets.is_empty()) {
        return Err(Problem::new(format!(
            "there is no sheet {}; the sheets are {}",
            quoted(asked),
            list(&names)
        )));
    }
    sheets.retain(|sheet| !sheet.1.0.is_empty());
    if sheets.len() > 1 {
        if sheets.iter().filter(|sheet| wanted.is_named(sheet.0)).count() == 1 {
            sheets.retain(|sheet| wanted.is_named(sheet.0));
        } else {
            sheets.retain(|sheet| sheet.1.names_ends() == (wanted == Wanted::Edges));
        }
        let [(name, _)] = sheets[..] else {
            let (noun, flag) = (wanted.noun(), wanted.flag());
            return Err(Problem::new(format!(
                "it is unclear which sheet holds the {noun}; pass {flag} with one of {}",
                list(&names)
            )));
        };
        reading.notes.push(format!("the sheet {} was read; --sheet picks another", quoted(name)));
    }
    let Some((name, mut sheet)) = sheets.pop() else { return Ok(String::new()) };
    sheet.fill_merged(&workbook.merged(name)?)?;
    reading.notes.extend(sheet.pad_ids());
    sheet.csv()
}

impl Sheet {
    fn read(workbook: &mut Workbook<'_>, name: &str) -> Parsed<Self> {
        let (mut sheet, mut size) = (Self(BTreeMap::new()), 0);
        workbook.each_cell(name, |(row, column), value| {
            let (text, is_number) = match &value {
                Data::Int(number) => (number.to_string(), true),
                Data::Float(number) => (number.to_string(), true),
                Data::DateTime(time) if time.is_duration() => (time.as_f64().to_string(), true),
                // Excel stores a date as a number, which must not pass for a weight.
                Data::DateTime(time) => (date(time), false),
                other => (other.to_string().trim().to_owned(), false),
            };
            let cells = sheet.0.entry(row).or_default();
            if row >= MAX_ROWS
                || column >= MAX_COLUMNS
                || cells.last().is_some_and(|last| last.column >= column)
            {
                return Err(Problem::new(format!(
                    "the cells of the sheet {} are out of order or out of range",
                    quoted(name)
                )));
            }
            size += BYTES_PER_CELL + text.len();
            check_held(size as f64)?;
            cells.push(Cell { column, text, is_number });
            Ok(())
        })?;
        Ok(sheet)
    }

    fn names_ends(&self) -> bool {
        self.0.values().take(MAX_TITLE_ROWS).any(|row| {
            let names: Vec<&str> = row.iter().map(|cell| cell.text.as_str()).collect();
            directed_pairs(&names).iter().any(|pair| pair.is_mirrored)
                || twins(&names).iter().any(|pair| names[pair[0]].len() > 3)
        })
    }

    /// A cell that is merged downwards stands for each of its rows.
    fn fill_merged(&mut self, regions: &[Dimensions]) -> Parsed<()> {
        let mut size = 0;
        for &Dimensions { start: (first, column), end: (last, _) } in
            regions.iter().filter(|region| region.end.0 > region.start.0)
        {
            let Some(top) = self
                .0
                .get(&first)
                .and_then(|row| row.iter().find(|cell| cell.column == column))
                .cloned()
            else {
                continue;
            };
            for (_, row) in self.0.range_mut(first + 1..=last) {
                size += BYTES_PER_CELL + top.text.len();
                check_held(size as f64)?;
                if let Err(place) = row.binary_search_by_key(&column, |cell| cell.column) {
                    row.insert(place, top.clone());
                }
            }
        }
        Ok(())
    }

    /// Excel shows the number 7 as 007 by a format, while other cells hold that id as text. This
    /// pads the numbers of such columns, and gives a note.
    fn pad_ids(&mut self) -> Option<String> {
        let is_whole = |cell: &Cell| {
            !cell.text.is_empty() && cell.text.bytes().all(|byte| byte.is_ascii_digit())
        };
        let cells = || self.0.values().flatten().filter(|cell| is_whole(cell));
        let padded: HashSet<String> = cells()
            .filter(|cell| !cell.is_number && cell.text.len() > 1 && cell.text.starts_with('0'))
            .map(|cell| cell.text.clone())
            .collect();
        let example = padded.iter().min()?;
        let pad = |cell: &Cell| format!("{:0>1$}", cell.text, example.len());
        let columns: HashSet<u32> = cells()
            .filter(|cell| cell.is_number && padded.contains(&pad(cell)))
            .map(|cell| cell.column)
            .collect();
        for cell in self
            .0
            .values_mut()
            .flatten()
            .filter(|cell| cell.is_number && is_whole(cell) && columns.contains(&cell.column))
        {
            cell.text = pad(cell);
        }
        (!columns.is_empty()).then(|| format!("numbers were padded with zeros to match ids such as {}, which the sheet holds as text", quoted(example)))
    }

    fn csv(&self) -> Parsed<String> {
        let first_column = self.0.values().map(|cells| cells[0].column).min().unwrap_or(0);
        let (mut text, mut row) = (String::new(), 0);
        for (&own, cells) in &self.0 {
            text.extend((std::mem::replace(&mut row, own)..own).map(|_| '\n'));
            let mut column = first_column;
            for cell in cells {
                text.extend(
                    (std::mem::replace(&mut column, cell.column)..cell.column).map(|_| ','),
                );
                if cell.is_number {
                    text.push_str(&cell.text)
                } else {
                    push_quoted(&mut text, &cell.text)
                }
            }
            check_held(text.len() as f64)?;
        }
        Ok(text)
    }
}

fn date(time: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
    let clock = if [hour, minute, second] == [0; 3] {
        String::new()
    } else {
        format!(" {hour:02}:{minute:02}:{second:02}")
    };
    format!("{year}-{month:02}-{day:02}{clock}")
}
