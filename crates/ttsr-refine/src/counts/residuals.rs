//! What the residuals of the weights add up to in each block.

use std::ops::Add;

use ttsr_graph::residuals::Residual;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Role, Side};

use super::blocks::{Labels, table_of};
use super::sides::Sides;
use super::tree::Grouping;

/// Some edges, and the sum of their residuals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pooled {
    pub edges: f64,
    pub sum: f64,
}

impl Pooled {
    fn of_grades(edges: f64, grades: f64) -> Self {
        Self { edges, sum: Residual::sum(edges, grades) }
    }
}

impl Add for Pooled {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { edges: self.edges + other.edges, sum: self.sum + other.sum }
    }
}

/// Two tables with the same filled cells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ResidualTable {
    pub edges: SparseTable,
    pub grades: SparseTable,
    /// The sum over all edges.
    pub squares: f64,
    pub least_variance: f64,
}

impl ResidualTable {
    /// `None` if the edges have no residuals. `edges` is the block table.
    pub fn new(sides: &Sides<'_>, labels: &Labels, edges: &SparseTable) -> Option<Self> {
        let senders = &sides[Side::Sender];
        let residuals = senders.residuals?.iter().enumerate();
        let squares =
            residuals.map(|(edge, residual)| senders.weight(edge) * residual.value().powi(2)).sum();
        let grades = table_of(sides, labels, edges.shape(), |marks| marks.residual.grade());
        Some(Self { edges: edges.clone(), grades, squares, least_variance: sides.least_variance })
    }

    /// `edges` is the block table of the groups.
    pub fn grouped(&self, grouping: &Grouping, edges: &SparseTable) -> Self {
        Self { edges: edges.clone(), grades: grouping.table(&self.grades), ..*self }
    }

    pub fn get(&self, side: Side, own: usize, other: usize) -> Pooled {
        Pooled::of_grades(self.edges.get(side, own, other), self.grades.get(side, own, other))
    }

    /// The filled cells of a role.
    pub fn line(&self, side: Side, role: usize) -> impl Iterator<Item = (Role, Pooled)> {
        let cells = self.edges.line(side, role).iter().zip(self.grades.line(side, role));
        cells.map(|(&(other, edges), &(_, grades))| (other, Pooled::of_grades(edges, grades)))
    }

    pub fn cells(&self) -> impl Iterator<Item = Pooled> {
        let cells = self.edges.cells().zip(self.grades.cells());
        cells.map(|(edges, grades)| Pooled::of_grades(edges.2, grades.2))
    }
}
