//! Puts times on one clock: that of the user's zone, or of the data's own, or else UTC.

use chrono::{FixedOffset, NaiveDateTime, Offset, TimeDelta, TimeZone};
use chrono_tz::{OffsetName, TZ_VARIANTS, Tz};
use rayon::prelude::*;

use crate::error::{Parsed, Problem, quoted};

const HOUR: i32 = 3600;
/// Abbreviations that mean one thing, with their hours ahead of UTC. CST, IST and BST are not among them.
const ABBREVIATIONS: [(&str, i32); 20] = [
    ("EST", -5),
    ("EDT", -4),
    ("CDT", -5),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
    ("AKST", -9),
    ("AKDT", -8),
    ("HST", -10),
    ("WET", 0),
    ("WEST", 1),
    ("CET", 1),
    ("CEST", 2),
    ("EET", 2),
    ("EEST", 3),
    ("JST", 9),
    ("KST", 9),
    ("AEST", 10),
    ("AEDT", 11),
];
/// Every zone is tried on about so many times, and the first few that pass on all.
const TIMES_TRIED: usize = 2000;
const ZONES_CHECKED: usize = 3;

/// What a cell says of its zone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark<'c> {
    /// It has no time of day, so it stands in any zone.
    DateAlone,
    Unmarked,
    Utc,
    /// In seconds ahead of UTC.
    Offset(i32),
    Name(&'c str),
}

/// A time as a clock showed it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Moment<'c> {
    pub wall: NaiveDateTime,
    pub mark: Mark<'c>,
}

impl Moment<'_> {
    fn in_utc(&self) -> Option<NaiveDateTime> {
        let offset = match self.mark {
            Mark::DateAlone | Mark::Unmarked => return None,
            Mark::Utc => 0,
            Mark::Offset(seconds) => seconds,
            Mark::Name(name) => ABBREVIATIONS.iter().find(|known| known.0 == name)?.1 * HOUR,
        };
        self.wall.checked_sub_signed(TimeDelta::seconds(offset.into()))
    }
}

/// Of `+01:00`, `+0100`, `+01` or `+5:30`.
pub(super) fn offset_seconds(text: &str) -> Option<i32> {
    let digits = text.strip_prefix(['+', '-']).filter(|digits| digits.is_ascii())?;
    let (hours, minutes) = match (digits.split_once(':'), digits.len()) {
        (Some(parts), _) => parts,
        (None, 1 | 2) => (digits, "00"),
        (None, 4) => digits.split_at(2),
        _ => return None,
    };
    let number =
        |part: &str| part.parse::<u8>().ok().filter(|_| !part.starts_with('+')).map(i32::from);
    let hours = number(hours).filter(|&hours| hours < 24)?;
    let minutes = number(minutes).filter(|&own| own < 60 && minutes.len() == 2)?;
    Some((hours * HOUR + minutes * 60) * if text.starts_with('-') { -1 } else { 1 })
}

#[derive(Clone, Copy)]
pub(crate) enum Zone {
    Named(Tz),
    Fixed(FixedOffset),
}

impl Zone {
    pub const UTC: Self = Self::Named(Tz::UTC);

    /// A name of the IANA database in any case, or an offset.
    pub fn new(name: &str) -> Parsed<Self> {
        let named = TZ_VARIANTS.iter().find(|zone| zone.name().eq_ignore_ascii_case(name));
        let fixed =
            || FixedOffset::east_opt(offset_seconds(name.strip_prefix("UTC").unwrap_or(name))?);
        named.copied().map(Self::Named).or_else(|| fixed().map(Self::Fixed)).ok_or_else(|| {
            Problem::new(format!(
                "--timezone {} is no zone; write it like Europe/Paris, UTC or +05:30",
                quoted(name)
            ))
        })
    }

    pub fn offset_at(self, utc: NaiveDateTime) -> FixedOffset {
        match self {
            Self::Named(zone) => zone.offset_from_utc_datetime(&utc).fix(),
            Self::Fixed(offset) => offset,
        }
    }

    pub(super) fn wall(self, utc: NaiveDateTime) -> NaiveDateTime {
        utc.checked_add_offset(self.offset_at(utc)).unwrap_or(utc)
    }

    /// Whether a clock in this zone could have been written down so.
    fn explains(self, moment: &Moment<'_>) -> bool {
        match (moment.mark, self) {
            (Mark::DateAlone | Mark::Unmarked, _) => true,
            (Mark::Name(name), Self::Named(zone)) => {
                let offsets = zone.offset_from_local_datetime(&moment.wall);
                [offsets.earliest(), offsets.latest()]
                    .iter()
                    .flatten()
                    .any(|own| own.abbreviation() == Some(name))
            }
            _ => moment.in_utc().is_some_and(|utc| self.wall(utc) == moment.wall),
        }
    }
}

/// Returns what the user should be told of it.
pub(super) fn to_one_clock(moments: &mut [Moment<'_>], given: Option<&str>) -> Parsed<String> {
    let (zone, note) = match given {
        Some(name) => (Zone::new(name)?, format!(" in {name}")),
        None if has_one_zone(moments)? => {
            let is_local =
                |moment: &Moment<'_>| matches!(moment.mark, Mark::Offset(_) | Mark::Name(_));
            return Ok(
                if moments.iter().any(is_local) { " in their own zone" } else { "" }.to_owned()
            );
        }
        None => (
            Zone::UTC,
            " of several zones, moved to UTC unless --timezone names another,".to_owned(),
        ),
    };
    let move_one = |moment: &mut Moment<'_>| {
        let moved = if zone.explains(moment) {
            Some(moment.wall)
        } else {
            moment.in_utc().map(|utc| zone.wall(utc))
        };
        moment.wall = moved.unwrap_or(moment.wall);
        moved.is_none()
    };
    let is_unclear: Vec<bool> = moments.par_iter_mut().map(move_one).collect();
    match moments.iter().zip(is_unclear).find(|entry| entry.1) {
        Some((Moment { mark: Mark::Name(name), .. }, _)) => Err(Problem::new(format!(
            "the zone {} may mean several; pass --timezone with the place that uses it, such as Europe/London for BST, or write offsets such as +05:30",
            quoted(name)
        ))),
        _ => Ok(note),
    }
}

fn has_one_zone(moments: &[Moment<'_>]) -> Parsed<bool> {
    let marks = || moments.iter().map(|moment| moment.mark).filter(|&mark| mark != Mark::DateAlone);
    let first = marks().next();
    if marks().all(|mark| Some(mark) == first) {
        return Ok(true);
    }
    if marks().any(|mark| mark == Mark::Unmarked) {
        return Err(Problem::new(
            "some times have a zone and some have none; pass --timezone with the zone of those that have none",
        ));
    }
    let is_explained =
        |zone: Zone, step: usize| moments.iter().step_by(step).all(|moment| zone.explains(moment));
    let zones = TZ_VARIANTS.iter().map(|&zone| Zone::Named(zone));
    let likely = zones.filter(|&zone| is_explained(zone, moments.len().div_ceil(TIMES_TRIED)));
    // Whoever writes UTC does not mean London.
    Ok(!marks().any(|mark| mark == Mark::Utc)
        && likely.take(ZONES_CHECKED).any(|zone| is_explained(zone, 1)))
}
