//! The one pass over the nodes that every model and every search uses.
//!
//! The nodes come in interleaved batches. Each batch draws in parallel against the same counts, and
//! its moves are then made one by one. So the result does not depend on the number of threads.

use multiversion::multiversion;
use rayon::prelude::*;
use ttsr_graph::fetch::{fetch, fetch_one};
use ttsr_graph::random::uniform;
use ttsr_graph::{Role, Side};

use super::confusion::{Confusion, Doubt};
use super::visit::{Assignment, Visitor};
use crate::counts::{Blocks, Labels, Sides};
use crate::model::{ByAspect, Description};

/// Enough that the nodes of a role seldom move on stale counts together. A graph with no more nodes
/// than this moves them strictly in turn.
const BATCHES: usize = 32;
/// Of all batches together, unless that would make more tasks than the most.
const NODES_PER_TASK: usize = 2048;
const MOST_TASKS: usize = 64;

/// Which nodes a sweep visits, of those that are not resting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Visits {
    All,
    /// A node with few edges costs nearly as much as any, and hardly changes the counts. So one with
    /// under half the mean is visited only by chance. That chance is fixed, so the posterior is kept.
    ByEdges,
}

#[derive(Clone, Copy)]
struct Pass {
    temperature: f32,
    seed: u64,
    /// A node's chance of a visit, for each of its edges.
    chance_per_edge: f32,
    notes_doubts: bool,
}

impl Pass {
    #[inline(always)]
    fn calls_on(self, sides: &Sides<'_>, node: usize) -> bool {
        let edges = sides[Side::Sender].span(node).len() + sides[Side::Receiver].span(node).len();
        uniform(!self.seed, node as u64) < self.chance_per_edge * edges as f32
    }
}

/// What the visits of one task gave.
#[derive(Default)]
struct Draws {
    moves: Vec<(usize, [Role; 2])>,
    doubts: Vec<Doubt>,
    entropy: f64,
}

/// Sweeps under one tree and one set of settings.
pub(crate) struct Sweeper<'a> {
    assignment: Assignment<'a>,
    /// How many more sweeps each node sits out, having been far from moving.
    rests: &'a mut [u8],
    /// One for each task.
    visitors: Vec<Visitor>,
    nodes_per_task: usize,
}

impl<'a> Sweeper<'a> {
    pub fn new(
        sides: &'a Sides<'a>,
        (labels, rests): (&'a mut Labels, &'a mut [u8]),
        description: &Description,
        trust: ByAspect,
    ) -> Self {
        let assignment = Assignment::new(sides, labels, description, trust);
        let tasks = rests.len().div_ceil(NODES_PER_TASK).min(MOST_TASKS);
        let nodes_per_task = rests.len().div_ceil(tasks).next_multiple_of(BATCHES);
        let visitors = (0..tasks).map(|_| Visitor::new(&assignment)).collect();
        Self { assignment, rests, visitors, nodes_per_task }
    }

    pub fn labels(&self) -> &Labels {
        self.assignment.labels
    }

    /// The share of the strength that the roles have gained or lost since they had these blocks, on the
    /// side where that is more.
    pub fn drift(&self, since: &Blocks) -> f64 {
        let of_side = |side: Side| {
            let roles = self.assignment.gains.roles(side).iter().zip(&since.roles[side]);
            let moved: f64 = roles.map(|(now, then)| (now.strength - then.strength).abs()).sum();
            moved / self.assignment.sides.total_weight
        };
        of_side(Side::Sender).max(of_side(Side::Receiver))
    }

    /// Draws each node's roles, and adds their doubts to any `confusion`. With one, it returns the
    /// entropy of the sweep: minus the log of the chance of all its draws.
    pub fn sweep(
        &mut self,
        (temperature, visits): (f32, Visits),
        seed: u64,
        mut confusion: Option<&mut Confusion>,
    ) -> f64 {
        let sides = self.assignment.sides;
        let chance_per_edge = match visits {
            Visits::All => 1.0,
            Visits::ByEdges => sides.node_count() as f32 / sides.edge_count() as f32,
        };
        let notes_doubts = confusion.is_some();
        let (pass, mut entropy) = (Pass { temperature, seed, chance_per_edge, notes_doubts }, 0.0);
        for batch in 0..BATCHES {
            for draws in self.draw_batch(batch, pass) {
                make_moves(&mut self.assignment, &mut self.visitors[0], &draws.moves);
                entropy += draws.entropy;
                if let Some(confusion) = &mut confusion {
                    draws.doubts.into_iter().for_each(|doubt| confusion.add(doubt));
                }
            }
        }
        entropy
    }

    fn draw_batch(&mut self, batch: usize, pass: Pass) -> Vec<Draws> {
        let (assignment, size) = (&self.assignment, self.nodes_per_task);
        let run_task = |(task, (rests, visitor)): (usize, (&mut [u8], &mut Visitor))| {
            let first = batch.min(rests.len());
            draw_roles(assignment, visitor, task * size + first, &mut rests[first..], pass)
        };
        let tasks = self.rests.par_chunks_mut(size).zip(&mut self.visitors);
        tasks.enumerate().map(run_task).collect()
    }
}

/// For the nodes of one batch from `first` on, to which `rests` belong.
#[multiversion(targets("x86_64+avx+avx2"))]
fn draw_roles(
    assignment: &Assignment<'_>,
    visitor: &mut Visitor,
    first: usize,
    rests: &mut [u8],
    pass: Pass,
) -> Draws {
    let (mut awake, mut draws) =
        (Vec::with_capacity(rests.len().div_ceil(BATCHES)), Draws::default());
    for (offset, rest) in rests.iter_mut().enumerate().step_by(BATCHES) {
        if *rest == 0 && pass.calls_on(assignment.sides, first + offset) {
            awake.push(first + offset);
            fetch_edges(assignment.sides, first + offset);
        }
        *rest = rest.saturating_sub(1);
    }
    for (turn, &node) in awake.iter().enumerate() {
        if let Some(&next) = awake.get(turn + 1) {
            fetch_neighbours(assignment, next);
        }
        let doubts = pass.notes_doubts.then_some(&mut draws.doubts);
        let draw = visitor.visit(
            assignment,
            node,
            (pass.temperature, uniform(pass.seed, node as u64)),
            doubts,
        );
        rests[node - first] = draw.rest;
        draws.entropy += f64::from(draw.surprise);
        if draw.roles != assignment.roles_of(node) {
            draws.moves.push((node, draw.roles));
        }
    }
    draws
}

#[inline(always)]
fn fetch_edges(sides: &Sides<'_>, node: usize) {
    for side in Side::BOTH {
        fetch_one(sides[side].indices, sides[side].span(node).start);
        fetch_one(sides[side].weights.unwrap_or_default(), sides[side].span(node).start);
        fetch_one(sides[side].strengths, node);
    }
}

#[inline(always)]
fn fetch_neighbours(assignment: &Assignment<'_>, node: usize) {
    for side in Side::BOTH {
        fetch(&assignment.labels[side.opposite()], assignment.sides[side].neighbours(node));
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn make_moves(
    assignment: &mut Assignment<'_>,
    visitor: &mut Visitor,
    moves: &[(usize, [Role; 2])],
) {
    for &(node, roles) in moves {
        let before = assignment.roles_of(node);
        let is_changed = [roles[0] != before[0], roles[1] != before[1]];
        // An earlier move of the batch may have left the node alone in its role.
        if Side::BOTH.iter().any(|&side| is_changed[side] && !assignment.may_leave(side, node)) {
            continue;
        }
        for side in Side::BOTH.into_iter().filter(|&side| is_changed[side]) {
            let partner = assignment
                .sides
                .is_two_sided(node)
                .then(|| assignment.labels[side.opposite()][node]);
            assignment.load(&mut visitor.movers[side], node);
            assignment.gains.shift(&mut visitor.movers[side], partner, roles[side]);
            assignment.labels[side][node] = roles[side];
        }
    }
}

#[cfg(test)]
mod tests;
