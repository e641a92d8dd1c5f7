//! Which way the edges run, whatever the roles: how much is returned, and whether a ranking of the
//! nodes tells the direction.

use std::cmp::Ordering;
use std::ops::Range;

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::{InParallel, substream, task_ranges};
use ttsr_graph::{Graph, Observer, Role, Roles, Side};
use ttsr_spectral::{OrderParams, order_score};

use crate::FitError;

/// A fold hides one pair in this many, and fewer where those would be more than are needed.
const FOLDS: usize = 5;
const HIDDEN_PAIRS: usize = 5000;
/// The edges that all steps of one solve may pass over, within these bounds on the steps.
const WORK: usize = 200_000_000;
const STEPS: [usize; 2] = [3, 100];

/// The weight of the edge from `target` to `source`; 0 if there is none.
fn weight_back(graph: &Graph, source: usize, target: usize) -> f64 {
    let into = graph.side(Side::Receiver).rows();
    into.place(source, target).map_or(0.0, |edge| into.weights.map_or(1.0, |all| all[edge]))
}

/// How much is returned.
#[derive(Clone, Copy, Debug)]
pub struct Reciprocity {
    /// The share of the edges whose reverse exists.
    pub edges: f64,
    /// What the degrees alone would make that.
    pub by_chance: f64,
    /// The share of the weight that is matched by weight the other way.
    pub weight: f64,
}

impl Reciprocity {
    /// In one pass over the edges.
    pub fn of(graph: &Graph) -> Self {
        let (out, edges) = (graph.side(Side::Sender), graph.edge_count() as f64);
        let degree = |side: Side, node: usize| graph.side(side).span(node).len() as f64;
        let products = (0..graph.node_count())
            .map(|node| degree(Side::Sender, node) * degree(Side::Receiver, node));
        // No edge is a loop, which leaves more for the other pairs.
        let scale = (edges - products.sum::<f64>() / edges).max(f64::MIN_POSITIVE);
        let of_sources = |sources: Range<usize>| {
            let mut sums = [0.0; 3];
            for source in sources {
                for (target, weight) in out.edges(source) {
                    let back = weight_back(graph, source, target);
                    let expected = degree(Side::Sender, target) * degree(Side::Receiver, source);
                    sums[0] += f64::from(back > 0.0);
                    sums[1] += (expected / scale).min(1.0);
                    sums[2] += back.min(weight);
                }
            }
            sums
        };
        let parts: Vec<_> = task_ranges(out.offsets()).into_iter().map_in_parallel(of_sources);
        let sum = |at: usize| parts.iter().map(|part| part[at]).sum::<f64>();
        Self {
            edges: sum(0) / edges,
            by_chance: sum(1) / edges,
            weight: sum(2) / graph.total_weight(),
        }
    }
}

/// Between the nodes of a sender group and those of a receiver group.
#[derive(Clone, Copy, Debug, Default)]
pub struct NetFlow {
    /// From the senders.
    pub forth: f64,
    /// To them.
    pub back: f64,
    /// Of the difference, were each pair as likely to lean either way; in units of all weight, squared.
    pub variance: f64,
}

/// For each pathway of a few groups, in the order of the edge types. A node is in a group only if it has
/// edges on that side.
pub fn net_flows(graph: &Graph, groups: &Roles) -> Vec<NetFlow> {
    let (out, [rows, columns]) = (graph.side(Side::Sender), groups.counts());
    let group = |side: Side, node: usize| {
        (graph.side(side).strengths()[node] > 0.0).then(|| groups.labels(side)[node])
    };
    // Side by side, since each edge reads both at a scattered target.
    let ends: Vec<[Option<Role>; 2]> =
        (0..graph.node_count()).map(|node| Side::BOTH.map(|side| group(side, node))).collect();
    let pathway = |from: Option<Role>, to: Option<Role>| {
        Some(usize::from(from?) * columns + usize::from(to?))
    };
    let of_sources = |sources: Range<usize>| {
        let mut flows = vec![NetFlow::default(); rows * columns];
        for source in sources {
            let (own, rows) = (ends[source], out.rows());
            for ((target, weight), theirs) in out.edges(source).zip(rows.gather(source, &ends)) {
                let reverse = weight_back(graph, source, target);
                let variance = ((weight - reverse) / graph.total_weight()).powi(2);
                if let Some(forth) = pathway(own[0], theirs[1]) {
                    flows[forth].forth += weight;
                    flows[forth].variance += variance;
                }
                if let Some(back) = pathway(theirs[0], own[1]) {
                    flows[back].back += weight;
                    flows[back].variance += if reverse > 0.0 { 0.0 } else { variance };
                }
            }
        }
        flows
    };
    let parts: Vec<_> = task_ranges(out.offsets()).into_iter().map_in_parallel(of_sources);
    let add_up = |cell: usize| {
        parts.iter().map(|part| part[cell]).fold(NetFlow::default(), |sum, own| NetFlow {
            forth: sum.forth + own.forth,
            back: sum.back + own.back,
            variance: sum.variance + own.variance,
        })
    };
    (0..rows * columns).map(add_up).collect()
}

/// How well a ranking that was fitted without some pairs told which way more of their weight goes.
/// On the pairs that it has seen, a ranking would do well even by chance.
#[derive(Clone, Copy, Debug)]
pub struct RankingTest {
    /// Those that were tested. Each has more weight one way than the other.
    pub hidden_pairs: usize,
    /// Guessing gives a half.
    pub share_right: f64,
    /// The lead over guessing.
    pub standard_errors: f64,
}

impl RankingTest {
    /// `None` if all pairs are balanced.
    pub fn of(graph: &Graph, seed: u64, observer: &dyn Observer) -> Result<Option<Self>, FitError> {
        let out = graph.side(Side::Sender).rows();
        let leads = |source: usize, target: usize| match out.weights {
            None => weight_back(graph, source, target) == 0.0,
            Some(weights) => out
                .place(source, target)
                .is_some_and(|edge| weights[edge] > weight_back(graph, source, target)),
        };
        let pairs = graph.reweighted(|_| 1.0)?;
        let parts = FOLDS.max(graph.edge_count() / HIDDEN_PAIRS) as u64;
        let (mut tested, mut right) = (0, 0.0);
        for fold in 0..FOLDS as u64 {
            let is_hidden = |source: usize, target: usize| {
                substream(substream(seed, source as u64), target as u64) % parts == fold
            };
            let hidden = graph.find_edges(|source| {
                move |target| is_hidden(source, target) && leads(source, target)
            });
            if hidden.is_empty() {
                continue;
            }
            let seen = Observed::plain(&pairs)
                .subset(|source, target| !is_hidden(source, target) && leads(source, target))?;
            let scores = ranking(seen.observed().graph, observer)?;
            tested += hidden.len();
            right += hidden.iter().map(|edge| credit(&scores, edge.1)).sum::<f64>();
            if 2 * tested >= HIDDEN_PAIRS {
                break;
            }
        }
        let share_right = right / tested as f64;
        // Two pairs may each vouch for the other, which can double the variance.
        let standard_errors = (share_right - 0.5) * (2.0 * tested as f64).sqrt();
        Ok((tested > 0).then_some(Self { hidden_pairs: tested, share_right, standard_errors }))
    }
}

fn ranking(graph: &Graph, observer: &dyn Observer) -> Result<Vec<f64>, FitError> {
    let mut params = OrderParams::default();
    params.max_iterations = (WORK / graph.edge_count().max(1)).clamp(STEPS[0], STEPS[1]);
    // A node with few edges says little, and without this pull would take an end of the line.
    params.ridge = 1.0;
    Ok(order_score(graph, &params, observer)?.0)
}

fn credit(scores: &[f64], [source, target]: [u32; 2]) -> f64 {
    match scores[source as usize].partial_cmp(&scores[target as usize]) {
        Some(Ordering::Less) => 1.0,
        Some(Ordering::Greater) => 0.0,
        _ => 0.5,
    }
}
