//! A sweep that draws both roles of a node at once, for models that tie them.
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
use ttsr_graph::{Role, Side};

use super::sweep::{REACH, Sweep, rest_for};
use crate::model::lanes::{Lanes, exp, highest, max};
use crate::model::{MoveGains, PairOdds};
use crate::state::{BlockCounts, Histogram, Level, Mover, State};

/// Few enough to be cheap, and enough that neighbours seldom move on stale totals together.
const BATCHES: usize = 6;
/// From this many nodes, runs of `2^RUN_BITS` nodes share a batch, and so the cache.
const MANY_NODES: usize = 1 << 16;
const RUN_BITS: u32 = 6;
/// A chance of moving below this is lost in rounding.
const LEAST_CHANCE: f32 = 1e-6;

/// Draws a pair of roles for each node with edges on both sides, and returns the number of moves.
/// The temperature must not be far below 1/2, or the odds overflow.
pub(crate) fn sweep_pairs(sweep: &Sweep<'_>, state: &mut State) -> usize {
    let ranges = task_ranges(&sweep.level.sides[Side::Sender].offsets[..=sweep.level.twins]);
    let mut moves = 0;
    for batch in 0..BATCHES {
        let frozen = Frozen::new(sweep, &state.labels, &state.counts);
        let mut histograms = frozen.gains.each_ref().map(MoveGains::histogram);
        let rests = split_lengths(&mut state.joint_rest, ranges.iter().map(Range::len));
        let drawn: Vec<_> = (&ranges, rests)
            .into_par_iter()
            .map(|(nodes, rest)| draw_pairs(&frozen, batch, nodes.clone(), rest))
            .collect();
        for (node, pair) in drawn.into_iter().flatten() {
            moves += usize::from(move_both(sweep.level, state, node, pair, &mut histograms));
        }
    }
    moves
}

/// What a batch draws against.
struct Frozen<'a> {
    sweep: &'a Sweep<'a>,
    labels: &'a [Vec<Role>; 2],
    gains: [MoveGains; 2],
    pairs: PairOdds<'a>,
}

impl<'a> Frozen<'a> {
    fn new(sweep: &'a Sweep<'a>, labels: &'a [Vec<Role>; 2], counts: &BlockCounts) -> Self {
        let gains = |side| MoveGains::without_pairings(sweep.model, counts.clone(), side);
        let pairs = PairOdds::new(sweep.model, counts, sweep.temperature);
        Self { sweep, labels, gains: Side::BOTH.map(gains), pairs }
    }

    /// Writes the odds of each role of a side, whatever the node's other role.
    #[inline(always)]
    fn side_odds(&self, side: Side, node: usize, histogram: &mut Histogram, odds: &mut [Lanes]) {
        let (temperature, role) = (self.sweep.temperature, self.labels[side][node]);
        let other_labels = &self.labels[side.opposite()];
        let mover = Mover::new(self.sweep.level, side, node, role, other_labels, histogram);
        self.gains[side].score(&mover, REACH * temperature + self.pairs.highest_gain(), odds);
        let top = odds.iter().copied().map(highest).fold(f32::NEG_INFINITY, max);
        for group in odds {
            *group = exp(group.map(|score| (score - top) / temperature));
        }
    }
}

/// One node's odds of every pair of roles.
struct NodeOdds<'a> {
    senders: &'a [f32],
    receivers: &'a [f32],
    pairs: &'a PairOdds<'a>,
    own: [usize; 2],
    /// The odds of its own pair, in which it does not count as its own companion.
    own_pair: f32,
}

impl NodeOdds<'_> {
    /// What the tie to a sender role adds to the odds of receiver roles.
    #[inline(always)]
    fn added(&self, sender: usize) -> impl Iterator<Item = (usize, f32)> {
        self.pairs.companions(sender).iter().map(move |&(receiver, extra)| {
            let extra = if [sender, receiver] == self.own { self.own_pair - 1.0 } else { extra };
            (receiver, self.receivers[receiver] * extra)
        })
    }

    /// A sender role, and the chance that the node has any pair but its own.
    #[inline(always)]
    fn draw_sender(&self, scratch: &mut Vec<f32>, uniform: f32) -> Option<(usize, f32)> {
        let any_receiver: f32 = self.receivers.iter().sum();
        scratch.clear();
        scratch.extend_from_slice(self.senders);
        for (sender, odds) in scratch.iter_mut().enumerate().filter(|entry| *entry.1 > 0.0) {
            *odds *= any_receiver + self.added(sender).map(|added| added.1).sum::<f32>();
        }
        let (sender, total) = pick(scratch, uniform)?;
        let staying = self.senders[self.own[0]] * self.receivers[self.own[1]] * self.own_pair;
        Some((sender, 1.0 - staying / total))
    }

    #[inline(always)]
    fn draw_receiver(&self, sender: usize, scratch: &mut Vec<f32>, uniform: f32) -> Option<usize> {
        scratch.clear();
        scratch.extend_from_slice(self.receivers);
        self.added(sender).for_each(|(receiver, added)| scratch[receiver] += added);
        pick(scratch, uniform).map(|drawn| drawn.0)
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn draw_pairs(
    frozen: &Frozen<'_>,
    batch: usize,
    nodes: Range<usize>,
    rest: &mut [u8],
) -> Vec<(usize, [usize; 2])> {
    let Frozen { sweep, labels, gains, pairs } = frozen;
    let stream = (nodes.start * BATCHES + batch) as u64;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(substream(sweep.seed, stream));
    let mut histograms = gains.each_ref().map(MoveGains::histogram);
    let mut odds = gains.each_ref().map(MoveGains::scores);
    let (mut scratch, mut moves) = (Vec::new(), Vec::new());
    let run_bits = if sweep.level.twins >= MANY_NODES { RUN_BITS } else { 0 };
    for (node, rest) in nodes.zip(rest).filter(|node| (node.0 >> run_bits) % BATCHES == batch) {
        if *rest > 0 || !can_move_both(sweep.level, node) {
            *rest = rest.saturating_sub(1);
            continue;
        }
        for side in Side::BOTH {
            sweep.level.sides[side].fetch_ahead(node, &labels[side.opposite()]);
            frozen.side_odds(side, node, &mut histograms[side], &mut odds[side]);
        }
        let own = Side::BOTH.map(|side| usize::from(labels[side][node]));
        let own_pair = pairs.among(gains[0].counts().pairing(Side::Sender, own[0], own[1]) - 1.0);
        let [senders, receivers] = odds.each_ref().map(|odds| odds.as_flattened());
        let odds = NodeOdds { senders, receivers, pairs, own, own_pair };
        let Some((sender, elsewhere)) = odds.draw_sender(&mut scratch, rng.r#gen()) else {
            continue;
        };
        match odds.draw_receiver(sender, &mut scratch, rng.r#gen()) {
            Some(receiver) if [sender, receiver] != own => moves.push((node, [sender, receiver])),
            _ if elsewhere < LEAST_CHANCE => *rest = rest_for(f32::INFINITY),
            _ => *rest = rest_for(-elsewhere.ln()),
        }
    }
    moves
}

/// The odds of pairs are those of a single node.
#[inline(always)]
fn can_move_both(level: &Level<'_>, node: usize) -> bool {
    level.sides.iter().all(|nodes| nodes.has_edges(node) && nodes.size(node) == 1)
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

/// Gives a node another pair of roles, unless that would empty a role.
fn move_both(
    level: &Level<'_>,
    state: &mut State,
    node: usize,
    to: [usize; 2],
    histograms: &mut [Histogram; 2],
) -> bool {
    let from = Side::BOTH.map(|side| usize::from(state.labels[side][node]));
    let changed = || Side::BOTH.into_iter().filter(|&side| from[side] != to[side]);
    if changed().any(|side| state.counts.roles(side)[from[side]].size <= 1.0) {
        return false;
    }
    for side in changed() {
        let (role, other_labels) = (state.labels[side][node], &state.labels[side.opposite()]);
        let mover = Mover::new(level, side, node, role, other_labels, &mut histograms[side]);
        state.counts.shift(side, &mover, to[side]);
        state.labels[side][node] = to[side] as Role;
        state.rest[side][node] = 0;
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Objective;
    use crate::testing::{moved, random_case};

    #[test]
    fn pairs_are_drawn_by_their_exact_odds_and_the_totals_follow() {
        [Objective::Coupled, Objective::Nested].into_iter().for_each(check_draws);
    }

    fn check_draws(objective: Objective) {
        let ((graph, roles), node) = (random_case(1), 12);
        let level = Level::of(&graph);
        let mut state = State::of_roles(&level, &roles);
        let model = objective.model(&level).tuned(&state.counts);
        let sweep = |seed| Sweep::new(&level, &model, 1.0, seed);
        let cost = |roles: &ttsr_graph::Roles| {
            model.cost_as_tuned(&State::of_roles(&level, roles).counts, roles.counts())
        };
        let [senders, receivers] = roles.counts();
        let with_pair = |cell: usize| {
            let sent = moved(&roles, Side::Sender, node, cell / receivers);
            moved(&sent, Side::Receiver, node, cell % receivers)
        };
        let odds: Vec<f64> = (0..senders * receivers)
            .map(|cell| (cost(&roles) - cost(&with_pair(cell))).exp())
            .collect();
        let mut shares = vec![0.0; odds.len()];
        for seed in 0..5000 {
            let sweep = sweep(seed);
            let frozen = Frozen::new(&sweep, &state.labels, &state.counts);
            let drawn = draw_pairs(&frozen, node % BATCHES, node..node + 1, &mut [0]);
            let cell = drawn.first().map(|(_, [a, b])| a * receivers + b);
            shares[cell.unwrap_or(roles.edge_type(node, node))] += 1.0 / 5000.0;
        }
        let total: f64 = odds.iter().sum();
        assert!(shares.iter().zip(odds).all(|(share, odds)| (share - odds / total).abs() < 0.025));

        assert!(sweep_pairs(&sweep(0), &mut state) > 0);
        assert_eq!(state.counts, State::new(&level, state.labels.clone(), state.shape()).counts);
    }
}
