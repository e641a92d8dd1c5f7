use std::borrow::Cow;

use ttsr_graph::Graph;
use ttsr_graph::kinds::Observed;

use super::classes::WeightClasses;
use super::treatment::Treatment;
use crate::Error;

/// The user's graph as a fit sees it.
pub(crate) struct Working<'g> {
    pub treatment: Treatment,
    pub graph: Cow<'g, Graph>,
    /// Only where each pair counts once, and the weights differ.
    pub classes: Option<WeightClasses>,
}

impl<'g> Working<'g> {
    pub fn new(graph: &'g Graph, treatment: Treatment) -> Result<Self, Error> {
        let classes = (treatment == Treatment::Pairs).then(|| WeightClasses::new(graph)).flatten();
        Ok(Self { treatment, graph: treatment.apply(graph)?, classes })
    }

    pub fn observed(&self) -> Observed<'_> {
        Observed { graph: &self.graph, kinds: self.classes.as_ref().map(|classes| &classes.kinds) }
    }
}
