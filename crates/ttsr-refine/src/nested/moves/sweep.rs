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

use super::visit::{BOTH, Board, Rest, Visitor};
use super::walks::{Ends, Turn, Walks, fetch_edges};
use crate::nested::code::{Fitted, Gains};
use crate::search::Schedule;
use crate::state::Level;

/// Sweeps between two listings of the roles' edges.
const SWEEPS_PER_LISTING: usize = 4;
/// Few enough to be cheap, and enough that a role's nodes seldom move on stale totals together.
const BATCHES: usize = 8;
/// Of all batches together.
const NODES_PER_TASK: usize = 1024;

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
    is_batched: bool,
}

impl<'a> Sweeper<'a> {
    pub fn new(
        level: &'a Level<'a>,
        fitted: &Fitted,
        labels: [Vec<Role>; 2],
        schedule: &Schedule,
        seed: u64,
    ) -> Self {
        let gains = Gains::new(fitted);
        Self {
            visitor: Visitor::new(&gains, seed),
            board: Board { level, labels, gains, walks: Walks::default(), rests: schedule.rests },
            rests: vec![[0; 3]; level.node_count()],
            sweeps: 0,
            is_batched: schedule.is_batched,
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
        if !self.is_batched {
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
        let Board { level, labels, gains, walks, .. } = &mut self.board;
        // The old listing goes first, since each is as large as the graph.
        *walks = Walks::default();
        *walks = Walks::new(level, labels, Side::BOTH.map(|side| gains.roles(side).len()));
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

/// The turns that a node has in this pass. Counts its rests down.
#[inline(always)]
fn turns(board: &Board<'_>, node: usize, rest: &mut Rest, pass: Pass) -> [Option<Turn>; 2] {
    let may_leave = [board.may_leave(Side::Sender, node), board.may_leave(Side::Receiver, node)];
    if pass.is_for_pairs && may_leave == [true; 2] {
        return [is_awake(&mut rest[BOTH]).then_some(Turn::Both), None];
    }
    Side::BOTH.map(|side| {
        (may_leave[side] && is_awake(&mut rest[side as usize])).then_some(Turn::One(side))
    })
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn visit_in_turn(sweeper: &mut Sweeper<'_>, pass: Pass) -> usize {
    let (Sweeper { board, visitor, rests, .. }, mut moved) = (sweeper, 0);
    for (node, rest) in rests.iter_mut().enumerate() {
        let (graph, mut pair) = ((board.level, &board.labels), board.pair_of(node));
        for turn in turns(board, node, rest, pass).into_iter().flatten() {
            let mut ends = board.walks.set_out(graph, (node, turn), &mut visitor.rng);
            board.walks.come_back(graph, turn, &mut ends);
            pair = visitor.take(board, (node, turn), &ends, pair, rest, pass.temperature);
        }
        moved += usize::from(pair != board.pair_of(node));
        for side in Side::BOTH {
            if pair[side] != board.labels[side][node] {
                board.shift(visitor, side, node, pair[side]);
            }
        }
    }
    moved
}

/// All walks of the task are taken before any choice, so that their reads overlap.
#[multiversion(targets("x86_64+avx+avx2"))]
fn choose_moves(
    board: &Board<'_>,
    visitor: &mut Visitor,
    first: usize,
    rests: &mut [Rest],
    pass: Pass,
) -> Vec<Move> {
    let graph = (board.level, &board.labels);
    let mut visits: Vec<(usize, Turn, Ends)> =
        Vec::with_capacity(2 * rests.len().div_ceil(BATCHES));
    for (node, rest) in (first..).zip(&mut *rests).step_by(BATCHES) {
        for turn in turns(board, node, rest, pass).into_iter().flatten() {
            fetch_edges(board.level, node, turn);
            visits.push((node, turn, Ends::default()));
        }
    }
    for (node, turn, ends) in &mut visits {
        *ends = board.walks.set_out(graph, (*node, *turn), &mut visitor.rng);
    }
    for (_, turn, ends) in &mut visits {
        board.walks.come_back(graph, *turn, ends);
    }
    let mut moves = Vec::new();
    for of_node in visits.chunk_by(|one, other| one.0 == other.0) {
        let node = of_node[0].0;
        let (rest, mut pair) = (&mut rests[node - first], board.pair_of(node));
        for (_, turn, ends) in of_node {
            pair = visitor.take(board, (node, *turn), ends, pair, rest, pass.temperature);
        }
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
    use crate::search::{Depth, SearchParams};

    #[test]
    fn batches_keep_the_totals_exact_and_no_role_empty() {
        const NODES: u64 = 20_000;
        let edge = |at: u64| {
            let [source, other] = [1, 2].map(|side| substream(side, at) % NODES);
            (source as u32, (other / 2 * 2 + source % 2) as u32, 1.0)
        };
        let edges = (0..550_000).map(edge);
        let graph = Graph::from_edges(NODES as usize, edges).unwrap();
        // Eight tiny roles, each within one batch, that every member would like to leave.
        let role = |node: u64| if node % 1000 < 8 { 2 + node % 1000 } else { node % 2 } as Role;
        let (level, labels) = (Level::of(&graph), Vec::from_iter((0..NODES).map(role)));
        let blocks = Blocks::new(&level, [&labels, &labels], [10, 10]);
        let fitted = Code::new(&level).fit(blocks, Tree::flat([10, 10]));
        let schedule = Schedule::new(&level, &SearchParams::default(), Depth::Brisk);
        let mut sweeper = Sweeper::new(&level, &fitted, [labels.clone(), labels], &schedule, 0);
        assert!(sweeper.sweep(1.0) + sweeper.sweep(0.0) > 0);
        let recounted = Blocks::new(&level, [&sweeper.labels()[0], &sweeper.labels()[1]], [10, 10]);
        for side in Side::BOTH {
            assert_eq!(sweeper.board.gains.roles(side), recounted.roles[side]);
            assert!(recounted.roles[side].iter().all(|role| role.own.size >= 1.0));
        }
    }
}
