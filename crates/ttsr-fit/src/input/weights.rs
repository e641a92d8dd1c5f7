//! How heavy each pair is for its two ends, on a scale that is the same for all pairs.
//!
//! A pair's log weight loses a term for its source, one for its target and one for its kind. What is
//! left is ranked only against pairs whose ends have similar terms. Equal weights there are ranked at
//! random, or else, where most weights are 1, the ranks would only mirror the terms. The log odds of
//! a rank are nearly normal, and are clipped as far as the tails are heavy. What a node still adds
//! to all of them comes off too, since that says nothing about whom it prefers.

use ttsr_graph::kinds::{Kinds, MAX_KINDS};
use ttsr_graph::parallel::InParallel;
use ttsr_graph::random::uniform;
use ttsr_graph::residuals::{Residual, Residuals};
use ttsr_graph::{Graph, Side};

use super::end_terms::{EndTerms, MOST_SHRINKAGE};
use super::log_scale::LogScale;

/// Each difference is moved at random, by up to this much. That ranks equal weights, and keeps the
/// fit's own slight errors from passing for a pattern where weights are exact products.
const DITHER: f32 = 0.05;
/// Nodes fall into bands by their terms, so that two bands share about this many pairs.
const PAIRS_PER_CELL: usize = 100;
const MOST_BANDS: usize = 32;
/// Rounds of fitting the kinds' terms to those of the ends.
const KIND_ROUNDS: usize = 2;
/// The shares of each tail that may be clipped.
const CLIPPED_SHARES: [f64; 4] = [0.005, 0.05, 0.12, 0.25];
/// About so many edges show the tails, and how full the table is.
const EDGES_ASKED: usize = 20_000;
/// The roles are never taken to leave less than this share of the variance.
const LEAST_VARIANCE: f64 = 0.125;
/// New edges are ranked among this many of each cell's.
const KNOTS: usize = 16;

/// The residual of each weight.
pub struct WeightResiduals {
    /// Of the fitted edges.
    pub residuals: Residuals,
    /// For each side and node, the sum of `ln(1 + weight / median)` over its edges.
    pub activity: [Vec<f64>; 2],
    scale: LogScale,
    of_ends: EndTerms,
    of_kinds: [f32; MAX_KINDS],
    bands: Bands,
    /// For each two bands, evenly spaced quantiles of their pairs.
    knots: Vec<Vec<f32>>,
    clipped_share: f64,
    deviation: f64,
}

/// An edge of a node that was not in the fit.
pub struct NewEdge {
    /// `None` if that is new too.
    pub far_end: Option<usize>,
    /// In the user's unit.
    pub weight: f64,
    /// The fit's.
    pub kind: u8,
}

impl WeightResiduals {
    /// `None` if all weights are equal.
    pub fn new(graph: &Graph, kinds: Option<&Kinds>) -> Option<Self> {
        let (scale, mut levels) = LogScale::new(graph)?;
        let of_kinds =
            kinds.map_or([0.0; MAX_KINDS], |kinds| take_off_kinds(graph, kinds, &mut levels));
        let of_ends = EndTerms::fit(graph, &levels);
        let bands = Bands::new(graph, &of_ends);
        let cells = ranked_cells(graph, &levels, &of_ends, &bands);
        let clipped_share = clipped_share(&cells, graph.edge_count());
        let mut scores = levels;
        for pairs in &cells {
            for (place, pair) in pairs.iter().enumerate() {
                scores[pair.edge] = score(place, pairs.len(), clipped_share) as f32;
            }
        }
        EndTerms::fit(graph, &scores).subtract_from(graph, &mut scores);
        let squares: f64 = scores.iter().map(|&score| f64::from(score).powi(2)).sum();
        let deviation = (squares / scores.len() as f64).sqrt().max(f64::MIN_POSITIVE);
        let residuals = scores.iter().map(|&score| Residual::new(f64::from(score) / deviation));
        Some(Self {
            residuals: Residuals::new(graph, residuals.collect(), least_variance(graph)),
            activity: Side::BOTH.map(|side| activity(graph, side, scale)),
            knots: cells.iter().map(|pairs| knots(pairs)).collect(),
            scale,
            of_ends,
            of_kinds,
            bands,
            clipped_share,
            deviation,
        })
    }

    /// Those of a new node's edges on one side.
    pub fn of_new_edges(&self, side: Side, edges: &[NewEdge]) -> Vec<Residual> {
        let far_term = |edge: &NewEdge| {
            edge.far_end.map_or(0.0, |end| self.of_ends.of_node(side.opposite(), end))
        };
        let excess = |edge: &NewEdge| {
            self.scale.level(edge.weight)
                - f64::from(self.of_kinds[usize::from(edge.kind)])
                - far_term(edge)
        };
        let own_term =
            edges.iter().map(excess).sum::<f64>() / (edges.len() as f64 + MOST_SHRINKAGE);
        let residual = |edge: &NewEdge| {
            let knots = &self.knots[self.bands.cell(side.orient(own_term, far_term(edge)))];
            let place = knots.partition_point(|&knot| f64::from(knot) < excess(edge) - own_term);
            Residual::new(score(place, knots.len() + 1, self.clipped_share) / self.deviation)
        };
        edges.iter().map(residual).collect()
    }
}

/// Returns each kind's term.
fn take_off_kinds(graph: &Graph, kinds: &Kinds, levels: &mut [f32]) -> [f32; MAX_KINDS] {
    let (kinds, mut terms) = (kinds.side(Side::Sender), [0.0; MAX_KINDS]);
    for _ in 0..KIND_ROUNDS {
        let mut left = levels.to_vec();
        EndTerms::fit(graph, levels).subtract_from(graph, &mut left);
        let mut totals = [(0.0, MOST_SHRINKAGE); MAX_KINDS];
        for (&kind, &left) in kinds.iter().zip(&left) {
            let (sum, edges) = &mut totals[usize::from(kind)];
            (*sum, *edges) = (*sum + f64::from(left), *edges + 1.0);
        }
        let means = totals.map(|(sum, edges)| (sum / edges) as f32);
        levels.iter_mut().zip(kinds).for_each(|(level, &kind)| *level -= means[usize::from(kind)]);
        terms.iter_mut().zip(means).for_each(|(term, mean)| *term += mean);
    }
    terms
}

fn activity(graph: &Graph, side: Side, scale: LogScale) -> Vec<f64> {
    let of_node = |node| graph.side(side).edges(node).map(|edge| scale.compressed(edge.1)).sum();
    (0..graph.node_count()).map_in_parallel(of_node)
}

/// A node's term takes up the mean of the blocks that its partners happen to lie in, and a fit would
/// split roles by that error. It falls with the share of the pairs that are absent.
fn least_variance(graph: &Graph) -> f64 {
    let degree = |side: Side, node: usize| graph.side(side).span(node).len() as f64;
    let (mut filled, mut asked) = (0.0, 0.0);
    for (_, [source, target]) in graph.side(Side::Sender).rows().spread(EDGES_ASKED) {
        let by_degrees = degree(Side::Sender, source) * degree(Side::Receiver, target);
        filled += (by_degrees / graph.edge_count() as f64).min(1.0);
        asked += 1.0;
    }
    LEAST_VARIANCE.max(1.0 - filled / asked)
}

/// For each side, the terms at which the next band of nodes begins.
struct Bands([Vec<f64>; 2]);

impl Bands {
    /// The bands of a side have about equally many edges.
    fn new(graph: &Graph, terms: &EndTerms) -> Self {
        let count = (graph.edge_count() / PAIRS_PER_CELL).isqrt().clamp(1, MOST_BANDS);
        Self(Side::BOTH.map(|side| band_starts(graph, side, terms.of_side(side), count)))
    }

    fn cells(&self) -> usize {
        self.0.iter().map(|starts| starts.len() + 1).product()
    }

    fn cell(&self, terms: [f64; 2]) -> usize {
        let band = |side: Side| self.0[side].partition_point(|&start| start <= terms[side]);
        band(Side::Sender) * (self.0[Side::Receiver].len() + 1) + band(Side::Receiver)
    }
}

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

#[derive(Clone, Copy)]
struct Pair {
    edge: usize,
    level: f32,
    /// Its level less the terms of its ends.
    difference: f32,
}

fn ranked_cells(graph: &Graph, levels: &[f32], terms: &EndTerms, bands: &Bands) -> Vec<Vec<Pair>> {
    let mut cells = vec![Vec::new(); bands.cells()];
    for (edge, ((source, target, _), &level)) in graph.edges().zip(levels).enumerate() {
        let ends = [terms.of_node(Side::Sender, source), terms.of_node(Side::Receiver, target)];
        let difference = level - (ends[0] + ends[1]) as f32;
        cells[bands.cell(ends)].push(Pair { edge, level, difference });
    }
    cells.iter_mut().map_in_parallel(|pairs| rank(pairs));
    cells
}

/// Sorts a cell by difference. Pairs of equal weight share their mean difference.
fn rank(pairs: &mut [Pair]) {
    pairs.sort_by(|a, b| a.level.total_cmp(&b.level));
    for equal in pairs.chunk_by_mut(|a, b| a.level == b.level) {
        let sum: f64 = equal.iter().map(|pair| f64::from(pair.difference)).sum();
        let mean = (sum / equal.len() as f64) as f32;
        equal.iter_mut().for_each(|pair| pair.difference = mean);
    }
    for pair in pairs.iter_mut() {
        pair.difference += DITHER * (2.0 * uniform(0, pair.edge as u64) - 1.0);
    }
    pairs.sort_by(|a, b| a.difference.total_cmp(&b.difference));
}

/// The log odds of a place among so many.
fn score(place: usize, among: usize, clipped_share: f64) -> f64 {
    let share = ((place as f64 + 0.5) / among as f64).clamp(clipped_share, 1.0 - clipped_share);
    (share / (1.0 - share)).ln()
}

/// The share under which a block's mean is surest (Jaeckel 1971). The lighter tail decides, since
/// the other may hold the very pairs that roles explain.
fn clipped_share(cells: &[Vec<Pair>], edges: usize) -> f64 {
    let sample = cells.iter().flatten().step_by(edges.div_ceil(EDGES_ASKED));
    let mut sample: Vec<f32> = sample.map(|pair| pair.difference).collect();
    sample.sort_by(f32::total_cmp);
    let middle = sample.len() / 2;
    let distance = |&value: &f32| f64::from(value - sample[middle]).abs();
    let lower = Vec::from_iter(sample[..=middle].iter().rev().map(distance));
    let upper = Vec::from_iter(sample[middle..].iter().map(distance));
    best_share(&lower).min(best_share(&upper))
}

/// For one tail's rising distances from the median.
fn best_share(distances: &[f64]) -> f64 {
    let variance = |share: f64| {
        let kept = 1.0 - 2.0 * share;
        let bound = distances[(kept * distances.len() as f64) as usize];
        distances.iter().map(|distance| distance.min(bound).powi(2)).sum::<f64>() / (kept * kept)
    };
    let best = CLIPPED_SHARES.into_iter().min_by(|&a, &b| variance(a).total_cmp(&variance(b)));
    best.expect("there is a share")
}

fn knots(ranked: &[Pair]) -> Vec<f32> {
    let knot = |at: usize| Some(ranked.get(at * ranked.len() / (KNOTS + 1))?.difference);
    (1..=KNOTS).filter_map(knot).collect()
}
