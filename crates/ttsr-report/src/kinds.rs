//! The tables of each kind of edge.

use serde::Serialize;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Hierarchy, Role, Row, Side};

use crate::Report;
use crate::json::{Short, bounded};
use crate::levels::{Cells, quotas, tables};

const MAX_KINDS: usize = 16;
/// The cells of all kinds and levels together.
const MAX_CELLS: usize = 60_000;

#[derive(Serialize)]
pub(crate) struct Kind {
    /// Its place among the network's kinds.
    number: usize,
    name: String,
    total: Short,
    levels: Vec<Cells>,
}

/// The heaviest first.
pub(crate) fn kinds(report: &Report<'_>, hierarchy: &Hierarchy) -> Vec<Kind> {
    let Some(details) = report.network.details() else { return Vec::new() };
    let totals = details.weights_by_kind(details.rows());
    let mut shown: Vec<usize> = (0..details.kinds().len()).collect();
    shown.order_by(|&a, &b| totals[b].total_cmp(&totals[a]));
    shown.truncate(MAX_KINDS);
    let describe = |&number: &usize| {
        let rows = details.rows().iter().filter(|row| row.kind as usize == number);
        Kind {
            number,
            name: bounded(&details.kinds()[number].name()),
            total: Short::rounded(totals[number]),
            levels: cells(report, hierarchy, rows.collect(), MAX_CELLS / shown.len()),
        }
    };
    shown.iter().map(describe).collect()
}

/// All negative kinds together.
pub(crate) fn negative(report: &Report<'_>, hierarchy: &Hierarchy) -> Option<Vec<Cells>> {
    let details = report.network.details().filter(|details| details.is_signed())?;
    let rows = details.rows().iter().filter(|row| details.signed_weight(row) < 0.0);
    Some(cells(report, hierarchy, rows.collect(), MAX_CELLS))
}

/// The table of these rows at each level, with at most this many cells in all.
fn cells(report: &Report<'_>, hierarchy: &Hierarchy, rows: Vec<&Row>, most: usize) -> Vec<Cells> {
    let role = |side: Side, row: &Row| report.roles.labels(side)[row.ends[side] as usize];
    let senders: Vec<Role> = rows.iter().map(|row| role(Side::Sender, row)).collect();
    let table = SparseTable::gather(&senders, report.roles.counts(), |at, tally| {
        tally.add(role(Side::Receiver, rows[at]), rows[at].weight)
    });
    let tables = tables(&table, hierarchy);
    tables
        .iter()
        .zip(quotas(&tables, most))
        .map(|(table, quota)| Cells::new(table, quota))
        .collect()
}
