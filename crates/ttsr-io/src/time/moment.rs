//! Takes a cell apart into its date, its time of day and its zone. Nothing may be left over.

use chrono::{NaiveTime, Offset, TimeZone, Timelike};
use chrono_tz::Tz;

use super::zones::{Mark, offset_seconds};

const CLOCKS: [&str; 6] =
    ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M", "%H%M%S%.f", "%H%M"];
/// What may stand before a time of day.
const BEFORE_CLOCK: [char; 7] = [' ', 'T', 't', ':', ',', '_', '\u{65e5}'];
const LONGEST_ABBREVIATION: usize = 5;

pub(super) struct Parts<'c> {
    /// What stands before the time of day, and any year after it.
    pub date: [&'c str; 2],
    pub clock: Option<NaiveTime>,
    zone: &'c str,
}

impl<'c> Parts<'c> {
    pub fn new(cell: &'c str) -> Option<Self> {
        let cell = cell.strip_prefix('[').and_then(|inner| inner.strip_suffix(']')).unwrap_or(cell);
        let Some(start) = clock_start(cell) else {
            return Some(Self { date: [cell, ""], clock: None, zone: "" });
        };
        let (clock, rest) = clock(&cell[start..])?;
        let date = cell[..start].trim_end_matches([' ', ':', ',', '_']);
        let date =
            [" at", "T", "t"].iter().find_map(|link| without_link(date, link)).unwrap_or(date);
        let is_year =
            |word: &str| word.len() == 4 && word.bytes().all(|byte| byte.is_ascii_digit());
        let (zone, year) =
            rest.rsplit_once(' ').filter(|parts| is_year(parts.1)).unwrap_or((rest, ""));
        Some(Self { date: [date, year], clock: Some(clock), zone: zone.trim() })
    }

    /// `wall` is the time that the other parts give.
    pub fn mark(&self, wall: chrono::NaiveDateTime) -> Option<Mark<'c>> {
        let zone = self.zone;
        if zone.is_empty() {
            return Some(if self.clock.is_some() { Mark::Unmarked } else { Mark::DateAlone });
        }
        if ["Z", "z", "UT", "UTC", "GMT"].contains(&zone) {
            return Some(Mark::Utc);
        }
        // A name after an offset only says the same again, as in `-0700 (PDT)` or `+01:00[Europe/Paris]`.
        let numeric =
            ["UTC", "GMT"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
        let (offset, name) =
            numeric.split_at(numeric.find([' ', '[', '(']).unwrap_or(numeric.len()));
        let name = name.trim_start();
        let is_name = name.is_empty()
            || is_abbreviation(name)
            || name.starts_with(['[', '(']) && name.ends_with([']', ')']);
        if let Some(seconds) = offset_seconds(offset).filter(|_| is_name) {
            return Some(Mark::Offset(seconds));
        }
        if is_abbreviation(zone) {
            return Some(Mark::Name(zone));
        }
        let offset = zone.parse::<Tz>().ok()?.offset_from_local_datetime(&wall).earliest()?;
        Some(Mark::Offset(offset.fix().local_minus_utc()))
    }
}

/// The last letter of "Oct" links nothing.
fn without_link<'d>(date: &'d str, link: &str) -> Option<&'d str> {
    date.strip_suffix(link).filter(|rest| link.len() > 1 || !rest.ends_with(char::is_alphabetic))
}

fn is_abbreviation(word: &str) -> bool {
    (2..=LONGEST_ABBREVIATION).contains(&word.len())
        && word.bytes().all(|byte| byte.is_ascii_uppercase())
        && !["AM", "PM"].contains(&word)
}

/// Of `10:20`, or of ISO 8601's `T1020`.
fn clock_start(cell: &str) -> Option<usize> {
    let is_digit = |c: char| c.is_ascii_digit();
    let with_colon = cell.match_indices(':').find_map(|(colon, _)| {
        let before = cell[..colon].trim_end_matches(is_digit);
        let is_set_off = before.is_empty() || before.ends_with(BEFORE_CLOCK);
        ((1..=2).contains(&(colon - before.len())) && is_set_off).then_some(before.len())
    });
    let after_t = || {
        let mut marks = cell.match_indices('T').map(|(at, _)| at);
        marks.find(|&at| cell[..at].ends_with(is_digit) && cell[at + 1..].starts_with(is_digit))
    };
    with_colon.or_else(|| Some(after_t()? + 1))
}

/// Also gives the rest of the text.
fn clock(text: &str) -> Option<(NaiveTime, &str)> {
    let (time, rest) =
        CLOCKS.iter().find_map(|form| NaiveTime::parse_and_remainder(text, form).ok())?;
    // Java's logs and ISO 8601 allow a decimal comma.
    let Some(fraction) = rest.strip_prefix(',') else { return Some((time, rest)) };
    let rest = fraction.trim_start_matches(|c: char| c.is_ascii_digit());
    let share: f64 = format!("0.{}", &fraction[..fraction.len() - rest.len()]).parse().ok()?;
    Some((time.with_nanosecond((share * 1e9) as u32)?, rest))
}
