//! Draws every node's path once. A node is offered a few states, so the cost does not grow with the roles.

use std::array::from_fn;

use multiversion::multiversion;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Presences, Role, Side};

use super::drift::{Drift, RolePair, runs, state};
use super::path::MarkovChain;
use super::steady::Holders;
use super::tables::Tables;
use crate::counts::{Sides, Totals};
use crate::math::lanes::{LANES, Lanes, add, exp, highest, max};
use crate::model::Mover;

/// Nodes of one batch move at once, each seeing the others as they were.
const BATCHES: usize = 4;
const NODES_PER_TASK: usize = 32;
/// Tries at finding a state to offer, beyond one for each presence, and their limit.
const TRIES: [usize; 2] = [3, 12];
/// The share of those that change one role alone.
const ONE_ROLE_ALONE: f64 = 0.3;

pub(super) struct Sweep<'a> {
    pub sides: &'a Sides<'a>,
    pub presences: &'a Presences,
    pub tables: &'a Tables,
    pub drift: &'a Drift,
    pub seed: u64,
}

struct Scratch {
    movers: [Mover; 2],
    states: Vec<RolePair>,
    scores: Vec<Lanes>,
    chain: MarkovChain,
    path: Vec<usize>,
}

impl Sweep<'_> {
    /// With `holders`, no role loses the last node that keeps it throughout.
    pub fn run(&self, labels: &mut [Vec<Role>; 2], mut holders: Option<Holders<'_>>) {
        let scratch = || Scratch {
            movers: Side::BOTH.map(|side| self.tables.carried_gains.mover(side)),
            states: Vec::new(),
            scores: Vec::new(),
            chain: MarkovChain::default(),
            path: Vec::new(),
        };
        for batch in 0..BATCHES {
            let nodes = (batch..self.presences.node_count()).into_par_iter().step_by(BATCHES);
            let paths: Vec<(usize, Vec<RolePair>)> = nodes
                .with_min_len(NODES_PER_TASK)
                .map_init(scratch, |scratch, node| {
                    Some((node, draw_node(self, labels, node, scratch)?))
                })
                .flatten_iter()
                .collect();
            for (node, path) in paths {
                if holders.as_mut().is_none_or(|holders| holders.try_change(node, &path)) {
                    for (presence, [sender, receiver]) in self.presences.of_node(node).zip(path) {
                        (labels[0][presence], labels[1][presence]) = (sender, receiver);
                    }
                }
            }
        }
    }

    /// Its own states, the common ones, and those of presences that deal with the same nodes.
    fn offer(
        &self,
        labels: &[Vec<Role>; 2],
        node: usize,
        rng: &mut impl Rng,
        states: &mut Vec<RolePair>,
    ) {
        let push = |states: &mut Vec<RolePair>, state: RolePair| {
            states.extend((!states.contains(&state)).then_some(state))
        };
        states.clear();
        runs(self.presences, labels, node)
            .chain(self.drift.common.iter().copied())
            .for_each(|state| push(states, state));
        let (own, room) =
            (self.presences.of_node(node), (states.len() + 2).next_multiple_of(LANES));
        for _ in 0..(TRIES[0] + own.len()).min(TRIES[1]) {
            let presence = rng.gen_range(own.clone());
            let (side, sibling) = self.sibling(presence, rng);
            let mut offered = state(labels, sibling);
            if rng.gen_bool(ONE_ROLE_ALONE) {
                offered[side.opposite()] = labels[side.opposite()][presence];
            }
            push(states, offered);
            if states.len() == room {
                break;
            }
        }
    }

    /// A presence that, in any slice, has a neighbour of this one on the same side.
    fn sibling(&self, presence: usize, rng: &mut impl Rng) -> (Side, usize) {
        let [out, into] = Side::BOTH.map(|side| self.sides[side].neighbours(presence));
        let edge = rng.gen_range(0..out.len() + into.len());
        let (side, end) = out
            .get(edge)
            .map_or_else(|| (Side::Receiver, into[edge - out.len()]), |&end| (Side::Sender, end));
        let far = &self.sides[side.opposite()];
        let at_any_time = self.presences.of_node(self.presences.node(end as usize));
        let edge = rng.gen_range(far.offsets[at_any_time.start]..far.offsets[at_any_time.end]);
        (side, far.indices[edge] as usize)
    }

    fn set_priors(
        &self,
        labels: &[Vec<Role>; 2],
        node: usize,
        states: &[RolePair],
        chain: &mut MarkovChain,
    ) {
        let MarkovChain { first, freedom, moves, forgetting, .. } = chain;
        let own = |state: RolePair| {
            runs(self.presences, labels, node).filter(|&own| own == state).count()
        };
        [&mut *first, freedom, moves, forgetting].into_iter().for_each(Vec::clear);
        first.extend(states.iter().map(|&state| self.drift.share(state, own(state) as f64)));
        for &from in states {
            let (free, leaving) = (self.drift.freedom(from), self.drift.leaving(from));
            freedom.push(free);
            moves.extend(
                states
                    .iter()
                    .zip(&*first)
                    .map(|(&to, share)| free * (leaving(to) * share).min(1.0)),
            );
        }
        let slice = |presence: usize| self.presences.slice(presence);
        forgetting.extend(
            self.presences
                .of_node(node)
                .skip(1)
                .map(|at| self.drift.forgetting(slice(at - 1), slice(at))),
        );
    }
}

/// The roles of each of the node's presences, unless all stay as they are.
#[multiversion(targets("x86_64+avx+avx2"))]
fn draw_node(
    sweep: &Sweep<'_>,
    labels: &[Vec<Role>; 2],
    node: usize,
    scratch: &mut Scratch,
) -> Option<Vec<RolePair>> {
    let Scratch { movers, states, scores, chain, path } = scratch;
    let (own, mut rng) = (
        sweep.presences.of_node(node),
        Xoshiro256PlusPlus::seed_from_u64(substream(sweep.seed, node as u64)),
    );
    sweep.offer(labels, node, &mut rng, states);
    sweep.set_priors(labels, node, states, chain);
    chain.odds.clear();
    for presence in own.clone() {
        scores.clear();
        scores.resize(states.len().div_ceil(LANES), [0.0; LANES]);
        for side in Side::BOTH {
            let edges = sweep.sides[side].edges(presence, &labels[side.opposite()]);
            movers[side].load(
                Totals::of_node(sweep.sides, side, presence),
                Some(labels[side][presence]),
                edges,
            );
            for (sum, states) in scores.iter_mut().zip(states.chunks(LANES)) {
                let roles = from_fn(|lane| states[lane.min(states.len() - 1)][side]);
                *sum = add(
                    *sum,
                    sweep.tables.scores(sweep.presences.slice(presence), &movers[side], &roles),
                );
            }
        }
        let mut top = f32::NEG_INFINITY;
        for &lanes in scores.iter() {
            top = max(top, highest(lanes));
        }
        for (lanes, states) in scores.iter().zip(states.chunks(LANES)) {
            let odds = exp(from_fn(|lane| lanes[lane] - top));
            chain.odds.extend(odds[..states.len()].iter().map(|&odds| f64::from(odds)));
        }
    }
    chain.draw(&mut rng, path);
    let drawn = || path.iter().map(|&at| states[at]);
    (!drawn().eq(own.map(|presence| state(labels, presence)))).then(|| drawn().collect())
}
