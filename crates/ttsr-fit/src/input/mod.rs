//! A graph as a fit sees it: its pairs, and a kind for each from its weight, sign or category.

mod categories;
mod classes;
mod unrolled;

use std::borrow::Cow;
use std::sync::Arc;

pub use categories::Categories;
pub(crate) use categories::drawn_kind;
pub(crate) use classes::WeightClasses;
use ttsr_graph::kinds::Observed;
use ttsr_graph::{Graph, Side};
pub use unrolled::unrolled;

use crate::FitError;

/// What a fit is given.
pub struct Input<'g> {
    /// Its weights are numbers of events.
    pub graph: Cow<'g, Graph>,
    /// Only where each pair counts once, the weights differ, and there are no categories.
    pub classes: Option<WeightClasses>,
    /// The user's signs or kinds.
    pub categories: Option<Arc<Categories>>,
}

impl<'g> Input<'g> {
    /// Each pair counts once. Its kind is its category, or else the class of its weight.
    pub fn of_pairs(
        graph: &'g Graph,
        categories: Option<Arc<Categories>>,
    ) -> Result<Self, FitError> {
        let classes = categories.is_none().then(|| WeightClasses::new(graph)).flatten();
        let pairs = match graph.side(Side::Sender).weights() {
            Some(_) => Cow::Owned(graph.reweighted(|_| 1.0)?),
            None => Cow::Borrowed(graph),
        };
        Ok(Self { graph: pairs, classes, categories })
    }

    /// The weights are numbers of events, and edges have no kinds.
    pub fn of_events(graph: Cow<'g, Graph>) -> Self {
        Self { graph, classes: None, categories: None }
    }

    /// The graph with its kinds.
    pub fn observed(&self) -> Observed<'_> {
        let of_classes = self.classes.as_ref().map(|classes| &classes.kinds);
        let of_categories = self.categories.as_ref().map(|categories| &categories.kinds);
        Observed { graph: &self.graph, kinds: of_categories.or(of_classes) }
    }

    fn into_owned(self) -> Input<'static> {
        Input {
            graph: Cow::Owned(self.graph.into_owned()),
            classes: self.classes,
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
