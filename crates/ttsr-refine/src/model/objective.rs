//! The objectives without levels, and the parts that make up each.

use std::borrow::Cow;
use std::sync::Arc;

use ttsr_graph::{Graph, GraphError};

use super::description::Model;
use super::parts::{CoupledRoles, FlatTable, IndependentRoles, Part, Profile, TiedRoles};

/// The measure of how good an assignment of roles is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The description length, with a node's two roles coded together.
    #[default]
    Coupled,
    /// The description length, with the two sides' roles coded apart.
    Independent,
    /// The paper's profile score `S_DC`. It always favours more roles, so it needs their number.
    Profile,
    /// The description length, with a code that learns how tied a node's two roles are. It has one
    /// level here: the crate `ttsr-fit` has the fit with levels.
    Nested,
}

impl Objective {
    #[doc(hidden)]
    pub fn model(self) -> Model {
        let parts: Vec<Arc<dyn Part>> = match self {
            Self::Nested => vec![Arc::new(FlatTable), Arc::new(TiedRoles)],
            Self::Coupled => vec![Arc::new(FlatTable), Arc::new(CoupledRoles)],
            Self::Independent => vec![Arc::new(FlatTable), Arc::new(IndependentRoles)],
            Self::Profile => vec![Arc::new(Profile)],
        };
        Model { parts, levels: None }
    }

    /// Whether the answer is each node's most frequent role, not the best assignment.
    pub(crate) fn answers_by_samples(self) -> bool {
        matches!(self, Self::Nested | Self::Coupled)
    }

    /// The graph with its weights in the objective's unit, and that unit. A profile score is in
    /// proportion to the weights, so its odds are those of the mean weight.
    pub(crate) fn in_its_unit(self, graph: &Graph) -> Result<(Cow<'_, Graph>, f64), GraphError> {
        let mean = graph.total_weight() / graph.edge_count() as f64;
        if self != Self::Profile || graph.edge_count() == 0 || mean == 1.0 {
            return Ok((Cow::Borrowed(graph), 1.0));
        }
        Ok((Cow::Owned(graph.reweighted(|weight| (weight / mean).max(f64::MIN_POSITIVE))?), mean))
    }
}
