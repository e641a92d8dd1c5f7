use std::sync::Arc;

use ttsr_graph::kinds::MAX_KINDS;
use ttsr_graph::{Network, Side};
use ttsr_io::{Table, find_end};
use ttsr_select::Spreads;

use super::columns::judge;
use super::kinds::{KindRows, kind_totals};
use super::levels::HierarchyRows;
use super::pathways::{PathwayRows, Source};
use super::rows::DetailRows;
use super::sides;
use super::slices::SliceRows;
use super::tables::{EdgeRows, EdgeTypes, NodeRows};
use super::timeline::{Timeline, TimelineRows};
use crate::{Annotations, Error, Fit, Summary};

/// A named network with its roles: what a result folder holds.
///
/// It prints as the command line's summary.
#[derive(Clone, Debug, PartialEq)]
pub struct Detection {
    pub(crate) network: Arc<Network>,
    pub(crate) fit: Fit,
    pub(crate) timeline: Option<Timeline>,
    pub(crate) annotations: Annotations,
}

impl Detection {
    /// Adds to the summary what the kinds and the times give.
    pub(crate) fn of_parts(
        network: Arc<Network>,
        mut fit: Fit,
        timeline: Option<Timeline>,
    ) -> Self {
        fit.summary.kinds = network.details().map(kind_totals).unwrap_or_default();
        if fit.summary.kinds.len() > MAX_KINDS {
            let told_apart = MAX_KINDS - 1;
            fit.summary.warnings.push(format!(
                "the fit tells the {told_apart} commonest kinds apart, and takes the others as one"
            ));
        }
        let slices = SliceRows::new(&network, &fit.model, timeline.as_ref());
        fit.summary.time = timeline.as_ref().map(|timeline| slices.summary(&network, timeline));
        Self { network, fit, timeline, annotations: Annotations::default() }.with_sides()
    }

    /// Says in the summary whether there are two sides to show.
    pub(super) fn with_sides(mut self) -> Self {
        let are_alike = sides::agree(self.network.graph(), &self.fit.overview());
        let summary = &mut self.fit.summary;
        let [of_senders, of_receivers] = summary.rest_groups;
        summary.sides_agree = are_alike && of_senders == of_receivers;
        summary.undirected = sides::is_undirected(&self.network);
        self
    }

    /// Sets the display names and classes that the summary and the report show, and says in the summary
    /// which of the table's columns go with the roles.
    pub fn annotate(&mut self, mut annotations: Annotations) {
        let columns = std::mem::take(&mut annotations.columns);
        annotations.untried.clear();
        self.fit.summary.columns = judge(self.network.graph(), &self.fit, &columns);
        self.fit.summary.class_column.clone_from(&annotations.class_title);
        self.annotations = annotations;
    }

    /// The network. Its names past the graph's nodes have no edges and no roles.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Not part of the public API.
    #[doc(hidden)]
    pub fn shared_network(&self) -> Arc<Network> {
        Arc::clone(&self.network)
    }

    /// A node's name in the node table, or else its own. Not part of the public API.
    #[doc(hidden)]
    pub fn display_name(&self, node: usize) -> &str {
        self.annotations.name(&self.network, node)
    }

    pub(crate) fn kind_name(&self, kind: Option<usize>) -> Option<String> {
        Some(self.summary().kinds[kind?].name.clone())
    }

    /// The one node with this name, or else with this display name.
    pub(crate) fn find_node(&self, name: &str) -> Result<usize, Error> {
        let is_named = |&node: &usize| self.display_name(node) == name;
        let mut named = (0..self.annotations.display_names.len()).filter(is_named);
        find_node(&self.network, name).or_else(|error| match (named.next(), named.next()) {
            (Some(node), None) => Ok(node),
            (Some(one), Some(other)) => Err(ambiguous(&self.network, name, [one, other])),
            _ => Err(error),
        })
    }

    /// The roles of the graph's nodes.
    pub fn fit(&self) -> &Fit {
        &self.fit
    }

    /// Each node's roles in each slice, if edges have times. The fit then has its main roles.
    pub fn timeline(&self) -> Option<&Timeline> {
        self.timeline.as_ref()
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
        self.pathways_with(Arc::new(self.spreads()))
    }

    pub(super) fn pathways_with(&self, spreads: Arc<Spreads>) -> PathwayRows<'_> {
        PathwayRows::new(Source::Blocks(&self.fit.model.blocks)).with_intervals(spreads)
    }

    /// It takes a pass over the edges.
    pub(super) fn spreads(&self) -> Spreads {
        let model = &self.fit.model;
        Spreads::new(self.network.graph(), &model.roles, &model.blocks.to_sparse())
    }

    /// The rows of `hierarchy.csv`.
    pub fn hierarchy(&self) -> impl Table + '_ {
        HierarchyRows(&self.fit.model.hierarchy)
    }

    /// The rows of `kinds.csv`; none unless edges have signs or kinds.
    pub fn kinds(&self) -> impl Table + '_ {
        KindRows::new(&self.network, self.fit.roles())
    }

    /// The rows of `timeline.csv`; none unless edges have times.
    pub fn timeline_rows(&self) -> impl Table + '_ {
        TimelineRows(&self.network, self.timeline())
    }

    /// The rows of `slices.csv`; none unless edges have times.
    pub fn slices(&self) -> impl Table + '_ {
        SliceRows::new(&self.network, &self.fit.model, self.timeline())
    }

    /// The rows of `rows.csv`; none unless edges have signs, kinds or times.
    pub fn rows(&self) -> impl Table + '_ {
        DetailRows { network: &self.network, roles: self.fit.roles(), timeline: self.timeline() }
    }
}

/// In a two-mode network, a name may lack the mark of its mode where that leaves no doubt.
pub(super) fn find_node(network: &Network, name: &str) -> Result<usize, Error> {
    match Side::BOTH.map(|side| find_end(network, side, name)) {
        [Some(one), Some(other)] if one != other => Err(ambiguous(network, name, [one, other])),
        [source, target] => source.or(target).ok_or_else(|| {
            Error::Graph(format!("the network has no node {name:?}; nodes.csv lists them"))
        }),
    }
}

fn ambiguous(network: &Network, name: &str, nodes: [usize; 2]) -> Error {
    let [one, other] = nodes.map(|node| network.name(node));
    Error::Graph(format!("{name:?} may be {one:?} or {other:?}; name one"))
}
