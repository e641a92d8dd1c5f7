//! The cost of the edges' kinds: a Dirichlet code in each block, whose concentration is fitted.

use ttsr_graph::sparse::SparseTable;

use super::log_sum::LogSum;
use crate::nested::counts::Blocks;

/// The edges that a block is best taken to hold beforehand, and the cost of the kinds then.
/// There is no such number if each kind's usual share does better.
pub(crate) fn fitted_prior(blocks: &Blocks) -> (Option<f64>, f64) {
    if blocks.kinds.is_empty() {
        return (None, 0.0);
    }
    let kinds = || blocks.kinds.iter().zip(blocks.palette.shares());
    let rising =
        |table: &SparseTable, start: f64| LogSum::of(table.cells().map(|cell| (start, cell.2)));
    let by_prior = |prior: f64| {
        let of_kinds = kinds().map(|(table, share)| rising(table, prior * share));
        (Some(prior), rising(&blocks.masses, prior) - of_kinds.sum::<f64>())
    };
    let by_shares =
        kinds().flat_map(|(table, share)| table.cells().map(move |cell| -cell.2 * share.ln()));
    let priors = blocks.palette.priors();
    let costs = [(None, by_shares.sum())].into_iter().chain(priors.map(by_prior));
    let (prior, cost) = costs.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are priors");
    (prior, cost + (priors.len() as f64 + 1.0).ln())
}
