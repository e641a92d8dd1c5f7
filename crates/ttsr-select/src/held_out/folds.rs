//! Which pairs each fold hides.

use ttsr_graph::parallel::substream;

/// A fold hides this share of the pairs: enough to judge by, and too few to be missed.
const HIDDEN_SHARE: f64 = 0.1;
/// Below this many pairs it hides twice that, since a contest needs two of them.
const FEW_PAIRS: usize = 500;
/// More hidden pairs than this add time, and the power to see effects too slight to matter.
const MOST_HIDDEN: f64 = 20_000.0;

/// Hides a pair in both directions at once, so that a returned edge gives nothing away.
#[derive(Clone, Copy, Debug)]
pub struct Folds {
    /// Folds in a row that hide different pairs, after which the pairs are shuffled again.
    per_shuffle: u64,
    seed: u64,
}

impl Folds {
    /// For a graph with this many edges.
    pub fn new(edges: usize, seed: u64) -> Self {
        let share = if edges < FEW_PAIRS { 2.0 * HIDDEN_SHARE } else { HIDDEN_SHARE };
        let per_shuffle = (1.0 / share).max(edges as f64 / MOST_HIDDEN).round() as u64;
        Self { per_shuffle, seed }
    }

    /// Whether this fold hides the edges between two nodes.
    #[inline]
    pub fn hides(&self, fold: usize, source: usize, target: usize) -> bool {
        let (shuffle, part) = (fold as u64 / self.per_shuffle, fold as u64 % self.per_shuffle);
        substream(substream(self.seed, shuffle), pair_key(source, target)) % self.per_shuffle
            == part
    }

    /// The share of the pairs that any of this many folds hides.
    pub fn coverage(&self, folds: usize) -> f64 {
        (folds as f64 / self.per_shuffle as f64).min(1.0)
    }
}

/// The same for both directions.
#[inline]
pub(super) fn pair_key(source: usize, target: usize) -> u64 {
    (source.min(target) as u64) << 32 | source.max(target) as u64
}
