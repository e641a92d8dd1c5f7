//! The description of a graph in which edges are returned: one edge of each linked pair, and then
//! which of those are returned, and with what kind.

use ttsr_graph::observed::{Observed, Subset};
use ttsr_graph::random::uniform;
use ttsr_graph::terms::{dirichlet_cell, dirichlet_total};
use ttsr_graph::{GraphError, Side};

/// A graph as the edges that began its pairs.
pub(crate) struct Begun {
    pub edges: Subset,
    /// The length of all else: the returns, given those edges.
    pub of_returns: f64,
}

impl Begun {
    /// Every weight must be 1, and residuals are left to the caller. The edges do not say which end began a mutual pair, and any choice
    /// gives a true code. This one ignores the roles, so that all roles describe the same edges.
    pub fn new(observed: Observed<'_>) -> Result<Self, GraphError> {
        let (graph, senders) = (observed.graph, observed.graph.side(Side::Sender).rows());
        let is_kept =
            |source, target| begins(source, target) || senders.place(target, source).is_none();
        // For each kind of begun edge: those that are returned with each kind, and last those that are not.
        let kinds = observed.palette().count().max(1);
        let mut outcomes = vec![vec![0.0; kinds + 1]; kinds];
        for (edge, (source, target, _)) in graph.edges().enumerate() {
            let reverse = senders.place(target, source);
            if reverse.is_none() || begins(source, target) {
                let outcome = reverse.map_or(kinds, |reverse| observed.marks(reverse).kind.into());
                outcomes[usize::from(observed.marks(edge).kind)][outcome] += 1.0;
            }
        }
        Ok(Self {
            edges: Observed { residuals: None, ..observed }.subset(is_kept)?,
            of_returns: outcomes.iter().map(|counts| sequence_length(counts)).sum(),
        })
    }
}

/// True for one direction of a pair, as if at random.
fn begins(source: usize, target: usize) -> bool {
    (uniform(source.min(target) as u64, source.max(target) as u64) < 0.5) == (source < target)
}

fn sequence_length(counts: &[f64]) -> f64 {
    dirichlet_total(counts.iter().sum(), counts.len() as f64)
        - counts.iter().map(|&count| dirichlet_cell(count)).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Graph;
    use ttsr_graph::kinds::{Kinds, Palette};

    use super::*;

    #[test]
    fn the_returns_of_some_begun_edges_add_up_to_one() {
        let pairs = [(0, 1), (0, 2), (1, 2), (2, 3)]
            .map(|(a, b)| if begins(a, b) { (a, b) } else { (b, a) });
        let palette = Palette::of_counts(&[1, 1]);
        let mut sum = 0.0;
        // Each edge is returned with kind 0, with kind 1, or not at all.
        for code in 0..3usize.pow(4) {
            let mut edges = Vec::new();
            for (at, &(source, target)) in pairs.iter().enumerate() {
                let outcome = code / 3usize.pow(at as u32) % 3;
                edges.push((source as u32, target as u32, at as u8 % 2));
                edges.extend((outcome < 2).then_some((
                    target as u32,
                    source as u32,
                    outcome as u8,
                )));
            }
            edges.sort_unstable();
            let graph =
                Graph::from_edges(4, edges.iter().map(|edge| (edge.0, edge.1, 1.0))).unwrap();
            let kinds = Kinds::new(&graph, edges.iter().map(|edge| edge.2).collect(), palette);
            let begun =
                Begun::new(Observed { kinds: Some(&kinds), ..Observed::plain(&graph) }).unwrap();
            let mut kept: Vec<_> =
                begun.edges.observed().graph.edges().map(|edge| (edge.0, edge.1)).collect();
            kept.sort_by_key(|&(a, b)| (a.min(b), a.max(b)));
            assert_eq!(kept, pairs);
            sum += (-begun.of_returns).exp();
        }
        assert!((sum - 1.0).abs() < 1e-9, "{sum}");
    }
}
