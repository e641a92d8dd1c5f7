//! One path for each node, from many samples.

use rayon::prelude::*;
use ttsr_graph::{Presences, Role, Side};

use super::drift::{RolePair, runs};
use crate::counts::Labels;

/// A change must raise the share of the samples that agree, summed over the node's presences, by
/// this much. Else a node that lies between two roles would seem to flicker.
const COST_OF_A_CHANGE: f32 = 0.3;

/// Each presence's roles.
pub(super) fn consensus(presences: &Presences, samples: &[Labels]) -> Labels {
    let paths: Vec<RolePair> = (0..presences.node_count())
        .into_par_iter()
        .flat_map_iter(|node| best_path(presences, samples, node))
        .collect();
    Side::BOTH.map(|side| paths.iter().map(|pair| pair[side]).collect())
}

/// The share of the samples in which a presence has a role.
pub(super) fn share(samples: &[Labels], side: Side, presence: usize, role: Role) -> f32 {
    samples.iter().filter(|labels| labels[side][presence] == role).count() as f32
        / samples.len() as f32
}

/// By Viterbi's algorithm, over the states that any sample has.
fn best_path(presences: &Presences, samples: &[Labels], node: usize) -> Vec<RolePair> {
    let mut states: Vec<RolePair> =
        samples.iter().flat_map(|labels| runs(presences, labels, node)).collect();
    states.sort_unstable();
    states.dedup();
    let shares = |presence: usize, state: RolePair| {
        Side::BOTH.map(|side| share(samples, side, presence, state[side]))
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
    for origins in origins.chunks(states.len()).rev() {
        path.push(states[at]);
        at = origins[at];
    }
    path.reverse();
    path
}
