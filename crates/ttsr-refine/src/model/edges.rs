//! The cost of the edges and the strengths, given the block table.

use ttsr_graph::Side;
use ttsr_graph::terms::{ln_factorial, role_code, spread_code, x_ln_x};

use super::lanes::{LANES, Lanes, Masses, add};
use crate::RefineError;
use crate::error::require;
use crate::state::{BlockCounts, Level, Mover, RoleTotals};

/// Beyond this, whole numbers of events are no longer exact.
const MOST_EVENTS: f64 = 1e15;
/// Stands in for a mass of zero in `x ln x`.
const TINY: f32 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Edges {
    /// Weights are numbers of events, and the code counts the graphs that have this table.
    Counted,
    /// Minus the profile score, with gains measured in this weight.
    Profile { unit: f64 },
}

impl Edges {
    pub fn check(self, level: &Level<'_>) -> Result<(), RefineError> {
        require(
            self != Self::Counted || level.total_weight <= MOST_EVENTS,
            "the weights are too large to be numbers of events",
        )
    }

    /// The cost that a gain of 1 stands for.
    pub fn unit(self) -> f64 {
        match self {
            Self::Counted => 1.0,
            Self::Profile { unit } => unit,
        }
    }

    /// What a block of this mass takes off the cost.
    #[inline]
    pub fn block_saving(self, mass: f64) -> f64 {
        match self {
            Self::Counted => ln_factorial(mass),
            Self::Profile { .. } => x_ln_x(mass),
        }
    }

    pub fn role_cost(self, role: RoleTotals) -> f64 {
        match self {
            Self::Counted => role_code(role.size, role.strength),
            Self::Profile { .. } => x_ln_x(role.strength),
        }
    }

    /// The part of a role's cost that shares its strength out among its nodes.
    pub fn strengths_cost(self, role: RoleTotals) -> f64 {
        if self == Self::Counted { spread_code(role.size, role.strength) } else { 0.0 }
    }

    /// The part of a role's cost that [`EdgeGains`] leaves out, negated. It depends on size alone.
    pub fn size_saving(self, size: f64) -> f64 {
        if self == Self::Counted { ln_factorial((size - 1.0).max(0.0)) } else { 0.0 }
    }

    /// `exp` of what one more node adds to [`size_saving`](Self::size_saving).
    #[inline]
    pub fn size_odds(self, size: f32) -> f32 {
        if self == Self::Counted { size } else { 1.0 }
    }
}

/// The gain of a move to [`LANES`] roles at once, from 32-bit copies of the counts.
#[derive(Clone)]
pub(super) struct EdgeGains {
    is_counted: bool,
    side: Side,
    /// Turns masses into the unit of gains.
    scale: f64,
    /// Roles of the other side.
    others: usize,
    /// For each group of roles, all roles of the other side.
    blocks: Vec<Masses>,
    totals: Vec<Masses>,
}

impl EdgeGains {
    pub fn new(edges: Edges, counts: &BlockCounts, side: Side) -> Self {
        let (own, others) = (counts.shape()[side], counts.shape()[side.opposite()]);
        let (groups, is_counted) = (own.div_ceil(LANES), edges == Edges::Counted);
        let empty = Masses::splat(if is_counted { 0.5 } else { TINY });
        let mut gains = Self {
            is_counted,
            side,
            scale: 1.0 / edges.unit(),
            others,
            blocks: vec![empty; others * groups],
            totals: vec![empty; groups],
        };
        for role in 0..own {
            gains.refresh_role(counts, role);
            for other in (0..others).filter(|&other| counts.mass(side, role, other) > 0.0) {
                gains.set_block(role, other, counts.mass(side, role, other));
            }
        }
        gains
    }

    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// A difference of gains below this may be rounding error.
    #[inline(always)]
    pub fn noise(&self, node: &Mover<'_>) -> f32 {
        const RELATIVE_ERROR: f32 = 2e-5;
        const FACTORIAL_ERROR: f32 = 2e-3;
        const LEAST_ERROR: f32 = 1e-7;
        RELATIVE_ERROR * (node.strength * self.scale) as f32
            + if self.is_counted { FACTORIAL_ERROR } else { LEAST_ERROR }
    }

    /// What the node saves in each role of a group. `sign` is -1 for its own role, in which it is
    /// counted already, and 1 for the others.
    #[inline(always)]
    pub fn of_group(&self, node: &Mover<'_>, group: usize, sign: &Lanes) -> Lanes {
        if self.is_counted {
            self.add_up::<true>(node, group, sign, 0.5)
        } else {
            self.add_up::<false>(node, group, sign, TINY)
        }
    }

    #[inline(always)]
    fn add_up<const FACTORIAL: bool>(
        &self,
        node: &Mover<'_>,
        group: usize,
        sign: &Lanes,
        floor: f32,
    ) -> Lanes {
        let total = self.total_step(node);
        let mut sum = self.totals[group]
            .growth::<FACTORIAL>(&sign.map(|sign| sign * total), floor)
            .map(|x| -x);
        let blocks = self.blocks_of(group);
        for (other, mass) in node.histogram.steps() {
            sum = add(sum, blocks[other].growth::<FACTORIAL>(&sign.map(|sign| sign * mass), floor));
        }
        std::array::from_fn(|lane| sum[lane] * sign[lane])
    }

    /// An upper bound on the roles' share of the gain, in a group that the node is not in.
    #[inline(always)]
    pub fn role_bound(&self, node: &Mover<'_>, group: usize) -> Lanes {
        self.totals[group].growth_at_least(self.total_step(node)).map(|x| -x)
    }

    /// Adds such a bound on the blocks' share.
    #[inline(always)]
    pub fn add_block_bounds(&self, mut sum: Lanes, node: &Mover<'_>, group: usize) -> Lanes {
        let blocks = self.blocks_of(group);
        for (other, mass) in node.histogram.steps() {
            sum = add(sum, blocks[other].growth_at_most(mass));
        }
        sum
    }

    #[inline(always)]
    fn blocks_of(&self, group: usize) -> &[Masses] {
        &self.blocks[group * self.others..]
    }

    /// What the node adds to its role's total: its strength, and its size where sizes count.
    #[inline(always)]
    fn total_step(&self, node: &Mover<'_>) -> f32 {
        (node.strength * self.scale) as f32 + if self.is_counted { node.size as f32 } else { 0.0 }
    }

    #[inline(always)]
    pub fn set_block(&mut self, role: usize, other: usize, mass: f64) {
        let mass = (mass * self.scale) as f32;
        let value = if self.is_counted { mass + 0.5 } else { mass.max(TINY) };
        self.blocks[role / LANES * self.others + other].set(role % LANES, value);
    }

    #[inline(always)]
    pub fn refresh_role(&mut self, counts: &BlockCounts, role: usize) {
        let totals = counts.roles(self.side)[role];
        let strength = totals.strength * self.scale;
        let value = if self.is_counted {
            ((totals.size + strength) as f32 - 0.5).max(0.5)
        } else {
            (strength as f32).max(TINY)
        };
        self.totals[role / LANES].set(role % LANES, value);
    }
}
