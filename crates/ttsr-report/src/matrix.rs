//! The adjacency matrix sorted along the tree, in bins.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use serde::Serialize;
use ttsr_graph::parallel::{InParallel, balanced_ranges, on_both_sides};
use ttsr_graph::{Details, Graph, Hierarchy, Roles, Side};

use crate::Report;
use crate::json::{Short, bounded};
use crate::levels::tree_places;

const MAX_BINS: usize = 300;
/// With no more nodes on either side, each row and column is named.
const MAX_NAMES: usize = 60;
const DARKEST: f64 = 99.0;
/// This share of the filled bins lies beyond each end of the scale.
const OUTLYING: f64 = 0.01;

#[derive(Serialize)]
pub(crate) struct Matrix {
    /// For each side, its nodes with edges, by group, by role and then by falling strength.
    #[serde(skip)]
    pub order: [Vec<u32>; 2],
    /// For each side and role, how many nodes of `order` it has.
    sizes: [Vec<usize>; 2],
    bins: [usize; 2],
    /// For each bin, row by row: 0 if it is empty, and else from 1 to 99 by the logarithm of its weight.
    shades: Vec<u8>,
    /// The weights of the lightest shade and the darkest.
    scale: [Short; 2],
    /// For each bin of a signed network, the percentage of its weight that is negative.
    negative: Vec<u8>,
    /// Those of `order`, if they are few.
    names: Option<[Vec<String>; 2]>,
}

/// Each node's row and column.
struct Bins {
    of_nodes: [Vec<u16>; 2],
    counts: [usize; 2],
}

impl Matrix {
    pub fn new(report: &Report<'_>, hierarchy: &Hierarchy) -> Self {
        let (graph, roles) = (report.network.graph(), report.roles);
        let order = on_both_sides(|side| sorted_nodes(graph, roles, hierarchy, side));
        let bins = Bins::new(&order, graph.node_count());
        let weights = bins.weights(graph);
        let scale = scale(&weights);
        let signed = report.network.details().filter(|details| details.is_signed());
        let negative = signed.map(|details| bins.negative_weights(details)).unwrap_or_default();
        let percentage = |(part, whole): (&f64, &f64)| (100.0 * part / whole).round() as u8;
        let name = |&node: &u32| bounded(report.name(node as usize));
        let are_few = order.iter().all(|nodes| nodes.len() <= MAX_NAMES);
        Self {
            sizes: Side::BOTH.map(|side| roles.active_sizes(graph, side)),
            bins: bins.counts,
            shades: weights.iter().map(|&weight| shade(weight, scale)).collect(),
            scale: scale.map(Short::rounded),
            negative: negative.iter().zip(&weights).map(percentage).collect(),
            names: are_few.then(|| order.each_ref().map(|nodes| nodes.iter().map(name).collect())),
            order,
        }
    }
}

fn sorted_nodes(graph: &Graph, roles: &Roles, hierarchy: &Hierarchy, side: Side) -> Vec<u32> {
    let (places, strengths) = (tree_places(hierarchy, side), graph.side(side).strengths());
    let key = |(node, role): (usize, usize)| {
        (places[role], Reverse(strengths[node].to_bits()), node as u32)
    };
    let mut keys: Vec<_> = roles.active(graph, side).map(key).collect();
    keys.par_sort_unstable();
    keys.into_iter().map(|key| key.2).collect()
}

fn scale(weights: &[f64]) -> [f64; 2] {
    let mut filled: Vec<f64> = weights.iter().copied().filter(|&weight| weight > 0.0).collect();
    filled.sort_unstable_by(f64::total_cmp);
    let outlying = (OUTLYING * filled.len() as f64) as usize;
    [filled.get(outlying), filled.iter().nth_back(outlying)].map(|end| *end.unwrap_or(&1.0))
}

fn shade(weight: f64, [lightest, darkest]: [f64; 2]) -> u8 {
    let place = match weight {
        0.0 => return 0,
        _ if weight >= darkest => 1.0,
        _ => ((weight / lightest).ln() / (darkest / lightest).ln()).max(0.0),
    };
    (1.0 + (DARKEST - 1.0) * place).round() as u8
}

impl Bins {
    /// Bins hold equally many nodes, or uneven ones would show as stripes.
    fn new(order: &[Vec<u32>; 2], nodes: usize) -> Self {
        let per_bin = order.each_ref().map(|order| order.len().div_ceil(MAX_BINS).max(1));
        let of_nodes = Side::BOTH.map(|side| {
            let mut bins = vec![0; nodes];
            for (place, &node) in order[side].iter().enumerate() {
                bins[node as usize] = (place / per_bin[side]) as u16;
            }
            bins
        });
        Self { of_nodes, counts: Side::BOTH.map(|side| order[side].len().div_ceil(per_bin[side])) }
    }

    fn place(&self, source: usize, target: usize) -> usize {
        usize::from(self.of_nodes[0][source]) * self.counts[1]
            + usize::from(self.of_nodes[1][target])
    }

    fn empty(&self) -> Vec<f64> {
        vec![0.0; self.counts[0] * self.counts[1]]
    }

    fn weights(&self, graph: &Graph) -> Vec<f64> {
        let out = graph.side(Side::Sender);
        let add_up = |sources: Range<usize>| {
            let mut weights = self.empty();
            for source in sources {
                out.rows().fetch_ahead(source, &self.of_nodes[1]);
                for (target, weight) in out.edges(source) {
                    weights[self.place(source, target)] += weight;
                }
            }
            weights
        };
        let ranges = balanced_ranges(out.offsets(), (graph.edge_count() >> 18).clamp(1, 16));
        let (parts, mut sums) = (ranges.into_iter().map_in_parallel(add_up), self.empty());
        for part in parts {
            sums.iter_mut().zip(part).for_each(|(sum, weight)| *sum += weight);
        }
        sums
    }

    fn negative_weights(&self, details: &Details) -> Vec<f64> {
        let mut weights = self.empty();
        for row in details.rows().iter().filter(|row| details.signed_weight(row) < 0.0) {
            weights[self.place(row.ends[0] as usize, row.ends[1] as usize)] += row.weight;
        }
        weights
    }
}
