//! What a search minimises. Everything that depends on the choice is here or in the scorer.

use ttsr_graph::Side;
use ttsr_graph::terms::{
    dirichlet_cell, dirichlet_total, ln_factorial, partition_code, role_code, spread_code, x_ln_x,
};

use crate::state::Tally;

/// The measure of how good an assignment of roles is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The description length, with a node's two roles coded together.
    #[default]
    Coupled,
    /// The description length, with the two sides' roles coded apart.
    Independent,
    /// The paper's profile score `S_DC`. It always favours more roles, so it needs their number.
    Profile,
}

impl Objective {
    /// Whether the cost of a role depends on the same node's other role.
    pub(crate) fn ties_roles(self) -> bool {
        self == Self::Coupled
    }

    /// Whether the answer is each node's most frequent role, not the best assignment.
    pub(crate) fn answers_by_samples(self) -> bool {
        self == Self::Coupled
    }

    /// What a block of this mass takes off the cost.
    #[inline]
    pub(crate) fn block(self, mass: f64) -> f64 {
        if self == Self::Profile { x_ln_x(mass) } else { ln_factorial(mass) }
    }

    /// What a role adds to the cost.
    pub(crate) fn role(self, size: f64, strength: f64) -> f64 {
        match self {
            Self::Coupled => role_code(size, strength),
            Self::Independent => role_code(size, strength) - ln_factorial(size),
            Self::Profile => x_ln_x(strength),
        }
    }

    /// What this many nodes with the same pair of roles take off the cost.
    #[inline]
    pub(crate) fn pairing(self, nodes: f64) -> f64 {
        if self == Self::Coupled { dirichlet_cell(nodes) } else { 0.0 }
    }

    /// The part of the cost that depends only on the numbers of roles.
    pub(crate) fn overhead(self, tally: &Tally, counts: [usize; 2]) -> f64 {
        let counts = counts.map(|count| count as f64);
        let nodes = |side| tally.size[side as usize].iter().sum::<f64>();
        let table = || spread_code(counts[0] * counts[1], tally.strength[0].iter().sum());
        let both_sides = |code: &dyn Fn(Side) -> f64| code(Side::Sender) + code(Side::Receiver);
        match self {
            Self::Coupled => {
                let lone = |side| tally.lone[side as usize].iter().sum::<f64>();
                table()
                    + dirichlet_total(
                        nodes(Side::Sender) - lone(Side::Sender),
                        counts[0] * counts[1],
                    )
                    + both_sides(&|side| dirichlet_total(lone(side), counts[side]))
            }
            Self::Independent => {
                table() + both_sides(&|side| partition_code(nodes(side), counts[side]))
            }
            Self::Profile => 0.0,
        }
    }

    /// The description length, or minus the profile score, up to a constant of the graph.
    pub(crate) fn cost(self, tally: &Tally) -> f64 {
        let roles = tally.size.iter().flatten().zip(tally.strength.iter().flatten());
        let pairings = tally.joint.iter().chain(tally.lone.iter().flatten());
        self.overhead(tally, tally.counts())
            + roles.map(|(&size, &strength)| self.role(size, strength)).sum::<f64>()
            - tally.mass.iter().map(|&mass| self.block(mass)).sum::<f64>()
            - pairings.map(|&nodes| self.pairing(nodes)).sum::<f64>()
    }

    /// What joining a role of this size saves, beyond the change in size plus strength.
    #[inline]
    pub(crate) fn pull_of_size(self, size: f32) -> f32 {
        let size = size.max(1.0);
        match self {
            Self::Coupled => size.ln(),
            Self::Independent => (size * (size + 1.0)).ln(),
            Self::Profile => 0.0,
        }
    }

    /// What joining this many nodes with the same pair of roles saves, under the coupled objective.
    #[inline]
    pub(crate) fn pull_of_pairing(nodes: f32) -> f32 {
        (nodes.max(0.0) + 0.5).ln()
    }
}
