use ttsr_graph::Side;
use ttsr_graph::terms::{ln_factorial, partition_code};

use super::code::Labels;
use crate::state::RoleTotals;

/// For each side: the number of roles, their sizes, and who is in which.
#[derive(Debug)]
pub(crate) struct Independent;

impl Labels for Independent {
    fn side_cost(&self, _side: Side, total: RoleTotals, roles: usize) -> f64 {
        partition_code(total.size, roles as f64)
    }

    fn role_cost(&self, _side: Side, role: RoleTotals) -> f64 {
        -ln_factorial(role.size)
    }

    fn size_odds(&self, _side: Side, size: f32) -> f32 {
        size + 1.0
    }
}
