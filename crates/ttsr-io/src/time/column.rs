//! Settles one format for a whole column of times.

use std::collections::HashMap;

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime};
use indexmap::IndexSet;
use rayon::prelude::*;

use super::centuries::settle_centuries;
use super::dates::{Family, GivenFormat};
use super::labels;
use super::numbers::{self, Numbers};
use super::spells::is_spell_list;
use super::stamps::Cells;
use super::zones::{Moment, Zone, to_one_clock};
use crate::ReadOptions;
use crate::error::{Problem, for_shell, quoted};

/// The word of `--time-format` for numbers as they stand.
const AS_NUMBERS: &str = "number";
/// Times that span more seconds than this are cut to whole seconds.
const SHORT_SPAN: f64 = 3600.0;
/// So many cells show which format most of a faulty column has.
const CELLS_TRIED: usize = 1000;
const LABELS_SHOWN: usize = 6;
/// Dates without separators that do not begin with a whole year.
const DIGITS_ALONE: [&str; 5] = ["%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%m%d%y"];

/// What the values of a column are.
#[derive(Clone, PartialEq)]
pub(super) enum Scale {
    Numbers,
    /// Seconds from 1970 on one clock, with the formats for a day and for a time.
    Calendar([&'static str; 2]),
    /// Places in this list.
    Labels(Vec<String>),
}

/// A value for each cell.
pub(super) struct Column {
    pub values: Vec<f64>,
    pub scale: Scale,
    /// What they were read as.
    pub written: String,
}

/// Why a column cannot be read.
pub(crate) struct Fault {
    pub problem: Problem,
    /// The cell at fault, if one is.
    pub cell: Option<String>,
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self { problem, cell: None }
    }
}

impl Fault {
    fn in_cell(cell: &str, message: String) -> Self {
        Self { problem: Problem::new(message), cell: Some(cell.to_owned()) }
    }

    fn two_ways(one: &str, other: &str) -> Self {
        let message = format!(
            "the times are written in two ways, as in {} and {}; write them one way, or leave some out with --where",
            quoted(one),
            quoted(other)
        );
        Self::in_cell(other, message)
    }
}

pub(super) fn seconds(time: NaiveDateTime) -> f64 {
    time.and_utc().timestamp() as f64 + f64::from(time.and_utc().timestamp_subsec_micros()) / 1e6
}

pub(super) fn calendar(seconds: f64) -> NaiveDateTime {
    DateTime::from_timestamp_micros((seconds * 1e6).round() as i64).unwrap_or_default().naive_utc()
}

fn number(cell: &str) -> Option<f64> {
    cell.parse::<f64>().ok().filter(|number| number.is_finite())
}

/// Whether a cell is plainly a time, and no mere number.
pub(crate) fn looks_like_a_time(cell: &str) -> bool {
    match number(cell) {
        Some(number) => numbers::packed(number).is_some(),
        None => {
            is_spell_list(cell)
                || labels::is_season(cell)
                || Family::ALL.iter().any(|family| family.read(cell, None).is_some())
        }
    }
}

/// There must be a cell.
pub(super) fn read(cells: &Cells, options: &ReadOptions) -> Result<Column, Fault> {
    let reader = Reader { cells, options };
    options.timezone.as_deref().map(Zone::new).transpose()?;
    match options.time_format.as_deref() {
        None => reader.by_guess(),
        Some(AS_NUMBERS) => reader.each(number, "is no number").map(plain),
        Some(format) if format.contains('%') => {
            let given = GivenFormat::new(format).map_err(Problem::new)?;
            let moments = reader.each(|cell| given.read(cell), "does not fit --time-format")?;
            match given.family(cells.get(0)) {
                family if format.contains("%y") => reader.of_dates(moments, family),
                family => reader.of_moments(moments, family, "dates"),
            }
        }
        Some(list) => reader.of_labels(&list.split(',').map(str::trim).collect::<Vec<_>>()),
    }
}

fn plain(values: Vec<f64>) -> Column {
    Column { values, scale: Scale::Numbers, written: "plain numbers".to_owned() }
}

struct Reader<'a> {
    cells: &'a Cells,
    options: &'a ReadOptions,
}

impl<'a> Reader<'a> {
    fn all<T: Send>(&self, read: impl Fn(&'a str) -> Option<T> + Sync) -> Option<Vec<T>> {
        read(self.cells.get(0))?;
        (0..self.cells.len()).into_par_iter().map(|at| read(self.cells.get(at))).collect()
    }

    fn each<T: Send>(
        &self,
        read: impl Fn(&'a str) -> Option<T> + Sync,
        fault: &str,
    ) -> Result<Vec<T>, Fault> {
        self.all(&read).ok_or_else(|| {
            let cell = self.cells.iter().find(|cell| read(cell).is_none()).unwrap_or_default();
            Fault::in_cell(cell, format!("the time {} {fault}", quoted(cell)))
        })
    }

    fn by_guess(&self) -> Result<Column, Fault> {
        let order = self.options.date_order;
        if let Some(values) = self.all(number).filter(|_| !self.are_months_with_points()) {
            return match numbers::settle(&values) {
                Numbers::Plain => {
                    self.doubt_about_digits().map_or(Ok(plain(values)), |doubt| Err(doubt.into()))
                }
                Numbers::Moments(moments, written) => {
                    self.of_moments(moments, Family::YearFirst, written)
                }
                Numbers::Mixed([one, other]) => {
                    Err(Fault::two_ways(self.cells.get(one), self.cells.get(other)))
                }
            };
        }
        let mut fitting = Vec::new();
        if !labels::are_two_year_spans(self.cells.iter()) {
            let read = |family: Family| Some((family, self.all(|cell| family.read(cell, order))?));
            fitting.extend(Family::ALL.into_iter().filter_map(read));
        }
        if let Some(question) = self.doubt_between(&fitting) {
            return Err(question.into());
        }
        if let Some((family, moments)) = fitting.into_iter().next() {
            return self.of_dates(moments, family);
        }
        let distinct = Vec::from_iter(self.cells.iter().collect::<IndexSet<&str>>());
        match labels::in_order(&distinct) {
            Some(labels) => self.of_labels(&labels),
            None => Err(self.fault(&distinct)),
        }
    }

    /// As `01.2024` and `2024.10`, which are no fractions.
    fn are_months_with_points(&self) -> bool {
        let is_month = |cell: &str| {
            matches!(cell.find('.'), Some(2 | 4))
                && (Family::Months.read(cell, None))
                    .is_some_and(|month| (1800..=2100).contains(&month.wall.year()))
        };
        self.cells.iter().all(is_month)
            && (self.cells.iter().all(|cell| cell.len() == "MM.YYYY".len())
                || self.cells.iter().any(|cell| cell.ends_with(".10")))
    }

    /// As plain numbers, dates such as `31122023` would be out of order.
    fn doubt_about_digits(&self) -> Option<Problem> {
        let fits = |format: &&str| {
            let is_date = |cell: &str| {
                let date = NaiveDate::parse_from_str(cell, format).ok()?;
                let digits = format.len() + 2 * format.matches("%Y").count();
                (cell.len() == digits && (1800..=2100).contains(&date.year())).then_some(())
            };
            self.all(is_date).is_some()
        };
        let formats = DIGITS_ALONE.into_iter().filter(fits);
        let flags: Vec<String> = formats.map(|format| format!("--time-format {format}")).collect();
        (!flags.is_empty()).then(|| {
            Problem::new(format!(
                "times such as {} may be dates or plain numbers; pass {}, or --time-format {AS_NUMBERS}",
                quoted(self.cells.get(0)),
                flags.join(" or ")
            ))
        })
    }

    fn of_dates(&self, mut moments: Vec<Moment<'_>>, family: Family) -> Result<Column, Fault> {
        let has_years = !matches!(family, Family::Yearless | Family::ClockAlone | Family::Weeks);
        let span = has_years.then(|| settle_centuries(self.cells, &mut moments)).flatten();
        let written = span.map(|[first, last]| format!("dates of the years {first} to {last}"));
        self.of_moments(moments, family, written.as_deref().unwrap_or("dates"))
    }

    fn doubt_between(&self, fitting: &[(Family, Vec<Moment<'_>>)]) -> Option<Problem> {
        let (first, others) = fitting.split_first()?;
        let (at, other) = others.iter().find_map(|(_, moments)| {
            moments.iter().enumerate().find(|&(at, moment)| *moment != first.1[at])
        })?;
        let flags: Vec<&str> = fitting.iter().map(|fit| fit.0.flag()).collect();
        Some(Problem::new(format!(
            "the date {} may be {} or {}, and no other date settles it; pass {}, or --time-format",
            quoted(self.cells.get(at)),
            first.1[at].wall.date(),
            other.wall.date(),
            flags.join(" or ")
        )))
    }

    /// Where no format fits all cells.
    fn fault(&self, distinct: &[&str]) -> Fault {
        let order = self.options.date_order;
        let fits = |way: Option<Family>, cell: &str| {
            way.map_or(number(cell).is_some(), |family| family.read(cell, order).is_some())
        };
        let ways = || Family::ALL.into_iter().map(Some).chain([None]).rev();
        let tried = || distinct.iter().copied().step_by(distinct.len().div_ceil(CELLS_TRIED));
        let usual =
            ways().max_by_key(|&way| tried().filter(|cell| fits(way, cell)).count()).flatten();
        let first_with = |fit: bool| distinct.iter().copied().find(|cell| fits(usual, cell) == fit);
        match (first_with(true), first_with(false)) {
            (Some(one), Some(other)) if ways().any(|way| fits(way, other)) => Fault::two_ways(one, other),
            (Some(_), Some(other)) => Fault::in_cell(other, format!(
                "the time {} is no number or date like the others; mend it, or leave such rows out with --where",
                quoted(other)
            )),
            _ => Problem::new(format!(
                "times such as {} are no number or date, and their order is unclear; pass --time-format with codes such as '%b-%y', or with all the labels in their order, as in --time-format {}",
                quoted(distinct[0]),
                for_shell(&distinct[..distinct.len().min(LABELS_SHOWN)].join(","))
            )).into(),
        }
    }

    fn of_moments(
        &self,
        mut moments: Vec<Moment<'_>>,
        family: Family,
        written: &str,
    ) -> Result<Column, Fault> {
        let zone = to_one_clock(&mut moments, self.options.timezone.as_deref())?;
        let has_month = |month: u32| moments.iter().any(|moment| moment.wall.month() == month);
        let (formats, written) = match family {
            Family::Yearless
                if has_month(1) && has_month(12) && self.options.time_format.is_none() =>
            {
                return Err(Problem::new("the dates have no year, and may run from December into January; add the year, or pass --time-format '%b %d %H:%M:%S' if all lie in one").into());
            }
            Family::Yearless => (["%m-%d", "%m-%d %H:%M:%S%.f"], "dates of one year"),
            Family::ClockAlone => (["%H:%M:%S%.f"; 2], "times of one day"),
            _ => (["%Y-%m-%d", "%Y-%m-%d %H:%M:%S%.f"], written),
        };
        let mut values: Vec<f64> = moments.iter().map(|moment| seconds(moment.wall)).collect();
        if values.iter().any(|value| (value - values[0]).abs() > SHORT_SPAN) {
            values.iter_mut().for_each(|value| *value = value.floor());
        }
        let order =
            if let Family::Ordered(order) = family { format!(" ({order})") } else { String::new() };
        Ok(Column {
            values,
            scale: Scale::Calendar(formats),
            written: format!("{written}{order}{zone}"),
        })
    }

    fn of_labels(&self, labels: &[&str]) -> Result<Column, Fault> {
        let places: HashMap<&str, f64> =
            labels.iter().enumerate().map(|(at, &label)| (label, at as f64)).collect();
        let values = self
            .each(|cell| places.get(cell).copied(), "is not among the labels of --time-format")?;
        let written =
            format!("labels from {} to {}", quoted(labels[0]), quoted(labels[labels.len() - 1]));
        Ok(Column {
            values,
            scale: Scale::Labels(labels.iter().map(|&label| label.to_owned()).collect()),
            written,
        })
    }
}
