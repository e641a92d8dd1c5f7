use std::sync::Arc;

use ttsr_graph::{Network, Side};
use ttsr_io::Table;

use super::tables::{EdgeRows, EdgeTypes, NodeRows, PathwayRows};
use crate::{Annotations, Fit, Summary};

/// A named network with its roles: what a result folder holds.
///
/// It prints as the command line's summary.
#[derive(Clone, Debug, PartialEq)]
pub struct Detection {
    pub(crate) network: Arc<Network>,
    pub(crate) fit: Fit,
    pub(crate) annotations: Annotations,
}

impl Detection {
    /// Sets the display names and classes that the summary and the report show.
    pub fn annotate(&mut self, annotations: Annotations) {
        self.fit.summary.class_column.clone_from(&annotations.class_title);
        self.annotations = annotations;
    }

    /// The network. Its names past the graph's nodes have no edges and no roles.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The roles of the graph's nodes.
    pub fn fit(&self) -> &Fit {
        &self.fit
    }

    /// The counts, scores, options and solvers.
    pub fn summary(&self) -> &Summary {
        &self.fit.summary
    }

    /// The rows of `nodes.csv`.
    pub fn nodes(&self) -> impl Table + '_ {
        NodeRows { network: &self.network, fit: Some(&self.fit) }
    }

    /// The rows of `edges.csv`.
    pub fn edges(&self) -> impl Table + '_ {
        EdgeRows { network: &self.network, types: EdgeTypes::Roles(&self.fit.model.roles) }
    }

    /// The rows of `pathways.csv`.
    pub fn pathways(&self) -> impl Table + '_ {
        PathwayRows::new(&self.fit.model.blocks)
    }

    /// For each role of a side, its strongest nodes, at most `count`.
    pub(crate) fn leading_members(&self, side: Side, count: usize) -> Vec<Vec<usize>> {
        let strengths = self.network.graph().side(side).strengths();
        let mut leaders = vec![Vec::new(); self.fit.model.roles.counts()[side]];
        for (node, &role) in self.fit.model.roles.labels(side).iter().enumerate() {
            keep_strongest(&mut leaders[usize::from(role)], node, count, |node| strengths[node]);
        }
        leaders
    }
}

/// Adds a node to a list of at most `count`, strongest first and earliest among equals.
pub(crate) fn keep_strongest(
    leaders: &mut Vec<usize>,
    node: usize,
    count: usize,
    strength: impl Fn(usize) -> f64,
) {
    let place = leaders.partition_point(|&leader| strength(leader) >= strength(node));
    if place < count {
        leaders.insert(place, node);
        leaders.truncate(count);
    }
}
