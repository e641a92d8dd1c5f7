//! The first stage of TT-SR: initial roles from each view of the graph.

use std::fmt;

use ndarray::s;
use rayon::prelude::*;
use ttsr_graph::parallel::{InParallel, join, substream};
use ttsr_graph::{Graph, MAX_DENSE_ROLES, Observer, Role, Roles, Side};

use crate::error::require;
use crate::order::order_scores;
use crate::segments::Ranking;
use crate::{
    Convergence, FlowParams, GraphOperator, OrderParams, SpectralError, Stationary, SvdParams,
    kmeans, randomized_svd, stationary_flow,
};

/// From this many nodes, views run one at a time, each on all threads, to bound memory.
const LARGE: usize = 1 << 16;

/// A way of looking at the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// The count residual.
    Count,
    /// The stationary-flow residual, once for each lambda.
    Flow,
    /// The degree-corrected residual, once for each xi.
    DegreeCorrected,
    /// The order score, of the graph and of its mix with the flow for each lambda.
    Order,
}

impl fmt::Display for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            View::Count => "count",
            View::Flow => "flow",
            View::DegreeCorrected => "degree-corrected",
            View::Order => "order",
        })
    }
}

/// Settings of [`initial_candidates`]. The defaults are the paper's for real networks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StartParams {
    /// The views to use.
    pub views: Vec<View>,
    /// How many singular vectors to cluster, `r` in the paper.
    pub dimensions: Vec<usize>,
    /// The flow's shares in its mix with the counts.
    pub lambdas: Vec<f64>,
    /// The regularisers of the degree-corrected view, in mean strengths.
    pub xis: Vec<f64>,
    /// Starts of each k-means.
    pub kmeans_starts: usize,
    /// Quantiles at which a segmentation may cut; raised to `2 K - 1` if that is more.
    pub segment_grid: usize,
    /// A segmentation moves no cut to where it leaves fewer nodes than this.
    pub segment_min_size: usize,
    /// For each view's SVD.
    pub svd: SvdParams,
    /// For the stationary distribution.
    pub flow: FlowParams,
    /// For the order scores.
    pub order: OrderParams,
}

impl Default for StartParams {
    fn default() -> Self {
        Self {
            views: vec![View::Count, View::Flow, View::DegreeCorrected, View::Order],
            dimensions: vec![2, 3, 4],
            lambdas: vec![0.05, 0.3],
            xis: vec![0.5, 1.0],
            kmeans_starts: 20,
            segment_grid: 21,
            segment_min_size: 8,
            svd: SvdParams::default(),
            flow: FlowParams::default(),
            order: OrderParams::default(),
        }
    }
}

/// One initial assignment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Start {
    /// Where it comes from.
    pub view: View,
    /// The view and its settings in words, such as `flow lambda=0.3 r=4`.
    pub name: String,
    /// The roles.
    pub roles: Roles,
}

/// What [`initial_candidates`] found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Starts {
    /// The assignments, in a fixed order.
    pub candidates: Vec<Start>,
    /// The order score of the graph itself, whether or not the order view is used.
    pub order_score: Vec<f64>,
    /// Each solver's name and how it ended.
    pub solvers: Vec<(String, Convergence)>,
}

/// Initial roles, `counts = [k_out, k_in]` of them, from every view and setting.
///
/// A spectral view clusters the rows of `U Sigma` into sender roles and of `V Sigma` into receiver
/// roles. An order score is cut by quantiles, by k-means and by segmentation.
///
/// # Errors
/// If the graph has no edge or fewer nodes than roles, a setting is out of range, or the
/// observer cancels.
pub fn initial_candidates(
    graph: &Graph,
    counts: [usize; 2],
    params: &StartParams,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Starts, SpectralError> {
    require(graph.edge_count() > 0, "the graph has no edges")?;
    let most = graph.node_count().min(MAX_DENSE_ROLES);
    require(
        counts.iter().all(|count| (1..=most).contains(count)),
        "there must be from 1 role to as many as nodes",
    )?;
    require(
        !params.dimensions.is_empty() && params.dimensions.iter().all(|r| (1..=256).contains(r)),
        "dimensions must be from 1 to 256",
    )?;
    require(
        params.lambdas.iter().all(|lambda| (0.0..=1.0).contains(lambda)),
        "lambdas must be from 0 to 1",
    )?;
    require(params.xis.iter().all(|xi| *xi > 0.0 && xi.is_finite()), "xis must be positive")?;

    let uses = |view| params.views.contains(&view);
    let mut jobs = vec![(View::Order, 0.0)];
    jobs.extend(uses(View::Count).then_some((View::Count, 0.0)));
    jobs.extend(
        params.lambdas.iter().filter(|_| uses(View::Flow)).map(|&lambda| (View::Flow, lambda)),
    );
    jobs.extend(
        params
            .xis
            .iter()
            .filter(|_| uses(View::DegreeCorrected))
            .map(|&xi| (View::DegreeCorrected, xi)),
    );
    require(jobs.len() > 1 || uses(View::Order), "at least one view is needed")?;
    observer.stage("Embedding the views", jobs.len());

    let needs_flow = !params.lambdas.is_empty() && (uses(View::Flow) || uses(View::Order));
    let is_large = graph.node_count() >= LARGE;
    let run_all =
        |jobs: &[(View, f64)], flow: Option<&Stationary>| -> Result<Vec<Starts>, SpectralError> {
            let stage = Stage { graph, counts, params, flow, observer };
            let run = |&(view, setting): &(View, f64)| {
                // Seeded by what the job is, so that dropping one view leaves the others as they were.
                let seed = substream(substream(seed, view as u64), setting.to_bits());
                let found = if view == View::Order {
                    stage.ordered(seed)
                } else {
                    stage.spectral(view, setting, seed)
                };
                observer.step();
                found
            };
            if is_large { jobs.iter().map(run).collect() } else { jobs.iter().try_in_parallel(run) }
        };
    let (after_flow, others): (Vec<_>, Vec<_>) =
        jobs.iter().partition(|job| matches!(job.0, View::Order | View::Flow));
    let with_flow = || {
        let flow =
            needs_flow.then(|| stationary_flow(graph, &params.flow, observer)).transpose()?;
        Ok::<_, SpectralError>((run_all(&after_flow, flow.as_ref())?, flow))
    };
    let without_flow = || run_all(&others, None);
    let (first, second) =
        if is_large { (with_flow(), without_flow()) } else { join(with_flow, without_flow) };
    let ((mut parts, flow), mut second) = (first?, second?);
    // Back into the order of the jobs.
    parts.splice(1..1, second.drain(..usize::from(uses(View::Count))));
    parts.extend(second);
    let mut all =
        Starts { order_score: std::mem::take(&mut parts[0].order_score), ..Starts::default() };
    all.solvers.extend(flow.map(|flow| ("stationary flow".to_owned(), flow.convergence())));
    parts.rotate_left(1);
    for part in parts {
        all.candidates.extend(part.candidates);
        all.solvers.extend(part.solvers);
    }
    Ok(all)
}

struct Stage<'a> {
    graph: &'a Graph,
    counts: [usize; 2],
    params: &'a StartParams,
    flow: Option<&'a Stationary>,
    observer: &'a dyn Observer,
}

impl Stage<'_> {
    fn spectral(&self, view: View, setting: f64, seed: u64) -> Result<Starts, SpectralError> {
        let Self { graph, params, observer, .. } = *self;
        let (name, operator) = match (view, self.flow) {
            (View::Flow, Some(flow)) => (
                format!("{view} lambda={setting}"),
                GraphOperator::flow_residual(graph, flow, setting),
            ),
            (View::DegreeCorrected, _) => (
                format!("{view} xi={setting}"),
                GraphOperator::degree_corrected_residual(graph, setting),
            ),
            _ => (view.to_string(), GraphOperator::count_residual(graph)),
        };
        let rank = params.dimensions.iter().copied().max().unwrap_or(1);
        let svd = randomized_svd(&operator, rank, &params.svd, seed, observer)?;
        drop(operator);
        let solvers = vec![(format!("SVD, {name}"), svd.convergence())];
        let embeddings = svd.into_embeddings();
        let start = |&r: &usize| {
            let cluster = |side: Side| {
                let seed = substream(seed, 2 * r as u64 + side as u64);
                kmeans(
                    embeddings[side].slice(s![.., ..r]),
                    self.counts[side],
                    params.kmeans_starts,
                    seed,
                    observer,
                )
            };
            let (senders, receivers) = join(|| cluster(Side::Sender), || cluster(Side::Receiver));
            Ok(Start {
                view,
                name: format!("{name} r={r}"),
                roles: Roles::new([senders?, receivers?], self.counts)?,
            })
        };
        let candidates = params.dimensions.iter().try_in_parallel::<_, SpectralError>(start)?;
        Ok(Starts { candidates, solvers, order_score: Vec::new() })
    }

    fn ordered(&self, seed: u64) -> Result<Starts, SpectralError> {
        let Self { graph, params, observer, .. } = *self;
        let used = params.views.contains(&View::Order);
        let (mut names, mut row_scales) =
            (vec!["order".to_owned()], vec![vec![1.0; graph.node_count()]]);
        if let Some(flow) = self.flow.filter(|_| used) {
            names.extend(params.lambdas.iter().map(|lambda| format!("order lambda={lambda}")));
            row_scales
                .extend(params.lambdas.iter().map(|&lambda| flow.mixed_row_scales(graph, lambda)));
        }
        let mut scores = order_scores(graph, &row_scales, &params.order, observer)?;
        let mut starts = Starts::default();
        if used {
            let cuts = (&names, &scores)
                .into_par_iter()
                .map(|(name, (score, _))| self.cut(name, score, seed));
            starts.candidates = cuts.collect::<Result<Vec<_>, _>>()?.concat();
        }
        starts.solvers = names.into_iter().zip(scores.iter().map(|score| score.1)).collect();
        starts.order_score = scores.swap_remove(0).0;
        Ok(starts)
    }

    fn cut(&self, name: &str, score: &[f64], seed: u64) -> Result<Vec<Start>, SpectralError> {
        type Cut<'a> = &'a (dyn Fn(usize) -> Result<Vec<Role>, SpectralError> + Sync);
        let Self { graph, params, observer, counts, .. } = *self;
        let ranking = Ranking::new(score);
        let cuts: [(&str, Cut<'_>); 3] = [
            ("quantiles", &|k| Ok(ranking.quantiles(k))),
            ("k-means", &|k| ranking.clusters(k, params.kmeans_starts, seed, observer)),
            ("segments", &|k| {
                ranking.segments(graph, k, params.segment_grid, params.segment_min_size, observer)
            }),
        ];
        let start = |(how, cut): (&str, Cut<'_>)| {
            let senders = cut(counts[0])?;
            let receivers = if counts[0] == counts[1] { senders.clone() } else { cut(counts[1])? };
            Ok(Start {
                view: View::Order,
                name: format!("{name} {how}"),
                roles: Roles::new([senders, receivers], counts)?,
            })
        };
        cuts.into_iter().try_in_parallel(start)
    }
}
