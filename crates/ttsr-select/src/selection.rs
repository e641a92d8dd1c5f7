//! The paper's two tiers: a gate on `S_DC`, then a weighted sum of ranks.

use crate::error::require;
use crate::{Scores, SelectError};

/// A candidate passes if its `S_DC` reaches either threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gate {
    /// On the percentile rank, `rho` in the paper.
    pub rank: f64,
    /// On the robust normalised score, `gamma` in the paper.
    pub score: f64,
}

/// Settings of [`select`]. The defaults are the paper's for real networks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SelectParams {
    /// The gate for most candidates.
    pub gate: Gate,
    /// The gate for strict candidates.
    pub strict_gate: Gate,
    /// The weight of each score's rank.
    pub weights: Scores,
    /// Taken off the total of strict candidates.
    pub penalty: f64,
}

impl Default for SelectParams {
    fn default() -> Self {
        Self {
            gate: Gate { rank: 0.85, score: 0.94 },
            strict_gate: Gate { rank: 0.92, score: 0.97 },
            weights: Scores::new(0.45, 0.3, 0.45),
            penalty: 0.08,
        }
    }
}

/// A candidate, as the selection sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    /// Its scores.
    pub scores: Scores,
    /// Whether it is Bernoulli-refined from a view other than the order score.
    pub strict: bool,
}

/// How one candidate fared.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Percentile ranks from 0 to 1. Ties share their average.
    pub ranks: Scores,
    /// `S_DC` placed between the pool's 5 % and 95 % quantiles, clipped to 0 to 1.
    pub normalised: f64,
    /// Whether it passed its gate.
    pub eligible: bool,
    /// The weighted ranks less the penalty.
    pub total: f64,
}

/// What [`select`] decided.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The position of the winner in the pool.
    pub winner: usize,
    /// One for each candidate.
    pub verdicts: Vec<Verdict>,
}

/// Picks the eligible candidate with the highest total, the earliest among equals.
/// If none is eligible, the one with the best `S_DC` wins.
///
/// # Errors
/// If the pool is empty, or a score or a setting is not finite.
pub fn select(pool: &[Entry], params: &SelectParams) -> Result<Selection, SelectError> {
    let SelectParams { gate, strict_gate, weights, penalty } = *params;
    require(!pool.is_empty(), "there is no candidate to select")?;
    let thresholds = [gate.rank, gate.score, strict_gate.rank, strict_gate.score];
    require(
        thresholds.iter().all(|value| (0.0..=1.0).contains(value)),
        "gate thresholds must be from 0 to 1",
    )?;
    let factors = [weights.dc, weights.bernoulli, weights.order, penalty];
    require(
        factors.iter().all(|value| *value >= 0.0 && value.is_finite()),
        "rank weights and the penalty must be zero or more",
    )?;
    let column =
        |pick: fn(&Scores) -> f64| pool.iter().map(|entry| pick(&entry.scores)).collect::<Vec<_>>();
    let columns = [
        column(|scores| scores.dc),
        column(|scores| scores.bernoulli),
        column(|scores| scores.order),
    ];
    require(
        columns.iter().flatten().all(|score| score.is_finite()),
        "a candidate's score is not finite",
    )?;

    let [dc, bernoulli, order] = columns.each_ref().map(|column| percentile_ranks(column));
    let normalised = robust_normalise(&columns[0]);
    let verdict = |(at, entry): (usize, &Entry)| {
        let (gate, penalty) = if entry.strict { (strict_gate, penalty) } else { (gate, 0.0) };
        Verdict {
            ranks: Scores::new(dc[at], bernoulli[at], order[at]),
            normalised: normalised[at],
            eligible: dc[at] >= gate.rank || normalised[at] >= gate.score,
            total: weights.dc * dc[at]
                + weights.bernoulli * bernoulli[at]
                + weights.order * order[at]
                - penalty,
        }
    };
    let verdicts: Vec<Verdict> = pool.iter().enumerate().map(verdict).collect();
    let any_eligible = verdicts.iter().any(|verdict| verdict.eligible);
    let merit = |verdict: &Verdict| match (any_eligible, verdict.eligible) {
        (false, _) => verdict.ranks.dc,
        (true, true) => verdict.total,
        (true, false) => f64::NEG_INFINITY,
    };
    let winner = (1..pool.len()).fold(0, |best, at| {
        if merit(&verdicts[at]) > merit(&verdicts[best]) + 1e-12 { at } else { best }
    });
    Ok(Selection { winner, verdicts })
}

/// Values closer than this share of the largest differ only by the order of summation.
fn noise(values: &[f64]) -> f64 {
    1e-11 * values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()))
}

fn percentile_ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut below, noise) = (vec![1.0; values.len()], 0, noise(values));
    for ties in order.chunk_by(|&a, &b| values[b] - values[a] <= noise).filter(|_| values.len() > 1)
    {
        let rank = (below as f64 + (ties.len() - 1) as f64 / 2.0) / (values.len() - 1) as f64;
        ties.iter().for_each(|&at| ranks[at] = rank);
        below += ties.len();
    }
    ranks
}

fn robust_normalise(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let quantile = |share: f64| {
        let position = share * (sorted.len() - 1) as f64;
        let (low, high) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
        low + (high - low) * position.fract()
    };
    let (low, high, epsilon) = (quantile(0.05), quantile(0.95), noise(values) + f64::MIN_POSITIVE);
    values.iter().map(|value| ((value - low) / (high - low + epsilon)).clamp(0.0, 1.0)).collect()
}
