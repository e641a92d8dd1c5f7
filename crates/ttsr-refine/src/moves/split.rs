//! Halves roles, along the strongest pattern that they leave unexplained.
//!
//! Each node gets a *leaning* on each side, by power iteration within the roles: in each step it
//! takes the mean of its neighbours' leanings, which are then centred and scaled in each role.

use std::ops::Range;

use rayon::prelude::*;
use ttsr_graph::observed::Marks;
use ttsr_graph::parallel::{split_lengths, task_ranges};
use ttsr_graph::random::uniform;
use ttsr_graph::residuals::Residual;
use ttsr_graph::sparse::heaviest;
use ttsr_graph::{Role, Side};

use crate::counts::{Labels, Nodes, Sides};
use crate::model::Description;

/// A node's mean leaning is damped by this many of its role's mean strengths, since means over
/// few edges are noisy.
const DAMPING: f64 = 0.5;
/// Keeps a role whose nodes all lean alike from being divided by zero.
const LEAST_DEVIATION: f32 = 1e-6;

pub(crate) struct Splitting<'a> {
    sides: Sides<'a>,
    description: &'a Description,
    /// For each side and role, whether it is split.
    chosen: [Vec<bool>; 2],
    seed: u64,
}

impl<'a> Splitting<'a> {
    /// Draws this share of the sender roles, and the receiver roles that go with them, as far as
    /// that leaves at most `most`.
    pub fn new(
        sides: &Sides<'a>,
        description: &'a Description,
        share: f32,
        most: [usize; 2],
        seed: u64,
    ) -> Self {
        let (blocks, mut chosen) = (&description.blocks, [Vec::new(), Vec::new()]);
        for side in Side::BOTH {
            let mut room = most[side].saturating_sub(blocks.shape()[side]);
            for (role, totals) in blocks.roles[side].iter().enumerate() {
                let companion =
                    heaviest(blocks.pairings.line(side, role)).filter(|_| side == Side::Receiver);
                let is_drawn = uniform(!seed, companion.unwrap_or(role) as u64) < share;
                let is_chosen = is_drawn && room > 0 && totals.size >= 2.0;
                room -= usize::from(is_chosen);
                chosen[side].push(is_chosen);
            }
        }
        let sides = if description.uses_kinds() { *sides } else { sides.without_kinds() };
        let sides = if description.means().is_some() { sides } else { sides.without_residuals() };
        Self { sides, description, chosen, seed }
    }

    /// Returns, for each role that there is then, the one that it came from. Sweeps must mend the halves.
    pub fn apply(&self, labels: &mut Labels, steps: usize) -> [Vec<usize>; 2] {
        let random = |node: usize| 2.0 * uniform(self.seed, node as u64) - 1.0;
        let mut leanings =
            Side::BOTH.map(|_| Vec::from_iter((0..self.sides.node_count()).map(random)));
        for _ in 0..steps {
            for side in Side::BOTH {
                let [senders, receivers] = &mut leanings;
                let [own, other] = side.orient(senders, receivers);
                self.average(side, &labels[side], own, other);
            }
            if self.description.ties_tightly() {
                self.pool(&mut leanings);
            }
        }
        Side::BOTH.map(|side| {
            divide(&self.sides[side], &self.chosen[side], &leanings[side], &mut labels[side])
        })
    }

    /// A tight tie pays only if a node's two roles are halved alike.
    fn pool(&self, [senders, receivers]: &mut [Vec<f32>; 2]) {
        for node in (0..senders.len()).filter(|&node| self.sides.is_two_sided(node)) {
            let mean = senders[node].midpoint(receivers[node]);
            (senders[node], receivers[node]) = (mean, mean);
        }
    }

    /// One side's half of a step.
    fn average(&self, side: Side, labels: &[Role], own: &mut [f32], other: &[f32]) {
        let (nodes, roles) = (&self.sides[side], &self.description.blocks.roles[side]);
        let ranges = task_ranges(nodes.offsets);
        let parts: Vec<_> = (&ranges, split_lengths(own, ranges.iter().map(Range::len)))
            .into_par_iter()
            .map(|(range, own)| self.average_range(side, labels, range.clone().zip(own), other))
            .collect();
        let mean_and_scale = |role: usize| {
            let [mean, square] = [0, 1].map(|moment| {
                parts.iter().map(|part| part[role][moment]).sum::<f64>() / roles[role].strength
            });
            (mean as f32, 1.0 / ((square - mean * mean).max(0.0).sqrt() as f32 + LEAST_DEVIATION))
        };
        let standards: Vec<_> = (0..roles.len()).map(mean_and_scale).collect();
        for node in nodes.active() {
            let (mean, scale) = standards[usize::from(labels[node])];
            own[node] = (own[node] - mean) * scale;
        }
    }

    /// Returns each role's sum of the new leanings and of their squares, weighted by strength.
    fn average_range<'l>(
        &self,
        side: Side,
        labels: &[Role],
        leanings: impl Iterator<Item = (usize, &'l mut f32)>,
        other: &[f32],
    ) -> Vec<[f64; 2]> {
        let roles = &self.description.blocks.roles[side];
        let mut moments = vec![[0.0; 2]; roles.len()];
        for (node, own) in leanings {
            let (role, strength) = (usize::from(labels[node]), self.sides[side].strengths[node]);
            *own = 0.0;
            if self.chosen[side][role] && strength > 0.0 {
                let damping = DAMPING * roles[role].strength / roles[role].size;
                let mean = self.sum_over_edges(side, node, other) / (strength + damping);
                *own = mean as f32;
                moments[role][0] += strength * mean;
                moments[role][1] += strength * mean * mean;
            }
        }
        moments
    }

    #[inline(always)]
    fn sum_over_edges(&self, side: Side, node: usize, other: &[f32]) -> f64 {
        let nodes = &self.sides[side];
        let values = nodes.gather(node, other).copied();
        match (nodes.kinds.is_some() || nodes.residuals.is_some(), nodes.weights) {
            (true, _) => {
                let worth = |edge: usize| nodes.weight(edge) * self.emphasis(nodes.marks(edge));
                values
                    .zip(nodes.span(node))
                    .map(|(value, edge)| worth(edge) * f64::from(value))
                    .sum()
            }
            (false, Some(weights)) => values
                .zip(&weights[nodes.span(node)])
                .map(|(value, weight)| weight * f64::from(value))
                .sum(),
            (false, None) => f64::from(values.sum::<f32>()),
        }
    }

    /// Heavy edges, and those of rare kinds, count more.
    #[inline(always)]
    fn emphasis(&self, marks: Marks) -> f64 {
        let of_kind = self.sides.palette.emphasis().get(usize::from(marks.kind));
        f64::from(of_kind.copied().unwrap_or(1.0)) + Residual::emphasis(marks.residual.value())
    }
}

/// Moves the nodes that lean upwards in each chosen role to a new role. Returns, for every role
/// that there is then, the role that it came from.
fn divide(nodes: &Nodes<'_>, chosen: &[bool], leanings: &[f32], labels: &mut [Role]) -> Vec<usize> {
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
