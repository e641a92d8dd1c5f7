//! A kind for each edge of a graph.

use crate::adjacency::all_but;
use crate::{Graph, GraphError, Side};

/// The most kinds that a fit tells apart.
pub const MAX_KINDS: usize = 16;
/// The edges that a block may be taken to hold beforehand, counted in those of the rarest kind.
const PRIOR_EDGES: [f64; 5] = [1.0, 2.0, 4.0, 16.0, 64.0];
/// No kind is taken to be rarer, or every block would need very many edges to show anything.
const LEAST_SHARE: f64 = 1.0 / 32.0;
/// The deviation of the emphasis over the edges, and its floor.
const EMPHASIS_SPREAD: f64 = 0.8;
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
    pub const NONE: Self = Self::new(&[], &[]);
    /// Light, heavy and very heavy. The last is rare, so that it can single out a preference for
    /// one role among many.
    pub const OF_WEIGHTS: Self = Self::new(&[0.5, 0.375, 0.125], &[0.4, 1.2, 2.8]);

    const fn new(shares: &[f64], emphasis: &[f32]) -> Self {
        let mut palette = Self { count: 0, shares: [0.0; MAX_KINDS], emphasis: [0.0; MAX_KINDS] };
        while palette.count < shares.len() {
            palette.shares[palette.count] = shares[palette.count];
            palette.emphasis[palette.count] = emphasis[palette.count];
            palette.count += 1;
        }
        palette
    }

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
        Self::new(&shares, &(0..shares.len()).map(emphasis).collect::<Vec<_>>())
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
        let mut cursors = graph.side(Side::Receiver).offsets().to_vec();
        let mut by_target = vec![0; by_source.len()];
        for (&target, &kind) in graph.side(Side::Sender).indices().iter().zip(&by_source) {
            by_target[cursors[target as usize]] = kind;
            cursors[target as usize] += 1;
        }
        Self { of_sides: [by_source, by_target], palette }
    }

    /// The kinds in the order of this side's edges.
    pub fn side(&self, side: Side) -> &[u8] {
        &self.of_sides[side]
    }
}

/// What a fit sees: a graph, and the kinds of its edges if they have any.
/// A fit that is given kinds needs every weight to be 1.
#[derive(Clone, Copy, Debug)]
pub struct Observed<'a> {
    /// The edges.
    pub graph: &'a Graph,
    /// Their kinds.
    pub kinds: Option<&'a Kinds>,
}

impl<'a> Observed<'a> {
    /// A graph without kinds.
    pub fn plain(graph: &'a Graph) -> Self {
        Self { graph, kinds: None }
    }

    /// The kinds that there are.
    pub fn palette(&self) -> &'a Palette {
        self.kinds.map_or(&Palette::NONE, |kinds| &kinds.palette)
    }

    /// The kind of the edge at this place in [`Graph::edges`]; 0 without kinds.
    pub fn kind(&self, edge: usize) -> u8 {
        self.kinds.map_or(0, |kinds| kinds.of_sides[Side::Sender][edge])
    }

    /// The same nodes, with the edges that `keep` accepts by their source and target.
    pub fn subset(&self, keep: impl Fn(usize, usize) -> bool + Sync) -> Result<Subset, GraphError> {
        let keep = &keep;
        let dropped = self.graph.find_edges(|source| move |target| !keep(source, target));
        let (places, edges): (Vec<_>, Vec<_>) = dropped.into_iter().unzip();
        let graph = self.graph.without(&edges)?;
        let kept =
            |all: &Kinds| Kinds::new(&graph, all_but(all.side(Side::Sender), &places), all.palette);
        Ok(Subset { kinds: self.kinds.map(kept), graph })
    }
}

/// Some of the edges of an [`Observed`].
#[derive(Clone, Debug)]
pub struct Subset {
    graph: Graph,
    kinds: Option<Kinds>,
}

impl Subset {
    /// Borrows them.
    pub fn observed(&self) -> Observed<'_> {
        Observed { graph: &self.graph, kinds: self.kinds.as_ref() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kinds_follow_their_edges_to_the_other_side_and_into_a_subset() {
        let pairs = (0..200).map(|at: u32| (at * 7 % 23, at * 11 % 19, 1.0));
        let graph = Graph::from_edges(23, pairs).unwrap();
        let kind = |source: usize, target: usize| ((source / 2 + target) % 3) as u8;
        let kinds = Kinds::new(
            &graph,
            graph.edges().map(|edge| kind(edge.0, edge.1)).collect(),
            Palette::OF_WEIGHTS,
        );
        let all = Observed { graph: &graph, kinds: Some(&kinds) };
        let subset = all.subset(|source, target| (source + target) % 3 > 0).unwrap();
        assert!((1..graph.edge_count()).contains(&subset.graph.edge_count()));
        for Observed { graph, kinds } in [all, subset.observed()] {
            let into = graph.side(Side::Receiver);
            let expected = (0..23).flat_map(|j| into.edges(j).map(move |(i, _)| kind(i, j)));
            assert!(expected.eq(kinds.unwrap().side(Side::Receiver).iter().copied()));
        }
    }
}
