use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use sprs::CsMatI;

use crate::arrays::Arrays;
use crate::rows::Rows;
use crate::{EdgeList, Side};

/// The edges of a graph as one side sees them: out-edges for senders, in-edges for receivers.
#[derive(Clone, Debug, PartialEq)]
pub struct Adjacency {
    /// Shared between a graph and its reweighted copies.
    pattern: Arc<CsMatI<(), u32, usize>>,
    /// `None` when every weight is 1, which saves two thirds of the memory.
    weights: Option<Vec<f64>>,
    strengths: Vec<f64>,
}

impl Adjacency {
    /// Where each node's edges start in [`indices`](Self::indices), and where the last ones end.
    #[inline]
    pub fn offsets(&self) -> &[usize] {
        self.pattern.indptr().into_raw_storage()
    }

    /// The far end of every edge, node by node, ascending within a node.
    #[inline]
    pub fn indices(&self) -> &[u32] {
        self.pattern.indices()
    }

    /// The weight of every edge, or `None` when all are 1.
    #[inline]
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// Each node's total weight on this side.
    #[inline]
    pub fn strengths(&self) -> &[f64] {
        &self.strengths
    }

    /// The positions of a node's edges in [`indices`](Self::indices).
    #[inline]
    pub fn span(&self, node: usize) -> Range<usize> {
        let offsets = self.offsets();
        offsets[node]..offsets[node + 1]
    }

    /// The far ends of a node's edges.
    #[inline]
    pub fn neighbours(&self, node: usize) -> &[u32] {
        &self.indices()[self.span(node)]
    }

    /// A node's edges as (far end, weight).
    #[inline]
    pub fn edges(&self, node: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let span = self.span(node);
        let weights = self.weights().map_or(&[][..], |weights| &weights[span.clone()]);
        let ends = self.indices()[span].iter().enumerate();
        ends.map(move |(at, &end)| (end as usize, weights.get(at).copied().unwrap_or(1.0)))
    }

    /// The number of nodes with an edge on this side.
    pub fn active_count(&self) -> usize {
        self.strengths.iter().filter(|&&strength| strength > 0.0).count()
    }

    #[doc(hidden)]
    #[inline]
    pub fn rows(&self) -> Rows<'_> {
        Rows { offsets: self.offsets(), indices: self.indices(), weights: self.weights() }
    }

    pub(crate) fn build(nodes: usize, lists: &[EdgeList], side: Side) -> Self {
        let Arrays { offsets, indices, weights } = Arrays::new(nodes, lists, side);
        let entries = vec![(); indices.len()];
        Self::new(Arc::new(CsMatI::new((nodes, nodes), offsets, indices, entries)), weights)
    }

    /// Without these edges, each a node and a far end, in rising order.
    pub(crate) fn without(&self, edges: &[[u32; 2]]) -> Self {
        let place = |&[node, end]: &[u32; 2]| {
            let ends = self.neighbours(node as usize);
            self.offsets()[node as usize] + ends.partition_point(|&other| other < end)
        };
        let places: Vec<usize> = edges.iter().map(place).collect();
        let mut gone = 0;
        let shift = |&offset: &usize| {
            gone += places[gone..].iter().take_while(|&&place| place < offset).count();
            offset - gone
        };
        let offsets: Vec<usize> = self.offsets().iter().map(shift).collect();
        let (nodes, indices) = (offsets.len() - 1, all_but(self.indices(), &places));
        let entries = vec![(); indices.len()];
        let pattern = CsMatI::new((nodes, nodes), offsets, indices, entries);
        Self::new(Arc::new(pattern), self.weights().map(|weights| all_but(weights, &places)))
    }

    pub(crate) fn reweighted(&self, map: impl Fn(f64) -> f64 + Sync) -> Self {
        let weights = match self.weights() {
            Some(weights) => Some(weights.par_iter().map(|&weight| map(weight)).collect()),
            None => (map(1.0) != 1.0).then(|| vec![map(1.0); self.indices().len()]),
        };
        Self::new(Arc::clone(&self.pattern), weights)
    }

    fn new(pattern: Arc<CsMatI<(), u32, usize>>, weights: Option<Vec<f64>>) -> Self {
        let weights = weights.filter(|weights| weights.iter().any(|&weight| weight != 1.0));
        let spans = pattern.indptr().into_raw_storage().windows(2);
        let strengths = match &weights {
            Some(weights) => {
                spans.map(|at| weights[at[0]..at[1]].iter().fold(0.0, |a, b| a + b)).collect()
            }
            None => spans.map(|at| (at[1] - at[0]) as f64).collect(),
        };
        Self { pattern, weights, strengths }
    }
}

/// The places must rise.
pub(crate) fn all_but<T: Copy>(values: &[T], places: &[usize]) -> Vec<T> {
    let (mut kept, mut start) = (Vec::with_capacity(values.len() - places.len()), 0);
    for &place in places {
        kept.extend_from_slice(&values[start..place]);
        start = place + 1;
    }
    kept.extend_from_slice(&values[start..]);
    kept
}
