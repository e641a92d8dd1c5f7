//! The chance of an edge, from the roles and from the edge in the other direction.
//!
//! Each pair is scored as if it were unknown: an edge does not count towards its own chance.

use super::member::Member;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::sparse::count_common;
use ttsr_graph::{Graph, Side};

use super::logistic::{Case, Logistic, shrunk_log_odds, sigmoid};

/// Every node is taken to have this many more edges on each side.
const SPARE_DEGREE: f64 = 0.5;
/// A node's habit of returning edges starts from the usual one, as if from this many edges.
const PRIOR_EDGES: f64 = 2.0;
/// The rate of return is learned from at most this many edges.
const MOST_CASES: usize = 30_000;

/// Keeps the logarithm finite for a pair that cannot be an edge.
const LEAST_EXPECTED: f64 = 1e-30;

const FEATURES: usize = 4;

/// A source and a target. Either may lie past the graph's nodes, if it has no edge.
pub type Pair = [usize; 2];

pub fn reversed([source, target]: Pair) -> Pair {
    [target, source]
}

/// The pair's place among the graph's edges, if it is one.
pub fn edge_place(graph: &Graph, [source, target]: Pair) -> Option<usize> {
    (source < graph.node_count()).then(|| graph.side(Side::Sender).rows().place(source, target))?
}

pub fn is_undirected(graph: &Graph) -> bool {
    let [out, into] = Side::BOTH.map(|side| graph.side(side));
    (0..graph.node_count()).all(|node| out.neighbours(node) == into.neighbours(node))
}

/// The share of the pairs from a sender to another receiver that are edges, by Laplace's rule.
pub(super) fn density(graph: &Graph) -> f64 {
    let has_edges = |side: Side, node: usize| !graph.side(side).span(node).is_empty();
    let count = |sides: &[Side]| {
        let nodes = 0..graph.node_count();
        nodes.filter(|&node| sides.iter().all(|&side| has_edges(side, node))).count() as f64
    };
    let pairs = count(&[Side::Sender]) * count(&[Side::Receiver]) - count(&Side::BOTH);
    (graph.edge_count() as f64 + 1.0) / (pairs + 2.0)
}

/// The edges to expect on a side of a node that has edges on the other alone. By Good and Turing's
/// rule such nodes lack about as many as there are nodes with a single one. In a two-mode network
/// they lack none.
fn idle_activity(graph: &Graph, side: Side) -> f64 {
    let (mut none, mut single, mut all) = (0.0, 0.0, 0.0);
    let far = graph.side(side.opposite());
    for node in (0..graph.node_count()).filter(|&node| !far.neighbours(node).is_empty()) {
        let degree = graph.side(side).neighbours(node).len();
        none += f64::from(degree == 0);
        single += f64::from(degree == 1);
        all += 1.0;
    }
    if none == all { 0.0 } else { SPARE_DEGREE.min((single + SPARE_DEGREE) / (none + 1.0)) }
}

pub struct Chances {
    /// Each pair once.
    pub graph: Graph,
    pub members: Vec<Member>,
    /// For each node, the others with which it has edges both ways.
    mutual: Vec<u32>,
    /// The share of the edges that are returned.
    usual_return: f64,
    /// Whether every edge is returned, so that an edge and its return are one tie.
    pub is_undirected: bool,
    /// For each side, the factor of a node that has edges on the other side alone.
    idle: [f64; 2],
    /// A pair holds at most one edge, so it takes this many draws to fill the expected share of them.
    draws_per_edge: f64,
    returns: Logistic<FEATURES>,
}

impl Chances {
    pub fn new(graph: Graph, members: Vec<Member>) -> Self {
        let mutual_of = |node: usize| {
            let [targets, sources] = Side::BOTH.map(|side| graph.side(side).neighbours(node));
            count_common(targets, sources) as u32
        };
        let mutual: Vec<u32> = (0..graph.node_count()).map_in_parallel(mutual_of);
        let returned: f64 = mutual.iter().map(|&count| f64::from(count)).sum();
        let usual_return = (returned + 0.5) / (graph.edge_count() as f64 + 1.0);
        let density = density(&graph);
        let mut chances = Self {
            draws_per_edge: -(-density).ln_1p() / density,
            is_undirected: is_undirected(&graph),
            idle: Side::BOTH.map(|side| idle_activity(&graph, side)),
            returns: Logistic::fit(&[], None),
            graph,
            members,
            mutual,
            usual_return,
        };
        let answers: Vec<Pair> = chances.some_edges(MOST_CASES).map(reversed).collect();
        let case = |&pair: &Pair| {
            let state = chances.state(pair);
            Case {
                features: chances.features(pair, state, chances.expected_both(pair, state)),
                ends: pair,
                outcome: state[0],
            }
        };
        chances.returns = Logistic::fit(&answers.iter().map_in_parallel(case), None);
        chances
    }

    /// At most this many, evenly spread.
    pub fn some_edges(&self, most: usize) -> impl Iterator<Item = Pair> {
        self.graph.side(Side::Sender).rows().spread(most).map(|(_, pair)| pair)
    }

    pub fn has_edge(&self, pair: Pair) -> bool {
        edge_place(&self.graph, pair).is_some()
    }

    /// Whether the pair is an edge, and whether its reverse is.
    fn state(&self, pair: Pair) -> [bool; 2] {
        [self.has_edge(pair), self.has_edge(reversed(pair))]
    }

    fn degree(&self, side: Side, node: usize) -> f64 {
        self.graph.side(side).strengths().get(node).copied().unwrap_or(0.0)
    }

    /// A node's factor in the expected edges of its pairs.
    pub fn activity(&self, side: Side, node: usize) -> f64 {
        let degree = self.degree(side, node);
        let is_idle = degree == 0.0 && self.degree(side.opposite(), node) > 0.0;
        if is_idle { self.idle[side] } else { degree + SPARE_DEGREE }
    }

    /// False for two nodes of one mode in a two-mode network, or for an edge against its direction.
    pub fn is_possible(&self, pair: Pair) -> bool {
        self.by_degrees(pair, false) > 0.0
    }

    /// In an undirected network, a pair stands for its reverse too.
    pub fn is_listed(&self, pair: Pair) -> bool {
        self.is_possible(pair) && (!self.is_undirected || pair[0] < pair[1])
    }

    /// The edges that degrees alone expect.
    pub fn by_degrees(&self, [source, target]: Pair, is_edge: bool) -> f64 {
        let own = f64::from(is_edge);
        (self.activity(Side::Sender, source) - own) * (self.activity(Side::Receiver, target) - own)
            / self.graph.total_weight()
    }

    /// For a pass over the sources in order that asks what is expected of their edges.
    pub fn fetch_ahead(&self, source: usize) {
        let out = self.graph.side(Side::Sender).rows();
        out.fetch_ahead(source, self.graph.side(Side::Receiver).strengths());
        for member in &self.members {
            out.fetch_ahead(source, &member.labels[Side::Receiver]);
        }
    }

    /// The edges that degrees and roles expect, as a mean over the members.
    #[inline]
    pub fn expected(&self, pair: Pair, is_edge: bool) -> f64 {
        let is_known = |&node: &usize| node < self.graph.node_count() && self.graph.has_edges(node);
        if !is_edge && !pair.iter().all(is_known) {
            return self.by_degrees(pair, is_edge);
        }
        let rates = self.members.iter().map(|member| member.rate(member.block(pair), is_edge));
        self.by_degrees(pair, is_edge) * f64::from(rates.sum::<f32>().max(f32::MIN_POSITIVE))
            / self.members.len() as f64
    }

    fn expected_both(&self, pair: Pair, state: [bool; 2]) -> [f64; 2] {
        [self.expected(pair, state[0]), self.expected(reversed(pair), state[1])]
    }

    /// For whether `pair` would answer its reverse: what the roles expect each way, how often its
    /// source answers other edges, and how often its target's other edges are answered.
    fn features(
        &self,
        pair: Pair,
        [exists, has_reverse]: [bool; 2],
        expected: [f64; 2],
    ) -> [f64; FEATURES] {
        let habit = |side: Side, node: usize| {
            let mutual = self.mutual.get(node).map_or(0.0, |&count| f64::from(count))
                - f64::from(exists && has_reverse);
            shrunk_log_odds(
                mutual,
                self.degree(side, node) - f64::from(has_reverse),
                self.usual_return,
                PRIOR_EDGES,
            )
        };
        let [own, other] = expected.map(|edges| edges.max(LEAST_EXPECTED).ln());
        [own, other, habit(Side::Receiver, pair[0]), habit(Side::Sender, pair[1])]
    }

    /// That the pair is an edge, given all other pairs.
    pub fn chance(&self, pair: Pair) -> f64 {
        if !self.is_possible(pair) {
            return 0.0;
        }
        let state = self.state(pair);
        let [own, other] = self.expected_both(pair, state);
        if self.is_undirected {
            return -(-self.draws_per_edge * own.midpoint(other)).exp_m1();
        }
        if state[1] {
            return sigmoid(self.returns.log_odds(self.features(pair, state, [own, other]), pair));
        }
        // Were it an edge, it would be one that is not returned.
        let back = reversed(pair);
        let unanswered = sigmoid(
            -self.returns.log_odds(self.features(back, [false, state[0]], [other, own]), back),
        );
        let [edge, reverse] = [own, other].map(|edges| -(-self.draws_per_edge * edges).exp_m1());
        let alone = edge * unanswered;
        // Returns can only make a pair without either edge likelier than independence does.
        let neither = (1.0 - edge - reverse * unanswered).max((1.0 - edge) * (1.0 - reverse));
        alone / (alone + neither).max(f64::MIN_POSITIVE)
    }
}
