//! What the levels are built from.

use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Role, Side};

use crate::nested::code::fitted_prior;
use crate::nested::counts::Blocks;

/// The table by which roles are alike. Where the kinds tell roles apart, heavy or rare ones count more.
pub(crate) fn profile(blocks: &Blocks) -> SparseTable {
    if fitted_prior(blocks).0.is_none() {
        return blocks.masses.clone();
    }
    let roles: Vec<Role> = (0..blocks.shape()[Side::Sender] as Role).collect();
    SparseTable::gather(&roles, blocks.shape(), |role, tally| {
        for (table, &emphasis) in blocks.kinds.iter().zip(blocks.palette.emphasis()) {
            for &(other, edges) in table.line(Side::Sender, role) {
                tally.add(other, f64::from(emphasis) * edges);
            }
        }
    })
}
