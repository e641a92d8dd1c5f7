//! The cost of the edges' kinds: a Dirichlet code in each block, whose concentration is fitted.

use ttsr_graph::Side;
use ttsr_graph::kinds::Palette;
use ttsr_graph::terms::ln_rising;

use super::lanes::{LANES, Lanes, Masses, add};
use crate::state::{BlockCounts, Mover};

/// Costs are relative to coding each kind by its usual share, which is all that `None` does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct KindCode {
    /// The edges that a block is taken to hold beforehand.
    prior: f64,
    palette: Palette,
}

impl KindCode {
    /// The cheapest code; `None` if there are no kinds, or the roles say nothing about them.
    pub fn fitted(counts: &BlockCounts) -> Option<Self> {
        if counts.kind_masses().is_empty() {
            return None;
        }
        let palette = *counts.palette();
        let codes = palette.priors().map(|prior| Self { prior, palette });
        let costs = codes.into_iter().map(|code| (code.cost(counts), code));
        costs.filter(|entry| entry.0 < 0.0).min_by(|a, b| a.0.total_cmp(&b.0)).map(|entry| entry.1)
    }

    pub fn cost(self, counts: &BlockCounts) -> f64 {
        let blocks = counts.masses().iter().zip(counts.kind_masses().chunks(self.palette.count()));
        let of_block = |(&mass, kinds): (&f64, &[f64])| {
            self.block_cost(mass)
                - (0..kinds.len()).map(|kind| self.kind_saving(kind, kinds[kind])).sum::<f64>()
        };
        blocks.filter(|block| *block.0 > 0.0).map(of_block).sum::<f64>()
    }

    #[inline]
    pub fn block_cost(self, mass: f64) -> f64 {
        ln_rising(self.prior, mass)
    }

    /// For the edges of one kind in a block.
    #[inline]
    pub fn kind_saving(self, kind: usize, mass: f64) -> f64 {
        let share = self.palette.shares()[kind];
        ln_rising(self.prior * share, mass) - mass * share.ln()
    }

    /// The chance that a block's next edge is of a kind, over that kind's usual share.
    pub fn rate(self, kind: usize, of_kind: f64, of_block: f64) -> f64 {
        (of_kind / self.palette.shares()[kind] + self.prior) / (of_block + self.prior)
    }
}

/// The gain of a move to [`LANES`] roles at once.
#[derive(Clone)]
pub(super) struct KindGains {
    prior: f32,
    palette: Palette,
    side: Side,
    /// Roles of the other side.
    others: usize,
    /// For each group of roles, all roles of the other side.
    blocks: Vec<Masses>,
    /// The same, kind by kind.
    kinds: Vec<Masses>,
}

impl KindGains {
    pub fn new(code: KindCode, counts: &BlockCounts, side: Side) -> Self {
        let (own, others) = (counts.shape()[side], counts.shape()[side.opposite()]);
        let (cells, prior) = (own.div_ceil(LANES) * others, code.prior as f32);
        let blocks = vec![Masses::splat(prior - 0.5); cells];
        let kinds = code
            .palette
            .shares()
            .iter()
            .map(|&share| Masses::splat(prior * share as f32 - 0.5))
            .collect::<Vec<_>>()
            .repeat(cells);
        let mut gains = Self { prior, palette: code.palette, side, others, blocks, kinds };
        for role in 0..own {
            for other in (0..others).filter(|&other| counts.mass(side, role, other) > 0.0) {
                gains.refresh_block(counts, role, other);
            }
        }
        gains
    }

    /// What the node saves in each role of a group, but for a constant.
    /// `sign` is -1 for its own role, and 1 for the others.
    #[inline(always)]
    pub fn of_group(&self, node: &Mover<'_>, group: usize, sign: &Lanes) -> Lanes {
        let growth =
            |masses: &Masses, step: f32| masses.growth::<true>(&sign.map(|s| s * step), 0.5);
        let (first, mut sum) = (group * self.others, [0.0; LANES]);
        for (other, mass) in node.histogram.steps() {
            sum = add(sum, growth(&self.blocks[first + other], mass).map(|x| -x));
        }
        for (column, mass) in node.histogram.kind_steps() {
            sum = add(sum, growth(&self.kinds[first * self.palette.count() + column], mass));
        }
        std::array::from_fn(|lane| sum[lane] * sign[lane])
    }

    /// Follows the counts after the node has joined or left a role.
    #[inline(always)]
    pub fn refresh(&mut self, counts: &BlockCounts, node: &Mover<'_>, role: usize) {
        for (other, _) in node.histogram.entries() {
            self.refresh_block(counts, role, other);
        }
    }

    #[inline(always)]
    fn refresh_block(&mut self, counts: &BlockCounts, role: usize, other: usize) {
        let (cell, lane) = (role / LANES * self.others + other, role % LANES);
        let mass = counts.mass(self.side, role, other) as f32;
        self.blocks[cell].set(lane, mass + self.prior - 0.5);
        for (kind, &mass) in counts.kinds(self.side, role, other).iter().enumerate() {
            let prior = self.prior * self.palette.shares()[kind] as f32;
            self.kinds[cell * self.palette.count() + kind].set(lane, mass as f32 + prior - 0.5);
        }
    }
}
