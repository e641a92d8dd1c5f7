//! The paper's baselines behind [`Method`].

use ttsr_eval::{Baseline, BaselineFit, BaselineParams, Clustering};
use ttsr_graph::{Graph, Observer};
use ttsr_spectral::order_score;

use crate::fit::Found;
use crate::{Error, Method, Options, Solver};

pub(crate) fn run_method(
    baseline: Baseline,
    graph: &Graph,
    options: &Options,
    observer: &dyn Observer,
) -> Result<BaselineFit, Error> {
    let mut params = BaselineParams::new(options.k.given().unwrap_or([1, 1]));
    (params.kmeans_starts, params.seed) = (options.parameters.kmeans_starts, options.seed);
    // The grid of the presets is TT-SR's; a single number is meant for whatever method runs.
    if let [dimensions] = options.parameters.dimensions[..] {
        params.dimensions = dimensions;
    }
    observer.stage(&baseline.to_string(), 0);
    Ok(baseline.run(graph, &params, observer)?)
}

pub(crate) fn run(
    graph: &Graph,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Found, Error> {
    let no_roles = || {
        Error::Options("bimod-edge clusters edges and gives no roles; use the command line or the ttsr-eval crate".to_owned())
    };
    let baseline = match options.method {
        Method::BimodRp => Baseline::BimodRp,
        Method::DisimRp => Baseline::DisimRp,
        Method::DscoreRp => Baseline::DscoreRp,
        Method::Ttsr | Method::BimodEdge => return Err(no_roles()),
    };
    let fit = run_method(baseline, graph, options, observer)?;
    let Clustering::Roles(roles) = fit.clustering else { return Err(no_roles()) };
    let (order_score, end) =
        order_score(graph, &options.parameters.for_starts([1, 1]).order, observer)?;
    let solvers =
        vec![Solver::new("SVD".to_owned(), fit.svd), Solver::new("order".to_owned(), end)];
    Ok(Found { roles, order_score, solvers, candidates: Vec::new(), search: None })
}
