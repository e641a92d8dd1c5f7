//! How many assignments nearly as good surround an optimum.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;
use ttsr_graph::parallel::task_ranges;
use ttsr_graph::{Graph, Side};

use crate::Objective;
use crate::lanes::{LANES, add, exp};
use crate::scorer::{Mover, Scorer};
use crate::state::State;
use crate::sweep::REACH;

/// The sum, over nodes and sides, of the log of the odds of all roles over those of its own.
///
/// Where roles are faint, the single shortest description puts nearly all nodes in one role, while
/// the true roles hold far more probability, spread over many assignments. Cost less slack
/// estimates minus the log of that total.
pub(crate) fn slack(graph: &Graph, objective: Objective, state: &State) -> f64 {
    let of_side = |side: Side| {
        let scorer = Scorer::new(graph, objective, side, state.tally.clone());
        let parts: Vec<f64> = task_ranges(graph.side(side).offsets())
            .into_par_iter()
            .map(|nodes| of_nodes(graph, state, side, &scorer, nodes))
            .collect();
        parts.iter().sum::<f64>()
    };
    Side::BOTH.into_iter().map(of_side).sum()
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn of_nodes(graph: &Graph, state: &State, side: Side, scorer: &Scorer, nodes: Range<usize>) -> f64 {
    let (mut histogram, mut scores, mut sum) =
        (scorer.histogram(), vec![[0.0; LANES]; scorer.groups()], 0.0);
    let (edges, other) = (graph.side(side), side.opposite());
    // Nodes that rest for long add next to nothing.
    for node in nodes.filter(|&node| edges.strengths()[node] > 0.0 && state.rest[side][node] < 3) {
        histogram.fill(edges, node, &state.labels[other]);
        let partner = (graph.side(other).strengths()[node] > 0.0)
            .then(|| usize::from(state.labels[other][node]));
        let role = usize::from(state.labels[side][node]);
        scorer.score(
            &Mover { role, strength: edges.strengths()[node], partner, histogram: &histogram },
            REACH,
            &mut scores,
        );
        let own = scores.as_flattened()[role];
        let mut odds = [0.0; LANES];
        for group in &scores {
            odds = add(odds, exp(group.map(|score| (score - own).min(0.0))));
        }
        sum += f64::from(odds.iter().sum::<f32>().ln());
    }
    sum
}
