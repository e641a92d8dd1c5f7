use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use sprs::CsMatI;

use crate::parallel::{split_lengths, task_ranges};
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
    pub fn rows(&self) -> Rows<'_> {
        Rows { offsets: self.offsets(), indices: self.indices(), weights: self.weights() }
    }

    pub(crate) fn build(nodes: usize, lists: &[EdgeList], side: Side) -> Self {
        let mut rows = Arrays::scatter(nodes, lists, side);
        if rows.sort_and_find_repeats() {
            rows = rows.add_up_repeats();
        }
        let Arrays { offsets, indices, weights } = rows;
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

/// CSR arrays under construction.
struct Arrays {
    offsets: Vec<usize>,
    indices: Vec<u32>,
    weights: Option<Vec<f64>>,
}

impl Arrays {
    fn scatter(nodes: usize, lists: &[EdgeList], side: Side) -> Self {
        // Shifted by one, so that the write cursors end up as the offsets.
        let mut offsets = vec![0; nodes + 2];
        for list in lists {
            list.ends.iter().for_each(|ends| offsets[ends[side] as usize + 2] += 1);
        }
        for node in 2..offsets.len() {
            offsets[node] += offsets[node - 1];
        }
        let edges = offsets.pop().unwrap_or(0);
        let mut indices = vec![0; edges];
        let mut weights =
            lists.iter().any(|list| !list.weights.is_empty()).then(|| vec![0.0; edges]);
        for list in lists {
            for (edge, ends) in list.ends.iter().enumerate() {
                let cursor = &mut offsets[ends[side] as usize + 1];
                indices[*cursor] = ends[side.opposite()];
                if let Some(weights) = &mut weights {
                    weights[*cursor] = list.weight(edge);
                }
                *cursor += 1;
            }
        }
        Self { offsets, indices, weights }
    }

    /// Repeats are ordered by weight, so that their sum does not depend on the input's order.
    fn sort_and_find_repeats(&mut self) -> bool {
        let offsets = &self.offsets;
        let ranges = task_ranges(offsets);
        let lengths = || ranges.iter().map(|rows| offsets[rows.end] - offsets[rows.start]);
        let indices = split_lengths(&mut self.indices, lengths());
        let weights = match &mut self.weights {
            Some(weights) => split_lengths(weights, lengths()),
            None => ranges.iter().map(|_| &mut [][..]).collect(),
        };
        let sort = |(rows, indices, weights): (&Range<usize>, &mut [u32], &mut [f64])| {
            let (base, mut repeats, mut pairs) = (offsets[rows.start], false, Vec::new());
            for row in rows.clone() {
                let span = offsets[row] - base..offsets[row + 1] - base;
                let ends = &mut indices[span.clone()];
                if ends.is_sorted_by(|a, b| a < b) {
                    continue;
                }
                if let Some(weights) = weights.get_mut(span) {
                    pairs.clear();
                    pairs.extend(ends.iter().zip(&*weights).map(|(&end, w)| (end, w.to_bits())));
                    pairs.sort_unstable();
                    for (at, &(end, bits)) in pairs.iter().enumerate() {
                        (ends[at], weights[at]) = (end, f64::from_bits(bits));
                    }
                } else {
                    ends.sort_unstable();
                }
                repeats |= !ends.is_sorted_by(|a, b| a < b);
            }
            repeats
        };
        (&ranges, indices, weights).into_par_iter().map(sort).reduce(|| false, |a, b| a | b)
    }

    fn add_up_repeats(self) -> Self {
        let Self { mut offsets, mut indices, weights } = self;
        let mut weights = weights.unwrap_or_else(|| vec![1.0; indices.len()]);
        let (mut read, mut write) = (0, 0);
        for end in &mut offsets[1..] {
            let row_start = write;
            while read < *end {
                if write > row_start && indices[write - 1] == indices[read] {
                    weights[write - 1] += weights[read];
                } else {
                    (indices[write], weights[write]) = (indices[read], weights[read]);
                    write += 1;
                }
                read += 1;
            }
            *end = write;
        }
        indices.truncate(write);
        indices.shrink_to_fit();
        weights.truncate(write);
        weights.shrink_to_fit();
        Self { offsets, indices, weights: Some(weights) }
    }
}
