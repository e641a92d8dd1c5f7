//! The tables of each kind of edge.

use serde::Serialize;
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
    shown.sort_by(|&a, &b| totals[b].total_cmp(&totals[a]));
    shown.truncate(MAX_KINDS);
    let role = |side: Side, row: &Row| report.roles.labels(side)[row.ends[side] as usize];
    let describe = |&number: &usize| {
        let rows: Vec<&Row> =
            details.rows().iter().filter(|row| row.kind as usize == number).collect();
        let senders: Vec<Role> = rows.iter().map(|row| role(Side::Sender, row)).collect();
        let table = SparseTable::gather(&senders, report.roles.counts(), |at, tally| {
            tally.add(role(Side::Receiver, rows[at]), rows[at].weight)
        });
        let (tables, kind) = (tables(&table, hierarchy), &details.kinds()[number]);
        let levels = tables.iter().zip(quotas(&tables, MAX_CELLS / shown.len()));
        Kind {
            number,
            name: bounded(&kind.name()),
            total: Short::rounded(totals[number]),
            levels: levels.map(|(table, quota)| Cells::new(table, quota)).collect(),
        }
    };
    shown.iter().map(describe).collect()
}
