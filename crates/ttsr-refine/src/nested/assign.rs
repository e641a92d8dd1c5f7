//! Roles for nodes that were not in a nested fit.

use ttsr_graph::kinds::Observed;
use ttsr_graph::{Hierarchy, Role, Roles, Side};

use super::code::{Code, Fitted, Gains};
use super::counts::{Totals, Tree};
use super::hierarchy::blocks;
use crate::RefineError;
use crate::error::require;
use crate::model::lanes::LANES;
use crate::model::likeliest;
use crate::state::Level;

/// Like [`Assigner`](crate::Assigner), under the nested code.
#[derive(Clone, Debug)]
pub struct NestedAssigner {
    fitted: Fitted,
    gains: Gains,
}

impl NestedAssigner {
    /// Fails if the roles do not fit the graph or the hierarchy.
    pub fn new(
        observed: Observed<'_>,
        roles: &Roles,
        hierarchy: &Hierarchy,
    ) -> Result<Self, RefineError> {
        hierarchy.check_fits(roles)?;
        let code = Code::new(&Level::observed(observed));
        let fitted = code.fit(blocks(observed, roles)?, Tree::of_hierarchy(hierarchy));
        Ok(Self { gains: Gains::new(&fitted), fitted })
    }

    /// Takes what [`Assigner::assign`](crate::Assigner::assign) takes, and a kind for each edge or none.
    pub fn assign(
        &self,
        edges: [&[(Role, f64)]; 2],
        kinds: [&[u8]; 2],
    ) -> Result<[(Role, f32); 2], RefineError> {
        let strengths = edges.map(|edges| edges.iter().fold(0.0, |sum, edge| sum + edge.1));
        let total = strengths[0] + strengths[1];
        require(total > 0.0, "a node needs an edge to be given roles")?;
        require(total < 1e15, "the weights are too large to be numbers of events")?;
        let odds = Side::BOTH.map(|side| {
            let totals = Totals::of_strengths(strengths[side], strengths[side.opposite()]);
            (strengths[side] > 0.0).then(|| self.odds(side, totals, edges[side], kinds[side]))
        });
        Ok(Side::BOTH.map(|side| {
            let odds = self.overall_odds(side, &odds);
            let total: f64 = odds.iter().sum();
            likeliest(&odds.iter().map(|odds| (odds / total) as f32).collect::<Vec<_>>())
        }))
    }

    /// The relative odds of each role from one side's edges.
    fn odds(&self, side: Side, totals: Totals, edges: &[(Role, f64)], kinds: &[u8]) -> Vec<f64> {
        let (mut node, roles) = (self.gains.edges(side), self.gains.roles(side));
        let kinds = kinds.iter().copied().chain(std::iter::repeat(0));
        node.fill(
            &self.gains,
            (totals, None),
            edges.iter().zip(kinds).map(|(edge, kind)| (edge.0, edge.1, kind)),
        );
        let of_lanes = |first: usize| {
            self.gains
                .scores(
                    &node,
                    &std::array::from_fn(|lane| (first + lane).min(roles.len() - 1) as Role),
                )
                .0
        };
        let all = (0..roles.len()).step_by(LANES).flat_map(of_lanes).zip(roles);
        // A role without edges has no profile to compare with.
        let scores: Vec<f32> = all
            .map(|(score, role)| if role.own.size > 0.0 { score } else { f32::NEG_INFINITY })
            .collect();
        let top = scores.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        scores.iter().map(|score| f64::from(score - top).exp()).collect()
    }

    /// The odds of each role, given those that each side's edges give alone.
    fn overall_odds(&self, side: Side, odds: &[Option<Vec<f64>>; 2]) -> Vec<f64> {
        match (&odds[side], &odds[side.opposite()]) {
            (Some(own), Some(others)) => own
                .iter()
                .zip(self.fitted.tied_odds(side, others))
                .map(|(own, tied)| own * tied)
                .collect(),
            (None, Some(others)) => {
                let of_pairs =
                    self.fitted.tied_odds(side.opposite(), &vec![1.0; self.fitted.shape()[side]]);
                self.fitted.tied_odds(
                    side,
                    &others
                        .iter()
                        .zip(of_pairs)
                        .map(|(odds, total)| odds / total)
                        .collect::<Vec<_>>(),
                )
            }
            (own, None) => own.clone().unwrap_or_default(),
        }
    }
}
