//! The order score: `s` minimising `sum W[i][j] (s[j] - s[i] - 1)^2 + ridge * sum s[i]^2`.

use std::array::from_fn;
use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;
use ttsr_graph::parallel::{split_lengths, task_ranges};
use ttsr_graph::rows::Rows;
use ttsr_graph::{Graph, Observer, Side};

use crate::error::require;
use crate::panel::CHUNK;
use crate::{Convergence, SpectralError};

/// Systems solved side by side, for the price of one pass over the edges.
const SYSTEMS: usize = 4;
type Lanes<const N: usize> = [f64; N];

/// Settings of [`order_score`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrderParams {
    /// The ridge, `rho_ord` in the paper. Default 0.001.
    pub ridge: f64,
    /// Stop when the preconditioned residual has shrunk by this factor. Default 1e-4.
    pub tolerance: f64,
    /// Default 2000.
    pub max_iterations: usize,
}

impl Default for OrderParams {
    fn default() -> Self {
        Self { ridge: 1e-3, tolerance: 1e-4, max_iterations: 2000 }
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
        scores.extend(match batch.len() {
            1 => Solver::<1>::new(graph, batch, params.ridge).solve(1, params, observer)?,
            count => {
                Solver::<SYSTEMS>::new(graph, batch, params.ridge).solve(count, params, observer)?
            }
        });
    }
    Ok(scores)
}

/// What conjugate gradients keeps for one node, apart from what its neighbours read.
#[derive(Clone, Copy)]
struct Node<const N: usize> {
    diagonal: Lanes<N>,
    score: Lanes<N>,
    residual: Lanes<N>,
    image: Lanes<N>,
}

/// What a node's neighbours read. Half the precision halves the traffic, and costs no accuracy:
/// the residual is updated with the very direction that is stored.
#[derive(Clone, Copy)]
struct Shared<const N: usize> {
    direction: [f32; N],
    row_scale: [f32; N],
}

/// Inner products of the direction `p`, its image `q`, the residual `r`, and the diagonal `D`.
#[derive(Clone, Copy)]
struct Products<const N: usize> {
    p_q: Lanes<N>,
    p_r: Lanes<N>,
    q_over_d_q: Lanes<N>,
    q_over_d_r: Lanes<N>,
}

struct Solver<'g, const N: usize> {
    graph: &'g Graph,
    nodes: Vec<Node<N>>,
    shared: Vec<Shared<N>>,
}

impl<'g, const N: usize> Solver<'g, N> {
    fn new(graph: &'g Graph, row_scales: &[Vec<f64>], ridge: f64) -> Self {
        let all = || (0..graph.node_count()).into_par_iter().with_min_len(CHUNK);
        let row_scale = |node: usize| {
            from_fn(|lane| row_scales.get(lane).map_or(0.0, |scales| scales[node] as f32))
        };
        let shared: Vec<_> =
            all().map(|node| Shared { direction: [0.0; N], row_scale: row_scale(node) }).collect();
        let into = graph.side(Side::Receiver).rows();
        let start = |node: usize| {
            let sent = wide(shared[node].row_scale)
                .map(|scale| scale * graph.side(Side::Sender).strengths()[node]);
            let received = neighbour_sum(&into, node, &shared, |other| wide(other.row_scale));
            let diagonal = from_fn(|lane| sent[lane] + received[lane] + ridge);
            Node {
                diagonal,
                residual: from_fn(|lane| received[lane] - sent[lane]),
                score: [0.0; N],
                image: [0.0; N],
            }
        };
        Self { graph, nodes: all().map(start).collect(), shared }
    }

    fn solve(
        mut self,
        systems: usize,
        params: &OrderParams,
        observer: &dyn Observer,
    ) -> Result<Vec<(Vec<f64>, Convergence)>, SpectralError> {
        let ranges = task_ranges(self.graph.side(Side::Receiver).offsets());
        let initial = self.advance([0.0; N], [0.0; N]);
        let mut energy = initial;
        let mut ends = [Convergence { iterations: 0, residual: 0.0, converged: true }; N];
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
            let tasks = (&ranges, split_lengths(&mut self.nodes, ranges.iter().map(Range::len)));
            let apply = |(range, nodes): (&Range<usize>, _)| {
                apply_system(self.graph, range.start, &self.shared, nodes)
            };
            let parts: Vec<Products<N>> = tasks.into_par_iter().map(apply).collect();
            let (mut step, mut turn) = ([0.0; N], [0.0; N]);
            for lane in (0..N).filter(|&lane| !ends[lane].converged) {
                let total = |pick: fn(&Products<N>) -> Lanes<N>| {
                    parts.iter().map(|part| pick(part)[lane]).sum::<f64>()
                };
                let curvature = total(|part| part.p_q);
                if curvature > 0.0 {
                    step[lane] = total(|part| part.p_r) / curvature;
                    // Known before the step is taken, which saves a pass over the nodes.
                    turn[lane] = (step[lane] * total(|part| part.q_over_d_q)
                        - total(|part| part.q_over_d_r))
                        / curvature;
                }
            }
            energy = self.advance(step, turn);
        }
        if !energy.iter().all(|energy| energy.is_finite()) {
            return Err(SpectralError::NotFinite);
        }
        Ok((0..systems)
            .map(|lane| (self.nodes.iter().map(|node| node.score[lane]).collect(), ends[lane]))
            .collect())
    }

    fn advance(&mut self, step: Lanes<N>, turn: Lanes<N>) -> Lanes<N> {
        let chunks = (self.nodes.par_chunks_mut(CHUNK), self.shared.par_chunks_mut(CHUNK));
        let parts: Vec<Lanes<N>> = chunks
            .into_par_iter()
            .map(|(nodes, shared)| advance(nodes, step, turn, shared))
            .collect();
        from_fn(|lane| parts.iter().map(|part| part[lane]).sum())
    }
}

#[inline(always)]
fn wide<const N: usize>(values: [f32; N]) -> Lanes<N> {
    values.map(f64::from)
}

/// `sum + a * b`.
#[inline(always)]
fn add_product<const N: usize>(sum: Lanes<N>, a: Lanes<N>, b: Lanes<N>) -> Lanes<N> {
    from_fn(|lane| sum[lane] + a[lane] * b[lane])
}

#[inline(always)]
fn neighbour_sum<const N: usize>(
    edges: &Rows<'_>,
    node: usize,
    shared: &[Shared<N>],
    value: impl Fn(&Shared<N>) -> Lanes<N>,
) -> Lanes<N> {
    let mut sum = [0.0; N];
    if let Some(weights) = edges.weights {
        for (other, &weight) in edges.gather(node, shared).zip(&weights[edges.span(node)]) {
            sum = add_product(sum, [weight; N], value(other));
        }
    } else {
        for other in edges.gather(node, shared) {
            sum = add_product(sum, [1.0; N], value(other));
        }
    }
    sum
}

/// Stores the system matrix times the direction.
#[multiversion(targets("x86_64+avx+avx2"))]
fn apply_system<const N: usize>(
    graph: &Graph,
    first: usize,
    shared: &[Shared<N>],
    nodes: &mut [Node<N>],
) -> Products<N> {
    let (zero, [out, into]) = ([0.0; N], Side::BOTH.map(|side| graph.side(side).rows()));
    let mut sums = Products { p_q: zero, p_r: zero, q_over_d_q: zero, q_over_d_r: zero };
    for (at, node) in (first..).zip(nodes) {
        let (own, row_scale) = (wide(shared[at].direction), wide(shared[at].row_scale));
        let targets = neighbour_sum(&out, at, shared, |other| wide(other.direction));
        let scaled = |other: &Shared<N>| {
            let (direction, scale) = (wide(other.direction), wide(other.row_scale));
            from_fn(|lane| direction[lane] * scale[lane])
        };
        let sources: Lanes<N> = neighbour_sum(&into, at, shared, scaled);
        let image: Lanes<N> = from_fn(|lane| {
            node.diagonal[lane] * own[lane] - row_scale[lane] * targets[lane] - sources[lane]
        });
        let image_over_diagonal = from_fn(|lane| image[lane] / node.diagonal[lane]);
        node.image = image;
        sums = Products {
            p_q: add_product(sums.p_q, own, image),
            p_r: add_product(sums.p_r, own, node.residual),
            q_over_d_q: add_product(sums.q_over_d_q, image_over_diagonal, image),
            q_over_d_r: add_product(sums.q_over_d_r, image_over_diagonal, node.residual),
        };
    }
    sums
}

/// Steps along the direction and turns it. Returns the residual's preconditioned squared length.
#[multiversion(targets("x86_64+avx+avx2"))]
fn advance<const N: usize>(
    nodes: &mut [Node<N>],
    step: Lanes<N>,
    turn: Lanes<N>,
    shared: &mut [Shared<N>],
) -> Lanes<N> {
    let (mut energy, back) = ([0.0; N], step.map(|step| -step));
    for (node, shared) in nodes.iter_mut().zip(shared) {
        let direction = wide(shared.direction);
        node.score = add_product(node.score, step, direction);
        node.residual = add_product(node.residual, back, node.image);
        let descent = from_fn(|lane| node.residual[lane] / node.diagonal[lane]);
        shared.direction = add_product(descent, turn, direction).map(|entry| entry as f32);
        energy = add_product(energy, descent, node.residual);
    }
    energy
}
