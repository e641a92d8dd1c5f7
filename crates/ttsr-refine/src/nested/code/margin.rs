//! What roles must save, beyond their cost, for a search to keep them.

use rayon::prelude::*;
use ttsr_graph::Side;
use ttsr_graph::sparse::count_common;
use ttsr_graph::terms::x_ln_x;

use crate::nested::counts::Blocks;
use crate::state::Level;

/// For each role, in nats: odds of 20 to 1. The best of many splits gains a little by chance.
const PER_ROLE: f64 = 3.0;

/// The code counts an edge and its return as two pieces of evidence, so nodes that are linked by
/// chance look like a role. If all edges are returned, a node's two roles must therefore earn
/// their entropy once more between them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin {
    per_nat: f64,
}

impl Margin {
    pub fn new(level: &Level<'_>) -> Self {
        let [out, into] = &level.sides;
        let returned = |node: usize| count_common(out.neighbours(node), into.neighbours(node));
        let share = (0..level.twins).into_par_iter().map(returned).sum::<usize>() as f64
            / level.edge_count() as f64;
        Self { per_nat: share / 2.0 }
    }

    /// The share of the edges that are returned.
    pub fn reciprocity(self) -> f64 {
        2.0 * self.per_nat
    }

    /// But for a constant of the graph.
    pub fn total(self, blocks: &Blocks) -> f64 {
        blocks.roles.iter().flatten().map(|role| self.of_role(role.own.size)).sum()
    }

    /// By how much a merge lowers the total.
    pub fn of_merge(self, blocks: &Blocks, side: Side, pair: [usize; 2]) -> f64 {
        let [one, other] = pair.map(|role| blocks.roles[side][role].own.size);
        self.of_role(one) + self.of_role(other) - self.of_role(one + other)
    }

    fn of_role(self, size: f64) -> f64 {
        PER_ROLE - self.per_nat * x_ln_x(size)
    }
}
