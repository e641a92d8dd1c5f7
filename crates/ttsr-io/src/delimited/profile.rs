//! What a column's values look like, in a sample of the rows.

use std::collections::{HashMap, HashSet};

use super::dates::is_date;
use super::numbers::{is_numeric, parse, time_kind};
use super::records::Record;
use super::words::marker;

/// A column is of the nature of this share of its values.
const MOST: f64 = 0.9;
/// A handful has at most this many words, each used this many times on average.
const HANDFUL: usize = 12;
const USES_IN_A_HANDFUL: usize = 3;
/// From this many values, it says something that two columns span the same numbers.
const MANY: usize = 200;
/// The kinship of two such columns, in a network too large for a sample to meet a node twice.
pub(super) const KIN: f64 = 0.3;
/// Fewer rows than this show no pattern.
const TELLING_ROWS: usize = 10;
/// In a column of counts, at least this share has the least value.
const SHARE_OF_THE_LEAST: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Nature {
    Empty,
    Text,
    Whole,
    /// Whole numbers that could all be years or Unix times.
    Clock,
    Fraction,
    Date,
}

pub(super) struct Profile<'s> {
    /// One for each row; empty where it is missing.
    pub values: Vec<&'s str>,
    pub nature: Nature,
    distinct: HashSet<&'s str>,
    filled: usize,
    /// Rising.
    numbers: Vec<f64>,
}

impl<'s> Profile<'s> {
    pub fn new(rows: &[&'s Record<'_>], column: usize) -> Self {
        let values: Vec<&str> = rows
            .iter()
            .map(|row| {
                Some(row.field(column)).filter(|cell| marker(cell).is_none()).unwrap_or_default()
            })
            .collect();
        let filled: Vec<&str> = values.iter().copied().filter(|value| !value.is_empty()).collect();
        let mut numbers: Vec<f64> = filled.iter().filter_map(|value| parse(value, None)).collect();
        numbers.sort_by(f64::total_cmp);
        Self {
            values,
            nature: nature(&filled, &numbers),
            filled: filled.len(),
            distinct: filled.into_iter().collect(),
            numbers,
        }
    }

    pub fn distinct(&self) -> usize {
        self.distinct.len()
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.nature, Nature::Whole | Nature::Clock | Nature::Fraction)
    }

    pub fn is_whole(&self) -> bool {
        matches!(self.nature, Nature::Whole | Nature::Clock)
    }

    pub fn could_be_unix_times(&self) -> bool {
        self.numbers.iter().all(|&number| time_kind(number).is_some())
    }

    pub fn is_mostly_blank(&self) -> bool {
        2 * self.filled < self.values.len()
    }

    /// Its largest number.
    pub fn reach(&self) -> f64 {
        self.numbers.last().copied().unwrap_or(0.0)
    }

    /// Whether no value recurs, as in the ids of rows.
    pub fn is_unique(&self) -> bool {
        self.distinct() == self.filled
    }

    /// Whether it has one value, or a handful of words such as those for relations.
    pub fn is_a_handful(&self) -> bool {
        let few = if self.nature == Nature::Text { HANDFUL } else { 1 };
        self.distinct() <= few && self.distinct() * USES_IN_A_HANDFUL <= self.filled
    }

    /// Whether it only says yes or no.
    pub fn is_flag(&self) -> bool {
        const ANSWERS: [&str; 10] = ["0", "1", "t", "f", "y", "n", "true", "false", "yes", "no"];
        let is_answer =
            |value: &&str| ANSWERS.iter().any(|answer| answer.eq_ignore_ascii_case(value));
        self.distinct() <= 2
            && self.filled >= 2 * USES_IN_A_HANDFUL
            && self.distinct.iter().all(is_answer)
    }

    /// Whether it holds amounts that differ from edge to edge, and no ids, times or facts about
    /// what another column has `named`.
    pub fn is_like_weights(&self, named: &[Self]) -> bool {
        let is_whole = self.nature == Nature::Whole;
        // Ids count up without large gaps, while amounts that never recur lie far apart.
        let are_ids = is_whole
            && self.filled >= TELLING_ROWS
            && self.is_unique()
            && (self.reach() - self.numbers[0] < self.reach() / 2.0
                || self.reach() < (2 * self.filled) as f64
                || self.values.is_sorted_by_key(|value| parse(value, None)));
        let is_id_of = |other: &Self| {
            other.filled - other.distinct() >= TELLING_ROWS && self.follows_from(other)
        };
        (is_whole || self.nature == Nature::Fraction)
            && self.distinct() > 1
            && !self.is_flag()
            && !are_ids
            && !named.iter().any(is_id_of)
    }

    /// Whether its numbers nearly follow the other column's, row by row.
    pub fn rises_with(&self, other: &Self) -> bool {
        let numbers = |(own, other): (&&str, &&str)| parse(own, None).zip(parse(other, None));
        let rows: Vec<(f64, f64)> =
            self.values.iter().zip(&other.values).filter_map(numbers).collect();
        let mean =
            |of: &dyn Fn(&(f64, f64)) -> f64| rows.iter().map(of).sum::<f64>() / rows.len() as f64;
        let (x, y) = (mean(&|row| row.0), mean(&|row| row.1));
        let spread = (mean(&|row| (row.0 - x).powi(2)) * mean(&|row| (row.1 - y).powi(2))).sqrt();
        rows.len() >= TELLING_ROWS && mean(&|row| (row.0 - x) * (row.1 - y)) > MOST * spread
    }

    /// Whether it is mostly ones and other small numbers.
    pub fn is_like_counts(&self) -> bool {
        let least = self.numbers.iter().take_while(|&&number| number == self.numbers[0]).count();
        self.numbers.first().is_some_and(|&least| least <= 1.0)
            && least as f64 > SHARE_OF_THE_LEAST * self.filled as f64
    }

    /// The share of its rows whose value the other column has too.
    pub fn share_in(&self, other: &Self) -> f64 {
        self.values.iter().filter(|value| other.distinct.contains(*value)).count() as f64
            / self.filled.max(1) as f64
    }

    /// Of the values of the column that has fewer, the share that the other has too.
    pub fn overlap(&self, other: &Self) -> f64 {
        self.common(other) / self.distinct().min(other.distinct()).max(1) as f64
    }

    /// From 0 to 1, how much two columns look drawn from one set. Small numbers overlap by chance,
    /// so this goes by the column that has more values.
    pub fn kinship(&self, other: &Self) -> f64 {
        let shared = self.common(other) / self.distinct().max(other.distinct()).max(1) as f64;
        if self.spans_like(other) { shared.max(KIN) } else { shared }
    }

    fn common(&self, other: &Self) -> f64 {
        self.distinct.intersection(&other.distinct).count() as f64
    }

    fn spans_like(&self, other: &Self) -> bool {
        let span = |numbers: &[f64]| [numbers[numbers.len() / 10], numbers[numbers.len() * 9 / 10]];
        if [self, other].iter().any(|column| {
            column.numbers.len() < MANY
                || column.distinct() < MANY
                || column.nature == Nature::Fraction
        }) {
            return false;
        }
        let ([low, high], [other_low, other_high]) = (span(&self.numbers), span(&other.numbers));
        2.0 * (high.min(other_high) - low.max(other_low))
            > high.max(other_high) - low.min(other_low)
    }

    /// Whether in every row its number is no larger than the other column's.
    pub fn never_exceeds(&self, other: &Self) -> bool {
        let numbers = self
            .values
            .iter()
            .zip(&other.values)
            .filter_map(|(own, other)| parse(own, None).zip(parse(other, None)));
        self.is_numeric()
            && other.is_numeric()
            && numbers.into_iter().all(|(own, other)| own <= other)
    }

    /// Whether the other column's value nearly always gives this one's, as a town gives its country.
    pub fn follows_from(&self, other: &Self) -> bool {
        let mut given = HashMap::new();
        let pairs = other
            .values
            .iter()
            .zip(&self.values)
            .filter(|pair| !pair.0.is_empty() && !pair.1.is_empty());
        let misfits = pairs.filter(|&(key, own)| *given.entry(key).or_insert(own) != own).count();
        misfits as f64 <= (1.0 - MOST) * (other.filled - other.distinct()) as f64
    }
}

fn nature(filled: &[&str], numbers: &[f64]) -> Nature {
    let are_most = |count: usize| count as f64 >= MOST * filled.len() as f64;
    let count = |holds: fn(&str) -> bool| filled.iter().filter(|value| holds(value)).count();
    let whole = numbers.iter().filter(|number| number.fract() == 0.0).count();
    if filled.is_empty() {
        Nature::Empty
    } else if are_most(count(is_date)) {
        Nature::Date
    } else if !are_most(count(is_numeric)) {
        Nature::Text
    } else if !are_most(whole) {
        Nature::Fraction
    } else if are_most(numbers.iter().filter_map(|&number| time_kind(number)).count()) {
        Nature::Clock
    } else {
        Nature::Whole
    }
}
