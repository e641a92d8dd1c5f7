//! The logarithms of a graph's weights, free of their unit.

use rayon::prelude::*;
use ttsr_graph::{Graph, Side};

/// Log weights are rounded to steps of one over this, which hides a change of unit.
const STEPS: f64 = 4096.0;

/// The upper one, if their number is even. There must be a weight.
pub fn median(weights: &[f64]) -> f64 {
    *weights.to_vec().select_nth_unstable_by(weights.len() / 2, f64::total_cmp).1
}

/// Turns a weight into a *level*: its logarithm, about the mean of all.
#[derive(Clone, Copy)]
pub(crate) struct LogScale {
    median: f64,
    mean: f64,
}

impl LogScale {
    /// With the level of each edge. `None` if all weights are equal.
    pub fn new(graph: &Graph) -> Option<(Self, Vec<f32>)> {
        let weights = graph.side(Side::Sender).weights()?;
        let mut scale = Self { median: median(weights), mean: 0.0 };
        if weights.iter().all(|&weight| scale.level(weight) == 0.0) {
            return None;
        }
        scale.mean =
            weights.iter().map(|&weight| scale.level(weight)).sum::<f64>() / weights.len() as f64;
        Some((scale, weights.par_iter().map(|&weight| scale.level(weight) as f32).collect()))
    }

    pub fn level(self, weight: f64) -> f64 {
        ((weight.ln() - self.median.ln()) * STEPS).round() / STEPS - self.mean
    }

    pub fn weight(self, level: f64) -> f64 {
        (level + self.mean + self.median.ln()).exp().min(f64::MAX)
    }

    /// `ln(1 + weight / median)`.
    pub fn compressed(self, weight: f64) -> f64 {
        (self.level(weight) + self.mean).exp().ln_1p()
    }
}
