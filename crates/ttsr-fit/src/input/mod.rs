//! A graph as a fit sees it: its pairs, how heavy each is, and its sign or category.

mod categories;
mod end_terms;
mod log_scale;
mod unrolled;
mod weights;

use std::borrow::Cow;
use std::sync::Arc;

pub use categories::Categories;
pub(crate) use categories::drawn_kind;
pub(crate) use end_terms::EndTerms;
pub(crate) use log_scale::LogScale;
pub use log_scale::median;
use ttsr_graph::observed::Observed;
use ttsr_graph::{Graph, Side};
pub use unrolled::unrolled;
pub use weights::NewEdge;
pub(crate) use weights::WeightResiduals;

use crate::FitError;

/// What a fit is given.
pub struct Input<'g> {
    /// Its weights are numbers of events.
    pub graph: Cow<'g, Graph>,
    /// Only where each pair counts once, and the weights differ.
    pub weights: Option<WeightResiduals>,
    /// The user's signs or kinds.
    pub categories: Option<Arc<Categories>>,
}

impl<'g> Input<'g> {
    /// Each pair counts once, with the residual of its weight and any category.
    pub fn of_pairs(
        graph: &'g Graph,
        categories: Option<Arc<Categories>>,
    ) -> Result<Self, FitError> {
        let weights = WeightResiduals::new(graph, categories.as_ref().map(|own| &own.kinds));
        let pairs = match graph.side(Side::Sender).weights() {
            Some(_) => Cow::Owned(graph.reweighted(|_| 1.0)?),
            None => Cow::Borrowed(graph),
        };
        Ok(Self { graph: pairs, weights, categories })
    }

    /// The weights are numbers of events, and edges have no kinds.
    pub fn of_events(graph: Cow<'g, Graph>) -> Self {
        Self { graph, weights: None, categories: None }
    }

    /// The graph with what its edges carry.
    pub fn observed(&self) -> Observed<'_> {
        Observed {
            graph: &self.graph,
            kinds: self.categories.as_ref().map(|categories| &categories.kinds),
            residuals: self.weights.as_ref().map(|weights| &weights.residuals),
        }
    }

    fn into_owned(self) -> Input<'static> {
        Input {
            graph: Cow::Owned(self.graph.into_owned()),
            weights: self.weights,
            categories: self.categories,
        }
    }
}

pub(crate) fn check_has_edges(graph: &Graph) -> Result<(), FitError> {
    if graph.edge_count() == 0 {
        return Err(FitError::Graph("a fit needs an edge".to_owned()));
    }
    Ok(())
}
