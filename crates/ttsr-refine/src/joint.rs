//! A sweep that draws both roles of a node at once, for objectives that tie them.
//!
//! Where nearly all nodes have matching roles, changing one alone costs so much that ordinary sweeps
//! never cross to another pair. The nodes come in a few interleaved batches. Each batch draws in
//! parallel against the same totals, and its moves are then made one by one.

use std::ops::Range;

use multiversion::multiversion;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use ttsr_graph::parallel::{split_lengths, substream, task_ranges};
use ttsr_graph::{Graph, Role, Side};

use crate::Objective;
use crate::lanes::{LANES, exp, highest, max};
use crate::scorer::{Mover, Scorer};
use crate::state::{State, Tally};
use crate::sweep::{REACH, Sweep, rest_for};

const BATCHES: usize = 6;

/// What a batch draws against.
struct Frozen<'a> {
    sweep: &'a Sweep<'a>,
    labels: &'a [Vec<Role>; 2],
    scorers: [Scorer; 2],
    /// For each sender role, the receiver roles that go with it, and their odds above an empty pair's 1.
    companions: Vec<Vec<(usize, f32)>>,
    /// The most that a pairing can add to a score.
    strongest_pull: f32,
}

impl Sweep<'_> {
    /// Draws a pair of roles for each node with edges on both sides, and returns the number of moves.
    /// The temperature must not be far below 1/2, or the odds overflow.
    pub fn run_joint(&self, state: &mut State) -> usize {
        let ranges = task_ranges(self.graph.side(Side::Sender).offsets());
        let mut moves = 0;
        for batch in 0..BATCHES {
            let frozen = Frozen::new(self, &state.labels, &state.tally);
            let tasks =
                (&ranges, split_lengths(&mut state.joint_rest, ranges.iter().map(Range::len)));
            let drawn: Vec<_> = tasks
                .into_par_iter()
                .map(|(nodes, rest)| draw_pairs(&frozen, batch, nodes.clone(), rest))
                .collect();
            moves += drawn
                .into_iter()
                .flatten()
                .filter(|&(node, pair)| state.move_both(self.graph, node, pair))
                .count();
        }
        moves
    }
}

impl<'a> Frozen<'a> {
    fn new(sweep: &'a Sweep<'a>, labels: &'a [Vec<Role>; 2], tally: &Tally) -> Self {
        let row = |row: &[f64]| {
            row.iter()
                .enumerate()
                .filter(|cell| *cell.1 > 0.0)
                .map(|(b, &nodes)| (b, odds_of_pair(nodes, sweep) - 1.0))
                .collect()
        };
        Self {
            sweep,
            labels,
            scorers: Side::BOTH.map(|side| {
                Scorer::new(sweep.graph, sweep.objective, side, tally.clone()).without_pairings()
            }),
            companions: tally.joint.chunks(tally.counts()[1]).map(row).collect(),
            strongest_pull: pull_above_empty(tally.joint.iter().copied().fold(0.0, f64::max)),
        }
    }
}

fn pull_above_empty(nodes: f64) -> f32 {
    Objective::pull_of_pairing(nodes as f32) - Objective::pull_of_pairing(0.0)
}

fn odds_of_pair(nodes: f64, sweep: &Sweep<'_>) -> f32 {
    (pull_above_empty(nodes) / sweep.temperature).exp()
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn draw_pairs(
    frozen: &Frozen<'_>,
    batch: usize,
    nodes: Range<usize>,
    rest: &mut [u8],
) -> Vec<(usize, [usize; 2])> {
    let Frozen { sweep, labels, scorers, companions, .. } = frozen;
    let (graph, tally, temperature) = (sweep.graph, &scorers[0].tally, sweep.temperature);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(substream(
        sweep.seed,
        (nodes.start * BATCHES + batch) as u64,
    ));
    let mut histograms = scorers.each_ref().map(Scorer::histogram);
    let mut odds = scorers.each_ref().map(|scorer| vec![[0.0; LANES]; scorer.groups()]);
    let (mut sender_odds, mut pair_odds, mut moves) = (Vec::new(), Vec::new(), Vec::new());
    // In a large graph, runs of neighbouring nodes share a batch, and so the cache.
    let run = if graph.node_count() >= 1 << 16 { 6 } else { 0 };
    for (node, rest) in nodes.zip(rest).filter(|node| (node.0 >> run) % BATCHES == batch) {
        if *rest > 0 || Side::BOTH.iter().any(|&side| graph.side(side).strengths()[node] == 0.0) {
            *rest = rest.saturating_sub(1);
            continue;
        }
        let own = Side::BOTH.map(|side| usize::from(labels[side][node]));
        for side in Side::BOTH {
            histograms[side].fill(graph.side(side), node, &labels[side.opposite()]);
            let mover = Mover {
                role: own[side],
                strength: graph.side(side).strengths()[node],
                partner: None,
                histogram: &histograms[side],
            };
            scorers[side].score(
                &mover,
                REACH * temperature + frozen.strongest_pull,
                &mut odds[side],
            );
            let top = odds[side].iter().copied().map(highest).fold(f32::NEG_INFINITY, max);
            for group in &mut odds[side] {
                *group = exp(group.map(|score| (score - top) / temperature));
            }
        }
        let [senders, receivers] = odds.each_ref().map(|odds| odds.as_flattened());
        // The node does not count as its own companion.
        let own_odds =
            odds_of_pair(tally.joint[tally.cell(Side::Sender, own[0], own[1])] - 1.0, sweep);
        let extra = |a: usize| {
            companions[a].iter().map(move |&(b, extra)| {
                (b, receivers[b] * if [a, b] == own { own_odds - 1.0 } else { extra })
            })
        };
        let any_receiver: f32 = receivers.iter().sum();
        let with_any = |(a, &odds): (usize, &f32)| {
            if odds > 0.0 {
                odds * (any_receiver + extra(a).map(|pair| pair.1).sum::<f32>())
            } else {
                0.0
            }
        };
        sender_odds.clear();
        sender_odds.extend(senders.iter().enumerate().map(with_any));
        let Some((a, total)) = pick(&sender_odds, rng.r#gen()) else { continue };
        pair_odds.clear();
        pair_odds.extend_from_slice(receivers);
        extra(a).for_each(|(b, extra)| pair_odds[b] += extra);
        match pick(&pair_odds, rng.r#gen()) {
            Some((b, _)) if [a, b] != own => moves.push((node, [a, b])),
            _ => {
                let elsewhere = 1.0 - senders[own[0]] * receivers[own[1]] * own_odds / total;
                *rest = if elsewhere < 1e-6 {
                    rest_for(f32::INFINITY)
                } else {
                    rest_for(-elsewhere.ln())
                };
            }
        }
    }
    moves
}

/// A position drawn in proportion to its odds, and the sum of all.
#[inline(always)]
fn pick(odds: &[f32], uniform: f32) -> Option<(usize, f32)> {
    let total: f32 = odds.iter().sum();
    let mut left = uniform * total;
    let is_reached = |odds: &f32| {
        left -= odds;
        left < 0.0
    };
    Some((odds.iter().position(is_reached)?, total))
}

impl State {
    /// Gives a node with edges on both sides another pair of roles, unless that would empty a role.
    fn move_both(&mut self, graph: &Graph, node: usize, to: [usize; 2]) -> bool {
        let (tally, from) =
            (&mut self.tally, Side::BOTH.map(|side| usize::from(self.labels[side][node])));
        if Side::BOTH
            .iter()
            .any(|&side| from[side] != to[side] && tally.size[side][from[side]] <= 1.0)
        {
            return false;
        }
        for (roles, sign) in [(from, -1.0), (to, 1.0)] {
            let cell = tally.cell(Side::Sender, roles[0], roles[1]);
            tally.joint[cell] += sign;
        }
        for side in Side::BOTH.into_iter().filter(|&side| from[side] != to[side]) {
            for (role, sign) in [(from[side], -1.0), (to[side], 1.0)] {
                for (other, weight) in graph.side(side).edges(node) {
                    let cell =
                        tally.cell(side, role, usize::from(self.labels[side.opposite()][other]));
                    tally.mass[cell] = (tally.mass[cell] + sign * weight).max(0.0);
                }
                tally.strength[side][role] += sign * graph.side(side).strengths()[node];
                tally.size[side][role] += sign;
            }
            (self.labels[side][node], self.rest[side][node]) = (to[side] as Role, 0);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{moved, random_case};

    #[test]
    fn pairs_are_drawn_by_their_exact_odds_and_the_totals_follow() {
        let (graph, roles) = random_case(1);
        let (node, objective, mut state) =
            (12, Objective::Coupled, State::new(&graph, roles.clone()).unwrap());
        let sweep = |seed| Sweep {
            graph: &graph,
            objective,
            temperature: 1.0,
            resting: true,
            sharded: true,
            floors: None,
            seed,
        };
        let cost = |roles: &_| objective.cost(&Tally::new(&graph, roles).unwrap());
        let [senders, receivers] = roles.counts();
        let with_pair = |cell: usize| {
            moved(
                &moved(&roles, Side::Sender, node, cell / receivers),
                Side::Receiver,
                node,
                cell % receivers,
            )
        };
        let odds: Vec<f64> = (0..senders * receivers)
            .map(|cell| (cost(&roles) - cost(&with_pair(cell))).exp())
            .collect();
        let mut shares = vec![0.0; odds.len()];
        for seed in 0..5000 {
            let drawn = draw_pairs(
                &Frozen::new(&sweep(seed), &state.labels, &state.tally),
                node % BATCHES,
                node..node + 1,
                &mut [0],
            );
            shares[drawn
                .first()
                .map_or(roles.edge_type(node, node), |(_, [a, b])| a * receivers + b)] +=
                1.0 / 5000.0;
        }
        let total: f64 = odds.iter().sum();
        assert!(shares.iter().zip(odds).all(|(share, odds)| (share - odds / total).abs() < 0.025));

        assert!(sweep(0).run_joint(&mut state) > 0);
        assert_eq!(state.tally.clone(), Tally::new(&graph, &state.into_roles().unwrap()).unwrap());
    }
}
