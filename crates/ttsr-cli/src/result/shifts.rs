//! How two slices' tables of pathways differ.

use std::collections::BTreeMap;

use ttsr_graph::Role;

/// Two tables differ by what lies this many deviations beyond what chance gives.
const DEVIATIONS: f64 = 2.0;
/// Shares are taken as if a slice had this many more nodes and edges that stay as they were, so
/// that a slice with a handful does not come first.
pub(super) const CALM: f64 = 20.0;

/// The rows of a slice, by their groups in the overview and their kind.
pub(super) type Cells = BTreeMap<([Role; 2], u32), f64>;

/// Pearson's chi-squared test.
pub(super) struct Difference {
    squares: f64,
    freedom: f64,
    rows: f64,
}

impl Difference {
    pub fn new(one: &Cells, other: &Cells) -> Self {
        let sizes = [one, other].map(|cells| cells.values().sum::<f64>());
        let (mut squares, mut freedom) = (0.0, -1.0);
        for cell in one.keys().chain(other.keys().filter(|cell| !one.contains_key(cell))) {
            let [a, b] = [one, other].map(|cells| cells.get(cell).copied().unwrap_or(0.0));
            squares += (a * sizes[1] - b * sizes[0]).powi(2) / (sizes[0] * sizes[1] * (a + b));
            freedom += 1.0;
        }
        Self { squares, freedom, rows: sizes[0] + sizes[1] }
    }

    /// Cramér's V squared, less what chance gives: 0 for the same shares, and near 1 for no cell in common.
    pub fn effect_size(&self) -> f64 {
        let excess = self.squares - self.freedom - DEVIATIONS * (2.0 * self.freedom).sqrt();
        excess.max(0.0) / (self.rows - self.freedom + CALM)
    }

    /// Beyond what chance seldom gives in any of so many tests, by the bound of Laurent and Massart (2000).
    pub fn excess(&self, tests: usize) -> f64 {
        let nats = 1.0 + (tests as f64).ln();
        self.squares - self.freedom - 2.0 * (self.freedom * nats).sqrt() - 2.0 * nats
    }
}

/// The part of the rows whose share changed most.
#[derive(Clone, Copy)]
pub(crate) struct Shift {
    /// `None` for a kind on all pathways.
    pub groups: Option<[Role; 2]>,
    pub kind: usize,
    /// In the last slice with edges, and in this one.
    pub rows: [f64; 2],
    pub shares: [f64; 2],
    /// Of the whole table.
    pub excess: f64,
}

impl Shift {
    /// `None` without an excess.
    pub(super) fn largest(tables: [&Cells; 2], excess: f64) -> Option<Self> {
        let mut parts = BTreeMap::<_, [f64; 2]>::new();
        for (at, table) in tables.into_iter().enumerate().filter(|_| excess > 0.0) {
            for (&(groups, kind), rows) in table {
                parts.entry((None, kind)).or_default()[at] += rows;
                parts.entry((Some(groups), kind)).or_default()[at] += rows;
            }
        }
        let sizes = tables.map(|cells| cells.values().sum::<f64>());
        let shifts = parts.into_iter().map(|((groups, kind), rows)| Self {
            groups,
            kind: kind as usize,
            rows,
            shares: [0, 1].map(|at| rows[at] / sizes[at]),
            excess,
        });
        shifts.max_by(|a, b| a.size().total_cmp(&b.size()))
    }

    pub fn size(&self) -> f64 {
        (self.shares[1] - self.shares[0]).abs()
    }
}
