//! Roles for new nodes, from a finished fit.

use std::ops::Range;

use ttsr_fit::{Input, NewEdge};
use ttsr_graph::observed::Marks;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::{Network, Role, Side};
use ttsr_io::Cell::{Empty, Real, Text};
use ttsr_io::{Cell, Kind, Table, find_end};
use ttsr_refine::{Assigner, RefineError};

use super::fit::FittedModel;
use super::tables::{GROUP_COLUMNS, confidence_cell, role_cell};
use crate::{Detection, Error, Objective};

/// A node that had no role in the fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NewNode {
    /// Its name.
    pub name: String,
    /// Its sender role and its receiver role, from 0, each with the chance that it is right.
    /// `None` if no path of new edges, in either direction, leads to a node of the fit.
    pub roles: Option<[(Role, f32); 2]>,
    /// The groups of those roles in the overview, from 0.
    pub groups: Option<[Role; 2]>,
    /// The total weight of its out-edges and of its in-edges.
    pub strengths: [f64; 2],
}

/// What [`Detection::assign`] gives. As a table it has the columns of `nodes.csv` but the order score.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment(Vec<NewNode>);

impl Assignment {
    /// The new nodes, in the order of their network.
    pub fn nodes(&self) -> &[NewNode] {
        &self.0
    }
}

/// Scores new nodes as the fit scored its own.
fn assigner(model: &FittedModel, input: &Input<'_>) -> Result<Assigner, RefineError> {
    match model.objective.unwrap_or(Objective::Profile) {
        Objective::Nested => Assigner::nested(input.observed(), &model.roles, &model.hierarchy),
        objective => Assigner::new(&input.graph, &model.roles, objective.for_search()),
    }
}

/// What a new node's edges on one side carry.
fn marks(input: &Input<'_>, side: Side, edges: &[NewEdge]) -> Vec<Marks> {
    let residuals = match &input.weights {
        Some(weights) => weights.of_new_edges(side, edges),
        None => vec![Default::default(); edges.len()],
    };
    edges
        .iter()
        .zip(residuals)
        .map(|(edge, residual)| Marks { kind: edge.kind, residual })
        .collect()
}

impl Detection {
    /// For each name of another network, its node in this fit.
    pub(crate) fn places_of(&self, other: &Network) -> Vec<Option<usize>> {
        let sent = other.graph().side(Side::Sender).strengths();
        let place = |(node, name): (usize, &str)| {
            let sends = sent.get(node).is_some_and(|&own| own > 0.0);
            let side = if sends { Side::Sender } else { Side::Receiver };
            find_end(&self.network, side, name)
                .filter(|&node| node < self.network.graph().node_count())
        };
        other.names().enumerate().map(place).collect()
    }

    /// Gives roles to the nodes of `edges` that have none in this fit, without refitting.
    ///
    /// Weights must be in the unit of the fitted network. New nodes with an edge to the fit come
    /// first; their roles then serve for the new nodes linked only to them, and so on.
    ///
    /// # Errors
    /// If the weights are too large to be on the fit's scale.
    pub fn assign(&self, edges: &Network) -> Result<Assignment, Error> {
        let (treatment, fitted, graph) =
            (self.fit.model.treatment, self.network.graph(), edges.graph());
        let mut input = self.fit.model.working(fitted)?.input;
        input.categories = input.categories.filter(|own| own.can_read(edges));
        let categories = input.categories.as_ref().map(|own| own.of_other(edges));
        input.weights = input.weights.filter(|_| graph.side(Side::Sender).weights().is_some());
        let assigner = assigner(&self.fit.model, &input)?;
        let in_fit = self.places_of(edges);
        let as_fitted =
            |node: usize| Side::BOTH.map(|side| (self.fit.roles().labels(side)[node], 1.0));
        let mut roles: Vec<Option<[(Role, f32); 2]>> =
            in_fit.iter().map(|node| node.map(as_fitted)).collect();
        let new: Vec<usize> = (0..roles.len()).filter(|&node| roles[node].is_none()).collect();
        let mut wave: Vec<usize> =
            (0..graph.node_count()).filter(|&node| roles[node].is_some()).collect();
        while !wave.is_empty() {
            let neighbours = wave.iter().flat_map(|&node| {
                Side::BOTH.into_iter().flat_map(move |side| graph.side(side).neighbours(node))
            });
            wave = neighbours
                .map(|&node| node as usize)
                .filter(|&node| roles[node].is_none())
                .collect();
            wave.sort_unstable();
            wave.dedup();
            let assign = |&node: &usize| {
                let [out, into] = Side::BOTH.map(|side| {
                    let (mut by_role, mut own) = (Vec::new(), Vec::new());
                    for (edge, (other, weight)) in
                        graph.side(side).span(node).zip(graph.side(side).edges(node))
                    {
                        let Some(of_other) = roles[other] else { continue };
                        by_role.push((of_other[side.opposite()].0, treatment.weight(weight)));
                        let kind = categories.as_ref().map_or(0, |kinds| kinds.side(side)[edge]);
                        own.push(NewEdge { far_end: in_fit[other], weight, kind });
                    }
                    (by_role, marks(&input, side, &own))
                });
                assigner.assign_with_marks([&out.0, &into.0], [&out.1, &into.1])
            };
            let assigned: Vec<_> = wave.iter().try_in_parallel(assign)?;
            wave.iter().zip(assigned).for_each(|(&node, found)| roles[node] = Some(found));
        }
        let describe = |node: usize| NewNode {
            name: edges.name(node).to_owned(),
            roles: roles[node],
            groups: roles[node]
                .map(|roles| Side::BOTH.map(|side| self.fit.model.group(side, roles[side].0))),
            strengths: Side::BOTH
                .map(|side| graph.side(side).strengths().get(node).copied().unwrap_or(0.0)),
        };
        Ok(Assignment(new.into_iter().map(describe).collect()))
    }
}

impl Table for Assignment {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let reals = ["out_strength", "in_strength", "sender_confidence", "receiver_confidence"]
            .map(|name| (name, Kind::Real));
        [("node", Kind::Text), ("sender_role", Kind::Integer), ("receiver_role", Kind::Integer)]
            .into_iter()
            .chain(reals)
            .chain(GROUP_COLUMNS)
            .collect()
    }

    fn row_count(&self) -> usize {
        self.0.len()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        for NewNode { name, roles, groups, strengths } in &self.0[range] {
            let [sender, receiver] = roles.map_or([(Empty, Empty); 2], |roles| {
                roles.map(|(role, sure)| (role_cell(role), confidence_cell(sure)))
            });
            let groups = groups.map_or([Empty; 2], |groups| groups.map(role_cell));
            visit(&[
                Text(name),
                sender.0,
                receiver.0,
                Real(strengths[0]),
                Real(strengths[1]),
                sender.1,
                receiver.1,
                groups[0],
                groups[1],
            ]);
        }
    }
}
