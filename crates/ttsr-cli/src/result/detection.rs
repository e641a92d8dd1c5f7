use std::sync::Arc;

use ttsr_graph::Network;
use ttsr_io::Table;

use super::levels::HierarchyRows;
use super::pathways::{PathwayRows, Source};
use super::tables::{EdgeRows, EdgeTypes, NodeRows};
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
        PathwayRows::new(Source::Blocks(&self.fit.model.blocks))
    }

    /// The rows of `hierarchy.csv`.
    pub fn hierarchy(&self) -> impl Table + '_ {
        HierarchyRows(&self.fit.model.hierarchy)
    }
}
