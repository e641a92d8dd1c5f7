//! Where the ids of two modes clash: which mode a table of nodes is about.

use std::collections::HashSet;

use ttsr_graph::{Network, Side};

use crate::delimited::names::share_a_word;
use crate::delimited::records::Record;
use crate::error::{Parsed, Problem};
use crate::modes::marked;

/// The overlap with one side must be this many times that with the other.
const LEAD: f64 = 1.2;

/// `None` where it makes no difference. `ends` say where the sources and the targets were found.
pub(crate) fn mode_of(
    network: &Network,
    ends: &[Option<String>; 2],
    records: &[&Record<'_>],
    width: usize,
) -> Parsed<Option<Side>> {
    if !network.names().next().is_some_and(|name| name.starts_with(&marked(Side::Sender, ""))) {
        return Ok(None);
    }
    let best = |side: Side| {
        (0..width).map(|column| overlap(network, side, records, column)).fold(0.0, f64::max)
    };
    let is_named = |side: Side| {
        let name = ends[side].as_deref().and_then(|place| place.split('"').nth(1));
        let (Some(name), Some(header)) = (name, records.first()) else { return false };
        (0..width).any(|column| {
            share_a_word(name, header.field(column))
                && overlap(network, side, records, column) > 0.0
        })
    };
    match (Side::BOTH.map(is_named), Side::BOTH.map(best)) {
        (_, [0.0, 0.0]) => Ok(None),
        ([true, false], _) => Ok(Some(Side::Sender)),
        ([false, true], _) => Ok(Some(Side::Receiver)),
        (_, [senders, receivers]) if senders > LEAD * receivers => Ok(Some(Side::Sender)),
        (_, [senders, receivers]) if receivers > LEAD * senders => Ok(Some(Side::Receiver)),
        _ => Err(Problem::new(
            "its ids may be those of the sources or of the targets; write them as source:ID or target:ID",
        )),
    }
}

/// The Jaccard index of a column's values and a side's ids.
fn overlap(network: &Network, side: Side, records: &[&Record<'_>], column: usize) -> f64 {
    let named = records.iter().filter_map(|row| network.find(&marked(side, row.field(column))));
    let found = named.collect::<HashSet<_>>().len();
    found as f64 / (network.graph().side(side).active_count() + records.len() - found) as f64
}
