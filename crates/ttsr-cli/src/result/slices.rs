//! What each slice of time holds, and how much it differs from the one before.

use std::collections::BTreeMap;
use std::ops::Range;

use ttsr_graph::{Details, Network, Role, Side, Slice};
use ttsr_io::Cell::{Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table};

use super::fit::{FittedModel, rounded_confidence};
use super::sides::{copies, is_undirected, shown_sides};
use super::timeline::Timeline;
use crate::TimeSummary;

pub(crate) const SLICES: &str = "slices.csv";

/// Two tables differ by what lies this many deviations beyond what chance gives.
const DEVIATIONS: f64 = 2.0;
/// Shares are taken as if a slice had this many more nodes and edges that stay as they were, so
/// that a slice with a handful does not come first.
const CALM: f64 = 20.0;
const MOST_CHANGED: usize = 3;

/// The rows of a slice, by their groups in the overview and their kind.
type Cells = BTreeMap<([Role; 2], u32), f64>;

#[derive(Clone, Default)]
pub(crate) struct SliceFacts {
    pub edges: usize,
    pub weight: f64,
    nodes: usize,
    /// The nodes that had edges earlier, and those of them that change a role here.
    returning: usize,
    pub changed: usize,
    pub table_change: f64,
    /// Only where the table changed.
    pub shift: Option<Shift>,
    /// The sum of the edges' squared weights.
    squares: f64,
}

/// The cell of the table whose share of the rows changed most.
#[derive(Clone, Copy)]
pub(crate) struct Shift {
    pub groups: [Role; 2],
    pub kind: usize,
    /// In the last slice with edges, and in this one.
    pub shares: [f64; 2],
    /// Of the whole table: its chi-squared, less what chance gives.
    pub excess: f64,
}

impl Shift {
    pub fn size(&self) -> f64 {
        (self.shares[1] - self.shares[0]).abs()
    }
}

impl SliceFacts {
    /// The variance of the weight for each unit of it, if edges come and go at random.
    pub fn weight_per_event(&self) -> f64 {
        if self.weight > 0.0 { self.squares / self.weight } else { 0.0 }
    }

    /// From 0 to 1: that a node changes, or else the table.
    pub fn change(&self) -> f64 {
        let of_nodes = self.changed as f64 / (self.returning as f64 + CALM);
        rounded_confidence((of_nodes + (1.0 - of_nodes) * self.table_change) as f32)
    }
}

pub(crate) struct SliceRows<'a> {
    pub slices: &'a [Slice],
    pub facts: Vec<SliceFacts>,
}

impl<'a> SliceRows<'a> {
    /// No rows without a timeline.
    pub fn new(network: &'a Network, model: &FittedModel, timeline: Option<&Timeline>) -> Self {
        let (Some(details), Some(timeline)) = (network.details(), timeline) else {
            return Self { slices: &[], facts: Vec::new() };
        };
        let (presences, mut facts) =
            (&timeline.presences, vec![SliceFacts::default(); details.slices().len()]);
        let is_undirected = is_undirected(network);
        for at in 0..presences.count() {
            facts[presences.slice(at)].nodes += 1;
            facts[presences.slice(at)].returning +=
                usize::from(at > presences.of_node(presences.node(at)).start);
        }
        timeline.changes(network.graph()).for_each(|at| facts[presences.slice(at)].changed += 1);
        for rows in details.rows().chunk_by(|a, b| a.ends == b.ends && a.slice == b.slice) {
            let weight: f64 = rows.iter().map(|row| row.weight).sum();
            let own = &mut facts[rows[0].slice as usize];
            own.edges += 1;
            own.weight += weight;
            own.squares += copies(is_undirected) as f64 * weight * weight;
        }
        let tables = tables(details, model, timeline, is_undirected);
        let filled: Vec<usize> =
            (0..tables.len()).filter(|&slice| !tables[slice].is_empty()).collect();
        for pair in filled.windows(2) {
            let (before, own) = (&tables[pair[0]], &tables[pair[1]]);
            let (excess, table_change) = distance(before, own);
            facts[pair[1]].table_change = table_change;
            facts[pair[1]].shift = largest_shift([before, own], excess).filter(|_| excess > 0.0);
        }
        Self { slices: details.slices(), facts }
    }

    pub fn summary(&self, network: &Network, timeline: &Timeline) -> TimeSummary {
        let mut nodes: Vec<usize> =
            timeline.changes(network.graph()).map(|at| timeline.presences.node(at)).collect();
        let changes = nodes.len();
        nodes.dedup();
        let change = |slice: usize| self.facts[slice - 1].change();
        let mut most_changed: Vec<usize> =
            (1..=self.facts.len()).filter(|&slice| change(slice) > 0.0).collect();
        most_changed.sort_by(|&a, &b| change(b).total_cmp(&change(a)));
        most_changed.truncate(MOST_CHANGED);
        TimeSummary {
            slices: self.facts.len(),
            node_slices: timeline.presences.count(),
            changed_nodes: nodes.len(),
            changes,
            most_changed,
        }
    }
}

/// An undirected edge counts once.
fn tables(
    details: &Details,
    model: &FittedModel,
    timeline: &Timeline,
    is_undirected: bool,
) -> Vec<Cells> {
    let (mut tables, sides) =
        (vec![Cells::new(); details.slices().len()], shown_sides(is_undirected));
    for row in details.rows().iter().filter(|row| !is_undirected || row.ends[0] < row.ends[1]) {
        let ends = timeline.presences.of_row(row);
        let mut groups = Side::BOTH
            .map(|end| model.group(sides[end], timeline.roles.labels(sides[end])[ends[end]]));
        if is_undirected {
            groups.sort_unstable();
        }
        *tables[row.slice as usize].entry((groups, row.kind)).or_default() += 1.0;
    }
    tables
}

fn largest_shift(tables: [&Cells; 2], excess: f64) -> Option<Shift> {
    let sizes = tables.map(|cells| cells.values().sum::<f64>());
    let shifts = tables.into_iter().flat_map(Cells::keys).map(|cell| Shift {
        groups: cell.0,
        kind: cell.1 as usize,
        shares: [0, 1].map(|at| tables[at].get(cell).map_or(0.0, |rows| rows / sizes[at])),
        excess,
    });
    shifts.max_by(|a, b| a.size().total_cmp(&b.size()))
}

/// Chi-squared less what chance gives, and Cramér's V squared from that: 0 for the same shares, and
/// near 1 for no cell in common.
fn distance(one: &Cells, other: &Cells) -> (f64, f64) {
    let sizes = [one, other].map(|cells| cells.values().sum::<f64>());
    let (mut squares, mut freedom) = (0.0, -1.0f64);
    for cell in one.keys().chain(other.keys().filter(|cell| !one.contains_key(cell))) {
        let [a, b] = [one, other].map(|cells| cells.get(cell).copied().unwrap_or(0.0));
        squares += (a * sizes[1] - b * sizes[0]).powi(2) / (sizes[0] * sizes[1] * (a + b));
        freedom += 1.0;
    }
    let excess = (squares - freedom - DEVIATIONS * (2.0 * freedom).sqrt()).max(0.0);
    (excess, excess / (sizes[0] + sizes[1] - freedom + CALM))
}

impl Table for SliceRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        vec![
            ("slice", Kind::Integer),
            ("start", Kind::Text),
            ("end", Kind::Text),
            ("edges", Kind::Integer),
            ("change", Kind::Real),
            ("weight", Kind::Real),
            ("nodes", Kind::Integer),
            ("changed_nodes", Kind::Integer),
            ("table_change", Kind::Real),
        ]
    }

    fn row_count(&self) -> usize {
        self.facts.len()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        for at in range {
            let (slice, facts) = (&self.slices[at], &self.facts[at]);
            visit(&[
                Integer(at + 1),
                Text(&slice.start),
                Text(&slice.end),
                Integer(facts.edges),
                Real(facts.change()),
                Real(facts.weight),
                Integer(facts.nodes),
                Integer(facts.changed),
                Real(rounded_confidence(facts.table_change as f32)),
            ]);
        }
    }
}
