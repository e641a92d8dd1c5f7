//! A kind for each edge of a graph.

use crate::observed::by_both_sides;
use crate::{Graph, Side};

/// The most kinds that a fit tells apart.
pub const MAX_KINDS: usize = 16;
/// The edges that a block may be taken to hold beforehand, counted in those of the rarest kind.
const PRIOR_EDGES: [f64; 5] = [1.0, 2.0, 4.0, 16.0, 64.0];
/// No kind is taken to be rarer, or every block would need very many edges to show anything.
const LEAST_SHARE: f64 = 1.0 / 32.0;
/// The deviation of the emphasis over the edges, and its floor.
pub(crate) const EMPHASIS_SPREAD: f64 = 0.8;
const LEAST_EMPHASIS: f64 = 0.1;

/// For each kind, how much likelier an edge is than strengths and the kind's usual share make it.
pub type KindRates = [f32; MAX_KINDS];

/// The kinds that there are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Palette {
    count: usize,
    shares: [f64; MAX_KINDS],
    emphasis: [f32; MAX_KINDS],
}

impl Palette {
    /// Of edges without kinds.
    pub const NONE: Self = Self { count: 0, shares: [0.0; MAX_KINDS], emphasis: [0.0; MAX_KINDS] };

    /// Of from 2 to [`MAX_KINDS`] kinds with these numbers of edges, the commonest first.
    pub fn of_counts(counts: &[usize]) -> Self {
        let least = LEAST_SHARE * counts.iter().sum::<usize>() as f64;
        let raised = counts.iter().map(|&count| (count as f64).max(least));
        let total: f64 = raised.clone().sum();
        let shares: Vec<f64> = raised.map(|count| count / total).collect();
        let moment = |power: i32| {
            (0..).zip(&shares).map(|(rank, share)| share * f64::from(rank).powi(power)).sum::<f64>()
        };
        let (mean, deviation) = (moment(1), (moment(2) - moment(1).powi(2)).sqrt());
        let emphasis = |rank: usize| {
            (1.0 + EMPHASIS_SPREAD * (rank as f64 - mean) / deviation).max(LEAST_EMPHASIS) as f32
        };
        let mut palette = Self { count: shares.len(), ..Self::NONE };
        for (rank, &share) in shares.iter().enumerate() {
            (palette.shares[rank], palette.emphasis[rank]) = (share, emphasis(rank));
        }
        palette
    }

    /// The number of kinds.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The usual share of the edges that is of each kind.
    #[inline(always)]
    pub fn shares(&self) -> &[f64] {
        &self.shares[..self.count]
    }

    /// What each kind weighs where one number must stand for an edge. The mean is about 1.
    #[inline(always)]
    pub fn emphasis(&self) -> &[f32] {
        &self.emphasis[..self.count]
    }

    /// The edges that a block may be taken to hold beforehand, each kind having its usual share.
    pub fn priors(&self) -> [f64; PRIOR_EDGES.len()] {
        let rarest = self.shares().iter().copied().fold(1.0, f64::min);
        PRIOR_EDGES.map(|edges| edges / rarest)
    }

    /// The rate of an edge of whatever kind.
    #[inline]
    pub fn any_kind(&self, rates: &KindRates) -> f32 {
        if self.count == 0 {
            return rates[0];
        }
        rates.iter().zip(self.shares()).map(|(rate, &share)| rate * share as f32).sum()
    }
}

/// Each edge's kind, in the order of each side's edges.
#[derive(Clone, Debug, PartialEq)]
pub struct Kinds {
    of_sides: [Vec<u8>; 2],
    /// The kinds that there are.
    pub palette: Palette,
}

impl Kinds {
    /// Takes a kind for each of [`Graph::edges`].
    pub fn new(graph: &Graph, by_source: Vec<u8>, palette: Palette) -> Self {
        Self { of_sides: by_both_sides(graph, by_source), palette }
    }

    /// The kinds in the order of this side's edges.
    pub fn side(&self, side: Side) -> &[u8] {
        &self.of_sides[side]
    }
}
