//! The codes for which node has which roles.

use ttsr_graph::Side;
use ttsr_graph::terms::{TIE_CONCENTRATIONS, dirichlet_total, ln_factorial, partition_code};

use super::{Part, SIZE, cheapest};
use crate::counts::{Blocks, Totals, Tree};
use crate::math::LogSum;
use crate::model::terms::{Aspect, Counted, RoleTerm, TableTerm, Terms};

/// Jeffreys's prior for each option of a Dirichlet-multinomial code.
const HALF: f64 = 0.5;
/// `ln Gamma(1/2)`, which a role's term for such a code has too much.
const LOG_GAMMA_OF_HALF: f64 = 0.572_364_942_924_700_1;

/// The orders of a role's members, which a partition does not send.
const MEMBERS: RoleTerm = RoleTerm::log_gamma(-1.0, 1.0, SIZE);
/// The nodes without edges on the other side, under Jeffreys's prior.
const ONE_SIDED: RoleTerm =
    RoleTerm::log_gamma(-1.0, HALF, Totals { one_sided: 1.0, ..Totals::NONE });

/// The rest of the code that [`ONE_SIDED`] is a term of.
fn one_sided_cost(total: Totals, roles: usize) -> f64 {
    dirichlet_total(total.one_sided, roles as f64) + roles as f64 * LOG_GAMMA_OF_HALF
}

/// For each side: the number of roles, their sizes, and who is in which.
pub(crate) struct IndependentRoles;

impl Part for IndependentRoles {
    fn terms(&self, blocks: &Blocks, _: &Tree, _: Option<usize>) -> Terms {
        let [senders, receivers] = Side::BOTH.map(|side| blocks.total(side).size);
        let of_shape = |[k_out, k_in]: [usize; 2]| {
            partition_code(senders, k_out as f64) + partition_code(receivers, k_in as f64)
        };
        Terms {
            roles: [vec![MEMBERS], vec![MEMBERS]],
            ..Terms::new(Aspect::Roles, blocks, of_shape)
        }
    }
}

/// Jeffreys's prior over pairs of roles, and over each side's roles for its one-sided nodes.
pub(crate) struct CoupledRoles;

impl Part for CoupledRoles {
    fn terms(&self, blocks: &Blocks, _: &Tree, _: Option<usize>) -> Terms {
        let [senders, receivers] = Side::BOTH.map(|side| blocks.total(side));
        let of_shape = |[k_out, k_in]: [usize; 2]| {
            dirichlet_total(senders.two_sided(), (k_out * k_in) as f64)
                + one_sided_cost(senders, k_out)
                + one_sided_cost(receivers, k_in)
        };
        Terms {
            roles: [vec![ONE_SIDED], vec![ONE_SIDED]],
            tables: vec![TableTerm::dirichlet(Counted::Pairings, &blocks.pairings, HALF)],
            ..Terms::new(Aspect::Roles, blocks, of_shape)
        }
    }
}

/// The sender roles as a partition, then each receiver role given the sender role.
///
/// That second code is a Dirichlet-multinomial whose concentration is fitted. A low one makes a
/// perfect tie almost free, and a high one makes the two roles independent.
pub(crate) struct TiedRoles;

impl Part for TiedRoles {
    fn terms(&self, blocks: &Blocks, _: &Tree, _: Option<usize>) -> Terms {
        let [senders, receivers] = Side::BOTH.map(|side| blocks.total(side));
        let pairs = |concentration: f64, k_in: usize| {
            TableTerm::dirichlet(Counted::Pairings, &blocks.pairings, concentration / k_in as f64)
        };
        let (rows, k_in) = (blocks.pairings.margin(Side::Sender), blocks.shape()[1]);
        let with_cost = |concentration: f64| {
            let of_rows = LogSum::of(rows.iter().map(|&nodes| (concentration, nodes)));
            (concentration, of_rows - pairs(concentration, k_in).saving())
        };
        let (concentration, _) =
            cheapest(TIE_CONCENTRATIONS.map(|power| with_cost(2f64.powi(power))));

        let log_gamma_of_concentration = ln_factorial(concentration) - concentration.ln();
        let of_shape = |[k_out, k_in]: [usize; 2]| {
            partition_code(senders.size, k_out as f64) - k_out as f64 * log_gamma_of_concentration
                + one_sided_cost(receivers, k_in)
        };
        let two_sided = Totals { one_sided: -1.0, ..SIZE };
        let mut terms = Terms {
            roles: [
                vec![MEMBERS, RoleTerm::log_gamma(1.0, concentration, two_sided)],
                vec![ONE_SIDED],
            ],
            tables: vec![pairs(concentration, k_in)],
            ..Terms::new(Aspect::Roles, blocks, of_shape)
        };
        // With a receiver role less, each pair has more of the concentration.
        let of_priors = pairs(concentration, (k_in - 1).max(1)).saving() - terms.tables[0].saving();
        terms.per_merge[Side::Receiver].iter_mut().for_each(|saving| *saving += of_priors);
        terms
    }
}

/// What makes [`TiedRoles`] a whole code of roles that have no order: the number of receiver roles
/// and the concentration are sent, and the roles' numbers are not.
pub(crate) struct Unordered;

impl Part for Unordered {
    fn terms(&self, blocks: &Blocks, _: &Tree, _: Option<usize>) -> Terms {
        let sent = (blocks.total(Side::Receiver).size * TIE_CONCENTRATIONS.count() as f64).ln();
        Terms::new(Aspect::Roles, blocks, |[k_out, k_in]| {
            sent - ln_factorial(k_out as f64) - ln_factorial(k_in as f64)
        })
    }
}
