//! The strengths of one side's nodes, given their roles' totals.
//!
//! A role's strength is shared out among its nodes by a Dirichlet-multinomial code. A node's prior
//! is the same for all senders, and for a receiver grows with what it sends.

use rustc_hash::FxHashMap;
use ttsr_graph::Side;
use ttsr_graph::parallel::InParallel;

use super::{Part, cheapest};
use crate::counts::{Blocks, Sides, Totals, Tree};
use crate::math::LogSum;
use crate::model::terms::{Aspect, RoleTerm, Terms};

/// The priors that every node may have, from heavy tails to strengths that vary only by chance.
const BASES: [f64; 12] =
    [0.0625, 0.125, 0.1875, 0.25, 0.375, 0.5, 0.75, 1.0, 2.0, 4.0, 16.0, 256.0];
/// What each unit that a receiver sends may add to its prior.
const SLOPES: [f64; 9] = [0.0, 0.015_625, 0.0625, 0.125, 0.25, 0.5, 1.0, 4.0, 32.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DegreePrior {
    pub base: f64,
    pub slope: f64,
    /// The strength that each node is known to have, and that is not shared out.
    pub least: f64,
}

impl DegreePrior {
    /// `ln (prior)_shared - ln shared!`, for a role or for a node.
    fn terms(self) -> [RoleTerm; 3] {
        let prior = Totals { size: self.base, opposite: self.slope, ..Totals::NONE };
        let shared = Totals { size: -self.least, strength: 1.0, ..Totals::NONE };
        [
            RoleTerm::log_gamma(1.0, 0.0, prior + shared),
            RoleTerm::log_gamma(-1.0, 0.0, prior),
            RoleTerm::log_gamma(-1.0, 1.0, shared),
        ]
    }

    fn cost(self, totals: Totals) -> f64 {
        self.terms().iter().map(|term| term.cost(totals)).sum()
    }
}

pub(crate) struct Degrees {
    side: Side,
    /// Every prior that may be chosen, with what the nodes' own terms save under it.
    pub choices: Vec<(DegreePrior, f64)>,
}

impl Degrees {
    pub fn new(sides: &Sides<'_>, side: Side) -> Self {
        let is_whole =
            |side: Side| sides[side].active().all(|node| sides[side].strengths[node] >= 1.0);
        let least = f64::from(Side::BOTH.into_iter().all(is_whole));
        let slopes = &SLOPES[..if side == Side::Sender { 1 } else { SLOPES.len() }];
        let priors =
            slopes.iter().flat_map(|&slope| BASES.map(|base| DegreePrior { base, slope, least }));
        let nodes = alike_nodes(sides, side);
        // The sum of `prior.cost` over the nodes, by far fewer logs.
        let of_risings = |start: &dyn Fn(Totals) -> f64| {
            let rising = |&(node, _): &(Totals, f64)| (start(node), node.strength - least);
            let runs = nodes.chunk_by(|a, b| a.1 == b.1);
            runs.map(|run| run[0].1 * LogSum::of(run.iter().map(rising))).sum::<f64>()
        };
        let of_orders = of_risings(&|_| 1.0);
        let with_saving = |prior: DegreePrior| {
            (prior, of_risings(&|node| prior.base + prior.slope * node.opposite) - of_orders)
        };
        Self { side, choices: Vec::from_iter(priors).into_iter().map_in_parallel(with_saving) }
    }

    fn cheapest_choice(&self, roles: &[Totals]) -> usize {
        let cost = |&(prior, of_nodes): &(DegreePrior, f64)| {
            roles.iter().map(|&role| prior.cost(role)).sum::<f64>() - of_nodes
        };
        cheapest(self.choices.iter().map(cost).enumerate()).0
    }
}

impl Part for Degrees {
    fn terms(&self, blocks: &Blocks, _: &Tree, choice: Option<usize>) -> Terms {
        let choice = choice.unwrap_or_else(|| self.cheapest_choice(&blocks.roles[self.side]));
        let (prior, of_nodes) = self.choices[choice];
        let fixed = (self.choices.len() as f64).ln() - of_nodes;
        let roles = self.side.orient(prior.terms().to_vec(), Vec::new());
        Terms { roles, choice, ..Terms::new(Aspect::Edges, blocks, |_| fixed) }
    }
}

/// Each pair of strengths that the nodes of a side have, with how many have it, the rarest first.
fn alike_nodes(sides: &Sides<'_>, side: Side) -> Vec<(Totals, f64)> {
    let mut counts = FxHashMap::default();
    for node in sides[side].active().map(|node| Totals::of_node(sides, side, node)) {
        let key = [node.strength, node.opposite].map(f64::to_bits);
        counts.entry(key).or_insert((node, 0.0)).1 += 1.0;
    }
    let mut alike: Vec<_> = counts.into_iter().collect();
    alike.sort_unstable_by_key(|&(key, (_, count))| (count as u64, key));
    alike.into_iter().map(|entry| entry.1).collect()
}
