//! The cost of the roles: the senders as a partition, and each receiver role given the sender role.

use ttsr_graph::Side;
use ttsr_graph::terms::{
    TIE_CONCENTRATIONS, dirichlet_cell, dirichlet_total, ln_factorial, ln_rising, partition_code,
};

use super::log_sum::LogSum;
use crate::nested::counts::Blocks;
use crate::state::RoleTotals;

/// The odds of a pair that nobody has, against those of a pair that one node has, in a tight tie.
const RARE: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tie {
    /// A low one makes a perfect tie almost free, and a high one makes the two roles independent.
    concentration: f64,
    /// The concentration over the number of receiver roles.
    pub per_pair: f64,
}

impl Tie {
    /// The cheapest tie, and the cost of the roles under it.
    pub fn fitted(blocks: &Blocks) -> (Self, f64) {
        let with_cost = |power: i32| {
            let concentration = 2f64.powi(power);
            let tie = Self { concentration, per_pair: concentration / blocks.shape()[1] as f64 };
            let of_roles = Side::BOTH.map(|side| {
                blocks.roles[side].iter().map(|role| tie.role_cost(side, role.own)).sum::<f64>()
            });
            (tie, of_roles[0] + of_roles[1] + tie.shape_cost(blocks, blocks.shape()))
        };
        let costs = TIE_CONCENTRATIONS.map(with_cost);
        let (tie, cost) =
            costs.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are concentrations");
        (tie, cost + (TIE_CONCENTRATIONS.count() as f64).ln())
    }

    /// The terms that depend on the numbers of roles. Their order is not sent.
    pub fn shape_cost(self, blocks: &Blocks, shape: [usize; 2]) -> f64 {
        let [senders, receivers] = Side::BOTH.map(|side| blocks.total(side).own);
        let [k_out, k_in] = shape.map(|count| count as f64);
        let pairs = blocks.pairings.cells().map(|cell| (self.concentration / k_in, cell.2));
        partition_code(senders.size, k_out)
            + receivers.size.ln()
            + dirichlet_total(receivers.one_sided, k_in)
            - LogSum::of(pairs)
            - ln_factorial(k_out)
            - ln_factorial(k_in)
    }

    pub fn role_cost(self, side: Side, role: RoleTotals) -> f64 {
        match side {
            Side::Sender => {
                ln_rising(self.concentration, role.two_sided()) - ln_factorial(role.size)
            }
            Side::Receiver => -dirichlet_cell(role.one_sided),
        }
    }

    /// `exp` of what a node saves by joining a role, but for its pair of roles.
    #[inline(always)]
    pub fn role_odds(self, side: Side, role: RoleTotals, is_two_sided: bool) -> f32 {
        (match (side, is_two_sided) {
            (Side::Sender, true) => (role.size + 1.0) / (role.two_sided() + self.concentration),
            (Side::Sender, false) => role.size + 1.0,
            (Side::Receiver, true) => 1.0,
            (Side::Receiver, false) => role.one_sided + 0.5,
        }) as f32
    }

    /// Whether a node hardly ever changes one role alone.
    pub fn is_tight(self) -> bool {
        self.per_pair < RARE
    }
}
