//! What a node adds to the profile score in every role of one side, from a dense table.

use std::array::from_fn;
use std::f32::consts::LN_2;

use ttsr_graph::Side;

use super::histogram::Histogram;
use crate::counts::{Labels, Sides};
use crate::math::lanes::{LANES, Lanes, add, highest, ln_ratio, max};

/// Stands in for a mass of zero in `x ln x`.
const TINY: f32 = 1e-9;
/// With no more chunks of roles or blocks to visit than this, a bound saves no work.
const TOO_FEW_TO_SCREEN: usize = 2;

/// Eight positive masses and their logarithms, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Masses {
    value: Lanes,
    ln: Lanes,
}

impl Masses {
    #[inline(always)]
    fn set(&mut self, lane: usize, value: f32) {
        let value = value.max(TINY);
        (self.value[lane], self.ln[lane]) = (value, value.ln());
    }

    /// `f(y + step) - f(y)` for `f(y) = y ln y`. The difference is taken before any logarithm, so a
    /// large `y` costs no precision.
    #[inline(always)]
    fn growth(&self, step: &Lanes) -> Lanes {
        let mut growth = [0.0; LANES];
        for lane in 0..LANES {
            let (y, step) = (self.value[lane], step[lane]);
            let grown = max(y + step, TINY);
            growth[lane] = grown * ln_ratio(y, grown, step) + step * self.ln[lane];
        }
        growth
    }

    /// At least [`growth`](Self::growth) for a positive step, at a sixth of the work.
    ///
    /// `f` is convex with a concave slope, so the slope halfway bounds it, and 0.07 more covers
    /// rounding. A float's bits are its logarithm to within 0.087 octaves.
    #[inline(always)]
    fn growth_at_most(&self, step: f32) -> Lanes {
        const SLOPE: f32 = LN_2 / (1 << 23) as f32;
        const OFFSET: f32 = 1.0 + LN_2 * (0.087 - 127.0);
        self.value
            .map(|y| step * ((y + (0.5 * step + 0.07)).to_bits() as i32 as f32 * SLOPE + OFFSET))
    }

    /// At most [`growth`](Self::growth)  for a positive step.
    #[inline(always)]
    fn growth_at_least(&self, step: f32) -> Lanes {
        self.ln.map(|ln| step * (ln + 1.0))
    }
}

/// A node on the side that moves.
pub(super) struct Visited<'a> {
    pub role: usize,
    pub strength: f64,
    pub histogram: &'a Histogram,
}

/// The block table, and 32-bit copies of it in units of the mean weight. Roles come in chunks of [`LANES`].
pub(super) struct ProfileGains {
    /// Turns a weight into that unit.
    pub scale: f64,
    /// Roles of the other side.
    others: usize,
    /// Role by role of this side.
    masses: Vec<f64>,
    strengths: Vec<f64>,
    /// For each chunk, all roles of the other side.
    blocks: Vec<Masses>,
    totals: Vec<Masses>,
    /// Minus infinity in the lanes past the last role.
    padding: Vec<Lanes>,
}

impl ProfileGains {
    pub fn new(sides: &Sides<'_>, labels: &Labels, shape: [usize; 2], side: Side) -> Self {
        let [own, others] = side.orient(shape[0], shape[1]);
        let masses =
            sides[side].block_masses([&labels[side], &labels[side.opposite()]], [own, others]);
        let (chunks, empty) =
            (own.div_ceil(LANES), Masses { value: [TINY; LANES], ln: [TINY.ln(); LANES] });
        let padding = |chunk: usize| {
            from_fn(|lane| if chunk * LANES + lane < own { 0.0 } else { f32::NEG_INFINITY })
        };
        let mut gains = Self {
            scale: 1.0 / (sides.total_weight / sides.edge_count() as f64),
            strengths: masses.chunks(others).map(|row| row.iter().sum()).collect(),
            blocks: vec![empty; others * chunks],
            totals: vec![empty; chunks],
            padding: (0..chunks).map(padding).collect(),
            masses,
            others,
        };
        for role in 0..own {
            gains.add_to_role(role, 0.0);
            for other in 0..others {
                if gains.masses[role * others + other] > 0.0 {
                    gains.add_to_block(role, other, 0.0);
                }
            }
        }
        gains
    }

    /// Room for a node's scores.
    pub fn scores(&self) -> Vec<Lanes> {
        self.padding.clone()
    }

    /// A difference of scores below this may be rounding error.
    #[inline(always)]
    pub fn noise(&self, node: &Visited<'_>) -> f32 {
        const RELATIVE_ERROR: f32 = 2e-5;
        const LEAST_ERROR: f32 = 1e-7;
        RELATIVE_ERROR * self.step(node) + LEAST_ERROR
    }

    /// Writes a score for each role. With many roles, those sure to lie below the best may get minus
    /// infinity. Returns a bound on their scores.
    #[inline(always)]
    pub fn score(&self, node: &Visited<'_>, scores: &mut [Lanes]) -> f32 {
        let (own_chunk, own_lane) = (node.role / LANES, node.role % LANES);
        let sign = from_fn(|lane| if lane as i32 == own_lane as i32 { -1.0 } else { 1.0 });
        scores[own_chunk] = self.score_chunk(node, own_chunk, &sign);
        let screens = scores.len() > TOO_FEW_TO_SCREEN && node.histogram.len() > TOO_FEW_TO_SCREEN;
        let (mut best, mut unscored) = (scores[own_chunk][own_lane], f32::NEG_INFINITY);
        for (chunk, out) in scores.iter_mut().enumerate().filter(|chunk| chunk.0 != own_chunk) {
            if screens {
                let bound = self.bound(node, chunk);
                if bound < best {
                    (*out, unscored) = ([f32::NEG_INFINITY; LANES], max(unscored, bound));
                    continue;
                }
            }
            *out = self.score_chunk(node, chunk, &[1.0; LANES]);
            if screens {
                best = max(best, highest(*out));
            }
        }
        unscored
    }

    /// `sign` is -1 for the node's own role, in which it is counted already, and 1 for the others.
    #[inline(always)]
    fn score_chunk(&self, node: &Visited<'_>, chunk: usize, sign: &Lanes) -> Lanes {
        let total = self.step(node);
        let mut sum = self.totals[chunk].growth(&sign.map(|sign| sign * total)).map(|x| -x);
        let blocks = &self.blocks[chunk * self.others..];
        for (other, mass) in node.histogram.steps() {
            sum = add(sum, blocks[other].growth(&sign.map(|sign| sign * mass)));
        }
        add(from_fn(|lane| sum[lane] * sign[lane]), self.padding[chunk])
    }

    /// An upper bound on the scores of a chunk that the node is not in.
    #[inline(always)]
    fn bound(&self, node: &Visited<'_>, chunk: usize) -> f32 {
        let mut sum = add(
            self.totals[chunk].growth_at_least(self.step(node)).map(|x| -x),
            self.padding[chunk],
        );
        let blocks = &self.blocks[chunk * self.others..];
        for (other, mass) in node.histogram.steps() {
            sum = add(sum, blocks[other].growth_at_most(mass));
        }
        highest(sum)
    }

    #[inline(always)]
    fn step(&self, node: &Visited<'_>) -> f32 {
        (node.strength * self.scale) as f32
    }

    /// Moves the node to another role.
    #[inline]
    pub fn shift(&mut self, node: &Visited<'_>, to: usize) {
        for (role, sign) in [(node.role, -1.0), (to, 1.0)] {
            self.add_to_role(role, sign * node.strength);
            for (other, mass) in node.histogram.entries() {
                self.add_to_block(role, other, sign * mass);
            }
        }
    }

    #[inline(always)]
    fn add_to_block(&mut self, role: usize, other: usize, change: f64) {
        let mass = &mut self.masses[role * self.others + other];
        *mass = (*mass + change).max(0.0);
        self.blocks[role / LANES * self.others + other]
            .set(role % LANES, (*mass * self.scale) as f32);
    }

    #[inline(always)]
    fn add_to_role(&mut self, role: usize, change: f64) {
        self.strengths[role] = (self.strengths[role] + change).max(0.0);
        self.totals[role / LANES].set(role % LANES, (self.strengths[role] * self.scale) as f32);
    }
}
