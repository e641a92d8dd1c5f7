//! Sorts lists of edges into compressed rows.

use std::ops::Range;

use rayon::prelude::*;

use crate::fetch::fetch_one;
use crate::parallel::{balanced_ranges, split_lengths, task_ranges};
use crate::{EdgeList, Side};

/// Each task that fills some rows reads all edges, so more would gain little.
const MOST_FILLERS: usize = 8;
/// Edges are picked out and put in their places this many at a time.
const EDGES_AT_ONCE: usize = 64;

pub(crate) struct Arrays {
    pub offsets: Vec<usize>,
    pub indices: Vec<u32>,
    pub weights: Option<Vec<f64>>,
}

impl Arrays {
    /// The rows of one side, each sorted, with repeated pairs added up.
    pub fn new(nodes: usize, lists: &[EdgeList], side: Side) -> Self {
        let mut arrays = Self::scatter(nodes, lists, side);
        if arrays.sort_and_find_repeats() { arrays.add_up_repeats() } else { arrays }
    }

    fn scatter(nodes: usize, lists: &[EdgeList], side: Side) -> Self {
        let mut offsets = vec![0; nodes + 1];
        for list in lists {
            list.ends.iter().for_each(|ends| offsets[ends[side] as usize + 1] += 1);
        }
        for node in 0..nodes {
            offsets[node + 1] += offsets[node];
        }
        let mut indices = vec![0; offsets[nodes]];
        let mut weights =
            lists.iter().any(|list| !list.weights.is_empty()).then(|| vec![0.0; offsets[nodes]]);
        // A row gets its edges in the order of the lists, however many tasks there are.
        let ranges = balanced_ranges(&offsets, rayon::current_num_threads().min(MOST_FILLERS));
        let (of_indices, of_weights) = pieces(&offsets, &ranges, &mut indices, &mut weights);
        (&ranges, of_indices, of_weights).into_par_iter().for_each(|(rows, indices, weights)| {
            let cursors = offsets[rows.clone()].iter().map(|start| start - offsets[rows.start]);
            let mut filler =
                Filler { side, first: rows.start, cursors: cursors.collect(), indices, weights };
            lists.iter().for_each(|list| filler.take(list));
        });
        Self { offsets, indices, weights }
    }

    /// Repeats are ordered by weight, so that their sum does not depend on the input's order.
    fn sort_and_find_repeats(&mut self) -> bool {
        let offsets = &self.offsets;
        let ranges = task_ranges(offsets);
        let (indices, weights) = pieces(offsets, &ranges, &mut self.indices, &mut self.weights);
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

/// The entries of each range of rows. Without weights, their pieces are empty.
fn pieces<'a>(
    offsets: &[usize],
    ranges: &[Range<usize>],
    indices: &'a mut [u32],
    weights: &'a mut Option<Vec<f64>>,
) -> (Vec<&'a mut [u32]>, Vec<&'a mut [f64]>) {
    let lengths = || ranges.iter().map(|rows| offsets[rows.end] - offsets[rows.start]);
    let weights = match weights {
        Some(weights) => split_lengths(weights, lengths()),
        None => ranges.iter().map(|_| &mut [][..]).collect(),
    };
    (split_lengths(indices, lengths()), weights)
}

/// Fills some neighbouring rows.
struct Filler<'a> {
    side: Side,
    first: usize,
    /// For each row, where its next edge goes.
    cursors: Vec<usize>,
    indices: &'a mut [u32],
    weights: &'a mut [f64],
}

impl Filler<'_> {
    fn take(&mut self, list: &EdgeList) {
        let (mut own, mut places) = ([0; EDGES_AT_ONCE], [0; EDGES_AT_ONCE]);
        let row = |edge: usize| (list.ends[edge][self.side] as usize).wrapping_sub(self.first);
        for start in (0..list.len()).step_by(EDGES_AT_ONCE) {
            let mut count = 0;
            // Every edge is written, and kept only if its row is here: a branch would be mispredicted.
            for edge in start..list.len().min(start + EDGES_AT_ONCE) {
                own[count] = edge;
                count += usize::from(row(edge) < self.cursors.len());
            }
            for (place, &edge) in places.iter_mut().zip(&own[..count]) {
                *place = self.cursors[row(edge)];
                self.cursors[row(edge)] += 1;
                fetch_one(self.indices, *place);
            }
            for (&place, &edge) in places.iter().zip(&own[..count]) {
                self.indices[place] = list.ends[edge][self.side.opposite()];
                if let Some(weight) = self.weights.get_mut(place) {
                    *weight = list.weight(edge);
                }
            }
        }
    }
}
