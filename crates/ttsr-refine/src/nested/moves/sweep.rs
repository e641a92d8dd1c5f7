//! Passes over the nodes, each choosing between its own role and a few that walks propose.

use std::array::from_fn;

use multiversion::multiversion;
use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::{Role, Side};

use super::walks::Walks;
use crate::model::lanes::{LANES, Lanes, add, exp, highest, ln, max};
use crate::moves::rest_for;
use crate::nested::code::{Candidates, Edges, Fitted, Gains};
use crate::nested::counts::Totals;
use crate::state::Level;

/// Walks for each visit to a node.
const WALKS: usize = 10;
/// Sweeps between two listings of the roles' edges.
const SWEEPS_PER_LISTING: usize = 4;
/// The least chance with which a role is taken to be proposed.
const LEAST_CHANCE: f32 = 0.05;
/// A node sits out this many sweeps if no walk leads to another role.
const REST_UNRIVALLED: u8 = 3;
/// Colder sweeps let nodes rest no longer than at this temperature.
const COLDEST_REST: f32 = 0.5;
/// A smaller gain may be rounding error.
const NOISE: f32 = 0.01;

/// The rests from moving both roles follow those of the two sides.
const BOTH: usize = 2;

/// Sweeps under one tree and one set of settings. No role is left empty.
pub(crate) struct Sweeper<'a> {
    level: &'a Level<'a>,
    pub labels: [Vec<Role>; 2],
    gains: Gains,
    edges: [Edges; 2],
    walks: Vec<Walks>,
    /// How many more sweeps each node sits out: as a sender, as a receiver, and as both.
    rest: [Vec<u8>; 3],
    sweeps: usize,
    rng: Xoshiro256PlusPlus,
}

impl<'a> Sweeper<'a> {
    pub fn new(level: &'a Level<'a>, fitted: &Fitted, labels: [Vec<Role>; 2], seed: u64) -> Self {
        let gains = Gains::new(fitted);
        Self {
            level,
            edges: Side::BOTH.map(|side| gains.edges(side)),
            gains,
            walks: Vec::new(),
            rest: from_fn(|_| vec![0; level.node_count()]),
            sweeps: 0,
            labels,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// At temperature 0, nodes take only gains. Every other sweep moves both roles of a node at
    /// once, since a tie holds each alone back.
    pub fn sweep(&mut self, temperature: f32) {
        if self.sweeps.is_multiple_of(SWEEPS_PER_LISTING) {
            self.walks.clear();
            for side in Side::BOTH {
                let other = side.opposite();
                self.walks.push(Walks::new(
                    self.level,
                    side,
                    &self.labels[other],
                    self.gains.roles(other).len(),
                ));
            }
        }
        self.sweeps += 1;
        visit_all(self, temperature);
    }

    #[inline(always)]
    fn may_leave(&self, side: Side, node: usize) -> bool {
        let roles = self.gains.roles(side);
        self.level.sides[side].has_edges(node)
            && roles[usize::from(self.labels[side][node])].own.size > 1.0
    }

    #[inline(always)]
    fn is_awake(&mut self, way: usize, node: usize) -> bool {
        let rest = self.rest[way][node];
        self.rest[way][node] = rest.saturating_sub(1);
        rest == 0
    }

    #[inline(always)]
    fn walk(&mut self, side: Side, node: usize) -> usize {
        let (nodes, others) = (&self.level.sides[side], &self.labels[side.opposite()]);
        self.walks[side as usize].draw(nodes, node, others, self.rng.next_u64())
    }

    #[inline(always)]
    fn load(&mut self, side: Side, node: usize) {
        let (nodes, others) = (&self.level.sides[side], &self.labels[side.opposite()]);
        let edges = nodes.span(node).map(|edge| {
            let weight = nodes.weights.map_or(1.0, |weights| weights[edge]);
            (
                others[nodes.indices[edge] as usize],
                weight,
                nodes.kinds.map_or(0, |kinds| kinds[edge]),
            )
        });
        let own = (Totals::of_node(self.level, side, node), Some(self.labels[side][node]));
        self.edges[side].fill(&self.gains, own, edges);
    }

    #[inline(always)]
    fn pair_of(&self, node: usize) -> [Role; 2] {
        [self.labels[0][node], self.labels[1][node]]
    }

    #[inline(always)]
    fn shift(&mut self, side: Side, node: usize, to: Role) {
        let partner = self.level.has_twin(side, node).then(|| self.labels[side.opposite()][node]);
        self.gains.shift(&self.edges[side], partner, to);
        self.labels[side][node] = to;
    }

    #[inline(always)]
    fn move_one(&mut self, side: Side, node: usize, temperature: f32) {
        let mut proposed = Proposed::new(self.labels[side][node]);
        for _ in 0..WALKS {
            let other = self.walk(side, node);
            proposed.add(self.labels[side][other]);
        }
        if proposed.count == 1 {
            self.rest[side as usize][node] = REST_UNRIVALLED;
            return;
        }
        self.load(side, node);
        let (mut scores, chances) = self.gains.scores(&self.edges[side], &proposed.all);
        if self.level.has_twin(side, node) {
            let partner = [self.labels[side.opposite()][node]; LANES];
            scores = add(
                scores,
                ln(self.gains.pair_odds(side.orient(&proposed.all, &partner), self.pair_of(node))),
            );
        }
        let (lane, rest) = choose(scores, chances, proposed.count, temperature, self.rng.r#gen());
        self.rest[side as usize][node] = rest;
        if lane > 0 {
            self.shift(side, node, proposed.all[lane]);
        }
    }

    /// Takes both roles of another node. Each side is scored as if the other stayed.
    #[inline(always)]
    fn move_pair(&mut self, node: usize, temperature: f32) {
        let own = self.pair_of(node);
        let mut proposed = Proposed::new(own);
        for walk in 0..WALKS {
            let side = Side::BOTH[walk % 2];
            let other = self.walk(side, node);
            if self.level.has_twin(side, other) {
                proposed.add(self.pair_of(other));
            } else {
                proposed.add(side.orient(self.labels[side][other], own[side.opposite()]));
            }
        }
        if proposed.count == 1 {
            self.rest[BOTH][node] = REST_UNRIVALLED;
            return;
        }
        let roles: [Candidates; 2] = Side::BOTH.map(|side| proposed.all.map(|pair| pair[side]));
        let pair_odds = self.gains.pair_odds([&roles[0], &roles[1]], own);
        let (mut scores, mut chances) = (ln(pair_odds), [0.0; LANES]);
        for side in Side::BOTH {
            self.load(side, node);
            let (of_side, affinity) = self.gains.scores(&self.edges[side], &roles[side]);
            let sizes =
                roles[side].map(|role| self.gains.roles(side)[usize::from(role)].own.size as f32);
            scores = add(scores, of_side);
            chances = from_fn(|lane| {
                chances[lane] + 0.5 * affinity[lane] * pair_odds[lane] / sizes[lane]
            });
        }
        let (lane, rest) = choose(scores, chances, proposed.count, temperature, self.rng.r#gen());
        self.rest[BOTH][node] = rest;
        for side in Side::BOTH.into_iter().filter(|&side| roles[side][lane] != own[side]) {
            self.shift(side, node, roles[side][lane]);
        }
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn visit_all(sweeper: &mut Sweeper<'_>, temperature: f32) {
    let is_for_pairs = sweeper.sweeps % 2 == 1;
    for node in 0..sweeper.level.node_count() {
        let may_leave = Side::BOTH.map(|side| sweeper.may_leave(side, node));
        if is_for_pairs && may_leave == [true; 2] {
            if sweeper.is_awake(BOTH, node) {
                sweeper.move_pair(node, temperature);
            }
            continue;
        }
        for side in Side::BOTH {
            if may_leave[side] && sweeper.is_awake(side as usize, node) {
                sweeper.move_one(side, node, temperature);
            }
        }
    }
}

/// What the node has now, and then as many different proposals as there are lanes for.
struct Proposed<T> {
    all: [T; LANES],
    count: usize,
}

impl<T: Copy + PartialEq> Proposed<T> {
    #[inline(always)]
    fn new(own: T) -> Self {
        Self { all: [own; LANES], count: 1 }
    }

    #[inline(always)]
    fn add(&mut self, proposal: T) {
        let is_known =
            self.all.iter().fold(false, |is_known, &known| is_known | (known == proposal));
        if self.count < LANES {
            self.all[self.count] = if is_known { self.all[0] } else { proposal };
            self.count += usize::from(!is_known);
        }
    }
}

/// One of the first `count` lanes, and how long the node may then rest. `chances` are those with
/// which one walk proposes each lane. A lane that is seldom proposed must be taken the more often.
#[inline(always)]
fn choose(
    scores: Lanes,
    chances: Lanes,
    count: usize,
    temperature: f32,
    uniform: f32,
) -> (usize, u8) {
    let rivals: Lanes =
        from_fn(|lane| if (1..count).contains(&lane) { scores[lane] } else { f32::NEG_INFINITY });
    let (own, rival) = (scores[0], highest(rivals));
    let rest = rest_for((own - rival) / max(temperature, COLDEST_REST));
    if temperature == 0.0 {
        let best = rivals.iter().position(|&score| score == rival);
        return (best.filter(|_| rival - own > NOISE).unwrap_or(0), rest);
    }
    let missed = exp(chances.map(|chance| -(WALKS as f32) * chance));
    let odds = exp(scores.map(|score| (score - max(own, rival)) / temperature));
    let mut ends: Lanes = from_fn(|lane| odds[lane] / max(1.0 - missed[lane], LEAST_CHANCE));
    for lane in 1..LANES {
        ends[lane] += ends[lane - 1];
    }
    let goal = uniform * ends[count - 1];
    let lane = ends.iter().filter(|&&end| end <= goal).count();
    (if lane < count { lane } else { 0 }, rest)
}
