//! Which columns of a node table go with the roles.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use ttsr_eval::{association, is_beyond_chance};
use ttsr_graph::Graph;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::sort::ShortSort;

use super::fit::rounded_confidence;
use super::text::{listed, printable, score};
use crate::{Fit, Summary};

/// A column of numbers with more values than this is cut into this many bands of equally many nodes.
const MOST_NUMBERS: usize = 50;
const BANDS: usize = 5;
const COLUMNS_SHOWN: usize = 8;

/// How one column of the node table goes with the roles.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ColumnFit {
    /// Its header.
    pub name: String,
    /// Its adjusted mutual information with the roles, as a mean of the two sides. Chance gives 0.
    pub with_roles: f64,
    /// The same with the groups of the overview.
    pub with_groups: f64,
    /// Whether it goes with them better than in each of 999 shuffles.
    pub beyond_chance: bool,
}

/// A header, and a number for each node's value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Coded(String, Vec<Option<u32>>);

impl Coded {
    /// `None` if it has one value, or text that mostly differs, such as names.
    pub fn new(title: String, values: &[Option<&str>]) -> Option<Self> {
        let mut numbers: HashMap<&str, u32> = HashMap::new();
        let number = |value: &Option<_>| {
            let next = numbers.len() as u32;
            Some(*numbers.entry((*value)?).or_insert(next))
        };
        let codes: Vec<Option<u32>> = values.iter().map(number).collect();
        let repeats = mostly_repeat(numbers.len(), codes.iter().flatten().count());
        let banded = (numbers.len() > MOST_NUMBERS || !repeats).then(|| bands(values)).flatten();
        (numbers.len() > 1).then_some(Self(title, banded.or(repeats.then_some(codes))?))
    }
}

pub(crate) fn mostly_repeat(distinct: usize, values: usize) -> bool {
    values > 0 && 4 * distinct <= 3 * values
}

/// `None` unless most values are numbers. Any other, such as NA, counts as missing.
fn bands(values: &[Option<&str>]) -> Option<Vec<Option<u32>>> {
    let parse = |value: &Option<&str>| rank_of((*value)?);
    let mut sorted: Vec<f64> = values.iter().filter_map(parse).collect();
    sorted.sort_by(f64::total_cmp);
    let band = |number: f64| {
        let ends = sorted.partition_point(|&own| own < number)
            + sorted.partition_point(|&own| own <= number);
        (BANDS * ends / (2 * sorted.len())) as u32
    };
    (2 * sorted.len() > values.iter().flatten().count())
        .then(|| values.iter().map(|value| parse(value).map(band)).collect())
}

/// A number, with a point or a comma, or what orders a date that starts with its year.
fn rank_of(text: &str) -> Option<f64> {
    const DATE: &str = "0000-00-00";
    let date = text
        .get(..DATE.len())
        .filter(|date| date.replace(|c: char| c.is_ascii_digit(), "0") == DATE);
    let plain = date.map_or_else(|| text.replace(',', "."), |date| date.replace('-', ""));
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The closest first. With one role a side, there is nothing to go with.
pub(crate) fn judge(graph: &Graph, fit: &Fit, columns: &[Coded]) -> Vec<ColumnFit> {
    if columns.is_empty() || fit.roles().counts() == [1, 1] {
        return Vec::new();
    }
    let levels = [fit.roles(), &fit.overview()];
    let of_column = |Coded(name, values): &Coded| {
        let [with_roles, with_groups] =
            levels.map(|roles| rounded_confidence(association(graph, roles, values) as f32));
        let beyond_chance = is_beyond_chance(graph, &levels, values);
        ColumnFit { name: name.clone(), with_roles, with_groups, beyond_chance }
    };
    let whole = Vec::from_iter(columns.iter().filter(|own| own.1.len() >= graph.node_count()));
    let mut judged = whole.into_iter().map_in_parallel(of_column);
    judged.order_by(|a, b| b.with_roles.total_cmp(&a.with_roles));
    judged
}

pub(crate) fn describe_columns(summary: &Summary) -> Option<String> {
    let (related, others): (Vec<_>, Vec<_>) =
        summary.columns.iter().partition(|own| own.beyond_chance);
    let list = |columns: &[&ColumnFit], describe: &dyn Fn(&&ColumnFit) -> String| {
        (!columns.is_empty())
            .then(|| listed(columns.iter().map(describe).collect(), COLUMNS_SHOWN, ", "))
    };
    let related =
        list(&related, &|own| format!("{} ({})", printable(&own.name), score(own.with_roles)));
    let related = related.map(|names| {
        format!("Columns of the node table that go with the roles beyond chance, by adjusted mutual information: {names}.")
    });
    match (related, list(&others, &|own| printable(&own.name))) {
        (Some(related), Some(others)) => Some(format!("{related} Not clearly: {others}.")),
        (None, Some(others)) => Some(format!(
            "No column of the node table clearly goes with the roles; tried: {others}."
        )),
        (related, None) => related,
    }
}
