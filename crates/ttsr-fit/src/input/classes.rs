//! Sorts pairs into those that are light, heavy and very heavy for their two ends.
//!
//! A pair's residual is its log weight less a term for its source and one for its target. It is
//! ranked only against pairs whose ends have similar terms. Equal weights there are ranked at random,
//! or else, where most weights are 1, the classes would only mirror the terms. What a node still
//! adds to all its ranks comes off too, since that says nothing about whom it prefers.

use rayon::prelude::*;
use ttsr_graph::kinds::{Kinds, Palette};
use ttsr_graph::parallel::substream;
use ttsr_graph::{Graph, Side};

const CLASSES: usize = 3;
/// A node's term is shrunk as if it had up to this many more edges, all as expected.
const SHRINKAGE: f64 = 1.0;
/// Each residual is moved at random, by up to this much. That ranks equal weights, and keeps the
/// fit's own slight errors from passing for a pattern where weights are exact products.
const DITHER: f32 = 0.05;
/// Rounds of fitting each side's terms to the other's. Ranks need no more precision.
const ROUNDS: usize = 12;
/// Log weights are rounded to steps of one over this, which hides a change of unit.
const STEPS: f64 = 4096.0;
/// Nodes fall into bands by their terms, so that two bands share about this many pairs.
const PAIRS_PER_CELL: usize = 100;
const MOST_BANDS: usize = 32;

/// The class of each weight.
pub struct WeightClasses {
    /// The classes, as kinds.
    pub kinds: Kinds,
    /// For each side and node, the sum of `ln(1 + weight / median)` over its edges.
    pub activity: [Vec<f64>; 2],
    terms: Terms,
    /// For each side, the terms at which the next band begins.
    bands: [Vec<f64>; 2],
    /// For each two bands, the residuals at which the next class begins.
    thresholds: Vec<[f32; CLASSES - 1]>,
}

impl WeightClasses {
    /// `None` if all weights are equal.
    pub fn new(graph: &Graph) -> Option<Self> {
        let terms = Terms::fit(graph)?;
        let count = (graph.edge_count() / PAIRS_PER_CELL).isqrt().clamp(1, MOST_BANDS);
        let bands = Side::BOTH.map(|side| band_starts(graph, side, &terms.of_nodes[side], count));
        let mut cells = vec![Vec::new(); (bands[0].len() + 1) * (bands[1].len() + 1)];
        for (edge, (source, target, weight)) in graph.edges().enumerate() {
            let ends = [terms.of_nodes[0][source], terms.of_nodes[1][target]];
            let level = terms.level(weight);
            let residual = (level - ends[0] - ends[1]) as f32;
            cells[cell(&bands, ends)].push(Pair { edge, level: level as f32, residual });
        }
        cells.par_iter_mut().for_each(|pairs| rank(pairs));

        let mut scores = vec![0.0; graph.edge_count()];
        for pairs in &cells {
            for (place, pair) in pairs.iter().enumerate() {
                scores[pair.edge] =
                    ((place as f32 + 0.5) / ((pairs.len() - place) as f32 - 0.5)).ln();
            }
        }
        let kinds = classify(graph, scores);
        Some(Self {
            kinds: Kinds::new(graph, kinds, Palette::OF_WEIGHTS),
            activity: Side::BOTH.map(|side| terms.activity(graph, side)),
            thresholds: cells.iter().map(|pairs| thresholds(pairs)).collect(),
            terms,
            bands,
        })
    }

    /// The classes of a new node's edges on one side, each given by its weight and its far end.
    /// An end that is `None` is new too.
    pub fn of_new_edges(&self, side: Side, edges: &[(Option<usize>, f64)]) -> Vec<u8> {
        let term =
            |end: Option<usize>| end.map_or(0.0, |end| self.terms.of_nodes[side.opposite()][end]);
        let excess = |&(end, weight): &(Option<usize>, f64)| self.terms.level(weight) - term(end);
        let own = edges.iter().map(excess).sum::<f64>() / (edges.len() as f64 + SHRINKAGE);
        let class = |edge: &(Option<usize>, f64)| {
            let thresholds = self.thresholds[cell(&self.bands, side.orient(own, term(edge.0)))];
            class_of((excess(edge) - own) as f32, thresholds)
        };
        edges.iter().map(class).collect()
    }
}

/// The additive fit to the log weights.
struct Terms {
    median: f64,
    mean: f64,
    of_nodes: [Vec<f64>; 2],
}

impl Terms {
    fn fit(graph: &Graph) -> Option<Self> {
        let weights = graph.side(Side::Sender).weights()?;
        let median = *weights.to_vec().select_nth_unstable_by(weights.len() / 2, f64::total_cmp).1;
        let of_nodes = Side::BOTH.map(|_| vec![0.0; graph.node_count()]);
        let mut terms = Self { median, mean: 0.0, of_nodes };
        if weights.iter().all(|&weight| terms.level(weight) == 0.0) {
            return None;
        }
        terms.mean =
            weights.iter().map(|&weight| terms.level(weight)).sum::<f64>() / weights.len() as f64;
        let levels: Vec<f32> =
            weights.par_iter().map(|&weight| terms.level(weight) as f32).collect();
        terms.of_nodes = node_terms(graph, &levels);
        Some(terms)
    }

    /// A log weight, about the mean of all.
    fn level(&self, weight: f64) -> f64 {
        ((weight.ln() - self.median.ln()) * STEPS).round() / STEPS - self.mean
    }

    fn activity(&self, graph: &Graph, side: Side) -> Vec<f64> {
        let compressed = |(_, weight)| (self.level(weight) + self.mean).exp().ln_1p();
        let of_node = |node| graph.side(side).edges(node).map(compressed).sum();
        (0..graph.node_count()).into_par_iter().map(of_node).collect()
    }
}

/// A term for each source and each target, whose sums fit a centred value of each edge.
fn node_terms(graph: &Graph, values: &[f32]) -> [Vec<f64>; 2] {
    let mut terms = Side::BOTH.map(|_| vec![0.0; graph.node_count()]);
    let mut sums = terms.clone();
    for ((source, target, _), &value) in graph.edges().zip(values) {
        sums[Side::Sender][source] += f64::from(value);
        sums[Side::Receiver][target] += f64::from(value);
    }
    let total: f64 = values.iter().map(|&value| f64::from(value).powi(2)).sum();
    let mut shrinkage = SHRINKAGE;
    for _ in 0..ROUNDS {
        for side in Side::BOTH {
            let [senders, receivers] = &mut terms;
            let [own, other] = side.orient(senders, receivers);
            own.par_iter_mut().enumerate().for_each(|(node, term)| {
                let ends = graph.side(side).neighbours(node);
                let of_others: f64 = ends.iter().map(|&end| other[end as usize]).sum();
                *term = (sums[side][node] - of_others) / (ends.len() as f64 + shrinkage).max(1.0);
            });
        }
        // Noise over the variance of one side's terms, so that an exact fit is not shrunk at all.
        let residual = |((i, j, _), &value): ((usize, usize, f64), &f32)| {
            f64::from(value) - terms[0][i] - terms[1][j]
        };
        let noise: f64 = graph.edges().zip(values).map(|edge| residual(edge).powi(2)).sum();
        shrinkage =
            if total > noise { SHRINKAGE.min(2.0 * noise / (total - noise)) } else { SHRINKAGE };
    }
    terms
}

/// Cuts the nodes, by their terms, into at most `count` bands with about equally many edges.
fn band_starts(graph: &Graph, side: Side, terms: &[f64], count: usize) -> Vec<f64> {
    let mut nodes: Vec<usize> = (0..terms.len()).collect();
    nodes.sort_by(|&a, &b| terms[a].total_cmp(&terms[b]));
    let (mut starts, mut edges) = (Vec::new(), 0);
    for node in nodes {
        if starts.len() + 1 < count && edges * count >= (starts.len() + 1) * graph.edge_count() {
            starts.push(terms[node]);
        }
        edges += graph.side(side).neighbours(node).len();
    }
    starts
}

fn cell(bands: &[Vec<f64>; 2], terms: [f64; 2]) -> usize {
    let band = |side: Side| bands[side].partition_point(|&start| start <= terms[side]);
    band(Side::Sender) * (bands[Side::Receiver].len() + 1) + band(Side::Receiver)
}

#[derive(Clone, Copy)]
struct Pair {
    edge: usize,
    level: f32,
    residual: f32,
}

/// Sorts a cell by residual. Pairs of equal weight share their mean residual.
fn rank(pairs: &mut [Pair]) {
    pairs.sort_by(|a, b| a.level.total_cmp(&b.level));
    for equal in pairs.chunk_by_mut(|a, b| a.level == b.level) {
        let sum: f64 = equal.iter().map(|pair| f64::from(pair.residual)).sum();
        let mean = (sum / equal.len() as f64) as f32;
        equal.iter_mut().for_each(|pair| pair.residual = mean);
    }
    for pair in pairs.iter_mut() {
        let lot = substream(0, pair.edge as u64) as f64 / u64::MAX as f64;
        pair.residual += DITHER * (2.0 * lot - 1.0) as f32;
    }
    pairs.sort_by(|a, b| a.residual.total_cmp(&b.residual));
}

/// The kind of each edge, from the log odds of its rank less what its two ends add to all theirs.
fn classify(graph: &Graph, mut scores: Vec<f32>) -> Vec<u8> {
    let [senders, receivers] = node_terms(graph, &scores);
    for ((source, target, _), score) in graph.edges().zip(&mut scores) {
        *score -= (senders[source] + receivers[target]) as f32;
    }
    let mut sorted = scores.clone();
    sorted.par_sort_unstable_by(f32::total_cmp);
    let starts = class_starts(sorted.len()).map(|place| sorted[place]);
    scores.into_iter().map(|score| class_of(score, starts)).collect()
}

fn thresholds(ranked: &[Pair]) -> [f32; CLASSES - 1] {
    class_starts(ranked.len()).map(|place| ranked.get(place).map_or(0.0, |pair| pair.residual))
}

/// Where each class after the first begins, among this many sorted pairs.
fn class_starts(pairs: usize) -> [usize; CLASSES - 1] {
    std::array::from_fn(|class| {
        (Palette::OF_WEIGHTS.shares()[..=class].iter().sum::<f64>() * pairs as f64) as usize
    })
}

fn class_of(value: f32, starts: [f32; CLASSES - 1]) -> u8 {
    starts.iter().filter(|&&start| value >= start).count() as u8
}
