//! The chance that an edge is positive.

use ttsr_graph::parallel::InParallel;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Details, Side};

use super::chances::{Chances, Pair, edge_place, reversed};
use super::logistic::{Case, Logistic, NodeTerms, shrunk_log_odds, sigmoid};
use crate::input::drawn_kind;

/// A block's signs, and a node's, start from the usual share as if from this many edges.
const PRIOR_OF_A_BLOCK: f64 = 4.0;
const PRIOR_OF_A_NODE: f64 = 2.0;
const PRECISION_OF_TERMS: f64 = 1.0;

const FEATURES: usize = 7;

pub struct Signs {
    /// For each edge, whether it is negative. One with rows of both signs gets its sign at random.
    is_negative: Vec<bool>,
    /// For each side and node, its negative edges.
    of_nodes: [Vec<f64>; 2],
    /// For each member, all edges of each block and the negative ones.
    of_blocks: Vec<[SparseTable; 2]>,
    /// The share of the edges that are negative.
    usual: f64,
    model: Logistic<FEATURES>,
}

impl Signs {
    pub fn new(chances: &Chances, details: &Details) -> Self {
        let (graph, out) = (&chances.graph, chances.graph.side(Side::Sender));
        let is_negative: Vec<bool> = details
            .pairs()
            .map(|rows| details.kinds()[drawn_kind(rows) as usize].is_negative)
            .collect();
        let mut of_nodes = Side::BOTH.map(|_| vec![0.0; graph.node_count()]);
        for ((source, target, _), &is_negative) in graph.edges().zip(&is_negative) {
            of_nodes[0][source] += f64::from(is_negative);
            of_nodes[1][target] += f64::from(is_negative);
        }
        let of_blocks = chances.members.iter().map_in_parallel(|member| {
            [false, true].map(|only_negative| {
                SparseTable::gather(&member.labels[0], member.shape, |node, tally| {
                    for edge in out.span(node).filter(|&edge| is_negative[edge] || !only_negative) {
                        tally.add(member.labels[1][out.indices()[edge] as usize], 1.0);
                    }
                })
            })
        });
        let usual = (of_nodes[0].iter().sum::<f64>() + 0.5) / (graph.edge_count() as f64 + 1.0);
        let mut signs =
            Self { is_negative, of_nodes, of_blocks, usual, model: Logistic::fit(&[], None) };
        let edges: Vec<Pair> = graph.edges().map(|(source, target, _)| [source, target]).collect();
        let case = |(&pair, &is_negative): (&Pair, &bool)| Case {
            features: signs.features(chances, pair),
            ends: pair,
            outcome: !is_negative,
        };
        let cases: Vec<_> = edges.iter().zip(&signs.is_negative).map_in_parallel(case);
        signs.model =
            Logistic::fit(&cases, Some(NodeTerms(graph.node_count(), PRECISION_OF_TERMS)));
        signs
    }

    /// Whether the pair's edge is negative; `None` if there is none.
    pub fn of_pair(&self, chances: &Chances, pair: Pair) -> Option<bool> {
        edge_place(&chances.graph, pair).map(|edge| self.is_negative[edge])
    }

    /// What the roles expect, the sign of the edge back, and the signs that each end gives and
    /// gets. The pair's own sign is left out of all.
    fn features(&self, chances: &Chances, pair: Pair) -> [f64; FEATURES] {
        let [own, reverse] = [pair, reversed(pair)].map(|pair| self.of_pair(chances, pair));
        let without = |sign: Option<bool>, negative: f64, all: f64| {
            (negative - f64::from(sign == Some(true)), all - f64::from(sign.is_some()))
        };
        let of_node = |side: Side, node: usize, sign: Option<bool>| {
            let counts = [&self.of_nodes[side], chances.graph.side(side).strengths()]
                .map(|counts| counts.get(node).copied().unwrap_or(0.0));
            let (negative, all) = without(sign, counts[0], counts[1]);
            shrunk_log_odds(negative, all, self.usual, PRIOR_OF_A_NODE)
        };
        let mut share = self.usual;
        if pair.iter().all(|&node| node < chances.graph.node_count()) {
            let of_member = |number: usize, prior: f64| {
                let ([all, negative], [a, b]) =
                    (&self.of_blocks[number], chances.members[number].block(pair));
                let (negative, all) =
                    without(own, negative.get(Side::Sender, a, b), all.get(Side::Sender, a, b));
                (negative + PRIOR_OF_A_BLOCK * prior) / (all + PRIOR_OF_A_BLOCK)
            };
            // The first member has the fitted number of roles. Finer ones may have next to no edges.
            let (fitted, members) = (of_member(0, self.usual), chances.members.len());
            let others: f64 = (1..members).map(|number| of_member(number, fitted)).sum();
            share = (fitted + others) / members as f64;
        }
        let answer = reverse.filter(|_| !chances.is_undirected);
        [
            (share / (1.0 - share)).ln(),
            f64::from(answer == Some(false)),
            f64::from(answer == Some(true)),
            of_node(Side::Sender, pair[0], own),
            of_node(Side::Receiver, pair[1], own),
            of_node(Side::Receiver, pair[0], reverse),
            of_node(Side::Sender, pair[1], reverse),
        ]
    }

    pub fn positive(&self, chances: &Chances, pair: Pair) -> f64 {
        sigmoid(self.model.log_odds(self.features(chances, pair), pair))
    }

    /// That an edge has the sign that it has.
    pub fn chance_of_own(&self, chances: &Chances, pair: Pair) -> f64 {
        let positive = self.positive(chances, pair);
        if self.of_pair(chances, pair) == Some(true) { 1.0 - positive } else { positive }
    }
}
