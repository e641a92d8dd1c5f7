//! The adjacency matrix sorted along the tree, in bins.

use std::cmp::Reverse;

use rayon::prelude::*;
use serde::Serialize;
use ttsr_graph::parallel::{balanced_ranges, on_both_sides};
use ttsr_graph::{Graph, Hierarchy, Roles, Side};

use crate::levels::tree_places;

const MAX_BINS: usize = 300;

#[derive(Serialize)]
pub(crate) struct Matrix {
    /// For each side, its nodes with edges, by group, by role and then by falling strength.
    #[serde(skip)]
    pub order: [Vec<u32>; 2],
    /// For each side and role, how many nodes of `order` it has.
    sizes: [Vec<usize>; 2],
    bins: [usize; 2],
    /// The edges in each bin, row by row.
    edges: Vec<u32>,
}

impl Matrix {
    pub fn new(graph: &Graph, roles: &Roles, hierarchy: &Hierarchy) -> Self {
        let order = on_both_sides(|side| {
            let places = tree_places(hierarchy, side);
            let nodes = graph
                .side(side)
                .strengths()
                .iter()
                .zip(roles.labels(side))
                .zip(0u32..)
                .filter(|node| *node.0.0 > 0.0);
            let mut keys: Vec<_> = nodes
                .map(|((strength, &role), node)| {
                    (places[usize::from(role)], Reverse(strength.to_bits()), node)
                })
                .collect();
            keys.par_sort_unstable();
            keys.into_iter().map(|key| key.2).collect::<Vec<u32>>()
        });
        // Bins hold equally many nodes, or uneven ones would show as stripes.
        let per_bin = order.each_ref().map(|order| order.len().div_ceil(MAX_BINS).max(1));
        let bins = Side::BOTH.map(|side| order[side].len().div_ceil(per_bin[side]));
        let mut sizes = roles.counts().map(|count| vec![0; count]);
        let bin_of = Side::BOTH.map(|side| {
            let mut bin_of = vec![0u16; graph.node_count()];
            for (place, &node) in order[side].iter().enumerate() {
                bin_of[node as usize] = (place / per_bin[side]) as u16;
                sizes[side][usize::from(roles.labels(side)[node as usize])] += 1;
            }
            bin_of
        });
        let out = graph.side(Side::Sender).rows();
        let count = |sources: std::ops::Range<usize>| {
            let mut edges = vec![0u32; bins[0] * bins[1]];
            for source in sources {
                let row = usize::from(bin_of[0][source]) * bins[1];
                out.gather(source, &bin_of[1]).for_each(|&bin| edges[row + usize::from(bin)] += 1);
            }
            edges
        };
        let add = |sum: Vec<u32>, part: Vec<u32>| {
            sum.iter().zip(part).map(|(a, b)| a.saturating_add(b)).collect()
        };
        let parts = balanced_ranges(out.offsets, (graph.edge_count() >> 18).clamp(1, 16))
            .into_par_iter()
            .map(count);
        Self { edges: parts.reduce_with(add).unwrap_or_default(), order, sizes, bins }
    }
}
