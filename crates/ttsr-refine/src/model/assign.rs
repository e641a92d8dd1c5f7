//! Roles for nodes that were not in a fit.

use ttsr_graph::{Graph, GraphError, Role, Roles, Side};

use super::cost::Model;
use super::objective::Objective;
use super::pairs::{companion_chances, likeliest};
use crate::RefineError;
use crate::error::require;
use crate::state::{BlockCounts, Level, RoleTotals, State};

/// Gives roles to nodes that were not in a fit, and leaves the fit as it is.
#[derive(Clone, Debug)]
pub struct Assigner {
    model: Model,
    counts: BlockCounts,
    companions: [Vec<Vec<f32>>; 2],
}

impl Assigner {
    /// Takes the totals of a fit, in one pass over its edges.
    ///
    /// # Errors
    /// If the roles do not fit the graph.
    pub fn new(graph: &Graph, roles: &Roles, objective: Objective) -> Result<Self, RefineError> {
        roles.check_fits(graph)?;
        let level = Level::of(graph);
        let counts = State::of_roles(&level, roles).counts;
        let model = objective.model(&level).tuned(&counts);
        let companions = Side::BOTH.map(|side| companion_chances(&model, &counts, side));
        Ok(Self { model, counts, companions })
    }

    /// A new node's likeliest sender role and receiver role, each with its chance.
    ///
    /// `edges` lists its out-edges as (receiver role of the target, weight), and its in-edges as
    /// (sender role of the source, weight). A side without any gets the role that usually goes with
    /// the other. It costs O(edges + K^2).
    ///
    /// # Errors
    /// If there is no edge, a role is out of range, or a weight is not positive and finite.
    pub fn assign(&self, edges: [&[(Role, f64)]; 2]) -> Result<[(Role, f32); 2], RefineError> {
        require(
            edges.iter().any(|edges| !edges.is_empty()),
            "a node needs an edge to be given roles",
        )?;
        let is_two_sided = edges.iter().all(|edges| !edges.is_empty());
        let [senders, receivers] =
            Side::BOTH.map(|side| self.odds(side, edges[side], is_two_sided));
        let odds = [senders?, receivers?];
        Ok(Side::BOTH.map(|side| {
            let roles = 0..self.counts.shape()[side];
            let odds: Vec<f64> = roles.map(|role| self.overall_odds(side, role, &odds)).collect();
            let total: f64 = odds.iter().sum();
            likeliest(&odds.iter().map(|odds| (odds / total) as f32).collect::<Vec<_>>())
        }))
    }

    /// The odds of a role, given the odds that each side's edges give alone.
    fn overall_odds(&self, side: Side, role: usize, odds: &[Vec<f64>; 2]) -> f64 {
        let (own, others) = (&odds[side], odds[side.opposite()].iter().enumerate());
        if own.is_empty() {
            others.map(|(other, odds)| odds * f64::from(self.companions[side][other][role])).sum()
        } else if others.len() > 0 && self.model.ties_roles() {
            let of_pair = |other| {
                let nodes = self.counts.pairing(side, role, other) as f32;
                f64::from(self.model.labels.pairing_odds(nodes))
            };
            own[role] * others.map(|(other, odds)| odds * of_pair(other)).sum::<f64>()
        } else {
            own[role]
        }
    }

    /// The relative odds of each role from one side's edges; empty if there are none.
    fn odds(
        &self,
        side: Side,
        edges: &[(Role, f64)],
        is_two_sided: bool,
    ) -> Result<Vec<f64>, GraphError> {
        if edges.is_empty() {
            return Ok(Vec::new());
        }
        let masses = masses_by_role(edges, self.counts.shape()[side.opposite()])?;
        let added = RoleTotals::of_node(1, masses.iter().sum(), is_two_sided);
        let roles = 0..self.counts.shape()[side];
        let gains: Vec<f64> = roles.map(|role| self.gain(side, role, added, &masses)).collect();
        let top = gains.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        Ok(gains.iter().map(|gain| (gain - top).exp()).collect())
    }

    fn gain(&self, side: Side, role: usize, added: RoleTotals, masses: &[f64]) -> f64 {
        let Self { model, counts, .. } = self;
        let totals = counts.roles(side)[role];
        // A role without edges has no profile to compare with.
        if totals.size == 0.0 {
            return f64::NEG_INFINITY;
        }
        let mut gain =
            model.net_role_cost(side, totals) - model.net_role_cost(side, totals + added);
        for (other, mass) in masses.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
            let before = counts.mass(side, role, other);
            gain += model.edges.block_saving(before + mass) - model.edges.block_saving(before);
        }
        gain / model.edges.unit()
    }
}

fn masses_by_role(edges: &[(Role, f64)], roles: usize) -> Result<Vec<f64>, GraphError> {
    let mut masses = vec![0.0; roles];
    for &(role, weight) in edges {
        if !(weight > 0.0 && weight.is_finite()) {
            return Err(GraphError::BadWeight(weight));
        }
        *masses
            .get_mut(usize::from(role))
            .ok_or(GraphError::RoleOutOfRange(role.into(), roles))? += weight;
    }
    Ok(masses)
}
