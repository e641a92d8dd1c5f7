//! Each node's roles in each slice in which it has an edge.

use std::collections::BTreeMap;
use std::ops::Range;

use ttsr_graph::{Graph, GraphError, Network, Presences, Role, Roles, Side};
use ttsr_io::Cell::{Integer, Text};
use ttsr_io::{Cell, Kind, Table};

use super::fit::rounded_confidence;
use super::tables::{confidence_cell, role_cell};

pub(crate) const TIMELINE: &str = "timeline.csv";

/// Among pairs of roles with as many edges, the one with more slices is the main one.
const WEIGHT_OF_A_SLICE: f64 = 1e-6;

/// The roles over time. Role numbers mean the same in every slice.
#[derive(Clone, Debug, PartialEq)]
pub struct Timeline {
    pub(crate) presences: Presences,
    pub(crate) roles: Roles,
    pub(crate) confidence: [Vec<f32>; 2],
}

impl Timeline {
    pub(crate) fn new(presences: Presences, roles: Roles, mut confidence: [Vec<f32>; 2]) -> Self {
        confidence.iter_mut().flatten().for_each(|sure| *sure = rounded_confidence(*sure) as f32);
        Self { presences, roles, confidence }
    }

    /// Each node in each slice in which it has an edge.
    pub fn presences(&self) -> &Presences {
        &self.presences
    }

    /// The two roles of each presence, counted from 0.
    pub fn roles(&self) -> &Roles {
        &self.roles
    }

    /// For each presence, the chance that its role on this side is right.
    pub fn confidence(&self, side: Side) -> &[f32] {
        &self.confidence[side]
    }

    /// For each node, the pair of roles in which it has the most edges, and its mean confidence in each.
    pub(crate) fn main_roles(
        &self,
        unrolled: &Graph,
    ) -> Result<(Roles, [Vec<f32>; 2]), GraphError> {
        let nodes = 0..self.presences.node_count();
        let mains: Vec<[Role; 2]> = nodes.map(|node| self.main_pair(unrolled, node)).collect();
        let labels = Side::BOTH.map(|side| mains.iter().map(|main| main[side]).collect());
        let confidence = Side::BOTH.map(|side| {
            let of_node = |(node, main): (usize, &[Role; 2])| {
                let is_held = |&at: &usize| self.roles.labels(side)[at] == main[side];
                let held = self.presences.of_node(node).filter(is_held);
                held.clone().map(|at| self.confidence[side][at]).sum::<f32>() / held.count() as f32
            };
            mains.iter().enumerate().map(of_node).collect()
        });
        Ok((Roles::new(labels, self.roles.counts())?, confidence))
    }

    /// Each side's own commonest role could make a pair that the node never had.
    fn main_pair(&self, unrolled: &Graph, node: usize) -> [Role; 2] {
        let mut edges = BTreeMap::<[Role; 2], f64>::new();
        for at in self.presences.of_node(node) {
            let [sent, received] = Side::BOTH.map(|side| unrolled.side(side).strengths()[at]);
            let pair = Side::BOTH.map(|side| self.roles.labels(side)[at]);
            *edges.entry(pair).or_default() += sent + received + WEIGHT_OF_A_SLICE;
        }
        edges.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or([0; 2], |main| main.0)
    }

    /// The sides on which a presence has another role than the node had before. A side on which the
    /// node never has an edge does not count.
    pub(crate) fn changed_sides(
        &self,
        graph: &Graph,
        presence: usize,
    ) -> impl Iterator<Item = Side> {
        let node = self.presences.node(presence);
        Side::BOTH.into_iter().filter(move |&side| {
            presence > self.presences.of_node(node).start
                && graph.side(side).strengths()[node] > 0.0
                && self.roles.labels(side)[presence] != self.roles.labels(side)[presence - 1]
        })
    }

    /// The presences at which a node changes a role.
    pub(crate) fn changes(&self, graph: &Graph) -> impl Iterator<Item = usize> {
        (0..self.presences.count()).filter(|&at| self.changed_sides(graph, at).next().is_some())
    }
}

/// No rows without a timeline.
pub(crate) struct TimelineRows<'a>(pub &'a Network, pub Option<&'a Timeline>);

pub(crate) const TIMELINE_COLUMNS: [&str; 6] =
    ["node", "slice", "sender_role", "receiver_role", "sender_confidence", "receiver_confidence"];

impl Table for TimelineRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let kinds =
            [Kind::Text, Kind::Integer, Kind::Integer, Kind::Integer, Kind::Real, Kind::Real];
        TIMELINE_COLUMNS.into_iter().zip(kinds).collect()
    }

    fn row_count(&self) -> usize {
        self.1.map_or(0, |timeline| timeline.presences.count())
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        let Some(Timeline { presences, roles, confidence }) = self.1 else { return };
        for at in range {
            let [sender, receiver] = Side::BOTH.map(|side| role_cell(roles.labels(side)[at]));
            let sure = Side::BOTH.map(|side| confidence_cell(confidence[side][at]));
            visit(&[
                Text(self.0.name(presences.node(at))),
                Integer(presences.slice(at) + 1),
                sender,
                receiver,
                sure[0],
                sure[1],
            ]);
        }
    }
}
