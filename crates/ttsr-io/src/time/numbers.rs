//! Times that are numbers: packed dates, Unix times, a spreadsheet's days, or just numbers.

use chrono::{DateTime, NaiveDate, NaiveDateTime};

use super::zones::{Mark, Moment};

const DAY_SECONDS: f64 = 86_400.0;
/// The number that spreadsheets give to 1 January 1970, and one some eighty years on.
const SERIAL_DAYS: [f64; 2] = [25_569.0, 55_000.0];
/// Unix times from 1973 to 2286, in seconds.
const UNIX_SECONDS: [f64; 2] = [1e8, 1e10];
const UNIX_UNITS: [f64; 4] = [1.0, 1e3, 1e6, 1e9];

/// What a column of numbers turned out to be.
pub(super) enum Numbers {
    Plain,
    /// With the way that they were written.
    Moments(Vec<Moment<'static>>, &'static str),
    /// The places of two Unix times in different units.
    Mixed([usize; 2]),
}

/// `202405`, `20240531`, and so on down to the second.
pub(super) fn packed(value: f64) -> Option<NaiveDateTime> {
    let digits = Some(value as u64).filter(|&whole| whole as f64 == value && whole > 0)?;
    let whole = match digits.ilog10() + 1 {
        6 => (100 * digits + 1) * 1_000_000,
        length @ (8 | 10 | 12 | 14) => digits * 10u64.pow(14 - length),
        _ => return None,
    };
    let part = |from_right: u32| (whole / 100u64.pow(from_right) % 100) as u32;
    let year = Some(whole / 100u64.pow(5)).filter(|year| (1800..=2100).contains(year))?;
    NaiveDate::from_ymd_opt(year as i32, part(4), part(3))?.and_hms_opt(part(2), part(1), part(0))
}

fn from_epoch(seconds: f64) -> Option<NaiveDateTime> {
    let micros = (seconds * 1e6).round() as i64;
    DateTime::from_timestamp_micros(micros).map(|time| time.naive_utc())
}

fn unix_unit(value: f64) -> Option<f64> {
    UNIX_UNITS.into_iter().find(|unit| (UNIX_SECONDS[0]..UNIX_SECONDS[1]).contains(&(value / unit)))
}

pub(super) fn settle(values: &[f64]) -> Numbers {
    let as_moments = |mark: Mark<'static>, written, wall: &dyn Fn(f64) -> Option<NaiveDateTime>| {
        let moments = values.iter().map(|&value| Some(Moment { wall: wall(value)?, mark }));
        moments.collect::<Option<_>>().map(|moments| Numbers::Moments(moments, written))
    };
    if let Some(dates) = as_moments(Mark::Unmarked, "dates", &packed) {
        return dates;
    }
    let units =
        || values.iter().enumerate().filter_map(|(at, &value)| Some((at, unix_unit(value)?)));
    if let Some((first, unit)) = units().next().filter(|_| 2 * units().count() > values.len()) {
        return match units().find(|other| other.1 != unit) {
            Some((other, _)) => Numbers::Mixed([first, other]),
            None => as_moments(Mark::Utc, "Unix times", &|value| from_epoch(value / unit))
                .unwrap_or(Numbers::Plain),
        };
    }
    let of_serial = |value: f64| {
        (SERIAL_DAYS[0]..SERIAL_DAYS[1])
            .contains(&value)
            .then(|| from_epoch(((value - SERIAL_DAYS[0]) * DAY_SECONDS).round()))?
    };
    as_moments(Mark::Unmarked, "a spreadsheet's dates", &of_serial).unwrap_or(Numbers::Plain)
}
