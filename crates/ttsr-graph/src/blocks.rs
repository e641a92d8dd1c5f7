use crate::rows::Rows;
use crate::terms::x_ln_x;
use crate::{Graph, GraphError, Roles, Side};

/// The mass `M[a][b]` that each sender role `a` sends to each receiver role `b`.
#[derive(Clone, Debug, PartialEq)]
pub struct BlockTable {
    cells: Vec<f64>,
    margins: [Vec<f64>; 2],
    total: f64,
}

impl BlockTable {
    /// Adds up the weights of each block, in one pass over the edges.
    ///
    /// # Errors
    /// If the roles are for another number of nodes.
    pub fn new(graph: &Graph, roles: &Roles) -> Result<Self, GraphError> {
        Self::add_up(graph, roles, graph.side(Side::Sender).weights())
    }

    /// Like [`new`](Self::new), counting each edge as 1.
    pub fn of_support(graph: &Graph, roles: &Roles) -> Result<Self, GraphError> {
        Self::add_up(graph, roles, None)
    }

    /// Takes the cells, sender role by sender role, and the numbers of roles `[k_out, k_in]`.
    ///
    /// # Errors
    /// If a count is zero, or the cells do not fill the table.
    pub fn from_cells(cells: Vec<f64>, [rows, columns]: [usize; 2]) -> Result<Self, GraphError> {
        if rows == 0 || columns == 0 {
            return Err(GraphError::RoleCount(0));
        }
        if cells.len() != rows.saturating_mul(columns) {
            return Err(GraphError::LengthMismatch(cells.len(), rows.saturating_mul(columns)));
        }
        let sent: Vec<f64> = cells.chunks(columns).map(|row| row.iter().sum()).collect();
        let mut received = vec![0.0; columns];
        for row in cells.chunks(columns) {
            received.iter_mut().zip(row).for_each(|(sum, mass)| *sum += mass);
        }
        Ok(Self { total: sent.iter().sum(), cells, margins: [sent, received] })
    }

    fn add_up(graph: &Graph, roles: &Roles, weights: Option<&[f64]>) -> Result<Self, GraphError> {
        roles.check_fits(graph)?;
        let rows = Rows { weights, ..graph.side(Side::Sender).rows() };
        let labels = Side::BOTH.map(|side| roles.labels(side));
        Self::from_cells(rows.block_masses(labels, roles.counts()), roles.counts())
    }

    /// The numbers of roles, `[k_out, k_in]`.
    pub fn counts(&self) -> [usize; 2] {
        [self.margins[0].len(), self.margins[1].len()]
    }

    /// Every cell, indexed by [`Roles::edge_type`].
    pub fn cells(&self) -> &[f64] {
        &self.cells
    }

    /// Every (sender role, receiver role), in the order of [`cells`](Self::cells).
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let [rows, columns] = self.counts();
        (0..rows).flat_map(move |a| (0..columns).map(move |b| (a, b)))
    }

    /// The total mass of each role of a side, `kappa` in the paper.
    pub fn margin(&self, side: Side) -> &[f64] {
        &self.margins[side]
    }

    /// The mass of the whole table.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// The mass from one sender role to one receiver role.
    #[inline]
    pub fn observed(&self, sender: usize, receiver: usize) -> f64 {
        self.cells[sender * self.margins[1].len() + receiver]
    }

    /// The mass that strengths alone would put there: `kappa_out * kappa_in / m`.
    #[inline]
    pub fn expected(&self, sender: usize, receiver: usize) -> f64 {
        if self.total > 0.0 {
            self.margins[0][sender] / self.total * self.margins[1][receiver]
        } else {
            0.0
        }
    }

    /// `sum M ln(M / E)`: the total mass times the mutual information of the two sides.
    pub fn log_likelihood_ratio(&self) -> f64 {
        let sum = |masses: &[f64]| masses.iter().map(|mass| x_ln_x(mass / self.total)).sum::<f64>();
        self.total * (sum(&self.cells) - sum(&self.margins[0]) - sum(&self.margins[1])).max(0.0)
    }
}
