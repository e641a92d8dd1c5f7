//! Coarser versions of the roles that keep to their tree.

use ttsr_graph::Side;
use ttsr_graph::sparse::SparseTable;

use super::agglomerate::Agglomeration;
use crate::counts::{Grouping, Tree};

const COMMON_STOPS: usize = 64;

/// Merges the groups of the level below `counts`, within those of the level above, until there are
/// that many. No count may be above the number of roles, or zero.
pub(crate) fn cut(profile: &SparseTable, tree: &Tree, counts: [usize; 2]) -> Grouping {
    let levels = tree.levels();
    let finer = Side::BOTH.map(|side| {
        levels.iter().rposition(|level| level.shape[side] >= counts[side]).unwrap_or(0)
    });
    let at = |steps_up: usize| {
        Grouping::new(Side::BOTH.map(|side| {
            levels[(finer[side] + steps_up).min(levels.len() - 1)].parents[side].clone()
        }))
    };
    let mut merging = Agglomeration::new(profile, at(0));
    // All cuts stop at the same sizes on their way, so that a smaller one merges a larger one's groups.
    let (families, most) = (at(1), merging.groups.shape[0].max(merging.groups.shape[1]));
    for stop in (counts[0].min(counts[1])..most.min(COMMON_STOPS)).rev() {
        merging.down_to(&families, counts.map(|count| count.max(stop)));
    }
    merging.down_to(&families, counts);
    merging.groups
}
