use std::ops::Range;

use rayon::prelude::*;
use ttsr_graph::parallel::{split_lengths, task_ranges};
use ttsr_graph::{Graph, Observer, Side};

use crate::error::require;
use crate::{Convergence, SpectralError};

const ROUNDING_PER_NODE: f64 = 4.0 * f64::EPSILON;

/// Settings of [`stationary_flow`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlowParams {
    /// The chance of jumping to any node, `alpha_flow` in the paper. Default 0.05.
    pub teleport: f64,
    /// Stop when an iteration changes the distribution by less than this in sum. Default 1e-10.
    pub tolerance: f64,
    /// Default 1000.
    pub max_iterations: usize,
}

impl Default for FlowParams {
    fn default() -> Self {
        Self { teleport: 0.05, tolerance: 1e-10, max_iterations: 1000 }
    }
}

/// The stationary distribution of a random walk with teleportation.
#[derive(Clone, Debug)]
pub struct Stationary {
    distribution: Vec<f64>,
    convergence: Convergence,
}

impl Stationary {
    /// Each node's share of the walker's time, `phi` in the paper.
    pub fn distribution(&self) -> &[f64] {
        &self.distribution
    }

    /// How the iteration ended.
    pub fn convergence(&self) -> Convergence {
        self.convergence
    }

    /// The factors that turn the rows of `A` into those of the sparse part of `m G_lambda`.
    pub(crate) fn mixed_row_scales(&self, graph: &Graph, lambda: f64) -> Vec<f64> {
        let nodes = self.distribution.iter().zip(graph.side(Side::Sender).strengths());
        let m = graph.total_weight();
        nodes
            .map(|(phi, &out)| if out > 0.0 { 1.0 - lambda + lambda * m * phi / out } else { 0.0 })
            .collect()
    }
}

/// Solves `phi' = phi' ((1 - teleport) P + teleport / n)` by power iteration, at O(n + edges)
/// a step. `P` follows the weights; from a node without out-edges it steps to every node alike.
///
/// # Errors
/// If a setting is out of range or the observer cancels.
pub fn stationary_flow(
    graph: &Graph,
    params: &FlowParams,
    observer: &dyn Observer,
) -> Result<Stationary, SpectralError> {
    require(
        params.teleport > 0.0 && params.teleport <= 1.0,
        "teleport must be above 0 and at most 1",
    )?;
    require(
        params.tolerance > 0.0 && params.max_iterations > 0,
        "the flow's tolerance and iterations must be positive",
    )?;
    let (n, follow) = (graph.node_count() as f64, 1.0 - params.teleport);
    let (out, into) = (graph.side(Side::Sender).strengths(), graph.side(Side::Receiver));
    let per_weight: Vec<f64> =
        out.iter().map(|&strength| if strength > 0.0 { 1.0 / strength } else { 0.0 }).collect();
    let ranges = task_ranges(into.offsets());
    let mut distribution = vec![1.0 / n; out.len()];
    let mut sent: Vec<f64> = per_weight.iter().map(|factor| factor / n).collect();
    let mut next_sent = sent.clone();
    let mut stranded = out.iter().filter(|&&strength| strength == 0.0).count() as f64 / n;
    for iterations in 1.. {
        observer.proceed()?;
        let everywhere = (follow * stranded + params.teleport) / n;
        let step = |(nodes, shares, next_sent): (&Range<usize>, &mut [f64], &mut [f64])| {
            let (mut change, mut stranded) = (0.0, 0.0);
            for ((node, share), next) in nodes.clone().zip(shares).zip(next_sent) {
                let arriving: f64 = match into.weights() {
                    Some(_) => into.edges(node).map(|(source, weight)| weight * sent[source]).sum(),
                    None => into.neighbours(node).iter().map(|&source| sent[source as usize]).sum(),
                };
                let new = follow * arriving + everywhere;
                change += (new - *share).abs();
                stranded += if per_weight[node] == 0.0 { new } else { 0.0 };
                (*share, *next) = (new, new * per_weight[node]);
            }
            (change, stranded)
        };
        let lengths = || ranges.iter().map(Range::len);
        let tasks = (
            &ranges,
            split_lengths(&mut distribution, lengths()),
            split_lengths(&mut next_sent, lengths()),
        );
        let parts: Vec<_> = tasks.into_par_iter().map(step).collect();
        std::mem::swap(&mut sent, &mut next_sent);
        stranded = parts.iter().map(|part| part.1).sum();
        let residual = parts.iter().map(|part| part.0).sum();
        if residual < params.tolerance || iterations == params.max_iterations {
            // The sum at a hub of millions cannot get closer than its rounding error.
            let converged = residual < params.tolerance.max(n * ROUNDING_PER_NODE);
            return Ok(Stationary {
                distribution,
                convergence: Convergence { iterations, residual, converged },
            });
        }
    }
    unreachable!("the loop ends at max_iterations")
}
