//! The evidence of the neighbours: label spreading (Zhou and others, 2004), along all edges but negative ones.

use ttsr_graph::parallel::InParallel;
use ttsr_graph::sparse::Tally;
use ttsr_graph::{Cancelled, Observer};

use super::known::Known;
use super::links::Links;
use super::scores::Scores;

/// The share of a node's scores that comes from its neighbours.
const REACH: f64 = 0.9;

/// Each node's scores, as shares. A node that no known one reaches in this many steps has none.
pub(super) fn spread(
    links: &Links<'_>,
    known: &Known,
    steps: usize,
    observer: &dyn Observer,
) -> Result<Vec<Scores>, Cancelled> {
    let nodes = || 0..known.classes().len();
    let strengths: Vec<f64> =
        nodes().map_in_parallel(|node| links.friendly(node).map(|link| link.weight).sum());
    // These are the scores over the root of the strength, which makes each step a plain mean.
    let mut scores = vec![Scores::default(); strengths.len()];
    for _ in 0..=steps {
        observer.proceed()?;
        let of_node = |tally: &mut Tally, node: usize| {
            tally.clear();
            for link in links.friendly(node) {
                scores[link.other].add_to(tally, REACH * link.weight / strengths[node]);
            }
            if let Some(class) = known.classes()[node].filter(|_| strengths[node] > 0.0) {
                tally.add(class, (1.0 - REACH) / strengths[node].sqrt());
            }
            Scores::of_tally(tally, 1.0)
        };
        scores = nodes().map_with_scratch(|| Tally::new(known.class_count()), of_node);
    }
    Ok(scores.into_iter().map(Scores::normalised).collect())
}

#[cfg(test)]
mod tests {
    use ttsr_graph::parallel::substream;
    use ttsr_graph::{Graph, Silent};

    use super::*;

    #[test]
    fn it_is_the_series_of_the_normalised_adjacency_matrix() {
        const NODES: usize = 40;
        let end = |end: u64, edge: u64| (substream(end, edge) % NODES as u64) as u32;
        let edges = (0..150).map(|edge| (end(0, edge), end(1, edge), 1.0 + edge as f64));
        let graph = Graph::from_edges(NODES, edges).unwrap();
        let classes = (0..NODES).map(|node| (node < 9).then_some(node as u16 % 3));
        let (links, known) = (Links::new(&graph, None).unwrap(), Known::new(classes.collect(), 0));
        let mut both = [[0.0; NODES]; NODES];
        for (i, j, weight) in links.graph.edges() {
            both[i][j] += weight;
            both[j][i] += weight;
        }
        let (roots, mut slow) = (both.map(|row| row.iter().sum::<f64>().sqrt()), [[0.0; 3]; NODES]);
        for _ in 0..=6 {
            let next = |i: usize, class: usize| {
                let near = (0..NODES).map(|j| both[i][j] * slow[j][class] / (roots[i] * roots[j]));
                let own = f64::from(known.classes()[i] == Some(class as u16));
                REACH * near.sum::<f64>() + (1.0 - REACH) * own
            };
            slow = std::array::from_fn(|i| std::array::from_fn(|class| next(i, class)));
        }
        for (fast, slow) in spread(&links, &known, 6, &Silent).unwrap().iter().zip(slow) {
            assert_eq!(fast.entries().count(), 3);
            for (class, score) in fast.entries() {
                let share = slow[usize::from(class)] / slow.iter().sum::<f64>();
                assert!((f64::from(score) - share).abs() < 1e-5);
            }
        }
    }
}
