use std::sync::OnceLock;

use crate::rows::Rows;
use crate::sparse::SparseTable;
use crate::terms::x_ln_x;
use crate::{Graph, GraphError, Role, Roles, Side};

/// A table with more cells than this, and than the graph has edges, holds only the filled ones.
const SMALL: usize = 1 << 18;

/// The mass `M[a][b]` that each sender role `a` sends to each receiver role `b`.
///
/// A large table that is mostly empty takes memory only for its filled cells.
#[derive(Clone, Debug)]
pub struct BlockTable {
    /// A sparse table makes them only if they are asked for.
    cells: OnceLock<Vec<f64>>,
    sparse: Option<SparseTable>,
    margins: [Vec<f64>; 2],
    total: f64,
}

impl PartialEq for BlockTable {
    fn eq(&self, other: &Self) -> bool {
        self.counts() == other.counts() && self.filled().eq(other.filled())
    }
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
        Ok(Self {
            total: sent.iter().sum(),
            cells: cells.into(),
            sparse: None,
            margins: [sent, received],
        })
    }

    fn add_up(graph: &Graph, roles: &Roles, weights: Option<&[f64]>) -> Result<Self, GraphError> {
        roles.check_fits(graph)?;
        let rows = Rows { weights, ..graph.side(Side::Sender).rows() };
        let labels = Side::BOTH.map(|side| roles.labels(side));
        if roles.counts().iter().product::<usize>() <= SMALL.max(graph.edge_count()) {
            return Self::from_cells(rows.block_masses(labels, roles.counts()), roles.counts());
        }
        let sparse = SparseTable::gather(labels[0], roles.counts(), |node, tally| {
            for edge in rows.span(node) {
                tally.add(
                    labels[1][rows.indices[edge] as usize],
                    weights.map_or(1.0, |weights| weights[edge]),
                );
            }
        });
        let margins = Side::BOTH.map(|side| sparse.margin(side));
        Ok(Self {
            cells: OnceLock::new(),
            sparse: Some(sparse),
            total: margins[0].iter().sum(),
            margins,
        })
    }

    /// The numbers of roles, `[k_out, k_in]`.
    pub fn counts(&self) -> [usize; 2] {
        [self.margins[0].len(), self.margins[1].len()]
    }

    /// Every cell, indexed by [`Roles::edge_type`]. With thousands of roles, use
    /// [`filled`](Self::filled): this takes memory for the empty cells too.
    pub fn cells(&self) -> &[f64] {
        self.cells.get_or_init(|| {
            let [rows, columns] = self.counts();
            let mut cells = vec![0.0; rows * columns];
            let filled = self.sparse.iter().flat_map(SparseTable::cells);
            filled.for_each(|(a, b, mass)| cells[a * columns + b] = mass);
            cells
        })
    }

    /// Each cell that has any mass, as (sender role, receiver role, mass), in the same order.
    pub fn filled(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let dense = self.sparse.is_none().then(|| self.pairs().zip(self.cells()));
        let dense = dense.into_iter().flatten().map(|((a, b), &mass)| (a, b, mass));
        dense.filter(|cell| cell.2 != 0.0).chain(self.sparse.iter().flat_map(SparseTable::cells))
    }

    /// Whether it holds only the filled cells.
    #[doc(hidden)]
    pub fn is_sparse(&self) -> bool {
        self.sparse.is_some()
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

    /// The filled cells, by sender role and by receiver role.
    #[doc(hidden)]
    pub fn to_sparse(&self) -> SparseTable {
        let [rows, columns] = self.counts();
        self.sparse.clone().unwrap_or_else(|| {
            SparseTable::gather(&Vec::from_iter(0..rows as Role), [rows, columns], |a, tally| {
                let row = (0..columns).map(|b| (b as Role, self.observed(a, b)));
                row.filter(|cell| cell.1 > 0.0).for_each(|(b, mass)| tally.add(b, mass));
            })
        })
    }

    /// The mass of the whole table.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// The mass from one sender role to one receiver role.
    #[inline]
    pub fn observed(&self, sender: usize, receiver: usize) -> f64 {
        match (self.cells.get(), &self.sparse) {
            (None, Some(sparse)) => sparse.get(Side::Sender, sender, receiver),
            _ => self.cells()[sender * self.margins[1].len() + receiver],
        }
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
        let of_cells: f64 = self.filled().map(|cell| x_ln_x(cell.2 / self.total)).sum();
        self.total * (of_cells - sum(&self.margins[0]) - sum(&self.margins[1])).max(0.0)
    }
}
