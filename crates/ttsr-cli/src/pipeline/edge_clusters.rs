//! Bimod-Edge, which clusters edges and gives no roles.

use ttsr_eval::{Baseline, Clustering, score_edge_clusters};
use ttsr_graph::{Network, Observer};
use ttsr_io::Reading;

use super::baseline;
use crate::options::plan::Plan;
use crate::result::edge_clusters::EdgeClusters;
use crate::{Error, Solver, Treatment};

pub(crate) fn cluster_edges(
    network: Network,
    input: Reading,
    counts: [usize; 2],
    plan: &Plan,
    observer: &dyn Observer,
) -> Result<EdgeClusters, Error> {
    let (graph, options) = (network.graph(), plan.options());
    plan.check_graph(graph)?;
    let working = Treatment::choose(graph, options)?.apply(graph)?;
    let found = baseline::run(Baseline::BimodEdge, &working, counts, options, observer)?;
    let Clustering::Edges(clusters) = found.clustering else {
        return Err(Error::Graph("bimod-edge gave no clusters".to_owned()));
    };
    let scores = score_edge_clusters(graph, &clusters)?;
    let svd = Solver::new("SVD".to_owned(), found.svd);
    Ok(EdgeClusters { network, input, options: options.clone(), clusters, scores, svd })
}
