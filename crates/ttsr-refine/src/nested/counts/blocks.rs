//! All that the nested code needs to know of an assignment.

use std::ops::{Add, Sub};

use ttsr_graph::kinds::Palette;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Role, Side};

use super::tree::Grouping;
use crate::state::{Level, RoleTotals};

/// With so many edges for each cell, they are added up in their own order, which is quicker.
const EDGES_PER_DENSE_CELL: usize = 4;

/// What the nodes of one role add up to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Totals {
    pub own: RoleTotals,
    /// Their strength on the other side.
    pub opposite: f64,
}

impl Totals {
    #[inline(always)]
    pub fn of_strengths(own: f64, opposite: f64) -> Self {
        Self { own: RoleTotals::of_node(1, own, opposite > 0.0), opposite }
    }

    #[inline(always)]
    pub fn of_node(level: &Level<'_>, side: Side, node: usize) -> Self {
        let [own, opposite] = [side, side.opposite()].map(|side| level.sides[side].strengths[node]);
        Self::of_strengths(own, opposite)
    }
}

impl Add for Totals {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { own: self.own + other.own, opposite: self.opposite + other.opposite }
    }
}

impl Sub for Totals {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { own: self.own - other.own, opposite: self.opposite - other.opposite }
    }
}

/// Totals over the nodes that have edges on a side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Blocks {
    pub masses: SparseTable,
    /// The same for each kind of edge. Empty if edges have no kinds.
    pub kinds: Vec<SparseTable>,
    pub palette: Palette,
    /// Nodes with edges on both sides, by their pair of roles.
    pub pairings: SparseTable,
    pub roles: [Vec<Totals>; 2],
}

impl Blocks {
    pub fn new(level: &Level<'_>, labels: [&[Role]; 2], shape: [usize; 2]) -> Self {
        let senders = &level.sides[Side::Sender];
        let table_of = |kind: Option<u8>| {
            if kind.is_none() && shape[0] * shape[1] <= level.edge_count() / EDGES_PER_DENSE_CELL {
                return SparseTable::of_cells(&senders.block_masses(labels, shape), shape[1]);
            }
            SparseTable::gather(labels[0], shape, |node, tally| {
                for edge in senders.span(node) {
                    if kind.is_none() || kind == senders.kinds.map(|kinds| kinds[edge]) {
                        let weight = senders.weights.map_or(1.0, |weights| weights[edge]);
                        tally.add(labels[1][senders.indices[edge] as usize], weight);
                    }
                }
            })
        };
        let pairings = SparseTable::gather(labels[0], shape, |node, tally| {
            if level.sides.iter().all(|nodes| nodes.has_edges(node)) {
                tally.add(labels[1][node], 1.0);
            }
        });
        let mut roles = shape.map(|count| vec![Totals::default(); count]);
        for side in Side::BOTH {
            for node in level.sides[side].active() {
                let totals = &mut roles[side][usize::from(labels[side][node])];
                *totals = *totals + Totals::of_node(level, side, node);
            }
        }
        let kinds = 0..senders.palette.count() as u8;
        let kinds = kinds.map(|kind| table_of(Some(kind))).collect();
        Self { masses: table_of(None), kinds, palette: *senders.palette, pairings, roles }
    }

    pub fn shape(&self) -> [usize; 2] {
        self.masses.shape()
    }

    /// The sum over all roles of a side.
    pub fn total(&self, side: Side) -> Totals {
        self.roles[side].iter().fold(Totals::default(), |sum, &role| sum + role)
    }

    /// The blocks of the groups.
    pub fn grouped(&self, grouping: &Grouping) -> Self {
        let mut roles = grouping.shape.map(|count| vec![Totals::default(); count]);
        for side in Side::BOTH {
            for (role, &totals) in self.roles[side].iter().enumerate() {
                let sum = &mut roles[side][grouping.parent(side, role)];
                *sum = *sum + totals;
            }
        }
        Self {
            masses: grouping.table(&self.masses),
            kinds: self.kinds.iter().map(|table| grouping.table(table)).collect(),
            palette: self.palette,
            pairings: grouping.table(&self.pairings),
            roles,
        }
    }
}
