//! The weight to expect of a pair: a term for each end and a mean for its block, in logarithms.
//!
//! An edge's own weight does not count towards what is expected of it.

use rustc_hash::FxHashMap;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::{Graph, Side};

use super::chances::{Chances, Pair, edge_place, reversed};
use super::member::Member;
use crate::input::{EndTerms, LogScale};

/// Rounds of fitting the blocks' means and the ends' terms to each other.
const ROUNDS: usize = 3;
/// The edges that a block may be taken to hold beforehand, each as the ends' terms expect.
const PRIOR_EDGES: [f64; 6] = [0.25, 1.0, 4.0, 16.0, 64.0, f64::INFINITY];
/// That is chosen by how well it predicts about so many edges.
const EDGES_ASKED: usize = 5_000;
/// With this share of the pairs linked, it is no news that one is.
const NEARLY_ALL: f64 = 0.8;

/// For each block that has edges: their number, and the sum of what the ends leave of their levels.
type Blocks = FxHashMap<[usize; 2], [f32; 2]>;

pub struct Weights {
    scale: LogScale,
    /// The user's, for each edge.
    weights: Vec<f64>,
    of_ends: EndTerms,
    /// What the ends leave of each edge's level.
    left: Vec<f32>,
    of_members: Vec<Blocks>,
    prior: f64,
    /// Whether each edge has a reverse of the same weight. In a full table of flows it only has a reverse.
    pub(super) are_mirrored: bool,
}

impl Weights {
    /// `graph` has the user's weights. `None` if they are all equal.
    pub fn new(chances: &Chances, graph: &Graph) -> Option<Self> {
        let (scale, levels) = LogScale::new(graph)?;
        let mut weights = Self {
            scale,
            weights: graph.side(Side::Sender).weights()?.to_vec(),
            of_ends: EndTerms::fit(graph, &levels),
            left: Vec::new(),
            of_members: Vec::new(),
            prior: f64::INFINITY,
            are_mirrored: chances.is_undirected
                && graph.side(Side::Sender).weights() == graph.side(Side::Receiver).weights(),
        };
        weights.fit_blocks(chances, &levels);
        let pairs: Vec<Pair> = graph.edges().map(|(source, target, _)| [source, target]).collect();
        for _ in 1..ROUNDS {
            let without_block = |(&pair, &level): (&Pair, &f32)| {
                level - weights.of_block(chances, pair, weights.prior) as f32
            };
            let values: Vec<f32> = pairs.iter().zip(&levels).map_in_parallel(without_block);
            weights.of_ends = EndTerms::fit(graph, &values);
            weights.fit_blocks(chances, &levels);
        }
        Some(weights)
    }

    /// Whether the weights say more than which pairs exist. `graph` is the user's.
    pub fn are_all_the_news(graph: &Graph) -> bool {
        graph.side(Side::Sender).weights().is_some() && super::chances::density(graph) >= NEARLY_ALL
    }

    fn fit_blocks(&mut self, chances: &Chances, levels: &[f32]) {
        self.left = levels.to_vec();
        self.of_ends.subtract_from(&chances.graph, &mut self.left);
        let of_member = |member: &Member| add_up(&chances.graph, member, &self.left);
        self.of_members = chances.members.iter().map_in_parallel(of_member);
        let error = |prior: f64| {
            let asked = chances.graph.side(Side::Sender).rows().spread(EDGES_ASKED);
            let of_edge = |(edge, pair): (usize, Pair)| {
                (f64::from(self.left[edge]) - self.of_block(chances, pair, prior)).powi(2)
            };
            (asked.map(of_edge).sum::<f64>(), prior)
        };
        let best = PRIOR_EDGES.map(error).into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        self.prior = best.expect("there is a prior").1;
    }

    /// The mean of the pair's block, as a mean over the members. One whose block has few other edges has little say.
    fn of_block(&self, chances: &Chances, pair: Pair, prior: f64) -> f64 {
        if pair.iter().any(|&node| node >= chances.graph.node_count()) {
            return 0.0;
        }
        // Without direction, the reverse is the same tie.
        let own = [Some(pair), self.are_mirrored.then_some(reversed(pair))];
        let own = own.map(|pair| Some((pair?, edge_place(&chances.graph, pair?)?)));
        let mean = |(member, blocks): (&Member, &Blocks)| {
            let block = member.block(pair);
            let [mut edges, mut sum] = blocks.get(&block).copied().unwrap_or_default();
            for (_, edge) in own.iter().flatten().filter(|own| member.block(own.0) == block) {
                (edges, sum) = (edges - 1.0, sum - self.left[*edge]);
            }
            let trust = f64::from(edges) / (f64::from(edges) + prior);
            [trust * f64::from(sum) / (f64::from(edges) + prior), trust]
        };
        let means = chances.members.iter().zip(&self.of_members).map(mean);
        let [sum, trust] = means.fold([0.0; 2], |all, own| [all[0] + own[0], all[1] + own[1]]);
        if trust > 0.0 { sum / trust } else { 0.0 }
    }

    /// The pair's weight; `None` if it is no edge.
    pub fn of_pair(&self, chances: &Chances, pair: Pair) -> Option<f64> {
        edge_place(&chances.graph, pair).map(|edge| self.weights[edge])
    }

    /// The geometric mean of the weights that the pair may have, if it is an edge.
    pub fn expected(&self, chances: &Chances, pair: Pair) -> f64 {
        let of_block = self.of_block(chances, pair, self.prior);
        let of_ends = match self.of_pair(chances, pair) {
            Some(weight) => {
                self.of_ends.without_edge(&chances.graph, pair, self.scale.level(weight) - of_block)
            }
            None => self.of_ends.of_pair(pair),
        };
        self.scale.weight(of_ends + of_block)
    }

    /// How far an edge's log weight is from the expected one.
    pub fn distance(&self, chances: &Chances, pair: Pair) -> f64 {
        let distance = |weight: f64| (weight.ln() - self.expected(chances, pair).ln()).abs();
        self.of_pair(chances, pair).map_or(0.0, distance)
    }
}

fn add_up(graph: &Graph, member: &Member, values: &[f32]) -> Blocks {
    let mut blocks: FxHashMap<[usize; 2], [f64; 2]> = FxHashMap::default();
    for ((source, target, _), &value) in graph.edges().zip(values) {
        let [edges, sum] = blocks.entry(member.block([source, target])).or_default();
        (*edges, *sum) = (*edges + 1.0, *sum + f64::from(value));
    }
    blocks.into_iter().map(|(block, totals)| (block, totals.map(|total| total as f32))).collect()
}
