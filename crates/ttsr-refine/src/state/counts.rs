//! The totals that a model reads, and every update to them.

use std::ops::{Add, Sub};

use ttsr_graph::kinds::Palette;
use ttsr_graph::{Role, Side};

use super::level::Level;
use super::mover::Mover;

/// What the nodes of one role add up to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RoleTotals {
    pub size: f64,
    pub strength: f64,
    /// The part of `size` that has no edges on the other side.
    pub one_sided: f64,
}

impl RoleTotals {
    #[inline(always)]
    pub fn of_node(size: usize, strength: f64, is_two_sided: bool) -> Self {
        let size = size as f64;
        Self { size, strength, one_sided: if is_two_sided { 0.0 } else { size } }
    }

    #[inline(always)]
    pub fn two_sided(&self) -> f64 {
        self.size - self.one_sided
    }

    #[inline(always)]
    fn not_negative(self) -> Self {
        Self { strength: self.strength.max(0.0), ..self }
    }
}

impl Add for RoleTotals {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            size: self.size + other.size,
            strength: self.strength + other.strength,
            one_sided: self.one_sided + other.one_sided,
        }
    }
}

impl Sub for RoleTotals {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            size: self.size - other.size,
            strength: self.strength - other.strength,
            one_sided: self.one_sided - other.one_sided,
        }
    }
}

/// Totals over the nodes that have edges on a side. Tables run sender role by sender role.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BlockCounts {
    masses: Vec<f64>,
    /// Each block kind by kind. Empty if edges have no kinds.
    kind_masses: Vec<f64>,
    palette: Palette,
    /// Nodes with edges on both sides, by their pair of roles.
    pairings: Vec<f64>,
    roles: [Vec<RoleTotals>; 2],
}

impl BlockCounts {
    /// Every label must be below its side's entry in `shape`.
    pub fn new(level: &Level<'_>, labels: [&[Role]; 2], shape: [usize; 2]) -> Self {
        let mut counts = Self::zeros(shape, *level.sides[Side::Sender].palette);
        counts.masses = level.sides[Side::Sender].block_masses(labels, shape);
        for (cell, &mass) in counts.masses.iter().enumerate() {
            counts.roles[Side::Sender][cell / shape[1]].strength += mass;
            counts.roles[Side::Receiver][cell % shape[1]].strength += mass;
        }
        counts.kind_masses = kind_masses(level, labels, shape);
        for side in Side::BOTH {
            let nodes = &level.sides[side];
            for node in nodes.active() {
                let (role, is_two_sided) =
                    (usize::from(labels[side][node]), level.has_twin(side, node));
                let added = RoleTotals::of_node(nodes.size(node), 0.0, is_two_sided);
                counts.roles[side][role] = counts.roles[side][role] + added;
                if is_two_sided && side == Side::Sender {
                    let cell = counts.cell(side, role, usize::from(labels[Side::Receiver][node]));
                    counts.pairings[cell] += added.size;
                }
            }
        }
        counts
    }

    fn zeros(shape: [usize; 2], palette: Palette) -> Self {
        let table = vec![0.0; shape[0] * shape[1]];
        let roles = shape.map(|count| vec![RoleTotals::default(); count]);
        Self { masses: table.clone(), kind_masses: Vec::new(), palette, pairings: table, roles }
    }

    /// The numbers of roles, `[k_out, k_in]`.
    #[inline]
    pub fn shape(&self) -> [usize; 2] {
        [self.roles[0].len(), self.roles[1].len()]
    }

    #[inline(always)]
    fn cell(&self, side: Side, own: usize, other: usize) -> usize {
        let [sender, receiver] = side.orient(own, other);
        sender * self.roles[1].len() + receiver
    }

    #[inline(always)]
    pub fn roles(&self, side: Side) -> &[RoleTotals] {
        &self.roles[side]
    }

    /// The sum over all roles of a side.
    pub fn total(&self, side: Side) -> RoleTotals {
        self.roles[side].iter().fold(RoleTotals::default(), |sum, &role| sum + role)
    }

    pub fn masses(&self) -> &[f64] {
        &self.masses
    }

    /// The weight between a role of `side` and a role of the opposite side.
    #[inline(always)]
    pub fn mass(&self, side: Side, own: usize, other: usize) -> f64 {
        self.masses[self.cell(side, own, other)]
    }

    #[inline(always)]
    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    pub fn kind_masses(&self) -> &[f64] {
        &self.kind_masses
    }

    /// The edges of each kind between two roles. Edges must have kinds.
    #[inline(always)]
    pub fn kinds(&self, side: Side, own: usize, other: usize) -> &[f64] {
        let kinds = self.palette.count();
        &self.kind_masses[self.cell(side, own, other) * kinds..][..kinds]
    }

    pub fn pairings(&self) -> &[f64] {
        &self.pairings
    }

    /// The nodes that have both of these roles.
    #[inline(always)]
    pub fn pairing(&self, side: Side, own: usize, other: usize) -> f64 {
        self.pairings[self.cell(side, own, other)]
    }

    /// Moves a node to another role of `side`.
    pub fn shift(&mut self, side: Side, node: &Mover<'_>, to: usize) {
        self.shift_and_tell(side, node, to, |_, _, _| {});
    }

    /// The same, telling each changed block's own role, other role and new mass.
    #[inline(always)]
    pub fn shift_and_tell(
        &mut self,
        side: Side,
        node: &Mover<'_>,
        to: usize,
        mut tell: impl FnMut(usize, usize, f64),
    ) {
        let moved = RoleTotals::of_node(node.size, node.strength, node.partner.is_some());
        self.roles[side][node.role] = (self.roles[side][node.role] - moved).not_negative();
        self.roles[side][to] = self.roles[side][to] + moved;
        for (role, sign) in [(node.role, -1.0), (to, 1.0)] {
            let (first, stride) = (self.cell(side, role, 0), self.cell(side, 0, 1));
            for (other, mass) in node.histogram.entries() {
                let block = &mut self.masses[first + other * stride];
                *block = (*block + sign * mass).max(0.0);
                tell(role, other, *block);
            }
            for (column, edges) in node.histogram.kind_steps() {
                let kinds = self.palette.count();
                let cell = self.cell(side, role, column / kinds);
                self.kind_masses[cell * kinds + column % kinds] += sign * f64::from(edges);
            }
            if let Some(partner) = node.partner {
                let cell = self.cell(side, role, partner);
                self.pairings[cell] += sign * moved.size;
            }
        }
    }

    /// Adds the changes that turned `base` into `changed`.
    pub fn add_changes(&mut self, base: &Self, changed: &Self) {
        add_differences(&mut self.masses, &base.masses, &changed.masses);
        add_differences(&mut self.kind_masses, &base.kind_masses, &changed.kind_masses);
        add_differences(&mut self.pairings, &base.pairings, &changed.pairings);
        for side in Side::BOTH {
            for (role, sum) in self.roles[side].iter_mut().enumerate() {
                *sum = (*sum + (changed.roles[side][role] - base.roles[side][role])).not_negative();
            }
        }
    }

    /// The counts after each role has become `new[side][role]`, in a table of this shape.
    pub fn relabelled(&self, new: &[Vec<usize>; 2], shape: [usize; 2]) -> Self {
        let mut counts = Self::zeros(shape, self.palette);
        let kinds = self.kind_masses.len() / self.masses.len();
        counts.kind_masses = vec![0.0; kinds * counts.masses.len()];
        for (sender, &new_sender) in new[Side::Sender].iter().enumerate() {
            for (receiver, &new_receiver) in new[Side::Receiver].iter().enumerate() {
                let from = self.cell(Side::Sender, sender, receiver);
                let to = counts.cell(Side::Sender, new_sender, new_receiver);
                counts.masses[to] += self.masses[from];
                counts.pairings[to] += self.pairings[from];
                for kind in 0..kinds {
                    counts.kind_masses[to * kinds + kind] += self.kind_masses[from * kinds + kind];
                }
            }
        }
        for side in Side::BOTH {
            for (&totals, &role) in self.roles[side].iter().zip(&new[side]) {
                counts.roles[side][role] = counts.roles[side][role] + totals;
            }
        }
        counts
    }

    /// These counts with the mean pairings of `samples`, which have the same shape.
    pub fn with_mean_pairings(&self, samples: &[&Self]) -> Self {
        let mut pairings = vec![0.0; self.pairings.len()];
        for sample in samples {
            for (mean, nodes) in pairings.iter_mut().zip(&sample.pairings) {
                *mean += nodes / samples.len() as f64;
            }
        }
        Self { pairings, ..self.clone() }
    }
}

fn kind_masses(level: &Level<'_>, labels: [&[Role]; 2], shape: [usize; 2]) -> Vec<f64> {
    let senders = &level.sides[Side::Sender];
    let Some(kinds) = senders.kinds else { return Vec::new() };
    let count = senders.palette.count();
    let mut masses = vec![0.0; shape[0] * shape[1] * count];
    for node in senders.active() {
        let row = &mut masses[usize::from(labels[0][node]) * shape[1] * count..];
        for (&end, &kind) in senders.neighbours(node).iter().zip(&kinds[senders.span(node)]) {
            row[usize::from(labels[1][end as usize]) * count + usize::from(kind)] += 1.0;
        }
    }
    masses
}

fn add_differences(sums: &mut [f64], base: &[f64], changed: &[f64]) {
    for ((sum, base), changed) in sums.iter_mut().zip(base).zip(changed) {
        *sum = (*sum + (changed - base)).max(0.0);
    }
}
