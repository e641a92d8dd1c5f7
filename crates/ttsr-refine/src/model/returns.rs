//! How much an edge counts as evidence. The models take an edge and its return for two events, but
//! a return that the roles do not account for only repeats what the first edge said.
//! Likewise, the events of a pair are hidden all together.

use ttsr_graph::Side;

use super::terms::ByAspect;
use crate::counts::{Blocks, Labels, Sides};

/// About so many edges, evenly spread, are asked whether they are returned.
const EDGES_ASKED: usize = 20_000;

/// How often something held, and how often it would have by chance.
#[derive(Default)]
struct Coincidences {
    seen: f64,
    expected: f64,
    cases: f64,
}

impl Coincidences {
    fn add(&mut self, holds: bool, chance: f64) {
        self.seen += f64::from(holds);
        self.expected += chance.min(1.0);
        self.cases += 1.0;
    }

    /// Of the cases that chance leaves, the share in which it held all the same.
    fn excess(&self) -> f64 {
        ((self.seen - self.expected) / (self.cases - self.expected + 1.0)).max(0.0)
    }
}

/// By how much the variance of a pair's events exceeds their mean, if this share of the pairs is hidden.
fn overdispersion(sides: &Sides<'_>, hidden_share: f64) -> f64 {
    let Some(weights) = sides[Side::Sender].weights else { return 1.0 };
    let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
    1.0 + hidden_share * (squares / sides.total_weight - 1.0).max(0.0)
}

/// The weight of each aspect: 1 without such returns, and a half if the graph has no direction.
pub(crate) fn trust(
    sides: &Sides<'_>,
    labels: &Labels,
    blocks: &Blocks,
    hidden_share: f64,
) -> ByAspect {
    let (senders, edges) = (&sides[Side::Sender], sides.edge_count());
    let (mut returns, mut like_kinds) = (Coincidences::default(), Coincidences::default());
    for edge in (0..edges).step_by(edges.div_ceil(EDGES_ASKED)) {
        let source = senders.offsets.partition_point(|&start| start <= edge) - 1;
        let back = [senders.indices[edge] as usize, source];
        let block = Side::BOTH.map(|side| usize::from(labels[side][back[side]]));
        let share = |side: Side| {
            sides[side].span(back[side]).len() as f64
                / blocks.roles[side][block[side]].strength.max(1.0)
        };
        let mass = blocks.masses.get(Side::Sender, block[0], block[1]);
        let expected =
            mass * share(Side::Sender) * share(Side::Receiver) * sides.total_weight / edges as f64;
        let place = senders.neighbours(back[0]).binary_search(&(source as u32));
        returns.add(place.is_ok(), expected);
        if let (Some(kinds), Ok(place)) = (senders.kinds, place) {
            let in_block =
                blocks.kinds[usize::from(kinds[edge])].get(Side::Sender, block[0], block[1]);
            like_kinds.add(kinds[edge] == kinds[senders.offsets[back[0]] + place], in_block / mass);
        }
    }
    let repeated_kinds = like_kinds.excess() * returns.seen / returns.cases;
    ByAspect([
        (1.0 - returns.excess() / 2.0) / overdispersion(sides, hidden_share),
        1.0 - repeated_kinds / 2.0,
        1.0,
    ])
}
