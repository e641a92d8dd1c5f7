//! How well a fit predicts edges that it has not seen.

use rayon::prelude::*;
use serde::Serialize;
use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::{InParallel, substream};
use ttsr_graph::{Graph, Hierarchy, Observer, Roles, Side};

use super::detect::detect;
use crate::{Detection, Error, Options, RoleCount};
use ttsr_fit::predict::{Chances, Pair, committee, edge_place, is_undirected};

/// One edge in this many is hidden.
const PARTS: u64 = 10;
/// Absent pairs of each sort for each hidden edge, and the most in all.
const DECOYS: [usize; 2] = [5, 500_000];

/// The chance that a hidden edge scores above an absent pair. Guessing gives 0.5.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Auc {
    /// By the scores of a [`Predictor`](crate::Predictor).
    pub auc: f64,
    /// By the product of the two degrees.
    pub degrees_alone: f64,
    /// By the same scores with one role: from the degrees, and from whether the reverse edge exists.
    pub without_roles: f64,
    /// What the roles add: `auc` less `without_roles`.
    pub added_by_roles: f64,
}

/// What [`Detection::held_out`] gives.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HeldOut {
    /// The hidden edges that were scored: those whose nodes have other edges.
    pub hidden_edges: usize,
    /// Against absent pairs of any two nodes.
    pub random_pairs: Auc,
    /// Against absent pairs whose ends have the training degrees of hidden edges, which is harder.
    pub active_pairs: Auc,
}

impl Detection {
    /// Hides a tenth of the edges, fits the rest afresh with the same options, and scores the hidden
    /// ones. Nothing of this fit is used, since it has seen them. Signs, kinds and times are left out.
    ///
    /// # Errors
    /// If the network is too small or too full to compare hidden with absent pairs, or the observer cancels.
    pub fn held_out(&self, seed: u64, observer: &dyn Observer) -> Result<HeldOut, Error> {
        let (graph, mut options) = (self.network.graph(), self.summary().options.clone());
        if let RoleCount::Given(..) = options.k {
            options.k = RoleCount::Given(self.summary().k_out, self.summary().k_in);
        }
        let split = Split { seed, is_undirected: is_undirected(graph) };
        let chances = fit_without_hidden(graph, &options, split, observer)?;
        let without_roles = without_roles(&chances.graph)?;
        let is_known = |pair: &Pair| pair.iter().all(|&node| chances.graph.has_edges(node));
        let hidden: Vec<Pair> = graph
            .edges()
            .map(|edge| [edge.0, edge.1])
            .filter(|&pair| split.hides(pair))
            .filter(is_known)
            .collect();
        let against = |ends: Option<&[Pair]>| {
            let draws = 0..(DECOYS[0] * hidden.len()).min(DECOYS[1]) as u64;
            let absent: Vec<Pair> = draws
                .filter_map(|at| decoy(graph, ends, substream(!seed, at)))
                .filter(|pair| is_known(pair) && chances.is_possible(*pair))
                .collect();
            let by = |score: &(dyn Fn(Pair) -> f64 + Sync)| {
                auc([&hidden, &absent]
                    .map(|pairs| pairs.iter().map_in_parallel(|&pair| score(pair))))
            };
            let (auc, without_roles) =
                by(&|pair| chances.chance(pair)).zip(by(&|pair| without_roles.chance(pair)))?;
            Some(Auc {
                auc,
                degrees_alone: by(&|pair| chances.by_degrees(pair, false))?,
                without_roles,
                added_by_roles: auc - without_roles,
            })
        };
        // In a tiny network, a few hidden edges may recombine into nothing but edges.
        let of_all = || against(Some(&Vec::from_iter(graph.edges().map(|edge| [edge.0, edge.1]))));
        let (random_pairs, active_pairs) =
            against(None).zip(against(Some(&hidden)).or_else(of_all)).ok_or_else(|| {
                Error::Graph(
                    "the network has too few edges, or too few absent pairs, to compare the two"
                        .to_owned(),
                )
            })?;
        Ok(HeldOut { hidden_edges: hidden.len(), random_pairs, active_pairs })
    }
}

#[derive(Clone, Copy)]
struct Split {
    seed: u64,
    /// Then an edge is hidden with its return, which would give it away.
    is_undirected: bool,
}

impl Split {
    fn hides(self, mut pair: Pair) -> bool {
        if self.is_undirected {
            pair.sort_unstable();
        }
        substream(substream(self.seed, pair[0] as u64), pair[1] as u64).is_multiple_of(PARTS)
    }
}

fn fit_without_hidden(
    graph: &Graph,
    options: &Options,
    split: Split,
    observer: &dyn Observer,
) -> Result<Chances, Error> {
    let rest = Observed::plain(graph).subset(|source, target| !split.hides([source, target]))?;
    let rest = rest.observed().graph;
    detect(rest, options, observer)?.chances(rest, observer)
}

fn without_roles(graph: &Graph) -> Result<Chances, Error> {
    let one_role = (&Roles::single(graph.node_count()), &Hierarchy::flat([1, 1]));
    Ok(Chances::new(graph.clone(), committee::of_one(Observed::plain(graph), one_role)?))
}

/// Of any two nodes, or else the source of one hidden edge and the target of another. Those have just
/// the training degrees that hidden edges have; a node drawn by its degree would have one edge more.
/// `None` if the draw is an edge or a loop.
fn decoy(graph: &Graph, hidden: Option<&[Pair]>, seed: u64) -> Option<Pair> {
    let pair = Side::BOTH.map(|side| {
        let draw = substream(seed, side as u64) as usize;
        hidden.map_or(draw % graph.node_count(), |edges| edges[draw % edges.len()][side])
    });
    (pair[0] != pair[1] && edge_place(graph, pair).is_none()).then_some(pair)
}

/// A tie counts half. `None` if either list is empty.
fn auc([hidden, mut absent]: [Vec<f64>; 2]) -> Option<f64> {
    absent.par_sort_unstable_by(f64::total_cmp);
    let halves = hidden.iter().map(|&score| {
        absent.partition_point(|&other| other < score)
            + absent.partition_point(|&other| other <= score)
    });
    (!hidden.is_empty() && !absent.is_empty())
        .then(|| halves.sum::<usize>() as f64 / (2 * hidden.len() * absent.len()) as f64)
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Silent;

    use super::*;

    const NODES: usize = 120;
    const SPLIT: Split = Split { seed: 7, is_undirected: false };

    #[test]
    fn hidden_edges_cannot_reach_the_fit() {
        let all = || (0..NODES * NODES).map(|cell| [cell / NODES, cell % NODES]);
        let is_planted = |[source, target]: Pair| {
            (source + 1) % 3 == target % 3
                && substream(source as u64, target as u64).is_multiple_of(4)
        };
        let scores = |is_edge: &dyn Fn(Pair) -> bool| {
            let edges = all()
                .filter(|&pair| is_edge(pair))
                .map(|[source, target]| (source as u32, target as u32, 1.0 + target as f64));
            let chances = fit_without_hidden(
                &Graph::from_edges(NODES, edges).unwrap(),
                &Options::default(),
                SPLIT,
                &Silent,
            )
            .unwrap();
            all().map(|pair| chances.chance(pair)).collect::<Vec<_>>()
        };
        let of_planted = scores(&is_planted);
        assert!(of_planted == scores(&|pair| is_planted(pair) != SPLIT.hides(pair)));
        let seen = all().find(|&pair| is_planted(pair) && !SPLIT.hides(pair));
        assert!(of_planted != scores(&|pair| is_planted(pair) && Some(pair) != seen));
    }

    #[test]
    fn a_tie_counts_half() {
        assert_eq!(auc([vec![1.0, 3.0], vec![2.0, 1.0]]), Some(0.625));
    }
}
