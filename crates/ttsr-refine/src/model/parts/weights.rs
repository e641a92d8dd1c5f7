//! The residuals of the weights: normal about a mean for each block, with one fitted variance.

use std::f64::consts::TAU;

use ttsr_graph::residuals::Residual;

use super::{Part, cheapest};
use crate::counts::{Blocks, ResidualTable, Tree};
use crate::model::terms::{Aspect, MeanTerm, Terms};

/// The edges that a block may be taken to hold beforehand, each with a residual of 0.
pub(in crate::model) const PRIOR_EDGES: [f64; 6] = [0.25, 1.0, 4.0, 16.0, 64.0, 256.0];

pub(crate) struct Weights;

impl Part for Weights {
    fn terms(&self, blocks: &Blocks, _: &Tree, _: Option<usize>) -> Terms {
        let mut terms = Terms::new(Aspect::Weights, blocks, |_| 0.0);
        let Some(table) = &blocks.residuals else { return terms };
        let scale = VarianceScale::new(table);
        let with_length = |prior: Option<f64>| {
            let (mut fixed, means) = under_prior(table, &scale, prior);
            fixed += prior.map_or(0.0, |_| (PRIOR_EDGES.len() as f64).ln());
            ((fixed, means), fixed - means.map_or(0.0, |means| means.saving(table)))
        };
        let choices = [None].into_iter().chain(PRIOR_EDGES.map(Some));
        (terms.fixed, terms.means) = cheapest(choices.map(with_length)).0;
        // One bit says whether blocks have means at all.
        terms.fixed += (2.0 * (scale.steps + 1.0)).ln();
        terms
    }
}

/// The length about a mean of 0, and the means of the blocks. Without a prior they have none.
fn under_prior(
    table: &ResidualTable,
    scale: &VarianceScale,
    prior: Option<f64>,
) -> (f64, Option<MeanTerm>) {
    let explained =
        |prior: f64| table.cells().map(|cell| cell.sum.powi(2) / (cell.edges + prior)).sum();
    let variance = scale.nearest((table.squares - prior.map_or(0.0, explained)) / scale.edges);
    let of_each = 0.5 * (TAU * variance).ln() - Residual::STEP.ln();
    (
        scale.edges * of_each + table.squares / (2.0 * variance),
        prior.map(|prior| MeanTerm { prior, variance }),
    )
}

/// The variances that can be named, from 1 down. Rounding to one costs well under a nat.
struct VarianceScale {
    edges: f64,
    steps: f64,
}

impl VarianceScale {
    fn new(table: &ResidualTable) -> Self {
        let edges: f64 = table.cells().map(|cell| cell.edges).sum();
        Self { edges, steps: (-table.least_variance.ln() * edges.sqrt()).floor() }
    }

    fn nearest(&self, variance: f64) -> f64 {
        let step = -variance.max(f64::MIN_POSITIVE).ln() * self.edges.sqrt();
        (-step.round().clamp(0.0, self.steps) / self.edges.sqrt()).exp()
    }
}

/// `None` if the roles say nothing about the weights.
pub(crate) fn fitted_means(blocks: &Blocks) -> Option<MeanTerm> {
    Weights.terms(blocks, &Tree::flat(blocks.shape()), None).means
}
