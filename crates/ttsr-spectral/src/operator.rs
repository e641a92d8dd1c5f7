use std::sync::Mutex;

use rayon::prelude::*;
use ttsr_graph::rows::Rows;
use ttsr_graph::{Graph, Side};

use crate::Stationary;
use crate::panel::{CHUNK, LANES, Panel, Row};
use crate::product::{Factors, product};

/// What 32-bit products may lose where a graph's low-rank terms cancel its edges.
const LEAST_RELATIVE_ERROR: f64 = 1e-3;

/// A matrix known only by its products. Each slice holds [`LANES`] vectors, row by row.
pub trait Operator: Sync {
    /// The numbers of rows and columns.
    fn shape(&self) -> (usize, usize);

    /// Overwrites `y` with the matrix times `x`.
    fn apply(&self, x: &[[f32; LANES]], y: &mut [[f32; LANES]]);

    /// Overwrites `y` with the transposed matrix times `x`.
    fn apply_transpose(&self, x: &[[f32; LANES]], y: &mut [[f32; LANES]]);

    /// How far rounding may put the product with a unit vector off, if terms cancel in it.
    /// An SVD that is off by no more than this counts as converged.
    fn rounding_error(&self) -> f64 {
        0.0
    }
}

/// A graph's adjacency matrix `A`, scaled on both sides, plus at most two rank-one terms.
///
/// It borrows the graph's arrays and adds a few numbers a node. A product costs O(n + edges).
/// Below, `d` are the strengths and `m` is their sum.
pub struct GraphOperator<'g> {
    graph: &'g Graph,
    /// In the order of each side's edges, what stands in for their weights.
    values: Option<&'g [Vec<f64>; 2]>,
    factors: [Factors; 2],
    scratch: Mutex<Panel>,
}

impl<'g> GraphOperator<'g> {
    /// `A` itself.
    pub fn adjacency(graph: &'g Graph) -> Self {
        Self::scaled(graph, |_, _| 1.0)
    }

    /// `A[i][j] / sqrt(d_out[i] d_in[j])`.
    pub fn normalized_adjacency(graph: &'g Graph) -> Self {
        Self::scaled(graph, |side, node| inverse_root(graph.side(side).strengths()[node]))
    }

    /// The count residual `A - d_out d_in' / m`.
    pub fn count_residual(graph: &'g Graph) -> Self {
        Self::scaled_residual(graph, |_| 1.0)
    }

    /// The count residual over `sqrt((d_out[i] + tau) (d_in[j] + tau))`, with `tau = xi m / n`.
    pub fn degree_corrected_residual(graph: &'g Graph, xi: f64) -> Self {
        let tau = xi * graph.total_weight() / graph.node_count() as f64;
        Self::scaled_residual(graph, |strength| inverse_root(strength + tau))
    }

    /// The same scaling of a value for each edge. The values' mean is about 0, so nothing comes off.
    pub(crate) fn degree_corrected_values(
        graph: &'g Graph,
        values: &'g [Vec<f64>; 2],
        xi: f64,
    ) -> Self {
        let tau = xi * graph.total_weight() / graph.node_count() as f64;
        let scale = |side, node: usize| inverse_root(graph.side(side).strengths()[node] + tau);
        Self { values: Some(values), ..Self::scaled(graph, scale) }
    }

    /// `G = (1 - lambda) A / m + lambda diag(phi) P`, less the product of its margins.
    /// `P` is the random walk on `A`; a node without out-edges steps to every node alike.
    ///
    /// Panics if `flow` is not this graph's.
    pub fn flow_residual(graph: &'g Graph, flow: &Stationary, lambda: f64) -> Self {
        let (n, m) = (graph.node_count() as f64, graph.total_weight());
        let (phi, out) = (flow.distribution(), graph.side(Side::Sender).strengths());
        let row_scales = flow.mixed_row_scales(graph, lambda);
        let jump = |node: usize| if out[node] > 0.0 { 0.0 } else { lambda * phi[node] };
        let jumps_in = (0..out.len()).map(jump).sum::<f64>() / n;
        let column_sum = |node| {
            graph.side(Side::Receiver).edges(node).map(|(i, w)| w * row_scales[i]).sum::<f64>()
        };
        let mut operator = Self::scaled(graph, |side, node| [row_scales[node] / m, 1.0][side]);
        // G sums to 1, so its margins need no divisor.
        operator.add_term(|side, node| match side {
            Side::Sender => -(row_scales[node] * out[node] / m + jump(node)),
            Side::Receiver => column_sum(node) / m + jumps_in,
        });
        if jumps_in > 0.0 {
            operator.add_term(|side, node| [jump(node), 1.0 / n][side]);
        }
        operator
    }

    fn scaled_residual(graph: &'g Graph, scale: impl Fn(f64) -> f64 + Sync) -> Self {
        let strength = |side, node: usize| graph.side(side).strengths()[node];
        let root = inverse_root(graph.total_weight());
        let mut operator = Self::scaled(graph, |side, node| scale(strength(side, node)));
        operator.add_term(|side, node| {
            [-root, root][side] * strength(side, node) * scale(strength(side, node))
        });
        operator
    }

    fn scaled(graph: &'g Graph, scale: impl Fn(Side, usize) -> f64 + Sync) -> Self {
        let factors = Side::BOTH
            .map(|side| Factors { scale: per_node(graph, side, &scale), vectors: Vec::new() });
        Self { graph, values: None, factors, scratch: Mutex::default() }
    }

    fn add_term(&mut self, entry: impl Fn(Side, usize) -> f64 + Sync) {
        for side in Side::BOTH {
            self.factors[side].vectors.push(per_node(self.graph, side, &entry));
        }
    }

    fn apply_for(&self, side: Side, x: &[Row], y: &mut [Row]) {
        // Taken out, not held: this thread may steal another product while it waits.
        let mut scratch =
            self.scratch.lock().map(|mut slot| std::mem::take(&mut *slot)).unwrap_or_default();
        if scratch.rows().len() != x.len() {
            scratch = Panel::zeros(x.len());
        }
        let edges = self.graph.side(side).rows();
        product(
            Rows {
                weights: self.values.map(|values| &values[side][..]).or(edges.weights),
                ..edges
            },
            &self.factors[side],
            &self.factors[side.opposite()],
            x,
            scratch.rows_mut(),
            y,
        );
        if let Ok(mut slot) = self.scratch.lock() {
            *slot = scratch;
        }
    }
}

impl Operator for GraphOperator<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.graph.node_count(), self.graph.node_count())
    }

    fn apply(&self, x: &[Row], y: &mut [Row]) {
        self.apply_for(Side::Sender, x, y);
    }

    fn apply_transpose(&self, x: &[Row], y: &mut [Row]) {
        self.apply_for(Side::Receiver, x, y);
    }

    fn rounding_error(&self) -> f64 {
        // A 32-bit sum over a hub's edges loses up to a rounding at each.
        let spans = Side::BOTH.iter().flat_map(|&side| self.graph.side(side).offsets().windows(2));
        let hub = spans.map(|span| span[1] - span[0]).max().unwrap_or(0);
        let relative_error = LEAST_RELATIVE_ERROR.max(hub as f64 * f64::from(f32::EPSILON));
        let length =
            |vector: &[f32]| vector.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>().sqrt();
        let terms =
            self.factors[Side::Sender].vectors.iter().zip(&self.factors[Side::Receiver].vectors);
        relative_error * terms.map(|(left, right)| length(left) * length(right)).sum::<f64>()
    }
}

fn per_node(graph: &Graph, side: Side, value: &(impl Fn(Side, usize) -> f64 + Sync)) -> Vec<f32> {
    (0..graph.node_count())
        .into_par_iter()
        .with_min_len(CHUNK)
        .map(|node| value(side, node) as f32)
        .collect()
}

fn inverse_root(x: f64) -> f64 {
    if x > 0.0 { 1.0 / x.sqrt() } else { 0.0 }
}
