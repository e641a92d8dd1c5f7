//! Passes over the nodes.
//!
//! A large graph's nodes come in a few interleaved batches. Each batch chooses in parallel against
//! the one copy of the totals, and its moves are then made one by one.

use multiversion::multiversion;
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Role, Side};

use super::visit::{Board, Visitor};
use super::walks::Walks;
use crate::nested::code::{Fitted, Gains};
use crate::state::Level;

/// Sweeps between two listings of the roles' edges.
const SWEEPS_PER_LISTING: usize = 4;
/// From this many edges, nodes come in batches.
const BATCHED_EDGES: usize = 500_000;
/// Few enough to be cheap, and enough that a role's nodes seldom move on stale totals together.
const BATCHES: usize = 8;
/// Of all batches together.
const NODES_PER_TASK: usize = 1024;

/// How many more sweeps a node sits out: as a sender, as a receiver, and as both.
type Rest = [u8; 3];
const BOTH: usize = 2;

/// A node and its new roles.
type Move = (usize, [Role; 2]);

#[derive(Clone, Copy)]
struct Pass {
    temperature: f32,
    is_for_pairs: bool,
}

/// Sweeps under one tree and one set of settings. No role is left empty.
pub(crate) struct Sweeper<'a> {
    board: Board<'a>,
    visitor: Visitor,
    rests: Vec<Rest>,
    sweeps: usize,
}

impl<'a> Sweeper<'a> {
    pub fn new(level: &'a Level<'a>, fitted: &Fitted, labels: [Vec<Role>; 2], seed: u64) -> Self {
        let gains = Gains::new(fitted);
        Self {
            visitor: Visitor::new(&gains, seed),
            board: Board { level, labels, gains, walks: Vec::new() },
            rests: vec![[0; 3]; level.node_count()],
            sweeps: 0,
        }
    }

    pub fn labels(&self) -> &[Vec<Role>; 2] {
        &self.board.labels
    }

    pub fn into_labels(self) -> [Vec<Role>; 2] {
        self.board.labels
    }

    /// At temperature 0, nodes take only gains. Every other sweep moves both roles of a node at
    /// once, since a tie holds each alone back. Returns how many nodes moved.
    pub fn sweep(&mut self, temperature: f32) -> usize {
        if self.sweeps.is_multiple_of(SWEEPS_PER_LISTING) {
            self.list_walks();
        }
        self.sweeps += 1;
        let pass = Pass { temperature, is_for_pairs: self.sweeps % 2 == 1 };
        if self.board.level.edge_count() < BATCHED_EDGES {
            return visit_in_turn(self, pass);
        }
        let mut moved = 0;
        for batch in 0..BATCHES {
            let moves = self.choose_in_parallel(batch, pass);
            make_moves(&mut self.board, &mut self.visitor, &moves);
            moved += moves.iter().map(Vec::len).sum::<usize>();
        }
        moved
    }

    fn list_walks(&mut self) {
        let Board { level, labels, gains, walks } = &mut self.board;
        walks.clear();
        walks.par_extend(Side::BOTH.into_par_iter().map(|side| {
            Walks::new(level, side, &labels[side.opposite()], gains.roles(side.opposite()).len())
        }));
    }

    fn choose_in_parallel(&mut self, batch: usize, pass: Pass) -> Vec<Vec<Move>> {
        let (board, seed) = (&self.board, self.visitor.rng.next_u64());
        let run_task = |visitor: &mut Visitor, (task, rests): (usize, &mut [Rest])| {
            visitor.rng = Xoshiro256PlusPlus::seed_from_u64(substream(seed, task as u64));
            let first = batch.min(rests.len());
            choose_moves(board, visitor, task * NODES_PER_TASK + first, &mut rests[first..], pass)
        };
        let tasks = self.rests.par_chunks_mut(NODES_PER_TASK).enumerate();
        tasks.map_init(|| Visitor::new(&board.gains, seed), run_task).collect()
    }
}

#[inline(always)]
fn is_awake(rest: &mut u8) -> bool {
    let was_awake = *rest == 0;
    *rest = rest.saturating_sub(1);
    was_awake
}

/// The roles that a node takes. The visitor has then loaded each side that changes.
#[inline(always)]
fn visit(
    board: &Board<'_>,
    visitor: &mut Visitor,
    node: usize,
    rest: &mut Rest,
    Pass { temperature, is_for_pairs }: Pass,
) -> [Role; 2] {
    let (mut pair, may_leave) =
        (board.pair_of(node), Side::BOTH.map(|side| board.may_leave(side, node)));
    if is_for_pairs && may_leave == [true; 2] {
        if is_awake(&mut rest[BOTH]) {
            (pair, rest[BOTH]) = visitor.choose_pair(board, node, temperature);
        }
        return pair;
    }
    for side in Side::BOTH {
        if may_leave[side] && is_awake(&mut rest[side as usize]) {
            (pair[side], rest[side as usize]) =
                visitor.choose_one(board, (side, node), pair[side.opposite()], temperature);
        }
    }
    pair
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn visit_in_turn(sweeper: &mut Sweeper<'_>, pass: Pass) -> usize {
    let (Sweeper { board, visitor, rests, .. }, mut moved) = (sweeper, 0);
    for (node, rest) in rests.iter_mut().enumerate() {
        let pair = visit(board, visitor, node, rest, pass);
        moved += usize::from(pair != board.pair_of(node));
        for side in Side::BOTH {
            if pair[side] != board.labels[side][node] {
                board.shift(visitor, side, node, pair[side]);
            }
        }
    }
    moved
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn choose_moves(
    board: &Board<'_>,
    visitor: &mut Visitor,
    first: usize,
    rests: &mut [Rest],
    pass: Pass,
) -> Vec<Move> {
    let mut moves = Vec::new();
    for (node, rest) in (first..).zip(rests).step_by(BATCHES) {
        let pair = visit(board, visitor, node, rest, pass);
        if pair != board.pair_of(node) {
            moves.push((node, pair));
        }
    }
    moves
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn make_moves(board: &mut Board<'_>, visitor: &mut Visitor, moves: &[Vec<Move>]) {
    for &(node, pair) in moves.iter().flatten() {
        for side in Side::BOTH {
            if pair[side] != board.labels[side][node] && board.may_leave(side, node) {
                visitor.load(board, side, node);
                board.shift(visitor, side, node, pair[side]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Graph;

    use super::*;
    use crate::nested::code::Code;
    use crate::nested::counts::{Blocks, Tree};

    #[test]
    fn batches_keep_the_totals_exact_and_no_role_empty() {
        const NODES: u64 = 20_000;
        let edge = |at: u64| {
            let [source, other] = [1, 2].map(|side| substream(side, at) % NODES);
            (source as u32, (other / 2 * 2 + source % 2) as u32, 1.0)
        };
        let edges = (0..BATCHED_EDGES as u64 * 11 / 10).map(edge);
        let graph = Graph::from_edges(NODES as usize, edges).unwrap();
        // Eight tiny roles, each within one batch, that every member would like to leave.
        let role = |node: u64| if node % 1000 < 8 { 2 + node % 1000 } else { node % 2 } as Role;
        let (level, labels) = (Level::of(&graph), Vec::from_iter((0..NODES).map(role)));
        let blocks = Blocks::new(&level, [&labels, &labels], [10, 10]);
        let fitted = Code::new(&level).fit(blocks, Tree::flat([10, 10]));
        let mut sweeper = Sweeper::new(&level, &fitted, [labels.clone(), labels], 0);
        assert!(sweeper.sweep(1.0) + sweeper.sweep(0.0) > 0);
        let recounted = Blocks::new(&level, [&sweeper.labels()[0], &sweeper.labels()[1]], [10, 10]);
        for side in Side::BOTH {
            assert_eq!(sweeper.board.gains.roles(side), recounted.roles[side]);
            assert!(recounted.roles[side].iter().all(|role| role.own.size >= 1.0));
        }
    }
}
