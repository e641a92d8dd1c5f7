//! What an assignment adds up to, for each role and for each pair of roles.

use std::ops::{Add, Sub};

use ttsr_graph::kinds::Palette;
use ttsr_graph::observed::Marks;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{GraphError, Role, Roles, Side};

use super::residuals::ResidualTable;
use super::sides::Sides;
use super::tree::Grouping;

/// A dense table with more cells would not stay in the cache.
const MOST_DENSE_CELLS: usize = 1 << 20;

/// Each node's sender role, and each node's receiver role.
pub(crate) type Labels = [Vec<Role>; 2];

/// What the nodes of one role add up to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Totals {
    pub size: f64,
    pub strength: f64,
    /// The part of `size` that has no edges on the other side.
    pub one_sided: f64,
    /// Their strength on the other side.
    pub opposite: f64,
}

impl Totals {
    pub const NONE: Self = Self { size: 0.0, strength: 0.0, one_sided: 0.0, opposite: 0.0 };

    /// Of one node.
    #[inline(always)]
    pub fn of_strengths(strength: f64, opposite: f64) -> Self {
        Self { size: 1.0, strength, one_sided: f64::from(opposite == 0.0), opposite }
    }

    #[inline(always)]
    pub fn of_node(sides: &Sides<'_>, side: Side, node: usize) -> Self {
        Self::of_strengths(sides[side].strengths[node], sides[side.opposite()].strengths[node])
    }

    pub fn two_sided(self) -> f64 {
        self.size - self.one_sided
    }

    /// The sum of the totals, each times its factor.
    #[inline(always)]
    pub fn dot(self, factors: Self) -> f64 {
        (self.size * factors.size + self.strength * factors.strength)
            + (self.one_sided * factors.one_sided + self.opposite * factors.opposite)
    }

    #[inline(always)]
    fn plus(self, sign: f64, other: Self) -> Self {
        Self {
            size: self.size + sign * other.size,
            strength: self.strength + sign * other.strength,
            one_sided: self.one_sided + sign * other.one_sided,
            opposite: self.opposite + sign * other.opposite,
        }
    }
}

impl Add for Totals {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.plus(1.0, other)
    }
}

impl Sub for Totals {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.plus(-1.0, other)
    }
}

/// Totals over the nodes that have edges on a side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Blocks {
    /// The block table: the weight from each sender role to each receiver role.
    pub masses: SparseTable,
    /// The same for each kind of edge. Empty if edges have no kinds.
    pub kinds: Vec<SparseTable>,
    pub palette: Palette,
    pub residuals: Option<ResidualTable>,
    /// Nodes with edges on both sides, by their pair of roles.
    pub pairings: SparseTable,
    pub roles: [Vec<Totals>; 2],
}

impl Blocks {
    pub fn new(sides: &Sides<'_>, labels: &Labels, shape: [usize; 2]) -> Self {
        let pairings = SparseTable::gather(&labels[0], shape, |node, tally| {
            if sides.is_two_sided(node) {
                tally.add(labels[1][node], 1.0);
            }
        });
        let mut roles = shape.map(|count| vec![Totals::NONE; count]);
        for side in Side::BOTH {
            for node in sides[side].active() {
                let totals = &mut roles[side][usize::from(labels[side][node])];
                *totals = *totals + Totals::of_node(sides, side, node);
            }
        }
        let kinds = 0..sides.palette.count() as u8;
        let masses = block_table(sides, labels, shape);
        Self {
            residuals: ResidualTable::new(sides, labels, &masses),
            masses,
            kinds: kinds
                .map(|kind| table_of(sides, labels, shape, |marks| f64::from(marks.kind == kind)))
                .collect(),
            palette: *sides.palette,
            pairings,
            roles,
        }
    }

    /// For roles from a caller.
    pub fn of_roles(sides: &Sides<'_>, roles: &Roles) -> Result<Self, GraphError> {
        if roles.node_count() != sides.node_count() {
            return Err(GraphError::LengthMismatch(roles.node_count(), sides.node_count()));
        }
        Ok(Self::new(sides, &roles.clone().into_labels(), roles.counts()))
    }

    pub fn shape(&self) -> [usize; 2] {
        self.masses.shape()
    }

    /// The sum over all roles of a side.
    pub fn total(&self, side: Side) -> Totals {
        self.roles[side].iter().fold(Totals::NONE, |sum, &role| sum + role)
    }

    /// The blocks of the groups.
    pub fn grouped(&self, grouping: &Grouping) -> Self {
        let mut roles = grouping.shape.map(|count| vec![Totals::NONE; count]);
        for side in Side::BOTH {
            for (role, &totals) in self.roles[side].iter().enumerate() {
                let sum = &mut roles[side][grouping.parent(side, role)];
                *sum = *sum + totals;
            }
        }
        let masses = grouping.table(&self.masses);
        Self {
            residuals: self.residuals.as_ref().map(|table| table.grouped(grouping, &masses)),
            masses,
            kinds: self.kinds.iter().map(|table| grouping.table(table)).collect(),
            palette: self.palette,
            pairings: grouping.table(&self.pairings),
            roles,
        }
    }

    /// Puts the roles in which no node has an edge into another.
    pub fn used_roles(&self) -> Grouping {
        Grouping::new(self.roles.each_ref().map(|roles| {
            let first = roles.iter().position(|role| role.size > 0.0).unwrap_or(0);
            let kept = |role: usize| if roles[role].size > 0.0 { role } else { first };
            (0..roles.len()).map(|role| kept(role) as Role).collect()
        }))
    }
}

/// Edges are then added up in their own order, which is quicker than role by role.
fn has_few_cells(sides: &Sides<'_>, shape: [usize; 2]) -> bool {
    shape[0] * shape[1] <= sides.edge_count().min(MOST_DENSE_CELLS)
}

fn block_table(sides: &Sides<'_>, labels: &Labels, shape: [usize; 2]) -> SparseTable {
    if !has_few_cells(sides, shape) {
        return table_of(sides, labels, shape, |_| 1.0);
    }
    let cells = sides[Side::Sender].block_masses([&labels[0], &labels[1]], shape);
    SparseTable::of_cells(&cells, shape[1])
}

/// The weight of each block's edges, each times a factor for what it carries. That may be 0.
pub(super) fn table_of(
    sides: &Sides<'_>,
    labels: &Labels,
    shape: [usize; 2],
    factor: impl Fn(Marks) -> f64 + Sync,
) -> SparseTable {
    let senders = &sides[Side::Sender];
    if !has_few_cells(sides, shape) {
        return SparseTable::gather(&labels[0], shape, |node, tally| {
            for (other, weight, marks) in senders.edges(node, &labels[1]) {
                if factor(marks) > 0.0 {
                    tally.add(other, weight * factor(marks));
                }
            }
        });
    }
    let mut cells = vec![0.0; shape[0] * shape[1]];
    for (node, &role) in labels[0].iter().enumerate() {
        let row = &mut cells[usize::from(role) * shape[1]..];
        for (other, weight, marks) in senders.edges(node, &labels[1]) {
            row[usize::from(other)] += weight * factor(marks);
        }
    }
    SparseTable::of_cells(&cells, shape[1])
}
