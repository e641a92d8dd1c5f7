//! The cost of the block table.

use ttsr_graph::terms::spread_code;

/// Either code depends on the table's shape alone. So a move gains nothing, and a merge gains the
/// difference between two shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Table {
    /// All tables of this shape and total are equally likely.
    Uniform,
    /// The table costs nothing, so more roles always pay.
    Free,
}

impl Table {
    pub fn cost(self, shape: [usize; 2], total_mass: f64) -> f64 {
        match self {
            Self::Uniform => spread_code((shape[0] * shape[1]) as f64, total_mass),
            Self::Free => 0.0,
        }
    }
}
