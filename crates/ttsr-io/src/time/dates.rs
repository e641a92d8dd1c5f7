//! The ways of writing a date. A whole column must follow one of them.

use chrono::format::{Item, Parsed, StrftimeItems, parse};
use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, Weekday};

use super::moment::Parts;
use super::zones::{Mark, Moment};
use crate::DateOrder;

/// A leap year, which stands in where the data have none.
const ANY_YEAR: i32 = 2000;
/// They follow the year, the month and the day in Chinese, Japanese and Korean.
const UNIT_SIGNS: &str = "年月日년월일";

/// Spellings that can share a column, since no cell could be read by two of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Family {
    YearFirst,
    MonthNames,
    /// Three numbers, of which the first has at most two digits.
    Ordered(DateOrder),
    Months,
    Weeks,
    Quarters,
    /// A month, a day and a time of day, as in a system's log.
    Yearless,
    ClockAlone,
}

impl Family {
    pub const ALL: [Self; 10] = [
        Self::YearFirst,
        Self::MonthNames,
        Self::Ordered(DateOrder::DayFirst),
        Self::Ordered(DateOrder::MonthFirst),
        Self::Ordered(DateOrder::YearFirst),
        Self::Months,
        Self::Weeks,
        Self::Quarters,
        Self::Yearless,
        Self::ClockAlone,
    ];

    /// A bar stands for whatever parts two words or numbers.
    fn forms(self) -> &'static [&'static str] {
        match self {
            Self::YearFirst => &["%Y|%m|%d", "%Y%m%d", "%Y|%B|%d"],
            Self::MonthNames => &["%d|%B|%Y", "%B|%d|%Y", "%d|%B|%y"],
            Self::Ordered(DateOrder::DayFirst) => &["%d|%m|%Y", "%d|%m|%y"],
            Self::Ordered(DateOrder::MonthFirst) => &["%m|%d|%Y", "%m|%d|%y"],
            Self::Ordered(DateOrder::YearFirst) => &["%y|%m|%d"],
            Self::Months => &["%Y|%m", "%m|%Y", "%B|%Y", "%Y|%B", "%Y|m|%m"],
            Self::Weeks => &["%G|w|%V", "%G|w|%V|%u", "w|%V|%G", "%G|week|%V", "week|%V|%G"],
            Self::Quarters => &["%Y|q|%q", "q|%q|%Y", "%q|q|%Y"],
            Self::Yearless => &["%B|%d"],
            Self::ClockAlone => &[""],
        }
    }

    /// The flag that chooses it.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Ordered(DateOrder::DayFirst) => "--date-order dmy",
            Self::Ordered(DateOrder::MonthFirst) => "--date-order mdy",
            Self::Ordered(DateOrder::YearFirst) => "--date-order ymd",
            _ => "--time-format",
        }
    }

    /// `order` is the user's choice.
    pub fn read(self, cell: &str, order: Option<DateOrder>) -> Option<Moment<'_>> {
        let parts = Parts::new(cell)?;
        let (words, weekday) = words(parts.date)?;
        let is_allowed = match self {
            // No country that writes points puts the month first.
            Self::Ordered(DateOrder::MonthFirst) if order.is_none() => !parts.date[0].contains('.'),
            Self::Ordered(DateOrder::YearFirst) if words.find('|') != Some(2) => false,
            Self::Ordered(own) => order.is_none_or(|order| order == own),
            Self::YearFirst => words.contains('|') || words.len() == "YYYYMMDD".len(),
            Self::Months | Self::Weeks | Self::Quarters => parts.clock.is_none(),
            Self::Yearless | Self::ClockAlone => parts.clock.is_some() && weekday.is_none(),
            Self::MonthNames => true,
        };
        let of_form = |form: &&str| {
            let mut parsed = Parsed::new();
            parse(&mut parsed, &words, StrftimeItems::new(form)).ok()?;
            date(parsed).filter(|date| date.year() >= 1000)
        };
        let date = is_allowed.then(|| self.forms().iter().find_map(of_form))??;
        let wall = date.and_time(parts.clock.unwrap_or(NaiveTime::MIN));
        weekday.is_none_or(|weekday| weekday == date.weekday()).then_some(())?;
        Some(Moment { wall, mark: parts.mark(wall)? })
    }
}

/// The words and numbers in lower case, with bars between them, and any weekday apart.
fn words(date: [&str; 2]) -> Option<(String, Option<Weekday>)> {
    let (mut joined, mut weekday) = (String::new(), None);
    for mut rest in date {
        while let Some(first) = rest.chars().next() {
            let is_like = |c: char| {
                if first.is_ascii_digit() { c.is_ascii_digit() } else { c.is_ascii_alphabetic() }
            };
            if !first.is_ascii_alphanumeric() {
                (" -/.,_".contains(first) || UNIT_SIGNS.contains(first)).then_some(())?;
                rest = &rest[first.len_utf8()..];
                continue;
            }
            let (word, after) = rest.split_at(rest.find(|c| !is_like(c)).unwrap_or(rest.len()));
            rest = after;
            if first.is_ascii_digit() {
                rest = ["st", "nd", "rd", "th"]
                    .iter()
                    .find_map(|ending| rest.strip_prefix(ending))
                    .unwrap_or(rest);
            } else if let (true, Ok(day)) = (joined.is_empty(), word.parse()) {
                weekday = Some(day);
                continue;
            }
            joined.extend((!joined.is_empty()).then_some('|'));
            joined.push_str(if word.eq_ignore_ascii_case("sept") { "sep" } else { word });
        }
    }
    joined.make_ascii_lowercase();
    Some((joined, weekday))
}

fn has_year(parsed: &Parsed) -> bool {
    [parsed.year(), parsed.year_mod_100(), parsed.isoyear(), parsed.isoyear_mod_100()]
        .iter()
        .any(Option::is_some)
}

/// The first day of what is named.
fn date(mut parsed: Parsed) -> Option<NaiveDate> {
    if !has_year(&parsed) {
        parsed.set_year(ANY_YEAR.into()).ok()?;
    }
    let weeks = [parsed.isoweek(), parsed.week_from_mon(), parsed.week_from_sun()];
    if weeks.iter().any(Option::is_some) {
        let first = if weeks[2].is_some() { Weekday::Sun } else { Weekday::Mon };
        parsed.set_weekday(parsed.weekday().unwrap_or(first)).ok()?;
    } else if parsed.ordinal().is_none() {
        let of_quarter = parsed.quarter().map(|quarter| 3 * quarter - 2);
        parsed.set_month(parsed.month().or(of_quarter).unwrap_or(1).into()).ok()?;
        parsed.set_day(parsed.day().unwrap_or(1).into()).ok()?;
    }
    parsed.to_naive_date().ok()
}

/// A format that the user gave, in the codes of strftime.
pub(super) struct GivenFormat<'f>(Vec<Item<'f>>);

impl<'f> GivenFormat<'f> {
    pub fn new(format: &'f str) -> Result<Self, &'static str> {
        if format.contains("%Z") {
            return Err(
                "--time-format cannot read a zone's name; write the name itself in place of %Z, and pass --timezone",
            );
        }
        let items = StrftimeItems::new(format).parse();
        items.map(Self).map_err(|_| "--time-format has a code that is not one of strftime, such as %Y, %m, %d, %H, %M or %z")
    }

    fn parsed(&self, cell: &str) -> Option<Parsed> {
        let mut parsed = Parsed::new();
        parse(&mut parsed, cell, self.0.iter()).ok().map(|()| parsed)
    }

    /// The family whose slices are named alike, as a cell shows.
    pub fn family(&self, cell: &str) -> Family {
        match self.parsed(cell) {
            Some(parsed) if !has_year(&parsed) && parsed.timestamp().is_none() => {
                if parsed.month().or(parsed.day()).is_some() {
                    Family::Yearless
                } else {
                    Family::ClockAlone
                }
            }
            _ => Family::YearFirst,
        }
    }

    pub fn read(&self, cell: &str) -> Option<Moment<'static>> {
        let mut parsed = self.parsed(cell)?;
        if parsed.timestamp().is_some() {
            return Some(Moment {
                wall: parsed.to_naive_datetime_with_offset(0).ok()?,
                mark: Mark::Utc,
            });
        }
        let mark = parsed.offset().map_or(Mark::Unmarked, Mark::Offset);
        if parsed.hour_mod_12().is_none() {
            parsed.set_hour(0).ok()?;
        }
        parsed.set_minute(parsed.minute().unwrap_or(0).into()).ok()?;
        let time = parsed.to_naive_time().ok()?;
        Some(Moment { wall: NaiveDateTime::new(date(parsed)?, time), mark })
    }
}
