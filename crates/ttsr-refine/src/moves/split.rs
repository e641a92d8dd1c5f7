//! Halves roles, along the strongest pattern that they leave unexplained.
//!
//! Each node gets a *leaning* on each side, by power iteration within the roles: in each step it
//! takes the mean of its neighbours' leanings, which are then centred and scaled in each role.
//! What the centring takes off is passed on too: a role may need halving by two roles that are
//! already apart, and then its pattern lies in those means alone.

use std::ops::Range;

use ttsr_graph::observed::Marks;
use ttsr_graph::parallel::{InParallel, split_lengths, task_ranges};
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

#[derive(Clone, Copy, Default)]
struct Leaning {
    /// The node's, within its role.
    own: f32,
    /// That of its role as a whole. It sways the neighbours, but not their roles as wholes, or the
    /// pattern that the roles already explain would drown all others.
    of_role: f32,
}

impl Leaning {
    #[inline(always)]
    fn plus(self, (other, worth): (&Self, f32)) -> Self {
        Self { own: self.own + worth * other.own, of_role: self.of_role + worth * other.of_role }
    }
}

/// What centres and scales the leanings of one role's nodes.
struct Standard {
    mean: f32,
    /// 0 if the role is not split.
    scale: f32,
    of_role: f32,
}

/// A role's sums, weighted by strength.
#[derive(Clone, Copy, Default)]
struct Moments {
    sum: f64,
    squares: f64,
    /// The part of `sum` that comes from the neighbours' own leanings.
    by_nodes: f64,
}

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
        let random = |node: usize| Leaning {
            own: 2.0 * uniform(self.seed, node as u64) - 1.0,
            of_role: 0.0,
        };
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
    fn pool(&self, [senders, receivers]: &mut [Vec<Leaning>; 2]) {
        for node in (0..senders.len()).filter(|&node| self.sides.is_two_sided(node)) {
            let mean = senders[node].own.midpoint(receivers[node].own);
            (senders[node].own, receivers[node].own) = (mean, mean);
        }
    }

    /// One side's half of a step.
    fn average(&self, side: Side, labels: &[Role], own: &mut [Leaning], other: &[Leaning]) {
        let (nodes, roles) = (&self.sides[side], &self.description.blocks.roles[side]);
        let ranges = task_ranges(nodes.offsets);
        let tasks = ranges.iter().zip(split_lengths(own, ranges.iter().map(Range::len)));
        let parts = tasks.map_in_parallel(|(range, own)| {
            self.average_range(side, labels, range.clone().zip(own), other)
        });
        let standard = |role: usize| {
            let mean_of = |moment: fn(&Moments) -> f64| {
                parts.iter().map(|part| moment(&part[role])).sum::<f64>() / roles[role].strength
            };
            let (mean, of_role) = (mean_of(|all| all.sum), mean_of(|all| all.by_nodes));
            let variance = (mean_of(|all| all.squares) - mean * mean).max(0.0);
            let scale = 1.0 / ((variance + of_role * of_role).sqrt() as f32 + LEAST_DEVIATION);
            Standard {
                mean: mean as f32,
                scale: if self.chosen[side][role] { scale } else { 0.0 },
                of_role: of_role as f32 * scale,
            }
        };
        let standards: Vec<_> = (0..roles.len()).map(standard).collect();
        for node in nodes.active() {
            let Standard { mean, scale, of_role } = standards[usize::from(labels[node])];
            own[node] = Leaning { own: (own[node].own - mean) * scale, of_role };
        }
    }

    fn average_range<'l>(
        &self,
        side: Side,
        labels: &[Role],
        leanings: impl Iterator<Item = (usize, &'l mut Leaning)>,
        other: &[Leaning],
    ) -> Vec<Moments> {
        let roles = &self.description.blocks.roles[side];
        let dampings: Vec<f64> =
            roles.iter().map(|role| DAMPING * role.strength / role.size).collect();
        let mut moments = vec![Moments::default(); roles.len()];
        for (node, leaning) in leanings.filter(|entry| self.sides[side].has_edges(entry.0)) {
            let (role, strength) = (usize::from(labels[node]), self.sides[side].strengths[node]);
            let Leaning { own: by_nodes, of_role: by_roles } =
                self.sum_over_edges(side, node, other);
            let scale = 1.0 / (strength + dampings[role]);
            let (mean, moments) = (f64::from(by_nodes + by_roles) * scale, &mut moments[role]);
            leaning.own = mean as f32;
            moments.sum += strength * mean;
            moments.squares += strength * mean * mean;
            moments.by_nodes += strength * f64::from(by_nodes) * scale;
        }
        moments
    }

    #[inline(always)]
    fn sum_over_edges(&self, side: Side, node: usize, other: &[Leaning]) -> Leaning {
        let nodes = &self.sides[side];
        let values = nodes.gather(node, other);
        let (none, add) = (Leaning::default(), Leaning::plus);
        match (nodes.kinds.is_some() || nodes.residuals.is_some(), nodes.weights) {
            (true, _) => {
                let worth = |edge: usize| nodes.weight(edge) * self.emphasis(nodes.marks(edge));
                values.zip(nodes.span(node).map(|edge| worth(edge) as f32)).fold(none, add)
            }
            (false, Some(weights)) => values
                .zip(weights[nodes.span(node)].iter().map(|&weight| weight as f32))
                .fold(none, add),
            (false, None) => values.map(|value| (value, 1.0)).fold(none, add),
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
fn divide(
    nodes: &Nodes<'_>,
    chosen: &[bool],
    leanings: &[Leaning],
    labels: &mut [Role],
) -> Vec<usize> {
    let mut leaning_ways = vec![[0usize; 2]; chosen.len()];
    for node in nodes.active() {
        leaning_ways[usize::from(labels[node])][usize::from(leanings[node].own > 0.0)] += 1;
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
        let leaves = if all_lean_alike { has_turn[role] } else { leanings[node].own > 0.0 };
        if leaves {
            labels[node] = half;
        }
        has_turn[role] = !has_turn[role];
    }
    origins
}
