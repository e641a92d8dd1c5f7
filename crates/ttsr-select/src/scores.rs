use std::collections::BTreeMap;

use ttsr_graph::terms::block_density;
use ttsr_graph::{BlockTable, Graph, Roles, Side};

use crate::SelectError;
use crate::error::{require, require_length};

/// The paper's three scores of one assignment. Higher is better in each.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// `S_DC`, see [`profile_score`].
    pub dc: f64,
    /// `S_B = sum M ln p + (N - M) ln(1 - p)`, with `M` a block's edges, `N` its possible pairs
    /// and `p` its smoothed density.
    pub bernoulli: f64,
    /// `S_Ord`: the excess mass `max(M - E, 0)` that runs up the order, less what runs down, over `m`.
    pub order: f64,
}

impl Scores {
    /// Takes the three scores.
    pub fn new(dc: f64, bernoulli: f64, order: f64) -> Self {
        Self { dc, bernoulli, order }
    }
}

/// The degree-corrected profile score `S_DC = sum M ln(M / E)`.
///
/// This is the limit of the paper's smoothed form as epsilon goes to 0. A block with `E = 0` has
/// `M = 0` and adds nothing, so no smoothing is needed, and the score scales with the weights.
pub fn profile_score(table: &BlockTable) -> f64 {
    table.log_likelihood_ratio()
}

/// Computes [`Scores`] for assignments on one graph, at O(n + edges + K^2) each.
#[derive(Clone, Debug)]
pub struct Scorer<'g> {
    graph: &'g Graph,
    standard_order: Vec<f64>,
    smoothing: f64,
    tolerance: f64,
}

impl<'g> Scorer<'g> {
    /// `order_score` places each node on a line and is standardised here. `smoothing` is the
    /// paper's `alpha_B` (1), and `tolerance` its `delta` (0.1): how many standard deviations a
    /// receiver role may lie below a sender role while the pair still counts as forward.
    ///
    /// # Errors
    /// If the graph has no edge, the score has the wrong length, or a setting is out of range.
    pub fn new(
        graph: &'g Graph,
        order_score: &[f64],
        smoothing: f64,
        tolerance: f64,
    ) -> Result<Self, SelectError> {
        require(graph.edge_count() > 0, "the graph has no edges")?;
        require_length(order_score.len(), graph.node_count())?;
        require(
            smoothing > 0.0 && smoothing.is_finite(),
            "the Bernoulli smoothing must be positive",
        )?;
        require(
            tolerance >= 0.0 && tolerance.is_finite(),
            "the forward tolerance must be zero or more",
        )?;
        let n = order_score.len() as f64;
        let mean = order_score.iter().sum::<f64>() / n;
        let deviation =
            (order_score.iter().map(|score| (score - mean).powi(2)).sum::<f64>() / n).sqrt();
        let standard_order =
            order_score.iter().map(|score| (score - mean) / (deviation + 1e-12)).collect();
        Ok(Self { graph, standard_order, smoothing, tolerance })
    }

    /// Scores one assignment.
    ///
    /// # Errors
    /// If the roles do not fit the graph.
    pub fn score(&self, roles: &Roles) -> Result<Scores, SelectError> {
        self.score_with_table(roles, &BlockTable::new(self.graph, roles)?)
    }

    /// Like [`score`](Self::score), for a caller who has added up the roles' table already.
    ///
    /// # Errors
    /// If the roles do not fit the graph or the table.
    pub fn score_with_table(
        &self,
        roles: &Roles,
        table: &BlockTable,
    ) -> Result<Scores, SelectError> {
        roles.check_fits(self.graph)?;
        require(table.counts() == roles.counts(), "the block table is that of other roles")?;
        let weighted = self.graph.side(Side::Sender).weights().is_some();
        let support = weighted.then(|| BlockTable::of_support(self.graph, roles)).transpose()?;
        let sizes = Side::BOTH.map(|side| roles.sizes(side));
        let bernoulli = self.bernoulli(support.as_ref().unwrap_or(table), roles, &sizes);
        Ok(Scores { dc: profile_score(table), bernoulli, order: self.order(table, roles, &sizes) })
    }

    fn bernoulli(&self, support: &BlockTable, roles: &Roles, sizes: &[Vec<usize>; 2]) -> f64 {
        let block = |edges: f64, pairs: usize| {
            let density = block_density(edges, pairs as f64, self.smoothing);
            edges * density.ln() + (pairs as f64 - edges) * (-density).ln_1p()
        };
        let of_block = |(a, b): (usize, usize), own_pairs: usize| {
            block(support.observed(a, b), sizes[0][a] * sizes[1][b] - own_pairs)
        };
        if !support.is_sparse() {
            return support
                .pairs()
                .zip(roles.pair_sizes())
                .map(|(pair, own)| of_block(pair, own))
                .sum();
        }
        // All blocks count as empty, which depends on their sizes alone, and then the others are put right.
        let [senders, receivers] = sizes.each_ref().map(|sizes| frequencies(sizes.iter().copied()));
        let of_size = |(size, count): (&usize, &usize)| {
            receivers
                .iter()
                .map(|(other, others)| (count * others) as f64 * block(0.0, size * other))
                .sum::<f64>()
        };
        let [out, into] =
            Side::BOTH.map(|side| roles.labels(side).iter().map(|&role| usize::from(role)));
        let mut own_pairs = frequencies(out.zip(into));
        support.filled().for_each(|(a, b, _)| _ = own_pairs.entry((a, b)).or_default());
        let mended = own_pairs
            .into_iter()
            .map(|((a, b), own)| of_block((a, b), own) - block(0.0, sizes[0][a] * sizes[1][b]));
        senders.iter().map(of_size).sum::<f64>() + mended.sum::<f64>()
    }

    fn order(&self, table: &BlockTable, roles: &Roles, sizes: &[Vec<usize>; 2]) -> f64 {
        let sums = Side::BOTH.map(|side| roles.sums(side, self.standard_order.iter().copied()));
        let mean = |side: Side, role: usize| sums[side][role] / sizes[side][role].max(1) as f64;
        let signed_excess = |(a, b, mass): (usize, usize, f64)| {
            let excess = (mass - table.expected(a, b)).max(0.0);
            if mean(Side::Receiver, b) >= mean(Side::Sender, a) - self.tolerance {
                excess
            } else {
                -excess
            }
        };
        table.filled().map(signed_excess).sum::<f64>() / table.total()
    }
}

fn frequencies<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}
