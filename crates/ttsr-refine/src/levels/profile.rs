//! What the levels are built from.

use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Role, Side};

use crate::counts::Blocks;
use crate::model::fitted_kind_prior;

/// The table by which roles are alike. Where the kinds tell roles apart, heavy or rare ones count more.
pub(crate) fn profile(blocks: &Blocks) -> SparseTable {
    if fitted_kind_prior(blocks).is_none() {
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
