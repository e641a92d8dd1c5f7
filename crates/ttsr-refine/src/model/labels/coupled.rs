use ttsr_graph::Side;
use ttsr_graph::terms::{dirichlet_cell, dirichlet_total};

use super::code::Labels;
use crate::state::RoleTotals;

/// A Dirichlet(1/2) code over pairs of roles, and one for each side's one-sided nodes.
#[derive(Debug)]
pub(crate) struct Coupled;

impl Labels for Coupled {
    fn side_cost(&self, _side: Side, total: RoleTotals, roles: usize) -> f64 {
        dirichlet_total(total.one_sided, roles as f64)
    }

    fn pairs_cost(&self, senders: RoleTotals, shape: [usize; 2]) -> f64 {
        dirichlet_total(senders.two_sided(), (shape[0] * shape[1]) as f64)
    }

    fn pairing_saving(&self, nodes: f64) -> f64 {
        dirichlet_cell(nodes)
    }

    fn one_sided_saving(&self, _side: Side, nodes: f64) -> f64 {
        dirichlet_cell(nodes)
    }

    fn ties_roles(&self) -> bool {
        true
    }

    fn one_sided_odds(&self, _side: Side, nodes: f32) -> f32 {
        nodes + 0.5
    }
}
