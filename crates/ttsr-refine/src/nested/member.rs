//! One assignment of roles with its rates: a member of a committee that predicts edges.

use rayon::prelude::*;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Role, Side};

use super::code::{Fitted, NestedRates};
use crate::model::lookup::Lookup;
use crate::state::Level;

/// Up to this many blocks, all rates are worked out beforehand.
const MOST_LISTED: usize = 1 << 18;
/// A role has only this many companions that are likely enough to count.
const COMPANIONS: usize = 16;

enum Rates {
    /// For a pair that is no edge, and for one that is.
    Listed(Vec<[f32; 2]>),
    /// With those for the edges of each filled block.
    OnDemand(Box<NestedRates>, Lookup),
}

/// Roles, and how much likelier than by strengths alone they make each pair.
pub struct Member {
    /// Each node's role on each side.
    pub labels: [Vec<Role>; 2],
    /// The numbers of roles.
    pub shape: [usize; 2],
    rates: Rates,
}

impl Member {
    pub(super) fn new(
        level: &Level<'_>,
        mut labels: [Vec<Role>; 2],
        fitted: Fitted,
        seed: u64,
    ) -> Self {
        for side in Side::BOTH {
            let others = labels[side.opposite()].clone();
            draw_idle_roles(level, &fitted, side, &others, &mut labels[side], seed);
        }
        let (shape, rates) = (fitted.shape(), NestedRates::new(fitted));
        let of_cell = |cell: usize| {
            [0.0, 1.0].map(|own| rates.of_any_kind([cell / shape[1], cell % shape[1]], own) as f32)
        };
        let rates = match shape[0] * shape[1] {
            cells @ ..=MOST_LISTED => Rates::Listed((0..cells).map(of_cell).collect()),
            _ => {
                let filled = rates.filled();
                let of_edges: Vec<f64> =
                    filled.par_iter().map(|&block| rates.of_any_kind(block, 1.0)).collect();
                let mut lookup = Lookup::empty(shape, filled.len());
                for ([a, b], rate) in filled.into_iter().zip(of_edges) {
                    lookup.add(Side::Sender, a as Role, b as Role, rate as f32);
                }
                Rates::OnDemand(rates.into(), lookup)
            }
        };
        Self { labels, shape, rates }
    }

    /// The block of a pair.
    #[inline]
    pub fn block(&self, [source, target]: [usize; 2]) -> [usize; 2] {
        [self.labels[0][source].into(), self.labels[1][target].into()]
    }

    /// For a pair that is an edge, the rate comes from the other edges.
    #[inline]
    pub fn rate(&self, block: [usize; 2], is_edge: bool) -> f32 {
        match &self.rates {
            Rates::Listed(rates) => {
                rates[block[0] * self.shape[1] + block[1]][usize::from(is_edge)]
            }
            Rates::OnDemand(_, of_edges) if is_edge => {
                of_edges.at(Side::Sender, block[0] as Role, block[1] as Role)
            }
            Rates::OnDemand(rates, _) => rates.of_any_kind(block, 0.0) as f32,
        }
    }

    /// All blocks, or where those are many, the ones that have an edge.
    pub fn blocks(&self) -> Vec<[usize; 2]> {
        match &self.rates {
            Rates::Listed(rates) => {
                (0..rates.len()).map(|cell| [cell / self.shape[1], cell % self.shape[1]]).collect()
            }
            Rates::OnDemand(rates, _) => rates.filled(),
        }
    }
}

/// A node without edges on a side gets a role there by lot, from those that go with its other role.
fn draw_idle_roles(
    level: &Level<'_>,
    fitted: &Fitted,
    side: Side,
    others: &[Role],
    labels: &mut [Role],
    seed: u64,
) {
    let far = side.opposite();
    let companions: Vec<_> =
        (0..fitted.shape()[far]).map(|role| fitted.companions(far, role, COMPANIONS)).collect();
    for node in (0..labels.len()).filter(|&node| !level.sides[side].has_edges(node)) {
        let choices = &companions[usize::from(others[node])];
        let lot = substream(seed, node as u64) as f64 / u64::MAX as f64;
        let mut left = lot * choices.iter().map(|choice| choice.1).sum::<f64>();
        let drawn = choices.iter().find(|choice| {
            left -= choice.1;
            left < 0.0
        });
        labels[node] = drawn.unwrap_or(&choices[0]).0;
    }
}
