use std::ops::Range;

use rayon::prelude::*;

use crate::parallel::{on_both_sides, task_ranges};
use crate::{Adjacency, EdgeList, GraphError, MAX_NODES, Side};

/// A weighted directed graph without self-loops, stored by source and by target.
///
/// It takes 8 bytes an edge when every weight is 1, else 24, and 32 bytes a node.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    sides: [Adjacency; 2],
    total_weight: f64,
    row_weight: Option<f64>,
}

impl Graph {
    /// Builds a graph on the nodes `0..nodes` from (source, target, weight) triples.
    /// Repeated pairs add up; self-loops and zero weights are dropped.
    ///
    /// # Errors
    /// If a node is out of range, or a weight is negative or not finite.
    pub fn from_edges(
        nodes: usize,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Self, GraphError> {
        let mut list = EdgeList::new();
        for (source, target, weight) in edges {
            list.push(source, target, weight)?;
        }
        Self::from_lists(nodes, &[list])
    }

    /// Like [`from_edges`](Self::from_edges), from lists that may have been filled in parallel.
    /// The order of the edges has no effect on the result.
    pub fn from_lists(nodes: usize, lists: &[EdgeList]) -> Result<Self, GraphError> {
        if nodes > MAX_NODES {
            return Err(GraphError::TooManyNodes);
        }
        let highest = lists
            .par_iter()
            .filter_map(|list| list.ends.as_flattened().iter().copied().max())
            .max();
        if let Some(node) = highest.filter(|&node| node as usize >= nodes) {
            return Err(GraphError::NodeOutOfRange(node as usize, nodes));
        }
        let first = lists.iter().find(|list| !list.is_empty()).map_or(1.0, |list| list.weight(0));
        let is_uniform = |list: &EdgeList| {
            list.is_empty() || (list.weight(0) == first && list.weights.iter().all(|&w| w == first))
        };
        let sides = on_both_sides(|side| Adjacency::build(nodes, lists, side));
        Self::new(sides, lists.iter().all(is_uniform).then_some(first))
    }

    fn new(sides: [Adjacency; 2], row_weight: Option<f64>) -> Result<Self, GraphError> {
        let total_weight = sides[Side::Sender].strengths().iter().fold(0.0, |a, b| a + b);
        // Scores multiply the total by logarithms, so leave room above it.
        if total_weight > 1e300 {
            return Err(GraphError::WeightOverflow);
        }
        Ok(Self { sides, total_weight, row_weight })
    }

    /// The number of nodes, with or without edges.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.sides[Side::Sender].strengths().len()
    }

    /// The number of distinct ordered pairs.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.sides[Side::Sender].indices().len()
    }

    /// The sum of all weights, `m` in the paper.
    #[inline]
    pub fn total_weight(&self) -> f64 {
        self.total_weight
    }

    /// The weight that all input rows had in common before repeats were added up, if they had one.
    /// The graph's weights then count rows, in this unit.
    pub fn row_weight(&self) -> Option<f64> {
        self.row_weight
    }

    /// The edges as one side sees them.
    #[inline]
    pub fn side(&self, side: Side) -> &Adjacency {
        &self.sides[side]
    }

    /// Every edge as (source, target, weight), ordered by source and then target.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let out = self.side(Side::Sender);
        (0..self.node_count())
            .flat_map(move |source| out.edges(source).map(move |(target, w)| (source, target, w)))
    }

    /// Whether a node has an edge in either direction.
    #[inline]
    pub fn has_edges(&self, node: usize) -> bool {
        self.sides.iter().any(|side| side.strengths()[node] > 0.0)
    }

    /// Whether no node both sends and receives.
    #[doc(hidden)]
    pub fn is_two_mode(&self) -> bool {
        (0..self.node_count()).all(|node| self.sides.iter().any(|side| side.span(node).is_empty()))
    }

    /// The place in [`edges`](Self::edges), the source and the target of each edge that is wanted.
    /// `test_of` gives, for each source in turn, the test of its targets.
    #[doc(hidden)]
    pub fn find_edges<T: Fn(usize) -> bool>(
        &self,
        test_of: impl Fn(usize) -> T + Sync,
    ) -> Vec<(usize, [u32; 2])> {
        let out = self.side(Side::Sender);
        let find = |sources: Range<usize>| {
            let mut found = Vec::new();
            for source in sources {
                let is_wanted = test_of(source);
                for (edge, &target) in out.span(source).zip(out.neighbours(source)) {
                    if is_wanted(target as usize) {
                        found.push((edge, [source as u32, target]));
                    }
                }
            }
            found
        };
        task_ranges(out.offsets()).into_par_iter().flat_map_iter(find).collect()
    }

    /// Without these edges, which must exist and be in the order of [`edges`](Self::edges).
    pub(crate) fn without(&self, edges: &[[u32; 2]]) -> Result<Self, GraphError> {
        let mut by_target: Vec<_> =
            edges.iter().map(|&[source, target]| [target, source]).collect();
        by_target.sort_unstable();
        let [out, into] = &self.sides;
        let (out, into) = rayon::join(|| out.without(edges), || into.without(&by_target));
        let row_weight = match out.weights() {
            Some([first, rest @ ..]) => rest.iter().all(|weight| weight == first).then_some(*first),
            _ => Some(1.0),
        };
        Self::new([out, into], row_weight)
    }

    /// The same edges with each weight passed through `map`. The index arrays are shared.
    ///
    /// # Errors
    /// If a new weight is not positive and finite.
    pub fn reweighted(&self, map: impl Fn(f64) -> f64 + Sync) -> Result<Self, GraphError> {
        let [out, into] = on_both_sides(|side| self.sides[side].reweighted(&map));
        let weights = out.weights().unwrap_or_default();
        if let Some(&bad) = weights.iter().find(|weight| !(**weight > 0.0 && weight.is_finite())) {
            return Err(GraphError::BadWeight(bad));
        }
        let row_weight = out.weights().is_none().then_some(1.0);
        Self::new([out, into], row_weight)
    }
}
