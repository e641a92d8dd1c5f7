//! Roles for nodes that were not in a fit.

use std::array::from_fn;

use ttsr_graph::observed::{Marks, Observed};
use ttsr_graph::{Graph, GraphError, Hierarchy, Role, Roles, Side};

use crate::counts::{Blocks, Sides, Totals, Tree};
use crate::error::require;
use crate::math::lanes::{LANES, add};
use crate::model::{ByAspect, Description, MOST_EVENTS, Model, MoveGains};
use crate::{Objective, RefineError, State};

/// Gives roles to nodes that were not in a fit, and leaves the fit as it is.
#[derive(Clone, Debug)]
pub struct Assigner {
    description: Description,
    gains: MoveGains,
    /// The weight that counts as 1.
    unit: f64,
}

impl Assigner {
    /// Takes the totals of a fit, in one pass over its edges.
    ///
    /// # Errors
    /// If the roles do not fit the graph.
    pub fn new(graph: &Graph, roles: &Roles, objective: Objective) -> Result<Self, RefineError> {
        let (graph, unit) = objective.in_its_unit(graph)?;
        let blocks = Blocks::of_roles(&Sides::new(Observed::plain(&graph)), roles)?;
        Ok(Self::of(objective.model().describe(blocks, Tree::flat(roles.counts())), unit))
    }

    /// Under the nested code. Not part of the public API.
    #[doc(hidden)]
    pub fn nested(
        observed: Observed<'_>,
        roles: &Roles,
        hierarchy: &Hierarchy,
    ) -> Result<Self, RefineError> {
        Ok(Self::of(
            State::finished(observed, &Model::nested(observed), roles, hierarchy)?.description,
            1.0,
        ))
    }

    fn of(description: Description, unit: f64) -> Self {
        Self { gains: MoveGains::new(&description, ByAspect::ONES), description, unit }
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
        // Events beyond the limit leave no more doubt than those up to it.
        let total: f64 =
            edges.iter().flat_map(|edges| *edges).map(|edge| edge.1 / MOST_EVENTS).sum();
        self.assign_in_unit(edges, [&[]; 2], self.unit.max(total))
    }

    /// The same with what each edge carries. Not part of the public API.
    #[doc(hidden)]
    pub fn assign_with_marks(
        &self,
        edges: [&[(Role, f64)]; 2],
        marks: [&[Marks]; 2],
    ) -> Result<[(Role, f32); 2], RefineError> {
        let total: f64 = edges.iter().flat_map(|edges| *edges).map(|edge| edge.1 / self.unit).sum();
        require(total < MOST_EVENTS, "the weights are too large to be numbers of events")?;
        self.assign_in_unit(edges, marks, self.unit)
    }

    fn assign_in_unit(
        &self,
        edges: [&[(Role, f64)]; 2],
        marks: [&[Marks]; 2],
        unit: f64,
    ) -> Result<[(Role, f32); 2], RefineError> {
        require(
            edges.iter().any(|edges| !edges.is_empty()),
            "a node needs an edge to be given roles",
        )?;
        for side in Side::BOTH {
            check_edges(edges[side], self.description.shape()[side.opposite()])?;
        }
        let in_unit =
            |&(role, weight): &(Role, f64)| (role, (weight / unit).max(f64::MIN_POSITIVE));
        let edges = edges.map(|edges| Vec::from_iter(edges.iter().map(in_unit)));
        let strengths =
            edges.each_ref().map(|edges| edges.iter().fold(0.0, |sum, edge| sum + edge.1));
        let odds = Side::BOTH.map(|side| {
            let totals = Totals::of_strengths(strengths[side], strengths[side.opposite()]);
            (!edges[side].is_empty()).then(|| self.odds(side, totals, &edges[side], marks[side]))
        });
        Ok(Side::BOTH.map(|side| likeliest(&self.overall_odds(side, &odds))))
    }

    /// The relative odds of each role from one side's edges.
    fn odds(&self, side: Side, totals: Totals, edges: &[(Role, f64)], marks: &[Marks]) -> Vec<f64> {
        let (mut node, roles) = (self.gains.mover(side), self.gains.roles(side));
        let edges =
            edges.iter().zip(marks.iter().copied().chain(std::iter::repeat(Marks::default())));
        node.load(totals, None, edges.map(|(&(role, weight), marks)| (role, weight, marks)));
        let of_lanes = |first: usize| {
            let candidates = from_fn(|lane| (first + lane).min(roles.len() - 1) as Role);
            add(
                self.gains.of_roles(&node, &candidates),
                self.gains.of_groups(&mut node, &candidates),
            )
        };
        let all = (0..roles.len()).step_by(LANES).flat_map(of_lanes).zip(roles);
        // A role without edges has no profile to compare with.
        let scores: Vec<f32> = all
            .map(|(score, role)| if role.size > 0.0 { score } else { f32::NEG_INFINITY })
            .collect();
        let top = scores.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        scores.iter().map(|score| f64::from(score - top).exp()).collect()
    }

    /// The odds of each role, given those that each side's edges give alone.
    fn overall_odds(&self, side: Side, odds: &[Option<Vec<f64>>; 2]) -> Vec<f64> {
        let description = &self.description;
        match (&odds[side], &odds[side.opposite()]) {
            (Some(own), Some(others)) if description.tie().is_some() => own
                .iter()
                .zip(description.tied_odds(side, others))
                .map(|(own, tied)| own * tied)
                .collect(),
            (None, Some(others)) => {
                let totals =
                    description.tied_odds(side.opposite(), &vec![1.0; description.shape()[side]]);
                let shares: Vec<f64> =
                    others.iter().zip(totals).map(|(odds, total)| odds / total).collect();
                description.tied_odds(side, &shares)
            }
            (own, _) => own.clone().unwrap_or_default(),
        }
    }
}

fn check_edges(edges: &[(Role, f64)], roles: usize) -> Result<(), GraphError> {
    for &(role, weight) in edges {
        if !(weight > 0.0 && weight.is_finite()) {
            return Err(GraphError::BadWeight(weight));
        }
        if usize::from(role) >= roles {
            return Err(GraphError::RoleOutOfRange(role.into(), roles));
        }
    }
    Ok(())
}

/// The role with the highest odds, the first among equals, and its chance.
fn likeliest(odds: &[f64]) -> (Role, f32) {
    let best =
        (1..odds.len()).fold(0, |best, role| if odds[role] > odds[best] { role } else { best });
    (best as Role, (odds[best] / odds.iter().sum::<f64>()) as f32)
}
