//! What each slice of time holds, and how much it differs from the one before.

use std::ops::Range;

use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Details, Network, Side, Slice};
use ttsr_io::Cell::{Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table};

use super::fit::{FittedModel, rounded_confidence};
use super::shifts::{CALM, Cells, Difference, Shift};
use super::sides::{copies, is_undirected, shown_sides};
use super::timeline::Timeline;
use crate::TimeSummary;

pub(crate) const SLICES: &str = "slices.csv";

const MOST_CHANGED: usize = 3;

#[derive(Clone, Default)]
pub(crate) struct SliceFacts {
    pub edges: usize,
    pub weight: f64,
    nodes: usize,
    /// The nodes that had edges earlier, and those of them that change a role here.
    returning: usize,
    pub changed: usize,
    pub table_change: f64,
    /// Only where the table changed beyond doubt.
    pub shift: Option<Shift>,
    /// The variance of the weight for each unit of it, if edges come and go at random.
    pub weight_per_event: f64,
}

impl SliceFacts {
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
            // A running mean, since a sum of squares could overflow.
            let event = copies(is_undirected) as f64 * weight;
            own.weight_per_event += (event - own.weight_per_event) * (weight / own.weight);
        }
        let tables = tables(details, model, timeline, is_undirected);
        let filled: Vec<usize> =
            (0..tables.len()).filter(|&slice| !tables[slice].is_empty()).collect();
        for pair in filled.windows(2) {
            let (before, own) = (&tables[pair[0]], &tables[pair[1]]);
            let difference = Difference::new(before, own);
            facts[pair[1]].table_change = difference.effect_size();
            facts[pair[1]].shift = Shift::largest([before, own], difference.excess(filled.len()));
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
        most_changed.order_by(|&a, &b| change(b).total_cmp(&change(a)));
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
