//! The cost of the edges given the block table, and of the strengths given their roles' totals.
//!
//! A role's strength is shared out among its nodes by a Dirichlet-multinomial code. A node's claim
//! on it is the same for all senders, and for a receiver grows with what it sends.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use ttsr_graph::Side;
use ttsr_graph::parallel::on_both_sides;
use ttsr_graph::terms::{dirichlet_cell, dirichlet_total, ln_factorial, ln_rising};

use super::log_sum::LogSum;
use crate::model::lanes::{self, LANES, Lanes, add, subtract};
use crate::nested::counts::Totals;
use crate::state::Level;

/// The claims that every node may have, from heavy tails to strengths that vary only by chance.
const BASES: [f64; 12] =
    [0.0625, 0.125, 0.1875, 0.25, 0.375, 0.5, 0.75, 1.0, 2.0, 4.0, 16.0, 256.0];
/// What each unit that a receiver sends may add to its claim.
const SLOPES: [f64; 9] = [0.0, 0.015_625, 0.0625, 0.125, 0.25, 0.5, 1.0, 4.0, 32.0];
/// Up to this many roles, every claim is tried.
const FEW_ROLES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Claim {
    pub base: f64,
    pub slope: f64,
    /// The strength that each node is known to have, and that is not shared out.
    pub least: f64,
}

impl Claim {
    #[inline(always)]
    fn of(self, nodes: Totals) -> f64 {
        self.base * nodes.own.size + self.slope * nodes.opposite
    }

    #[inline(always)]
    fn shared(self, nodes: Totals) -> f64 {
        (nodes.own.strength - self.least * nodes.own.size).max(0.0)
    }

    /// Of the sharing out alone, but for the nodes' own terms.
    fn sharing_cost(self, role: Totals) -> f64 {
        ln_rising(self.of(role), self.shared(role)) - ln_factorial(self.shared(role))
    }

    pub fn role_cost(self, role: Totals) -> f64 {
        ln_factorial(role.own.strength) + self.sharing_cost(role)
    }

    /// What a node adds to the cost of each of these roles, which it is not in.
    #[inline(always)]
    pub fn joining_costs(self, roles: &[Totals; LANES], node: Totals) -> Lanes {
        let [mut strengths, mut shared, mut claims] = [[0.0; LANES]; 3];
        for (lane, &role) in roles.iter().enumerate() {
            strengths[lane] = role.own.strength as f32;
            shared[lane] = self.shared(role) as f32;
            claims[lane] = self.of(role) as f32;
        }
        let (claim, share) = (self.of(node) as f32, self.shared(node) as f32);
        let costs = add(
            lanes::ln_rising(add(strengths, [1.0; LANES]), node.own.strength as f32),
            lanes::ln_rising(add(claims, shared), claim + share),
        );
        let savings = add(
            lanes::ln_rising(add(shared, [1.0; LANES]), share),
            lanes::ln_rising(claims, claim),
        );
        subtract(costs, savings)
    }
}

/// The terms that depend on the graph alone.
#[derive(Clone, Debug)]
pub(super) struct Strengths {
    /// For each side, every claim that may be chosen, with the nodes' own terms under it.
    choices: [Vec<(Claim, f64)>; 2],
    constant: f64,
}

impl Strengths {
    pub fn new(level: &Level<'_>) -> Self {
        let nodes = on_both_sides(|side| alike_nodes(level, side));
        let is_whole = nodes.iter().flatten().all(|(node, _)| node.own.strength >= 1.0);
        let least = if is_whole { 1.0 } else { 0.0 };
        let choices = on_both_sides(|side| {
            let slopes = &SLOPES[..[1, SLOPES.len()][side]];
            let claims =
                slopes.iter().flat_map(|&slope| BASES.map(|base| Claim { base, slope, least }));
            let claims = Vec::from_iter(claims).into_par_iter();
            claims.map(|claim| (claim, nodes_cost(claim, &nodes[side]))).collect::<Vec<_>>()
        });
        let of_nodes =
            nodes.iter().flatten().map(|(node, count)| count * ln_factorial(node.own.strength));
        let weights = level.sides[Side::Sender].weights.unwrap_or_default();
        let constant = LogSum::of(weights.iter().map(|&weight| (1.0, weight)))
            - of_nodes.sum::<f64>()
            - ln_factorial(level.total_weight)
            + sides_cost(&nodes)
            + choices.iter().map(|choices| (choices.len() as f64).ln()).sum::<f64>();
        Self { choices, constant }
    }

    /// The claim that suits these roles, unless one is given, and the cost of sharing out under it.
    pub fn fitted(&self, side: Side, roles: &[Totals], given: Option<Claim>) -> (Claim, f64) {
        let choices = &self.choices[side];
        let cost = |at: usize| {
            let (claim, of_nodes) = choices[at];
            of_nodes + roles.iter().map(|&role| claim.sharing_cost(role)).sum::<f64>()
        };
        let (at, cost) = match choices.iter().position(|choice| Some(choice.0) == given) {
            Some(at) => (at, cost(at)),
            None => lowest(choices.len(), roles.len() > FEW_ROLES, cost),
        };
        (choices[at].0, cost)
    }

    /// Of the edges, but for the factorials of the blocks, which cancel with the table's.
    pub fn edges_cost(&self, roles: &[Vec<Totals>; 2]) -> f64 {
        self.constant
            + roles.iter().flatten().map(|role| ln_factorial(role.own.strength)).sum::<f64>()
    }
}

/// The cheapest of all choices, or if those are dear the end of a walk downhill among them.
fn lowest(choices: usize, are_dear: bool, cost: impl Fn(usize) -> f64) -> (usize, f64) {
    let (mut is_tried, mut best) = (vec![false; choices], (choices / 2, f64::INFINITY));
    loop {
        let from = best.0;
        let is_near = |at: usize| {
            (at / BASES.len()).abs_diff(from / BASES.len()) <= 1
                && (at % BASES.len()).abs_diff(from % BASES.len()) <= 1
        };
        for at in (0..choices).filter(|&at| !are_dear || is_near(at)) {
            if !std::mem::replace(&mut is_tried[at], true) {
                best = Some((at, cost(at))).filter(|own| own.1 < best.1).unwrap_or(best);
            }
        }
        if best.0 == from {
            return best;
        }
    }
}

/// Each pair of strengths that the nodes of a side have, with how many have it.
fn alike_nodes(level: &Level<'_>, side: Side) -> Vec<(Totals, f64)> {
    let mut counts = FxHashMap::default();
    for node in level.sides[side].active().map(|node| Totals::of_node(level, side, node)) {
        let key = [node.own.strength, node.opposite].map(f64::to_bits);
        counts.entry(key).or_insert((node, 0.0)).1 += 1.0;
    }
    let mut alike: Vec<_> = counts.into_iter().collect();
    alike.sort_unstable_by_key(|entry| entry.0);
    alike.into_iter().map(|entry| entry.1).collect()
}

fn nodes_cost(claim: Claim, nodes: &[(Totals, f64)]) -> f64 {
    -nodes.iter().map(|&(node, count)| count * claim.sharing_cost(node)).sum::<f64>()
}

/// Of saying which nodes only send, only receive, or do both.
fn sides_cost(nodes: &[Vec<(Totals, f64)>; 2]) -> f64 {
    let count = |side: Side, is_two_sided: bool| {
        let alike = nodes[side].iter().filter(|(node, _)| (node.opposite > 0.0) == is_two_sided);
        alike.map(|entry| entry.1).sum::<f64>()
    };
    let counts =
        [count(Side::Sender, false), count(Side::Receiver, false), count(Side::Sender, true)];
    dirichlet_total(counts.iter().sum(), 3.0) - counts.map(dirichlet_cell).iter().sum::<f64>()
}
