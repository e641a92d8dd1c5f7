//! What the levels are built from.

use ttsr_graph::residuals::Residual;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Role, Side};

use crate::counts::Blocks;
use crate::model::{fitted_kind_prior, fitted_means};

/// The table by which roles are alike. Where weights or kinds tell roles apart, heavy edges and
/// those of rare kinds count more.
pub(crate) fn profile(blocks: &Blocks) -> SparseTable {
    let (uses_kinds, means) =
        (fitted_kind_prior(blocks).is_some(), fitted_means(blocks).zip(blocks.residuals.as_ref()));
    if !uses_kinds && means.is_none() {
        return blocks.masses.clone();
    }
    let (tables, emphasis) = if uses_kinds {
        (&blocks.kinds[..], blocks.palette.emphasis())
    } else {
        (std::slice::from_ref(&blocks.masses), &[1.0][..])
    };
    let by_weight = |role: usize, other: Role| {
        let mean =
            means.map(|(term, table)| term.mean(table.get(Side::Sender, role, other.into())));
        Residual::emphasis(mean.unwrap_or(0.0)).exp()
    };
    let roles: Vec<Role> = (0..blocks.shape()[Side::Sender] as Role).collect();
    SparseTable::gather(&roles, blocks.shape(), |role, tally| {
        for (table, &emphasis) in tables.iter().zip(emphasis) {
            for &(other, edges) in table.line(Side::Sender, role) {
                tally.add(other, f64::from(emphasis) * by_weight(role, other) * edges);
            }
        }
    })
}
