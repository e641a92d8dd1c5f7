//! A kind for each edge of a graph.

use crate::{Graph, GraphError, Side};

/// How many kinds there are: light, heavy and very heavy.
pub const KINDS: usize = 3;
/// The share of the edges that is of each kind. The last is small, so that it can single out a
/// preference for one role among many.
pub const KIND_SHARES: [f64; KINDS] = [0.5, 0.375, 0.125];
/// What each kind weighs in a spectral start or a split. The mean over the edges is 1.
pub const KIND_EMPHASIS: [f32; KINDS] = [0.4, 1.2, 2.8];

/// Each edge's kind, below [`KINDS`], in the order of each side's edges.
#[derive(Clone, Debug, PartialEq)]
pub struct Kinds([Vec<u8>; 2]);

impl Kinds {
    /// Takes a kind for each of [`Graph::edges`].
    pub fn new(graph: &Graph, by_source: Vec<u8>) -> Self {
        let mut cursors = graph.side(Side::Receiver).offsets().to_vec();
        let mut by_target = vec![0; by_source.len()];
        for (&target, &kind) in graph.side(Side::Sender).indices().iter().zip(&by_source) {
            by_target[cursors[target as usize]] = kind;
            cursors[target as usize] += 1;
        }
        Self([by_source, by_target])
    }

    /// The kinds in the order of this side's edges.
    pub fn side(&self, side: Side) -> &[u8] {
        &self.0[side]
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

    /// The kind of the edge at this place in [`Graph::edges`]; 0 without kinds.
    pub fn kind(&self, edge: usize) -> u8 {
        self.kinds.map_or(0, |kinds| kinds.0[Side::Sender][edge])
    }

    /// The same nodes, with the edges that `keep` accepts by their source, target and kind.
    pub fn subset(&self, keep: impl Fn(usize, usize, u8) -> bool) -> Result<Subset, GraphError> {
        let mut kinds = Vec::new();
        let kept = self.graph.edges().enumerate().filter_map(|(edge, (source, target, weight))| {
            let kind = self.kind(edge);
            keep(source, target, kind).then(|| {
                kinds.extend(self.kinds.map(|_| kind));
                (source as u32, target as u32, weight)
            })
        });
        let graph = Graph::from_edges(self.graph.node_count(), kept)?;
        Ok(Subset { kinds: self.kinds.map(|_| Kinds::new(&graph, kinds)), graph })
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
        let kind = |source: usize, target: usize| ((source / 2 + target) % KINDS) as u8;
        let kinds = Kinds::new(&graph, graph.edges().map(|edge| kind(edge.0, edge.1)).collect());
        let all = Observed { graph: &graph, kinds: Some(&kinds) };
        let subset = all.subset(|source, target, _| (source + target) % 3 > 0).unwrap();
        assert!((1..graph.edge_count()).contains(&subset.graph.edge_count()));
        for Observed { graph, kinds } in [all, subset.observed()] {
            let into = graph.side(Side::Receiver);
            let expected = (0..23).flat_map(|j| into.edges(j).map(move |(i, _)| kind(i, j)));
            assert!(expected.eq(kinds.unwrap().side(Side::Receiver).iter().copied()));
        }
    }
}
