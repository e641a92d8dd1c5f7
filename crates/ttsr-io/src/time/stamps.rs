//! Reads numbers and dates as times.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime};

use crate::DateOrder;
use crate::error::{Parsed, Problem, quoted};

const YEAR_FIRST: [&str; 3] = ["%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d"];
const WITH_MONTH_NAMES: [&str; 4] = ["%d %B %Y", "%d-%B-%Y", "%B %d, %Y", "%B %d %Y"];
const CLOCKS: [&str; 4] = ["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
/// A year of two digits below this lies after 2000.
const CENTURY_TURNS: i32 = 69;
const MONTHS: u32 = 12;
const DAY_SECONDS: f64 = 86_400.0;
/// The number that spreadsheets give to 1 January 1970, and one some eighty years on.
const SERIAL_DAYS: [f64; 2] = [25_569.0, 55_000.0];
/// Unix times from 1973 to 2286, in seconds.
const UNIX_SECONDS: [f64; 2] = [1e8, 1e10];

/// The first cell of each way of writing a time.
#[derive(Clone, Default)]
struct Seen {
    number: Option<String>,
    /// Dates whose order is not in question.
    plain: Option<String>,
    day_first: Option<String>,
    month_first: Option<String>,
    either: Option<String>,
    /// A time with an offset from UTC.
    zoned: Option<String>,
}

/// Times as they are read: numbers as they stand, and dates in Unix seconds. Until all are seen,
/// a date that could be either has its day first.
#[derive(Clone, Default)]
pub(crate) struct Stamps {
    pub values: Vec<f64>,
    order: Option<DateOrder>,
    seen: Seen,
}

/// What all times turned out to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Numbers,
    /// Unix seconds, from times that were written thus.
    Calendar(&'static str),
}

impl Stamps {
    pub fn new(order: Option<DateOrder>) -> Self {
        Self { order, ..Self::default() }
    }

    /// Returns its place among the values.
    pub fn push(&mut self, offset: usize, cell: &str) -> Parsed<u32> {
        let cell = cell.trim();
        let value = match cell.parse::<f64>().ok().filter(|number| number.is_finite()) {
            Some(number) => {
                self.seen.number.get_or_insert_with(|| quoted(cell));
                number
            }
            None => self.date_and_time(cell).ok_or_else(|| {
                let fault = if cell.is_empty() { "is missing".to_owned() } else { format!("{} is no number or date", quoted(cell)) };
                Problem::at(offset, format!("the time {fault}; write it like 2024-12-31 23:59, or leave such rows out with --where"))
            })?,
        };
        self.values.push(value);
        u32::try_from(self.values.len() - 1)
            .map_err(|_| Problem::new("there are too many rows with times"))
    }

    fn date_and_time(&mut self, cell: &str) -> Option<f64> {
        let weekday =
            cell.split_once(", ").filter(|parts| parts.0.chars().all(char::is_alphabetic));
        let (date, rest) = self.date(weekday.map_or(cell, |parts| parts.1))?;
        let year = match date.year() {
            short @ ..CENTURY_TURNS => short + 2000,
            short @ ..100 => short + 1900,
            year => year,
        };
        let rest = rest.trim_start_matches(['T', ' ', ',']);
        let clock = CLOCKS.iter().find_map(|form| NaiveTime::parse_and_remainder(rest, form).ok());
        let (time, zone) = clock.unwrap_or((NaiveTime::MIN, rest));
        let offset = offset_of(zone.trim())?;
        if offset != 0.0 {
            self.seen.zoned.get_or_insert_with(|| quoted(cell));
        }
        Some(seconds(date.with_year(year)?.and_time(time)) - offset)
    }

    fn date<'c>(&mut self, cell: &'c str) -> Option<(NaiveDate, &'c str)> {
        let digits = cell.bytes().take_while(u8::is_ascii_digit).count();
        let by = |forms: &[&str]| {
            forms.iter().find_map(|form| NaiveDate::parse_and_remainder(cell, form).ok())
        };
        let plain = match digits {
            4 => by(&YEAR_FIRST).or_else(|| Some((month_or_quarter(cell)?, ""))),
            _ => by(&WITH_MONTH_NAMES),
        };
        if plain.is_some() {
            self.seen.plain.get_or_insert_with(|| quoted(cell));
            return plain;
        }
        let (numbers, rest) = cell.split_at(cell.find([' ', 'T', ',']).unwrap_or(cell.len()));
        let parts = numbers.split(['/', '-', '.']).map(|part| part.parse::<u32>().ok());
        let [first, second, year @ ..10_000] = parts.collect::<Option<Vec<_>>>()?[..] else {
            return None;
        };
        // No country that writes points puts the month first.
        let order = self.order.or(numbers.contains('.').then_some(DateOrder::DayFirst));
        let (seen, [day, month]) = match order {
            Some(DateOrder::DayFirst) => (&mut self.seen.plain, [first, second]),
            Some(DateOrder::MonthFirst) => (&mut self.seen.plain, [second, first]),
            None if first > MONTHS => (&mut self.seen.day_first, [first, second]),
            None if second > MONTHS => (&mut self.seen.month_first, [second, first]),
            None => (&mut self.seen.either, [first, second]),
        };
        let date = NaiveDate::from_ymd_opt(year as i32, month, day)?;
        seen.get_or_insert_with(|| quoted(cell));
        Some((date, rest))
    }
}

/// `2024-05` or `2024-Q2`.
fn month_or_quarter(cell: &str) -> Option<NaiveDate> {
    let (year, rest) = cell.split_at(4);
    let rest = rest.trim_start_matches(['-', '/', ' ']);
    let month = match rest.strip_prefix('Q') {
        Some(quarter) => 3 * u32::from(quarter.parse::<u8>().ok()?.checked_sub(1)?) + 1,
        None => rest.trim_start_matches('M').parse().ok()?,
    };
    NaiveDate::from_ymd_opt(year.parse().ok()?, month, 1)
}

/// In seconds, of `+01:00` or `-0700 (PDT)`. A zone that is only named counts as none.
fn offset_of(zone: &str) -> Option<f64> {
    let zone = zone.split(' ').next().unwrap_or_default();
    if zone.len() <= 4 && zone.bytes().all(|byte| byte.is_ascii_uppercase()) {
        return Some(0.0);
    }
    let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
    let clock: u32 = format!("{digits:0<4}").parse().ok().filter(|_| digits.len() <= 4)?;
    Some(
        f64::from(clock / 100 * 3600 + clock % 100 * 60)
            * if zone.starts_with('-') { -1.0 } else { 1.0 },
    )
}

pub(super) fn seconds(time: NaiveDateTime) -> f64 {
    time.and_utc().timestamp() as f64
}

pub(super) fn calendar(seconds: f64) -> NaiveDateTime {
    DateTime::from_timestamp(seconds.floor() as i64, 0).unwrap_or_default().naive_utc()
}

/// Puts all values on one scale.
pub(super) fn settle(parts: &mut [&mut Stamps]) -> Parsed<Scale> {
    let first =
        |of: fn(&Seen) -> &Option<String>| parts.iter().find_map(|part| of(&part.seen).clone());
    let (number, plain, either) =
        (first(|seen| &seen.number), first(|seen| &seen.plain), first(|seen| &seen.either));
    let (day_first, month_first) = (first(|seen| &seen.day_first), first(|seen| &seen.month_first));
    let is_zoned = first(|seen| &seen.zoned).is_some();
    let any_date = [&plain, &either, &day_first, &month_first].into_iter().find_map(Option::as_ref);
    match (&number, any_date) {
        (Some(number), Some(date)) => return Err(mixed(number, date)),
        (_, None) => return Ok(settle_numbers(parts)),
        _ => {}
    }
    match (day_first, month_first, either) {
        (Some(one), Some(other), _) => return Err(mixed(&one, &other)),
        (None, Some(_), Some(_)) if plain.is_none() => map(parts, with_month_first),
        (None, _, Some(date)) => {
            return Err(Problem::new(format!(
                "the date {date} may have its day or its month first, and no other date settles it; pass --date-order dmy or --date-order mdy"
            )));
        }
        _ => {}
    }
    Ok(Scale::Calendar(if is_zoned { "dates, moved to UTC," } else { "dates" }))
}

fn mixed(one: &str, other: &str) -> Problem {
    Problem::new(format!(
        "the times are written in two ways, as in {one} and {other}; write them one way"
    ))
}

fn map(parts: &mut [&mut Stamps], new: impl Fn(f64) -> f64) {
    parts.iter_mut().flat_map(|part| &mut part.values).for_each(|value| *value = new(*value));
}

/// Swaps day and month where both could be a month.
fn with_month_first(value: f64) -> f64 {
    let time = calendar(value);
    NaiveDate::from_ymd_opt(time.year(), time.day(), time.month())
        .map_or(value, |date| seconds(date.and_time(time.time())))
}

/// `20240531` or `202405`.
fn packed_date(value: f64) -> Option<f64> {
    let digits = Some(value as u32).filter(|&whole| f64::from(whole) == value)?;
    let digits = if digits < 1_000_000 { 100 * digits + 1 } else { digits };
    let year = Some(digits / 10_000).filter(|year| (1800..=2100).contains(year))?;
    Some(seconds(NaiveDate::from_ymd_opt(year as i32, digits / 100 % 100, digits % 100)?.into()))
}

fn settle_numbers(parts: &mut [&mut Stamps]) -> Scale {
    let all = || parts.iter().flat_map(|part| &part.values).copied();
    let are_most = |holds: &dyn Fn(f64) -> bool| {
        2 * all().filter(|&value| holds(value)).count() > all().count()
    };
    let is_unix = |per_second: &f64| {
        are_most(&|value| (UNIX_SECONDS[0]..UNIX_SECONDS[1]).contains(&(value / per_second)))
    };
    if all().all(|value| packed_date(value).is_some()) {
        map(parts, |value| packed_date(value).unwrap_or(value));
        Scale::Calendar("dates")
    } else if let Some(per_second) = [1.0, 1e3, 1e6, 1e9].into_iter().find(is_unix) {
        map(parts, |value| (value / per_second).floor());
        Scale::Calendar("Unix times")
    } else if all().all(|value| (SERIAL_DAYS[0]..SERIAL_DAYS[1]).contains(&value)) {
        map(parts, |value| ((value - SERIAL_DAYS[0]) * DAY_SECONDS).round());
        Scale::Calendar("a spreadsheet's dates")
    } else {
        Scale::Numbers
    }
}
