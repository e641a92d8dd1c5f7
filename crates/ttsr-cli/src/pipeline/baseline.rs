//! The paper's baselines.

use ttsr_eval::{Baseline, BaselineFit, BaselineParams, Clustering};
use ttsr_graph::{Graph, Observer};
use ttsr_spectral::order_score;

use super::outcome::{Findings, Origin, Outcome};
use crate::{Error, Options, Solver};

pub(super) fn run(
    baseline: Baseline,
    graph: &Graph,
    counts: [usize; 2],
    options: &Options,
    observer: &dyn Observer,
) -> Result<BaselineFit, Error> {
    let mut params = BaselineParams::new(counts);
    params.seed = options.seed;
    params.kmeans_starts = options.parameters.kmeans_starts;
    params.svd_tolerance = options.parameters.svd_tolerance;
    params.svd_iterations = options.parameters.svd_iterations;
    // The grid of the presets is TT-SR's; a single number is meant for whatever method runs.
    if let [dimensions] = options.parameters.dimensions[..] {
        params.dimensions = dimensions;
    }
    observer.stage(&baseline.to_string(), 0);
    Ok(baseline.run(graph, &params, observer)?)
}

pub(super) fn find_roles(
    baseline: Baseline,
    graph: &Graph,
    counts: [usize; 2],
    options: &Options,
    observer: &dyn Observer,
) -> Result<Outcome, Error> {
    let no_roles = || {
        Error::Options("bimod-edge clusters edges and gives no roles; use the command line or the ttsr-eval crate".to_owned())
    };
    if baseline == Baseline::BimodEdge {
        return Err(no_roles());
    }
    let fit = run(baseline, graph, counts, options, observer)?;
    let Clustering::Roles(roles) = fit.clustering else { return Err(no_roles()) };
    let (order_score, end) =
        order_score(graph, &options.parameters.for_starts(counts).order, observer)?;
    let solvers =
        vec![Solver::new("SVD".to_owned(), fit.svd), Solver::new("order".to_owned(), end)];
    Ok(Outcome {
        roles,
        origin: Origin { order_score, solvers, candidates: Vec::new() },
        findings: Findings::default(),
    })
}
