//! Numbers as people write them.

use super::cells::{split, unquoted};
use super::dates::is_date;
use crate::Decimal;

const GROUP_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];

/// Reads a number. Without a `decimal` mark, only the plain form of programming languages.
#[inline]
pub(crate) fn parse(text: &str, decimal: Option<Decimal>) -> Option<f64> {
    match (text.as_bytes(), decimal) {
        (&[digit @ b'0'..=b'9'], _) => Some(f64::from(digit - b'0')),
        (_, None) => text.parse().ok(),
        (_, Some(decimal)) => parse_grouped(text, decimal),
    }
}

fn parse_grouped(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Comma { (',', '.') } else { ('.', ',') };
    let text = text.trim();
    let (whole, fraction) =
        text.split_once(mark).map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split(|c| c == other || GROUP_MARKS.contains(&c)).collect();
    let first = groups[0].trim_start_matches(['-', '+']);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let well_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group));
    if groups.len() > 1 && !well_grouped {
        return None;
    }
    match fraction {
        Some(fraction) => format!("{}.{fraction}", groups.concat()).parse().ok(),
        None => groups.concat().parse().ok(),
    }
}

/// Whether the text is a number under either decimal mark.
pub(crate) fn is_numeric(text: &str) -> bool {
    let could_be = text.bytes().next().is_some_and(|byte| b"0123456789+-.,".contains(&byte));
    let is_special = ["nan", "inf", "infinity"].iter().any(|word| text.eq_ignore_ascii_case(word));
    is_special
        || could_be
            && [None, Some(Decimal::Point), Some(Decimal::Comma)]
                .into_iter()
                .any(|decimal| parse(text, decimal).is_some())
}

/// Whether it is a number with a currency, a unit or a bound, such as `$1,200`, `5 kg`, `12%` or `<5`.
pub(crate) fn is_amount(text: &str) -> bool {
    let is_sign = |c: char| "$€£¥₹<>≤≥~% ".contains(c);
    let bare = text.trim_matches(is_sign);
    let (number, unit) = bare.rsplit_once(' ').unwrap_or((bare, ""));
    is_numeric(bare)
        || is_numeric(number)
            && unit.len() <= 4
            && unit.chars().all(char::is_alphabetic)
            && !is_date(text)
}

/// The keys of a Python dictionary.
pub(crate) fn dictionary_keys(dictionary: &str) -> Vec<&str> {
    let inside =
        dictionary.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or_default();
    split(inside, ',')
        .into_iter()
        .filter_map(|entry| Some(unquoted(entry.split_once(':')?.0.trim())))
        .collect()
}

/// The value under `key` in a Python dictionary such as `{'weight': np.float64(2.5)}`.
pub(crate) fn dictionary_value<'t>(dictionary: &'t str, key: &str) -> Option<&'t str> {
    let mut found =
        dictionary.match_indices(key).filter(|(at, _)| dictionary[..*at].ends_with(['\'', '"']));
    let value = found.find_map(|(at, _)| {
        dictionary[at + key.len()..].strip_prefix(['\'', '"'])?.trim_start().strip_prefix(':')
    })?;
    let value = value.split([',', '}']).next()?.trim();
    let inside =
        value.strip_suffix(')').and_then(|call| call.split_once('(')).map_or(value, |call| call.1);
    Some(inside.trim_matches(['\'', '"']))
}

/// Which way of writing a time the number fits: a year, a `YYYYMMDD` date, or Unix time from
/// 1980 to 2100 in seconds, milliseconds, microseconds or nanoseconds.
pub(crate) fn time_kind(value: f64) -> Option<usize> {
    let whole = value.fract() == 0.0;
    let (year, month, day) =
        ((value / 1e4).floor(), (value / 100.0).floor() % 100.0, value % 100.0);
    if whole && (1800.0..=2100.0).contains(&value) {
        Some(0)
    } else if whole
        && (1800.0..=2100.0).contains(&year)
        && (1.0..=12.0).contains(&month)
        && (1.0..=31.0).contains(&day)
    {
        Some(1)
    } else {
        // A round number such as 2e9 is an amount.
        let is_time = |seconds: f64| (3.15e8..4.11e9).contains(&seconds) && seconds % 1e6 != 0.0;
        [1.0, 1e3, 1e6, 1e9]
            .iter()
            .position(|per_second| is_time(value / per_second))
            .map(|unit| unit + 2)
    }
}

/// The whole number that R has written like `1e+05` or `1.2e+07`.
pub(crate) fn scientific_id(text: &str) -> Option<u64> {
    /// Beyond this, R's digits may have been rounded.
    const EXACT_BELOW: f64 = 1e15;
    let (_, power) = text.split_once("e+")?;
    let number = text.parse::<f64>().ok().filter(|_| power.len() == 2)?;
    (number.fract() == 0.0 && (0.0..EXACT_BELOW).contains(&number)).then_some(number as u64)
}
