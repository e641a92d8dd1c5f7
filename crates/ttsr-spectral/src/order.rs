//! The order score: `s` minimising `sum W[i][j] (s[j] - s[i] - 1)^2 + ridge * sum s[i]^2`.

use std::array::from_fn;
use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;
use ttsr_graph::parallel::{split_lengths, task_ranges};
use ttsr_graph::{Adjacency, Graph, Observer, Side};

use crate::error::require;
use crate::panel::CHUNK;
use crate::{Convergence, SpectralError};

/// Systems solved side by side, for the price of one pass over the edges.
const SYSTEMS: usize = 4;
type Lanes = [f64; SYSTEMS];

/// Settings of [`order_score`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrderParams {
    /// The ridge, `rho_ord` in the paper. Default 0.001.
    pub ridge: f64,
    /// Stop when the preconditioned residual has shrunk by this factor. Default 1e-5.
    pub tolerance: f64,
    /// Default 2000.
    pub max_iterations: usize,
}

impl Default for OrderParams {
    fn default() -> Self {
        Self { ridge: 1e-3, tolerance: 1e-5, max_iterations: 2000 }
    }
}

/// Places the nodes on a line so that edges tend to lead one step up.
///
/// Solves `(L + ridge I) s = d_in - d_out`, with `L` the Laplacian of `A + A'`, by conjugate
/// gradients with a diagonal preconditioner, at O(n + edges) a step.
///
/// # Errors
/// If a setting is out of range or the observer cancels.
pub fn order_score(
    graph: &Graph,
    params: &OrderParams,
    observer: &dyn Observer,
) -> Result<(Vec<f64>, Convergence), SpectralError> {
    Ok(order_scores(graph, &[vec![1.0; graph.node_count()]], params, observer)?.remove(0))
}

/// The order score of `diag(scales) A` for each of the given row scales.
pub(crate) fn order_scores(
    graph: &Graph,
    row_scales: &[Vec<f64>],
    params: &OrderParams,
    observer: &dyn Observer,
) -> Result<Vec<(Vec<f64>, Convergence)>, SpectralError> {
    require(params.ridge > 0.0 && params.ridge.is_finite(), "the order ridge must be positive")?;
    require(
        params.tolerance > 0.0 && params.max_iterations > 0,
        "the order score's tolerance and iterations must be positive",
    )?;
    let mut scores = Vec::new();
    for batch in row_scales.chunks(SYSTEMS) {
        scores.extend(Solver::new(graph, batch, params.ridge).solve(
            batch.len(),
            params,
            observer,
        )?);
    }
    Ok(scores)
}

/// What conjugate gradients keeps for one node, apart from the direction that others read.
#[derive(Clone, Copy)]
struct Node {
    row_scale: Lanes,
    diagonal: Lanes,
    score: Lanes,
    residual: Lanes,
    image: Lanes,
}

/// A node's search direction, plain for its in-edges and times its row scale for its out-edges.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Direction([Lanes; 2]);

struct Solver<'g> {
    graph: &'g Graph,
    nodes: Vec<Node>,
    directions: Vec<Direction>,
}

impl<'g> Solver<'g> {
    fn new(graph: &'g Graph, row_scales: &[Vec<f64>], ridge: f64) -> Self {
        let scale = |node: usize| -> Lanes {
            from_fn(|lane| row_scales.get(lane).map_or(0.0, |scales| scales[node]))
        };
        let all = || (0..graph.node_count()).into_par_iter().with_min_len(CHUNK);
        let directions: Vec<_> =
            all().map(|node| Direction([[0.0; SYSTEMS], scale(node)])).collect();
        let start = |node: usize| {
            let row_scale = scale(node);
            let sent = row_scale.map(|scale| scale * graph.side(Side::Sender).strengths()[node]);
            let received =
                neighbour_sum(graph.side(Side::Receiver), Side::Receiver, node, &directions);
            let diagonal = from_fn(|lane| sent[lane] + received[lane] + ridge);
            let residual = from_fn(|lane| received[lane] - sent[lane]);
            Node { row_scale, diagonal, residual, score: [0.0; SYSTEMS], image: [0.0; SYSTEMS] }
        };
        Self { graph, nodes: all().map(start).collect(), directions }
    }

    fn solve(
        mut self,
        systems: usize,
        params: &OrderParams,
        observer: &dyn Observer,
    ) -> Result<Vec<(Vec<f64>, Convergence)>, SpectralError> {
        let ranges = task_ranges(self.graph.side(Side::Receiver).offsets());
        let initial = self.advance([0.0; SYSTEMS]);
        let (mut energy, mut turn) = (initial, [0.0; SYSTEMS]);
        let mut ends = [Convergence { iterations: 0, residual: 0.0, converged: true }; SYSTEMS];
        for iteration in 0..=params.max_iterations {
            observer.proceed()?;
            for (lane, end) in ends.iter_mut().enumerate() {
                if initial[lane] > 0.0 && (iteration == 0 || !end.converged) {
                    let residual = (energy[lane] / initial[lane]).sqrt();
                    *end = Convergence {
                        iterations: iteration,
                        residual,
                        converged: residual <= params.tolerance,
                    };
                }
            }
            if ends.iter().all(|end| end.converged) || iteration == params.max_iterations {
                break;
            }
            let chunks = (self.nodes.par_chunks(CHUNK), self.directions.par_chunks_mut(CHUNK));
            chunks
                .into_par_iter()
                .for_each(|(nodes, directions)| redirect(nodes, turn, directions));
            let tasks = (&ranges, split_lengths(&mut self.nodes, ranges.iter().map(Range::len)));
            let apply = |(range, nodes): (&Range<usize>, _)| {
                apply_system(self.graph, range.start, &self.directions, nodes)
            };
            let curvature = add_up(tasks.into_par_iter().map(apply).collect());
            let ratio = |lane: usize, a: f64, b: f64| {
                if ends[lane].converged || b <= 0.0 { 0.0 } else { a / b }
            };
            let next = self.advance(from_fn(|lane| ratio(lane, energy[lane], curvature[lane])));
            turn = from_fn(|lane| ratio(lane, next[lane], energy[lane]));
            energy = next;
        }
        if !energy.iter().all(|energy| energy.is_finite()) {
            return Err(SpectralError::NotFinite);
        }
        Ok((0..systems)
            .map(|lane| (self.nodes.iter().map(|node| node.score[lane]).collect(), ends[lane]))
            .collect())
    }

    fn advance(&mut self, step: Lanes) -> Lanes {
        let chunks = (self.nodes.par_chunks_mut(CHUNK), self.directions.par_chunks(CHUNK));
        add_up(
            chunks
                .into_par_iter()
                .map(|(nodes, directions)| advance(nodes, step, directions))
                .collect(),
        )
    }
}

fn add_up(parts: Vec<Lanes>) -> Lanes {
    from_fn(|lane| parts.iter().map(|part| part[lane]).sum())
}

#[inline(always)]
fn neighbour_sum(edges: &Adjacency, side: Side, node: usize, directions: &[Direction]) -> Lanes {
    let mut sum = [0.0; SYSTEMS];
    if let Some(weights) = edges.weights() {
        for (&end, weight) in edges.neighbours(node).iter().zip(&weights[edges.span(node)]) {
            let other = directions[end as usize].0[side];
            sum = from_fn(|lane| sum[lane] + weight * other[lane]);
        }
    } else {
        for &end in edges.neighbours(node) {
            let other = directions[end as usize].0[side];
            sum = from_fn(|lane| sum[lane] + other[lane]);
        }
    }
    sum
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn redirect(nodes: &[Node], turn: Lanes, directions: &mut [Direction]) {
    for (node, direction) in nodes.iter().zip(directions) {
        let plain: Lanes = from_fn(|lane| {
            node.residual[lane] / node.diagonal[lane] + turn[lane] * direction.0[0][lane]
        });
        direction.0 = [plain, from_fn(|lane| plain[lane] * node.row_scale[lane])];
    }
}

/// Stores the system matrix times the direction, and returns their inner product.
#[multiversion(targets("x86_64+avx+avx2"))]
fn apply_system(
    graph: &Graph,
    first: usize,
    directions: &[Direction],
    nodes: &mut [Node],
) -> Lanes {
    let mut curvature = [0.0; SYSTEMS];
    for (at, node) in (first..).zip(nodes) {
        let own = directions[at].0[0];
        let targets = neighbour_sum(graph.side(Side::Sender), Side::Sender, at, directions);
        let sources = neighbour_sum(graph.side(Side::Receiver), Side::Receiver, at, directions);
        node.image = from_fn(|lane| {
            node.diagonal[lane] * own[lane] - node.row_scale[lane] * targets[lane] - sources[lane]
        });
        curvature = from_fn(|lane| curvature[lane] + own[lane] * node.image[lane]);
    }
    curvature
}

/// Steps along the direction, and returns the residual's preconditioned squared length.
#[multiversion(targets("x86_64+avx+avx2"))]
fn advance(nodes: &mut [Node], step: Lanes, directions: &[Direction]) -> Lanes {
    let mut energy = [0.0; SYSTEMS];
    for (node, direction) in nodes.iter_mut().zip(directions) {
        node.score = from_fn(|lane| node.score[lane] + step[lane] * direction.0[0][lane]);
        node.residual = from_fn(|lane| node.residual[lane] - step[lane] * node.image[lane]);
        energy = from_fn(|lane| {
            energy[lane] + node.residual[lane] * node.residual[lane] / node.diagonal[lane]
        });
    }
    energy
}
