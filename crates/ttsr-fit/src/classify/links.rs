//! The edges as the evidence reads them.

use std::borrow::Cow;

use ttsr_graph::{Graph, GraphError, Side};

use crate::{Categories, median};

/// Keeps the sums of the weights far from both ends of a float's range.
const WIDEST_RATIO: f64 = 1e12;

pub(super) struct Links<'a> {
    /// Its weights are the roots of the user's over their median, so that a few heavy edges do not say all.
    pub graph: Cow<'a, Graph>,
    categories: Option<&'a Categories>,
    is_negative: Vec<bool>,
}

/// One edge, from a node's point of view.
pub(super) struct Link {
    pub other: usize,
    pub weight: f64,
    pub kind: usize,
}

impl<'a> Links<'a> {
    pub fn new(graph: &'a Graph, categories: Option<&'a Categories>) -> Result<Self, GraphError> {
        let graph = match graph.side(Side::Sender).weights() {
            None => Cow::Borrowed(graph),
            Some(weights) => {
                let median = median(weights);
                let damped = |weight: f64| {
                    (weight / median).clamp(WIDEST_RATIO.recip(), WIDEST_RATIO).sqrt()
                };
                Cow::Owned(graph.reweighted(damped)?)
            }
        };
        let is_negative = categories.map_or(vec![false], Categories::are_negative);
        Ok(Self { graph, categories, is_negative })
    }

    pub fn kind_count(&self) -> usize {
        self.is_negative.len()
    }

    #[inline]
    pub fn of(&self, side: Side, node: usize) -> impl Iterator<Item = Link> {
        let (edges, kinds) =
            (self.graph.side(side), self.categories.map(|own| own.kinds.side(side)));
        edges.span(node).zip(edges.edges(node)).map(move |(edge, (other, weight))| Link {
            other,
            weight,
            kind: kinds.map_or(0, |kinds| kinds[edge].into()),
        })
    }

    /// Those in both directions that are not negative.
    #[inline]
    pub fn friendly(&self, node: usize) -> impl Iterator<Item = Link> {
        let all = self.of(Side::Sender, node).chain(self.of(Side::Receiver, node));
        all.filter(|link| !self.is_negative[link.kind])
    }

    pub fn strength(&self, side: Side, node: usize) -> f64 {
        self.graph.side(side).strengths()[node]
    }
}
