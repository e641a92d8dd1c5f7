//! A term for each source and each target, whose sums fit a value of each edge.

use rayon::prelude::*;
use ttsr_graph::{Graph, Side};

/// A node's term is shrunk as if it had up to this many more edges, all as expected.
pub(crate) const MOST_SHRINKAGE: f64 = 1.0;
/// Rounds of fitting each side's terms to the other's.
const ROUNDS: usize = 12;
/// A value counts as no further from the fit than this many mean deviations (Huber 1964).
const REACH: f64 = 3.0;

pub(crate) struct EndTerms {
    of_nodes: [Vec<f64>; 2],
    shrinkage: f64,
    reach: f64,
}

impl EndTerms {
    /// The values are those of [`Graph::edges`], and their mean is about 0.
    pub fn fit(graph: &Graph, values: &[f32]) -> Self {
        let of_nodes = Side::BOTH.map(|_| vec![0.0; graph.node_count()]);
        let mut terms = Self { of_nodes, shrinkage: MOST_SHRINKAGE, reach: f64::INFINITY };
        for _ in 0..ROUNDS {
            let sums = terms.sums_within_reach(graph, values);
            Side::BOTH.into_iter().for_each(|side| terms.fit_side(graph, side, &sums[side]));
        }
        terms
    }

    /// For each side and node, the sum of its values. Sets the reach and the shrinkage too.
    fn sums_within_reach(&mut self, graph: &Graph, values: &[f32]) -> [Vec<f64>; 2] {
        let mut sums = Side::BOTH.map(|_| vec![0.0; graph.node_count()]);
        let (mut deviations, mut noise, mut signal) = (0.0, 0.0, 0.0);
        for ((source, target, _), &value) in graph.edges().zip(values) {
            let fitted = self.of_pair([source, target]);
            let error = f64::from(value) - fitted;
            let within = error.clamp(-self.reach, self.reach);
            sums[Side::Sender][source] += fitted + within;
            sums[Side::Receiver][target] += fitted + within;
            deviations += error.abs();
            noise += within * within;
            signal += fitted * fitted;
        }
        self.reach = REACH * deviations / values.len() as f64;
        // Noise over the variance of one side's terms, so that an exact fit is not shrunk at all.
        self.shrinkage = MOST_SHRINKAGE.min(2.0 * noise / signal.max(f64::MIN_POSITIVE));
        sums
    }

    fn fit_side(&mut self, graph: &Graph, side: Side, sums: &[f64]) {
        let ([senders, receivers], shrinkage) = (&mut self.of_nodes, self.shrinkage);
        let [own, other] = side.orient(senders, receivers);
        own.par_iter_mut().enumerate().for_each(|(node, term)| {
            let ends = graph.side(side).neighbours(node);
            let of_others: f64 = ends.iter().map(|&end| other[end as usize]).sum();
            *term = (sums[node] - of_others) / (ends.len() as f64 + shrinkage).max(1.0);
        });
    }

    pub fn of_side(&self, side: Side) -> &[f64] {
        &self.of_nodes[side]
    }

    /// 0 for a node past the graph's.
    pub fn of_node(&self, side: Side, node: usize) -> f64 {
        self.of_nodes[side].get(node).copied().unwrap_or(0.0)
    }

    pub fn of_pair(&self, [source, target]: [usize; 2]) -> f64 {
        self.of_node(Side::Sender, source) + self.of_node(Side::Receiver, target)
    }

    /// What the terms would give an edge with this value, had they been fitted without it.
    pub fn without_edge(&self, graph: &Graph, ends: [usize; 2], value: f64) -> f64 {
        let error = (value - self.of_pair(ends)).clamp(-self.reach, self.reach);
        let of_end = |side: Side| match graph.side(side).span(ends[side]).len() - 1 {
            0 => 0.0,
            others => self.of_node(side, ends[side]) - error / (others as f64 + self.shrinkage),
        };
        of_end(Side::Sender) + of_end(Side::Receiver)
    }

    /// Each value less the terms of its edge.
    pub fn subtract_from(&self, graph: &Graph, values: &mut [f32]) {
        for ((source, target, _), value) in graph.edges().zip(values) {
            *value -= self.of_pair([source, target]) as f32;
        }
    }
}
