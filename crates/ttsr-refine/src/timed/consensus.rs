//! One path for each node, from many samples.

use rayon::prelude::*;
use ttsr_graph::{Presences, Role, Side};

use super::drift::{State, runs};

/// A change must raise the share of the samples that agree, summed over the node's presences, by
/// this much. Else a node that lies between two roles would seem to flicker.
const COST_OF_A_CHANGE: f32 = 0.3;

type Labels = [Vec<Role>; 2];

/// Each presence's roles, and the share of the samples that have each.
pub(super) fn consensus(presences: &Presences, samples: &[Labels]) -> (Labels, [Vec<f32>; 2]) {
    let paths: Vec<(State, [f32; 2])> = (0..presences.node_count())
        .into_par_iter()
        .flat_map_iter(|node| best_path(presences, samples, node))
        .collect();
    let labels = Side::BOTH.map(|side| paths.iter().map(|step| step.0[side]).collect());
    (labels, Side::BOTH.map(|side| paths.iter().map(|step| step.1[side]).collect()))
}

/// By Viterbi's algorithm, over the states that any sample has.
fn best_path(presences: &Presences, samples: &[Labels], node: usize) -> Vec<(State, [f32; 2])> {
    let mut states: Vec<State> =
        samples.iter().flat_map(|labels| runs(presences, labels, node)).collect();
    states.sort_unstable();
    states.dedup();
    let shares = |presence: usize, state: State| {
        Side::BOTH.map(|side| {
            let agreeing = samples.iter().filter(|labels| labels[side][presence] == state[side]);
            agreeing.count() as f32 / samples.len() as f32
        })
    };
    let best = |scores: &[f32]| {
        (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0)
    };
    let (mut scores, mut origins) = (vec![0.0; states.len()], Vec::new());
    for presence in presences.of_node(node) {
        let leader = best(&scores);
        let by_change = scores[leader] - COST_OF_A_CHANGE;
        for (at, score) in scores.iter_mut().enumerate() {
            origins.push(if by_change > *score { leader } else { at });
            *score = score.max(by_change) + shares(presence, states[at]).iter().sum::<f32>() / 2.0;
        }
    }
    let (mut at, mut path) = (best(&scores), Vec::new());
    for (presence, origins) in presences.of_node(node).zip(origins.chunks(states.len())).rev() {
        path.push((states[at], shares(presence, states[at])));
        at = origins[at];
    }
    path.reverse();
    path
}
