//! A start with thousands of small roles, by label propagation.
//!
//! A sender takes the commonest label of its targets, and a receiver that of its sources. A label
//! thus comes to mark some senders and the receivers that they favour, whether or not those are
//! the same nodes. While one side moves the other is fixed, so all its nodes move at once.

use std::cmp::Reverse;

use rayon::prelude::*;
use ttsr_graph::kinds::Observed;
use ttsr_graph::parallel::substream;
use ttsr_graph::random::uniform;
use ttsr_graph::{Observer, Role, Roles, Side};

use crate::RefineError;
use crate::counts::{Nodes, Sides};

const MOST_ROUNDS: usize = 30;
/// It ends once a round changes less than this share of the labels.
const SETTLED: f64 = 0.05;
/// A node asks only so many of its neighbours.
const MOST_VOTERS: usize = 32;
/// Equal labels are told apart by a random part of this many votes, drawn anew in each round.
const JITTER: f32 = 0.5;
/// A label with neither so many nodes nor so many edges is a stray. Sweeps would never empty its role.
const FEWEST_NODES: usize = 5;
const FEWEST_EDGES: usize = 100;
const NODES_PER_TASK: usize = 1024;

/// The largest labels become roles, up to `most` on a side. All others share the last.
pub fn propagate(
    observed: Observed<'_>,
    most: usize,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Roles, RefineError> {
    let sides = &Sides::new(observed);
    let mut labels: [Vec<u32>; 2] = [0, 1].map(|_| (0..sides.node_count() as u32).collect());
    for round in 0..MOST_ROUNDS {
        observer.proceed()?;
        let mut changes = 0;
        for side in Side::BOTH {
            let [senders, receivers] = &mut labels;
            let [own, other] = side.orient(senders, receivers);
            let seed = substream(seed, 2 * round as u64 + side as u64);
            changes += Poll::new(sides, side, other, seed).run(own);
        }
        if (changes as f64) < SETTLED * 2.0 * sides.node_count() as f64 {
            break;
        }
    }
    let [senders, receivers] =
        Side::BOTH.map(|side| largest_as_roles(&sides[side], &labels[side], most));
    Ok(Roles::from_labels(senders, receivers)?)
}

/// One side's half of a round.
struct Poll<'a> {
    nodes: &'a Nodes<'a>,
    others: &'a [u32],
    /// Each label's share of the other side's edges: the votes that it gets by chance.
    shares: Vec<f32>,
    seed: u64,
}

impl<'a> Poll<'a> {
    fn new(sides: &'a Sides<'a>, side: Side, others: &'a [u32], seed: u64) -> Self {
        let (far, mut shares) = (&sides[side.opposite()], vec![0.0; others.len()]);
        for (node, &label) in others.iter().enumerate() {
            shares[label as usize] += far.span(node).len() as f32 / sides.edge_count() as f32;
        }
        Self { nodes: &sides[side], others, shares, seed }
    }

    /// Returns the number of changes.
    fn run(&self, labels: &mut [u32]) -> usize {
        let relabel = |(node, label): (usize, &mut u32)| {
            let before = *label;
            *label = self.winner(node).unwrap_or(before);
            usize::from(*label != before)
        };
        labels.par_iter_mut().with_min_len(NODES_PER_TASK).enumerate().map(relabel).sum()
    }

    fn winner(&self, node: usize) -> Option<u32> {
        let (ends, mut votes) = (self.nodes.neighbours(node), [0; MOST_VOTERS]);
        let voters = ends.iter().step_by(ends.len().div_ceil(MOST_VOTERS).max(1));
        let votes = &mut votes[..voters.len()];
        votes.iter_mut().zip(voters).for_each(|(vote, &end)| *vote = self.others[end as usize]);
        votes.sort_unstable();
        let score = |same: &[u32]| {
            let jitter = JITTER * uniform(self.seed, same[0].into());
            same.len() as f32 - votes.len() as f32 * self.shares[same[0] as usize] + jitter
        };
        let scored = votes.chunk_by(|a, b| a == b).map(|same| (score(same), same[0]));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}

fn largest_as_roles(nodes: &Nodes<'_>, labels: &[u32], most: usize) -> Vec<Role> {
    let (mut sizes, mut edges) = (vec![0; labels.len()], vec![0; labels.len()]);
    for node in nodes.active() {
        sizes[labels[node] as usize] += 1;
        edges[labels[node] as usize] += nodes.span(node).len();
    }
    let is_large = |&label: &usize| sizes[label] >= FEWEST_NODES || edges[label] >= FEWEST_EDGES;
    let mut order: Vec<usize> = (0..labels.len()).filter(is_large).collect();
    order.sort_by_key(|&label| Reverse(edges[label]));
    let has_others = order.len() < sizes.iter().filter(|&&size| size > 0).count();
    let last = (order.len() + usize::from(has_others)).min(most) - 1;
    let mut roles = vec![last as Role; labels.len()];
    for (rank, &label) in order.iter().enumerate().take(last) {
        roles[label] = rank as Role;
    }
    labels.iter().map(|&label| roles[label as usize]).collect()
}
