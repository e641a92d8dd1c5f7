//! How many assignments nearly as good surround an optimum.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;
use ttsr_graph::Side;
use ttsr_graph::parallel::task_ranges;

use crate::model::lanes::{LANES, add, exp};
use crate::model::{Model, MoveGains};
use crate::moves::REACH;
use crate::state::{Level, Mover, State};

/// Nodes that rest for this many sweeps add next to nothing.
const LONG_REST: u8 = 3;

/// The sum, over nodes and sides, of the log of the odds of all roles over those of its own.
///
/// Where roles are faint, the single shortest description puts nearly all nodes in one role, while
/// the true roles hold far more probability, spread over many assignments. The cost less this sum
/// estimates minus the log of that total.
pub(super) fn log_of_neighbourhood(level: &Level<'_>, model: &Model, state: &State) -> f64 {
    let model = model.tuned(&state.counts);
    let of_side = |side: Side| {
        let gains = MoveGains::new(&model, state.counts.clone(), side);
        let parts: Vec<f64> = task_ranges(level.sides[side].offsets)
            .into_par_iter()
            .map(|nodes| of_nodes(level, state, side, &gains, nodes))
            .collect();
        parts.iter().sum::<f64>()
    };
    Side::BOTH.into_iter().map(of_side).sum()
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn of_nodes(
    level: &Level<'_>,
    state: &State,
    side: Side,
    gains: &MoveGains,
    nodes: Range<usize>,
) -> f64 {
    let (mut histogram, mut scores, mut sum) = (gains.histogram(), gains.scores(), 0.0);
    let (labels, other_labels) = (&state.labels[side], &state.labels[side.opposite()]);
    for node in nodes {
        if !level.sides[side].has_edges(node) || state.rest[side][node] >= LONG_REST {
            continue;
        }
        let mover = Mover::new(level, side, node, labels[node], other_labels, &mut histogram);
        gains.score(&mover, REACH, &mut scores);
        let own = scores.as_flattened()[mover.role];
        let mut odds = [0.0; LANES];
        for group in &scores {
            odds = add(odds, exp(group.map(|score| (score - own).min(0.0))));
        }
        sum += f64::from(odds.iter().sum::<f32>().ln());
    }
    sum
}
