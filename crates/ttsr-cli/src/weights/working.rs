use std::borrow::Cow;
use std::sync::Arc;

use ttsr_graph::Graph;
use ttsr_graph::kinds::Observed;

use super::categories::Categories;
use super::classes::WeightClasses;
use super::treatment::Treatment;
use crate::Error;

/// The user's graph as a fit sees it.
pub(crate) struct Working<'g> {
    pub treatment: Treatment,
    pub graph: Cow<'g, Graph>,
    /// Only where each pair counts once, the weights differ, and there are no categories.
    pub classes: Option<WeightClasses>,
    pub categories: Option<Arc<Categories>>,
}

impl<'g> Working<'g> {
    pub fn new(
        graph: &'g Graph,
        treatment: Treatment,
        categories: Option<Arc<Categories>>,
    ) -> Result<Self, Error> {
        let has_classes = treatment == Treatment::Pairs && categories.is_none();
        let classes = has_classes.then(|| WeightClasses::new(graph)).flatten();
        Ok(Self { treatment, graph: treatment.apply(graph)?, classes, categories })
    }

    pub fn into_owned(self) -> Working<'static> {
        let Self { treatment, graph, classes, categories } = self;
        Working { treatment, graph: Cow::Owned(graph.into_owned()), classes, categories }
    }

    pub fn observed(&self) -> Observed<'_> {
        let of_classes = self.classes.as_ref().map(|classes| &classes.kinds);
        let of_categories = self.categories.as_ref().map(|categories| &categories.kinds);
        Observed { graph: &self.graph, kinds: of_categories.or(of_classes) }
    }
}
