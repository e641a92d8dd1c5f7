//! How much each edge counts as evidence. A return only repeats what the first edge said, so an edge
//! counts by the chance that it began its pair. Without direction, that is a half for all.

use std::sync::Arc;

use ttsr_graph::Side;
use ttsr_graph::rows::Rows;

use super::returns::{Asked, Pairs, edges_to_ask};
use super::terms::{Aspect, ByAspect};
use crate::counts::{Blocks, Labels, Nodes, Sides};

/// A pair is taken to be no likelier than this, since a sure one would be infinite evidence.
const MOST_FILLED: f64 = 0.5;

/// One side's edges, each as it counts.
struct Weighted {
    weights: Vec<f64>,
    strengths: Vec<f64>,
}

impl Weighted {
    fn new(nodes: &Nodes<'_>, chances: Vec<f64>, unit: f64) -> Self {
        let mut weights = chances;
        let scale = 1.0 / unit;
        for (edge, weight) in weights.iter_mut().enumerate() {
            *weight *= nodes.weight(edge) * scale;
        }
        let strength = |node: usize| weights[nodes.span(node)].iter().sum();
        Self { strengths: (0..nodes.strengths.len()).map(strength).collect(), weights }
    }
}

/// The graph's weights, each times the chance that its edge was begun, and their unit.
fn weighted(graph: &Sides<'_>, [out, into]: [Vec<f64>; 2]) -> ([Weighted; 2], f64) {
    let unit = out.iter().map(|chance| chance * chance).sum::<f64>() / out.iter().sum::<f64>();
    (
        [
            Weighted::new(&graph[Side::Sender], out, unit),
            Weighted::new(&graph[Side::Receiver], into, unit),
        ],
        unit,
    )
}

/// How much each edge of a graph counts.
pub(crate) struct Evidence {
    /// `None` if all count alike.
    weighted: Option<[Weighted; 2]>,
    /// The begun edges that a weight of 1 stands for. It is such that sums of weights vary as counts do.
    unit: f64,
    /// How much each aspect of a description of the weighted edges counts.
    pub trust: ByAspect,
    /// The edges that each fit surveys, from the first on.
    asked: Option<Arc<[Asked]>>,
}

impl Evidence {
    /// Every edge is an event of its own.
    pub const PLAIN: Self = Self { weighted: None, unit: 1.0, trust: ByAspect::ONES, asked: None };

    /// One step of expectation-maximisation, under these roles and their blocks as the edges count now.
    /// `hidden_share` of the pairs are missing from the graph.
    pub fn refitted(
        &self,
        graph: &Sides<'_>,
        (labels, blocks): (&Labels, &Blocks),
        hidden_share: f64,
    ) -> Self {
        let pairs = Pairs::new(self.sides(graph), labels, blocks, self.unit);
        let asked = self.asked.clone().unwrap_or_else(|| edges_to_ask(graph).into());
        let survey = pairs.survey(&asked);
        let chance = survey.chance_of_return();
        let (weighted, unit) = if chance == 0.0 || chance == 1.0 {
            (None, 1.0 / (1.0 + chance))
        } else {
            let (weighted, unit) = weighted(graph, pairs.chances_begun(chance));
            (Some(weighted), unit)
        };
        let mut trust = ByAspect::ONES;
        // The pairs in view stand for all, or faint roles would be lost just when they are tested.
        let in_view = 1.0 - hidden_share;
        trust.0[Aspect::Edges as usize] =
            unit / (dispersion(graph, hidden_share, survey.filled) * in_view);
        trust.0[Aspect::Kinds as usize] = 1.0 - survey.repeated_kinds / 2.0;
        trust.0[Aspect::Weights as usize] = 1.0 / ((1.0 + survey.repeated_residuals) * in_view);
        Self { weighted, unit, trust, asked: Some(asked) }
    }

    pub fn is_weighted(&self) -> bool {
        self.weighted.is_some()
    }

    /// The graph's edges as they count.
    pub fn sides<'a>(&'a self, graph: &Sides<'a>) -> Sides<'a> {
        let Some(weighted) = &self.weighted else { return *graph };
        graph.with_nodes(Side::BOTH.map(|side| Nodes {
            rows: Rows { weights: Some(&weighted[side].weights), ..graph[side].rows },
            strengths: &weighted[side].strengths,
            ..graph[side]
        }))
    }
}

/// The variance of a pair's weight over its mean, which the models take to be 1. A pair that holds
/// at most one edge varies less, the more often it is `filled`. Its events are hidden all together,
/// and then vary more.
fn dispersion(graph: &Sides<'_>, hidden_share: f64, filled: f64) -> f64 {
    let Some(weights) = graph[Side::Sender].weights else { return 1.0 - filled.min(MOST_FILLED) };
    let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
    1.0 + hidden_share * (squares / graph.total_weight - 1.0).max(0.0)
}

#[cfg(test)]
mod tests {
    use ttsr_graph::observed::Observed;
    use ttsr_graph::parallel::substream;
    use ttsr_graph::random::uniform;
    use ttsr_graph::{Graph, Role};

    use super::*;

    const NODES: u32 = 3000;

    /// Each of three roles begins pairs with the next, and this share of them is returned.
    fn cycle(returned: f32) -> Graph {
        let mut edges = Vec::new();
        for draw in 0..6000 {
            let [source, other] =
                [0, 1].map(|end| (substream(end, draw) % u64::from(NODES)) as u32);
            let target = other / 3 * 3 + (source + 1) % 3;
            edges.push((source, target, 1.0));
            edges.extend((uniform(2, draw) < returned).then_some((target, source, 1.0)));
        }
        Graph::from_edges(NODES as usize, edges).unwrap().reweighted(|_| 1.0).unwrap()
    }

    fn fitted(graph: &Sides<'_>, labels: &Labels, shape: [usize; 2]) -> Evidence {
        let step = |evidence: Evidence, _| {
            let blocks = Blocks::new(&evidence.sides(graph), labels, shape);
            evidence.refitted(graph, (labels, &blocks), 0.0)
        };
        (0..12).fold(Evidence::PLAIN, step)
    }

    fn planted() -> Labels {
        Side::BOTH.map(|_| (0..NODES).map(|node| (node % 3) as Role).collect())
    }

    #[test]
    fn an_edge_counts_half_if_all_are_returned_and_whole_if_only_chance_returns_them() {
        for (returned, expected) in [(0.0, 1.0), (1.0, 0.5)] {
            let graph = cycle(returned);
            let evidence = fitted(&Sides::new(Observed::plain(&graph)), &planted(), [3, 3]);
            assert!(!evidence.is_weighted());
            assert!((evidence.trust.of(Aspect::Edges) - expected).abs() < 0.01);
        }
    }

    #[test]
    fn the_weights_give_back_the_table_of_the_begun_edges() {
        let graph = cycle(0.6);
        let graph = Sides::new(Observed::plain(&graph));
        let evidence = fitted(&graph, &planted(), [3, 3]);
        let blocks = Blocks::new(&evidence.sides(&graph), &planted(), [3, 3]);
        for role in 0..3 {
            let begun = |to: usize| evidence.unit * blocks.masses.get(Side::Sender, role, to % 3);
            assert!((1850.0..2150.0).contains(&begun(role + 1)) && begun(role + 2) < 20.0);
            // Both sides give an edge the same weight.
            let into = blocks.masses.margin(Side::Receiver)[role];
            assert!((into - blocks.roles[Side::Receiver][role].strength).abs() < 1e-6);
        }
    }

    #[test]
    fn pairs_that_a_dense_group_makes_mutual_by_chance_are_not_returns() {
        const SIZE: u32 = 30;
        let pairs = (0..NODES).flat_map(|i| (0..SIZE).map(move |j| (i, i / SIZE * SIZE + j, 1.0)));
        let pairs = pairs.filter(|&(i, j, _)| uniform(i.into(), j.into()) < 0.3);
        let graph = Graph::from_edges(NODES as usize, pairs).unwrap();
        let graph = Sides::new(Observed::plain(&graph));
        let unit = |size: u32| {
            let labels = Side::BOTH.map(|_| (0..NODES).map(|node| (node / size) as Role).collect());
            fitted(&graph, &labels, [(NODES / size) as usize; 2]).unit
        };
        assert!(unit(SIZE) > 0.97 && unit(NODES) < 0.93, "{} {}", unit(SIZE), unit(NODES));
    }
}
