//! One node's choice between its own roles and a few that walks propose.

use std::array::from_fn;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::{Role, Side};

use super::walks::{Ends, Turn, WALKS, Walks};
use crate::model::lanes::{LANES, Lanes, add, exp, highest, ln, max};
use crate::moves::{Rests, rest_for};
use crate::nested::code::{Candidates, Edges, Gains};
use crate::nested::counts::Totals;
use crate::state::Level;

/// The least chance with which a role is taken to be proposed.
const LEAST_CHANCE: f32 = 0.05;
/// A node sits out this many sweeps if no walk leads to another role.
const REST_UNRIVALLED: u8 = 3;
/// Colder sweeps let nodes rest no longer than at this temperature.
const COLDEST_REST: f32 = 0.5;
/// In nats.
const SETTLED_LEAD: f32 = 15.0;
const LEAD_PER_EDGE: f32 = 1.5;
/// A smaller gain may be rounding error.
const NOISE: f32 = 0.01;

/// How many more sweeps a node sits out: as a sender, as a receiver, and as both.
pub(super) type Rest = [u8; 3];
pub(super) const BOTH: usize = 2;

/// The roles and their totals: all that a visit reads.
pub(super) struct Board<'a> {
    pub level: &'a Level<'a>,
    pub labels: [Vec<Role>; 2],
    pub gains: Gains,
    pub walks: Walks,
    pub rests: Rests,
}

impl Board<'_> {
    #[inline(always)]
    pub fn may_leave(&self, side: Side, node: usize) -> bool {
        let roles = self.gains.roles(side);
        self.level.sides[side].has_edges(node)
            && roles[usize::from(self.labels[side][node])].own.size > 1.0
    }

    #[inline(always)]
    pub fn pair_of(&self, node: usize) -> [Role; 2] {
        [self.labels[0][node], self.labels[1][node]]
    }

    /// The visitor must have loaded this side of the node.
    #[inline(always)]
    pub fn shift(&mut self, visitor: &Visitor, side: Side, node: usize, to: Role) {
        let partner = self.level.has_twin(side, node).then(|| self.labels[side.opposite()][node]);
        self.gains.shift(&visitor.edges[side], partner, to);
        self.labels[side][node] = to;
    }
}

/// What a visit writes.
pub(super) struct Visitor {
    edges: [Edges; 2],
    pub rng: Xoshiro256PlusPlus,
}

impl Visitor {
    pub fn new(gains: &Gains, seed: u64) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { edges: Side::BOTH.map(|side| gains.edges(side)), rng }
    }

    #[inline(always)]
    pub fn load(&mut self, board: &Board<'_>, side: Side, node: usize) {
        self.load_roles(board, side, node);
        self.edges[side].fill_groups(&board.gains);
    }

    #[inline(always)]
    fn of_groups(&mut self, board: &Board<'_>, side: Side, candidates: &Candidates) -> Lanes {
        self.edges[side].fill_groups(&board.gains);
        board.gains.of_groups(&self.edges[side], candidates)
    }

    #[inline(always)]
    fn load_roles(&mut self, board: &Board<'_>, side: Side, node: usize) {
        let (nodes, others) = (&board.level.sides[side], &board.labels[side.opposite()]);
        let edges = nodes.span(node).map(|edge| {
            let weight = nodes.weights.map_or(1.0, |weights| weights[edge]);
            (
                others[nodes.indices[edge] as usize],
                weight,
                nodes.kinds.map_or(0, |kinds| kinds[edge]),
            )
        });
        let own = (Totals::of_node(board.level, side, node), Some(board.labels[side][node]));
        self.edges[side].fill_roles(own, edges);
    }

    /// The node's roles after a turn in which it had `pair`. `others` are the ends of its walks.
    #[inline(always)]
    pub fn take(
        &mut self,
        board: &Board<'_>,
        (node, turn): (usize, Turn),
        others: &Ends,
        mut pair: [Role; 2],
        rest: &mut Rest,
        temperature: f32,
    ) -> [Role; 2] {
        match turn {
            Turn::One(side) => {
                (pair[side], rest[side as usize]) = self.choose_one(
                    board,
                    (side, node),
                    others,
                    pair[side.opposite()],
                    temperature,
                );
            }
            Turn::Both => {
                let earned;
                (pair, earned) = self.choose_pair(board, node, others, temperature);
                rest[BOTH] = earned[BOTH];
                if board.rests == Rests::Shared {
                    *rest = from_fn(|at| rest[at].max(earned[at]));
                }
            }
        }
        pair
    }

    /// A role for one side, given the `partner` on the other; and how long the node may then rest.
    #[inline(always)]
    fn choose_one(
        &mut self,
        board: &Board<'_>,
        (side, node): (Side, usize),
        others: &Ends,
        partner: Role,
        temperature: f32,
    ) -> (Role, u8) {
        let mut proposed = Proposed::new(board.labels[side][node]);
        for &other in others {
            proposed.add(board.labels[side][other]);
        }
        if proposed.count == 1 {
            return (proposed.all[0], REST_UNRIVALLED);
        }
        self.load_roles(board, side, node);
        let (mut scores, chances) = board.gains.without_groups(&self.edges[side], &proposed.all);
        if board.level.has_twin(side, node) {
            let partner = [partner; LANES];
            let pairs = side.orient(&proposed.all, &partner);
            scores = add(scores, ln(board.gains.pair_odds(pairs, board.pair_of(node))));
        }
        if is_settled(scores, proposed.count, self.edges[side].totals.own.strength) {
            return (proposed.all[0], rest_for(f32::INFINITY));
        }
        scores = add(scores, self.of_groups(board, side, &proposed.all));
        let (lane, rest) = choose(scores, chances, proposed.count, temperature, self.rng.r#gen());
        (proposed.all[lane], rest)
    }

    /// Both roles of another node. Each side is scored as if the other stayed.
    #[inline(always)]
    fn choose_pair(
        &mut self,
        board: &Board<'_>,
        node: usize,
        others: &Ends,
        temperature: f32,
    ) -> ([Role; 2], Rest) {
        let own = board.pair_of(node);
        let mut proposed = Proposed::new(own);
        for (&other, side) in others.iter().zip(Side::BOTH.into_iter().cycle()) {
            if board.level.has_twin(side, other) {
                proposed.add(board.pair_of(other));
            } else {
                proposed.add(side.orient(board.labels[side][other], own[side.opposite()]));
            }
        }
        if proposed.count == 1 {
            return (own, [REST_UNRIVALLED; 3]);
        }
        let roles: [Candidates; 2] = Side::BOTH.map(|side| proposed.all.map(|pair| pair[side]));
        let pair_odds = board.gains.pair_odds([&roles[0], &roles[1]], own);
        let (mut scores, mut chances, mut rest) = (ln(pair_odds), [0.0; LANES], [0; 3]);
        for side in Side::BOTH {
            self.load_roles(board, side, node);
            let (of_side, affinity) = board.gains.without_groups(&self.edges[side], &roles[side]);
            let mut sizes = [0.0; LANES];
            let mut of_changes = of_side;
            for (lane, &role) in roles[side].iter().enumerate() {
                sizes[lane] = board.gains.roles(side)[usize::from(role)].own.size as f32;
                if lane > 0 && role == own[side] {
                    of_changes[lane] = f32::NEG_INFINITY;
                }
            }
            if is_settled(of_changes, proposed.count, self.edges[side].totals.own.strength) {
                rest[side as usize] = rest_for(f32::INFINITY);
            }
            scores = add(scores, of_side);
            chances = from_fn(|lane| {
                chances[lane] + 0.5 * affinity[lane] * pair_odds[lane] / sizes[lane]
            });
        }
        let strength = self.edges.iter().map(|edges| edges.totals.own.strength).sum();
        if is_settled(scores, proposed.count, strength) {
            rest[BOTH] = rest_for(f32::INFINITY);
            return (own, rest);
        }
        for side in Side::BOTH {
            scores = add(scores, self.of_groups(board, side, &roles[side]));
        }
        let (lane, of_pair) =
            choose(scores, chances, proposed.count, temperature, self.rng.r#gen());
        (proposed.all[lane], [0, 0, of_pair])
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

/// The scores of the proposals, with none for the node's own lane.
#[inline(always)]
fn rivals(scores: Lanes, count: usize) -> Lanes {
    from_fn(|lane| if (1..count).contains(&lane) { scores[lane] } else { f32::NEG_INFINITY })
}

/// Whether the node's own lane leads by more than the levels above could be expected to make up.
#[inline(always)]
fn is_settled(scores: Lanes, count: usize, strength: f64) -> bool {
    scores[0] - highest(rivals(scores, count)) > SETTLED_LEAD + LEAD_PER_EDGE * strength as f32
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
    let rivals = rivals(scores, count);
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
