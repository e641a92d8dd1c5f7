//! Splits roles in two, along the strongest pattern that the present roles leave unexplained.

use std::ops::Range;

use rand::seq::SliceRandom;
use rand::{Rng, RngCore};
use rayon::prelude::*;
use ttsr_graph::parallel::{split_lengths, substream, task_ranges};
use ttsr_graph::{Role, Side};

use crate::model::Model;
use crate::state::{BlockCounts, Level, Nodes, RoleTotals, State};

/// A node's mean leaning is damped by this many of its role's mean strengths, since means over
/// few edges are noisy.
const DAMPING: f64 = 0.5;
/// Keeps a role whose nodes all lean alike from being divided by zero.
const LEAST_DEVIATION: f32 = 1e-6;
const NODES_PER_TASK: usize = 1 << 14;

pub(crate) struct Split {
    /// The share of the roles to split.
    pub share: f64,
    /// The most roles to end with on each side.
    pub most: [usize; 2],
    /// Steps of power iteration.
    pub steps: usize,
}

impl Split {
    /// Sweeps must then mend the halves.
    pub fn apply(
        &self,
        level: &Level<'_>,
        model: &Model,
        state: State,
        rng: &mut impl RngCore,
    ) -> State {
        let chosen = self.choose(&state.counts, rng);
        let mut seen = *level;
        if !model.tuned(&state.counts).uses_kinds() {
            seen.sides.iter_mut().for_each(|nodes| nodes.kinds = None);
        }
        let roles = Side::BOTH.map(|side| state.counts.roles(side));
        let leanings = leanings(&seen, (&state.labels, roles), &chosen, self.steps, rng.next_u64());
        let mut labels = state.labels;
        let shape = Side::BOTH.map(|side| {
            divide(&level.sides[side], &chosen[side], &leanings[side], &mut labels[side]).len()
        });
        State::new(level, labels, shape)
    }

    /// Random roles of one side, and first among the other side's the roles that those favour.
    /// Senders can often be told apart only by receivers that are not yet apart themselves.
    fn choose(&self, counts: &BlockCounts, rng: &mut impl RngCore) -> [Vec<bool>; 2] {
        let shape = counts.shape();
        let wanted = Side::BOTH.map(|side| {
            let room = self.most[side].saturating_sub(shape[side]);
            room.min((self.share * shape[side] as f64).ceil() as usize)
        });
        let mut roles = Side::BOTH.map(|side| {
            let divisible = (0..shape[side]).filter(|&role| counts.roles(side)[role].size >= 2.0);
            divisible.collect::<Vec<_>>()
        });
        roles.iter_mut().for_each(|roles| roles.shuffle(rng));
        let lead = if rng.r#gen() { Side::Sender } else { Side::Receiver };
        let leaders = roles[lead].iter().take(wanted[lead]);
        let favourites: Vec<usize> =
            leaders.filter_map(|&role| favourite(counts, lead, role)).collect();
        roles[lead.opposite()].sort_by_key(|role| !favourites.contains(role));
        Side::BOTH.map(|side| {
            let mut chosen = vec![false; shape[side]];
            roles[side].iter().take(wanted[side]).for_each(|&role| chosen[role] = true);
            chosen
        })
    }
}

/// The role of the other side with which a role has the most weight beyond chance.
fn favourite(counts: &BlockCounts, side: Side, role: usize) -> Option<usize> {
    let share = counts.roles(side)[role].strength / counts.total(Side::Sender).strength;
    let others = counts.roles(side.opposite());
    let excess = |other: usize| counts.mass(side, role, other) - share * others[other].strength;
    (0..others.len()).max_by(|&a, &b| excess(a).total_cmp(&excess(b)))
}

/// Moves the nodes that lean upwards in each chosen role to a new role. Returns, for every role
/// that there is then, the role that it came from.
pub(crate) fn divide(
    nodes: &Nodes<'_>,
    chosen: &[bool],
    leanings: &[f32],
    labels: &mut [Role],
) -> Vec<usize> {
    let mut leaning_ways = vec![[0usize; 2]; chosen.len()];
    for node in nodes.active() {
        leaning_ways[usize::from(labels[node])][usize::from(leanings[node] > 0.0)] += 1;
    }
    let (mut halves, mut origins) = (vec![None; chosen.len()], Vec::from_iter(0..chosen.len()));
    for (role, [down, up]) in leaning_ways.iter().enumerate() {
        if chosen[role] && down + up > 1 {
            halves[role] = Some(origins.len() as Role);
            origins.push(role);
        }
    }
    let mut has_turn = vec![false; chosen.len()];
    for node in nodes.active() {
        let role = usize::from(labels[node]);
        let Some(half) = halves[role] else { continue };
        // Nodes that nothing tells apart take turns, so that neither half is empty.
        let all_lean_alike = leaning_ways[role].contains(&0);
        let leaves = if all_lean_alike { has_turn[role] } else { leanings[node] > 0.0 };
        if leaves {
            labels[node] = half;
        }
        has_turn[role] = !has_turn[role];
    }
    origins
}

/// A number for each node and side, centred and scaled within each chosen role. In each step a
/// node takes the mean of its neighbours' numbers.
pub(crate) fn leanings(
    level: &Level<'_>,
    (labels, roles): (&[Vec<Role>; 2], [&[RoleTotals]; 2]),
    chosen: &[Vec<bool>; 2],
    steps: usize,
    seed: u64,
) -> [Vec<f32>; 2] {
    let mut leanings: [Vec<f32>; 2] = level
        .sides
        .map(|nodes| (0..nodes.count()).map(|node| random_leaning(seed, node)).collect());
    for side in Side::BOTH.into_iter().cycle().take(2 * steps) {
        let [senders, receivers] = &mut leanings;
        let [own, other] = side.orient(senders, receivers);
        let step = Step {
            nodes: &level.sides[side],
            labels: &labels[side],
            roles: roles[side],
            chosen: &chosen[side],
        };
        step.run(own, other);
    }
    leanings
}

/// Uniform from -1 to 1, from the top 24 bits of a hash.
fn random_leaning(seed: u64, node: usize) -> f32 {
    (substream(seed, node as u64) >> 40) as f32 / (1 << 23) as f32 - 1.0
}

/// One side's half of a step of power iteration.
struct Step<'a> {
    nodes: &'a Nodes<'a>,
    labels: &'a [Role],
    roles: &'a [RoleTotals],
    chosen: &'a [bool],
}

impl Step<'_> {
    fn run(&self, own: &mut [f32], other: &[f32]) {
        let ranges = task_ranges(self.nodes.offsets);
        let moments: Vec<_> = (&ranges, split_lengths(own, ranges.iter().map(Range::len)))
            .into_par_iter()
            .map(|(range, own)| self.average(range.clone(), own, other))
            .collect();
        let standards: Vec<_> =
            (0..self.roles.len()).map(|role| self.mean_and_scale(role, &moments)).collect();
        let nodes = (own, self.labels, self.nodes.strengths).into_par_iter();
        nodes.with_min_len(NODES_PER_TASK).for_each(|(own, &role, &strength)| {
            let (mean, scale) = standards[usize::from(role)];
            *own = if strength > 0.0 { (*own - mean) * scale } else { 0.0 };
        });
    }

    /// Returns each role's sum of the new leanings and of their squares, weighted by strength.
    fn average(&self, range: Range<usize>, own: &mut [f32], other: &[f32]) -> Vec<[f64; 2]> {
        let damping: Vec<f64> =
            self.roles.iter().map(|role| DAMPING * role.strength / role.size).collect();
        let mut moments = vec![[0.0; 2]; self.roles.len()];
        for (node, own) in range.zip(own) {
            let (role, strength) = (usize::from(self.labels[node]), self.nodes.strengths[node]);
            *own = 0.0;
            if self.chosen[role] && strength > 0.0 {
                *own = (self.sum_over_edges(node, other) / (strength + damping[role])) as f32;
                let value = f64::from(*own);
                moments[role][0] += strength * value;
                moments[role][1] += strength * value * value;
            }
        }
        moments
    }

    #[inline(always)]
    fn sum_over_edges(&self, node: usize, other: &[f32]) -> f64 {
        let values = self.nodes.gather(node, other).copied();
        if let Some(kinds) = self.nodes.kinds {
            let emphasis = self.nodes.palette.emphasis();
            let weights =
                kinds[self.nodes.span(node)].iter().map(|&kind| emphasis[usize::from(kind)]);
            return f64::from(
                values.zip(weights).map(|(value, weight)| weight * value).sum::<f32>(),
            );
        }
        match self.nodes.weights {
            Some(weights) => {
                let weights = &weights[self.nodes.span(node)];
                values.zip(weights).map(|(value, weight)| weight * f64::from(value)).sum()
            }
            None => f64::from(values.sum::<f32>()),
        }
    }

    fn mean_and_scale(&self, role: usize, parts: &[Vec<[f64; 2]>]) -> (f32, f32) {
        let [mean, square] = [0, 1].map(|moment| {
            parts.iter().map(|part| part[role][moment]).sum::<f64>() / self.roles[role].strength
        });
        (mean as f32, 1.0 / ((square - mean * mean).max(0.0).sqrt() as f32 + LEAST_DEVIATION))
    }
}
