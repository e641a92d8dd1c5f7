//! A graph together with what its edges carry.

use crate::adjacency::all_but;
use crate::kinds::{Kinds, Palette};
use crate::residuals::{Residual, Residuals};
use crate::{Graph, GraphError, Side};

/// What one edge carries. Both are 0 where edges have none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Marks {
    /// Its sign or category.
    pub kind: u8,
    /// How heavy it is.
    pub residual: Residual,
}

/// What a fit sees. If edges have kinds or residuals, every weight of the graph must be 1.
#[derive(Clone, Copy, Debug)]
pub struct Observed<'a> {
    /// The edges.
    pub graph: &'a Graph,
    /// Their kinds.
    pub kinds: Option<&'a Kinds>,
    /// How heavy they are.
    pub residuals: Option<&'a Residuals>,
}

impl<'a> Observed<'a> {
    /// A graph whose edges carry nothing.
    pub fn plain(graph: &'a Graph) -> Self {
        Self { graph, kinds: None, residuals: None }
    }

    /// The kinds that there are.
    pub fn palette(&self) -> &'a Palette {
        self.kinds.map_or(&Palette::NONE, |kinds| &kinds.palette)
    }

    /// Of the edge at this place in [`Graph::edges`].
    pub fn marks(&self, edge: usize) -> Marks {
        Marks {
            kind: self.kinds.map_or(0, |kinds| kinds.side(Side::Sender)[edge]),
            residual: self.residuals.map(|all| all.side(Side::Sender)[edge]).unwrap_or_default(),
        }
    }

    /// The same nodes, with the edges that `keep` accepts by their source and target.
    pub fn subset(&self, keep: impl Fn(usize, usize) -> bool + Sync) -> Result<Subset, GraphError> {
        let keep = &keep;
        let dropped = self.graph.find_edges(|source| move |target| !keep(source, target));
        let (places, edges): (Vec<_>, Vec<_>) = dropped.into_iter().unzip();
        let graph = self.graph.without(&edges)?;
        let kinds = self
            .kinds
            .map(|all| Kinds::new(&graph, all_but(all.side(Side::Sender), &places), all.palette));
        let residuals = self.residuals.map(|all| {
            Residuals::new(&graph, all_but(all.side(Side::Sender), &places), all.least_variance)
        });
        Ok(Subset { graph, kinds, residuals })
    }
}

/// Some of the edges of an [`Observed`].
#[derive(Clone, Debug)]
pub struct Subset {
    graph: Graph,
    kinds: Option<Kinds>,
    residuals: Option<Residuals>,
}

impl Subset {
    /// Borrows them.
    pub fn observed(&self) -> Observed<'_> {
        Observed {
            graph: &self.graph,
            kinds: self.kinds.as_ref(),
            residuals: self.residuals.as_ref(),
        }
    }
}

/// A value for each of [`Graph::edges`], in the order of each side's edges.
pub(crate) fn by_both_sides<T: Copy + Default>(graph: &Graph, by_source: Vec<T>) -> [Vec<T>; 2] {
    let mut cursors = graph.side(Side::Receiver).offsets().to_vec();
    let mut by_target = vec![T::default(); by_source.len()];
    for (&target, &value) in graph.side(Side::Sender).indices().iter().zip(&by_source) {
        by_target[cursors[target as usize]] = value;
        cursors[target as usize] += 1;
    }
    [by_source, by_target]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_follow_their_edges_to_the_other_side_and_into_a_subset() {
        let pairs = (0..200).map(|at: u32| (at * 7 % 23, at * 11 % 19, 1.0));
        let graph = Graph::from_edges(23, pairs).unwrap();
        let marks = |source: usize, target: usize| Marks {
            kind: ((source / 2 + target) % 3) as u8,
            residual: Residual::new((source as f64 - target as f64) / 4.0),
        };
        let given = || graph.edges().map(|edge| marks(edge.0, edge.1));
        let kinds =
            Kinds::new(&graph, given().map(|own| own.kind).collect(), Palette::of_counts(&[1; 3]));
        let residuals = Residuals::new(&graph, given().map(|own| own.residual).collect(), 1.0);
        let all = Observed { graph: &graph, kinds: Some(&kinds), residuals: Some(&residuals) };
        let subset = all.subset(|source, target| (source + target) % 3 > 0).unwrap();
        assert!((1..graph.edge_count()).contains(&subset.graph.edge_count()));
        for Observed { graph, kinds, residuals } in [all, subset.observed()] {
            let into = graph.side(Side::Receiver);
            let expected = (0..23).flat_map(|j| into.edges(j).map(move |(i, _)| marks(i, j)));
            let found = kinds
                .unwrap()
                .side(Side::Receiver)
                .iter()
                .zip(residuals.unwrap().side(Side::Receiver));
            assert!(expected.eq(found.map(|(&kind, &residual)| Marks { kind, residual })));
        }
    }
}
