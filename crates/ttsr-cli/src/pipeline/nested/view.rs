//! The ways to a spectral start.

use ttsr_graph::kinds::Observed;
use ttsr_graph::{Graph, GraphError};
use ttsr_spectral::Likeness;

/// So many of the commonest kinds are each looked at alone.
const KINDS_ALONE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct View {
    pub likeness: Likeness,
    pub pairs: Pairs,
}

/// Some roles show only in the weights or the kinds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pairs {
    All,
    Heavy,
    OfKind(u8),
}

impl View {
    pub fn all(has_weights: bool, categories: usize) -> Vec<Self> {
        let of_kinds = (0..categories.min(KINDS_ALONE) as u8).map(Pairs::OfKind);
        let parts =
            [Pairs::All].into_iter().chain(has_weights.then_some(Pairs::Heavy)).chain(of_kinds);
        let likenesses = [Likeness::BothWays, Likeness::Undirected, Likeness::EachSide];
        parts.flat_map(|pairs| likenesses.map(|likeness| Self { likeness, pairs })).collect()
    }
}

impl Pairs {
    /// `None` for all pairs. A heavy one weighs what its kind has over the lightest.
    pub fn graph(self, observed: Observed<'_>) -> Result<Option<Graph>, GraphError> {
        let emphasis = observed.palette().emphasis();
        let weight = |kind: u8| match self {
            Self::OfKind(own) => f64::from(kind == own),
            _ => f64::from(emphasis[usize::from(kind)] - emphasis[0]),
        };
        let edges = observed.graph.edges().enumerate();
        let edges = edges.map(|(edge, (source, target, _))| {
            (source as u32, target as u32, weight(observed.kind(edge)))
        });
        (self != Self::All)
            .then(|| Graph::from_edges(observed.graph.node_count(), edges))
            .transpose()
    }
}
