use ttsr_graph::parallel::InParallel;
use ttsr_graph::{Graph, GraphError, Role, Side};
use ttsr_select::bicommunity_score;

use crate::EvalError;

/// The bicommunity of a cluster of edges: all their sources against all their targets.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClusterScore {
    /// The mass from the sources to the targets, along any edge.
    pub observed: f64,
    /// What strengths alone would give.
    pub expected: f64,
    /// Their difference over the total weight.
    pub q: f64,
}

/// Scores each cluster. `clusters` has one entry for each of [`Graph::edges`].
///
/// # Errors
/// If its length is another.
pub fn score_edge_clusters(
    graph: &Graph,
    clusters: &[Role],
) -> Result<Vec<ClusterScore>, EvalError> {
    if clusters.len() != graph.edge_count() {
        return Err(GraphError::LengthMismatch(clusters.len(), graph.edge_count()).into());
    }
    let mut ends = vec![
        [Vec::new(), Vec::new()];
        clusters.iter().max().map_or(0, |&last| usize::from(last) + 1)
    ];
    for ((source, target, _), &cluster) in graph.edges().zip(clusters) {
        ends[usize::from(cluster)][0].push(source as u32);
        ends[usize::from(cluster)][1].push(target as u32);
    }
    let score = |mut ends: [Vec<u32>; 2]| {
        let [sent, received] = Side::BOTH.map(|side| {
            ends[side].sort_unstable();
            ends[side].dedup();
            ends[side].iter().map(|&node| graph.side(side).strengths()[node as usize]).sum::<f64>()
        });
        let (q, expected) =
            (bicommunity_score(graph, &ends[0], &ends[1])?, sent / graph.total_weight() * received);
        Ok(ClusterScore { observed: expected + q * graph.total_weight(), expected, q })
    };
    ends.into_iter().try_in_parallel(score)
}
