//! The three ways of cutting an order score into groups.

use ndarray::Array2;
use rayon::prelude::*;
use ttsr_graph::terms::x_ln_x;
use ttsr_graph::{BlockTable, Graph, MAX_DENSE_ROLES, Observer, Role, Roles};

use crate::{SpectralError, kmeans, kmeans_linfa};

/// Nodes sorted by a score, ties by node.
pub(crate) struct Ranking<'s> {
    scores: &'s [f64],
    order: Vec<u32>,
}

impl<'s> Ranking<'s> {
    pub fn new(scores: &'s [f64]) -> Self {
        let mut keyed: Vec<(f64, u32)> = scores.iter().copied().zip(0..).collect();
        keyed.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        Self { scores, order: keyed.into_iter().map(|(_, node)| node).collect() }
    }

    /// `k` groups of equal size.
    pub fn quantiles(&self, k: usize) -> Vec<Role> {
        self.label_by_rank(|rank| (rank * k / self.order.len()) as Role)
    }

    /// One-dimensional k-means.
    pub fn clusters(
        &self,
        k: usize,
        starts: usize,
        seed: u64,
        observer: &dyn Observer,
    ) -> Result<Vec<Role>, SpectralError> {
        /// Up to this many nodes times clusters, linfa takes no time worth saving.
        const SMALL: usize = 4096;
        let points =
            Array2::from_shape_fn((self.scores.len(), 1), |(node, _)| self.scores[node] as f32);
        if self.scores.len() * k <= SMALL {
            kmeans_linfa(points.view(), k, starts, seed)
        } else {
            kmeans(points.view(), k, starts, seed, observer)
        }
    }

    /// Cuts on a grid of quantiles, placed for the highest profile score by coordinate ascent.
    pub fn segments(
        &self,
        graph: &Graph,
        k: usize,
        grid: usize,
        min_size: usize,
        observer: &dyn Observer,
    ) -> Result<Vec<Role>, SpectralError> {
        /// Up to this many groups a cut may jump anywhere; beyond, only between its neighbours.
        const MAX_JUMPING: usize = 48;
        let nodes = self.order.len();
        let cells = grid.saturating_add(1).max(2 * k).min(nodes).min(MAX_DENSE_ROLES);
        let labels = self.quantiles(cells);
        let sums = PrefixSums::new(&BlockTable::new(
            graph,
            &Roles::new([labels.clone(), labels], [cells; 2])?,
        )?);
        let size =
            |from: usize, to: usize| (to * nodes).div_ceil(cells) - (from * nodes).div_ceil(cells);
        let mut bounds: Vec<usize> =
            (0..=k).map(|group| (2 * cells * group + k) / (2 * k)).collect();
        for _ in 0..4 {
            let before = bounds.clone();
            for cut in 1..k {
                observer.proceed()?;
                let mut best = bounds.remove(cut);
                let mut best_gain = sums.gain_of_cut(&bounds, cut - 1, best);
                for group in if k <= MAX_JUMPING { 0..k - 1 } else { cut - 1..cut } {
                    let (from, to) = (bounds[group], bounds[group + 1]);
                    for at in
                        (from + 1..to).filter(|&at| size(from, at).min(size(at, to)) >= min_size)
                    {
                        let gain = sums.gain_of_cut(&bounds, group, at);
                        if gain > best_gain + 1e-12 {
                            (best, best_gain) = (at, gain);
                        }
                    }
                }
                bounds.insert(bounds.partition_point(|&bound| bound < best), best);
            }
            if bounds == before {
                break;
            }
        }
        let group_of: Vec<Role> = (0..cells)
            .map(|cell| bounds[1..].partition_point(|&bound| bound <= cell) as Role)
            .collect();
        Ok(self.label_by_rank(|rank| group_of[rank * cells / nodes]))
    }

    fn label_by_rank(&self, label: impl Fn(usize) -> Role) -> Vec<Role> {
        let mut labels = vec![0; self.order.len()];
        self.order.iter().enumerate().for_each(|(rank, &node)| labels[node as usize] = label(rank));
        labels
    }
}

/// The share of the mass in any rectangle of a block table.
struct PrefixSums(Array2<f64>);

impl PrefixSums {
    fn new(table: &BlockTable) -> Self {
        let mut sums = Array2::zeros(table.counts().map(|count| count + 1));
        for (a, b) in table.pairs() {
            sums[[a + 1, b + 1]] =
                table.observed(a, b) / table.total() + sums[[a, b + 1]] + sums[[a + 1, b]]
                    - sums[[a, b]];
        }
        Self(sums)
    }

    fn term(&self, [top, bottom]: [usize; 2], [left, right]: [usize; 2]) -> f64 {
        x_ln_x(
            self.0[[bottom, right]] - self.0[[top, right]] - self.0[[bottom, left]]
                + self.0[[top, left]],
        )
    }

    /// What cutting `group` at cell `at`, on both sides, adds to the profile score over `m`.
    fn gain_of_cut(&self, bounds: &[usize], group: usize, at: usize) -> f64 {
        let whole = [bounds[group], bounds[group + 1]];
        let (low, high) = ([whole[0], at], [at, whole[1]]);
        let against = |other| {
            let both_ways = |part| self.term(part, other) + self.term(other, part);
            both_ways(low) + both_ways(high) - both_ways(whole)
        };
        let others =
            bounds.windows(2).map(|pair| [pair[0], pair[1]]).filter(|&other| other != whole);
        let inside = self.term(low, low)
            + self.term(low, high)
            + self.term(high, low)
            + self.term(high, high);
        others.map(against).sum::<f64>() + inside
            - self.term(whole, whole)
            - against([0, self.0.nrows() - 1])
    }
}
