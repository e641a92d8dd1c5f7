use ttsr_graph::{Graph, GraphError, Role, Roles, Side};

use crate::confidence::{coupling, likeliest};
use crate::scorer::score_unit;
use crate::state::Tally;
use crate::{Objective, RefineError};

/// Gives roles to nodes that were not in a fit, and leaves the fit as it is.
#[derive(Clone, Debug)]
pub struct Assigner {
    objective: Objective,
    unit: f64,
    tally: Tally,
    coupling: [Vec<Vec<f32>>; 2],
}

impl Assigner {
    /// Takes the totals of a fit, in one pass over its edges.
    ///
    /// # Errors
    /// If the roles do not fit the graph.
    pub fn new(graph: &Graph, roles: &Roles, objective: Objective) -> Result<Self, RefineError> {
        let tally = Tally::new(graph, roles)?;
        Ok(Self {
            objective,
            unit: score_unit(graph, objective),
            coupling: Side::BOTH.map(|side| coupling(&tally, side)),
            tally,
        })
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
        crate::error::require(
            edges.iter().any(|edges| !edges.is_empty()),
            "a node needs an edge to be given roles",
        )?;
        let both = edges.iter().all(|edges| !edges.is_empty());
        let odds =
            [self.odds(Side::Sender, edges[0], both)?, self.odds(Side::Receiver, edges[1], both)?];
        Ok(Side::BOTH.map(|side| {
            let (own, other) = (&odds[side], &odds[side.opposite()]);
            let pull = |role, partner| {
                f64::from(Objective::pull_of_pairing(
                    self.tally.joint[self.tally.cell(side, role, partner)] as f32,
                ))
                .exp()
            };
            let chance = |role: usize| match other.iter().enumerate() {
                partners if own.is_empty() => partners
                    .map(|(partner, odds)| odds * f64::from(self.coupling[side][partner][role]))
                    .sum(),
                partners if both && self.objective == Objective::Coupled => {
                    own[role]
                        * partners.map(|(partner, odds)| odds * pull(role, partner)).sum::<f64>()
                }
                _ => own[role],
            };
            let chances: Vec<f64> = (0..self.tally.counts()[side]).map(chance).collect();
            let total: f64 = chances.iter().sum();
            likeliest(&chances.iter().map(|chance| (chance / total) as f32).collect::<Vec<_>>())
        }))
    }

    /// The relative odds of each role from one side's edges; empty if there are none.
    fn odds(&self, side: Side, edges: &[(Role, f64)], both: bool) -> Result<Vec<f64>, GraphError> {
        let Self { objective, tally, .. } = self;
        let mut histogram = vec![0.0; tally.counts()[side.opposite()]];
        for &(role, weight) in edges {
            if !(weight > 0.0 && weight.is_finite()) {
                return Err(GraphError::BadWeight(weight));
            }
            let count = histogram.len();
            *histogram
                .get_mut(usize::from(role))
                .ok_or(GraphError::RoleOutOfRange(role.into(), count))? += weight;
        }
        let gain = |role: usize| {
            let (size, strength, lone) =
                (tally.size[side][role], tally.strength[side][role], tally.lone[side][role]);
            let blocks = histogram
                .iter()
                .enumerate()
                .filter(|entry| *entry.1 > 0.0)
                .map(|(partner, added)| (tally.mass[tally.cell(side, role, partner)], added));
            let pairing =
                if both { 0.0 } else { objective.pairing(lone + 1.0) - objective.pairing(lone) };
            let gain = blocks
                .map(|(mass, added)| objective.block(mass + added) - objective.block(mass))
                .sum::<f64>()
                + pairing
                + objective.role(size, strength)
                - objective.role(size + 1.0, strength + histogram.iter().sum::<f64>());
            // A role without edges has no profile to compare with.
            if size > 0.0 { gain / self.unit } else { f64::NEG_INFINITY }
        };
        let gains: Vec<f64> =
            (0..if edges.is_empty() { 0 } else { tally.counts()[side] }).map(gain).collect();
        let top = gains.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        Ok(gains.iter().map(|gain| (gain - top).exp()).collect())
    }
}
