//! Finds small, dense groups by label propagation: each node takes the label that most of its
//! neighbours have, beyond chance. It sees thousands of groups at once, and one among millions of nodes.

use rayon::prelude::*;
use ttsr_graph::Side;
use ttsr_graph::fetch::fetch;
use ttsr_graph::parallel::substream;
use ttsr_graph::random::uniform;
use ttsr_graph::{Cancelled, Observer};

use crate::counts::Sides;

/// It ends once a round changes less than this share of the labels.
const SETTLED: f64 = 0.05;
/// A node asks only so many of its neighbours on each side.
const MOST_VOTERS: usize = 32;
/// A label needs this many times the votes that chance gives it, so that none swallows the others.
const RESOLUTION: f32 = 5.0;
/// Equal labels are told apart by a random part of this many votes.
const JITTER: f32 = 0.5;
/// A node that fewer neighbours agree with has its label by chance.
const FEWEST_VOTES: usize = 2;
/// Nodes that move at once could swap their labels for ever, so they take turns in batches.
const BATCHES: usize = 8;
const NODES_PER_TASK: usize = 1024;

/// Whose labels a node takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Neighbours {
    /// Those of its neighbours in either direction, for groups that keep to themselves.
    Undirected,
    /// As a sender those of its targets, and as a receiver those of its sources. A label then marks
    /// some senders and the receivers that they favour, whether or not those are the same nodes.
    EachSide,
}

/// For each side and node, its group if it has one. Groups have the number of some node.
pub struct DenseGroups(pub(super) [Vec<Option<u32>>; 2]);

pub(crate) fn propagate(
    sides: &Sides<'_>,
    neighbours: Neighbours,
    (rounds, seed): (usize, u64),
    observer: &dyn Observer,
) -> Result<DenseGroups, Cancelled> {
    let asked: &[&[Side]] = match neighbours {
        Neighbours::Undirected => &[&Side::BOTH],
        Neighbours::EachSide => &[&[Side::Sender], &[Side::Receiver]],
    };
    let mut polls: Vec<Poll> = asked.iter().map(|asked| Poll::new(sides, asked)).collect();
    for round in 0..rounds {
        observer.proceed()?;
        let mut changes = 0;
        for turn in 0..polls.len() {
            let seed = substream(seed, (2 * round + turn) as u64);
            for batch in 0..BATCHES {
                let winners = polls[turn].winners(batch, &polls[polls.len() - 1 - turn], seed);
                changes += polls[turn].relabel(batch, winners);
            }
        }
        if (changes as f64) < SETTLED * (polls.len() * sides.node_count()) as f64 {
            break;
        }
    }
    Ok(DenseGroups(Side::BOTH.map(|side| polls[side as usize % polls.len()].groups())))
}

/// The labels that nodes have for their edges on some sides.
struct Poll<'a> {
    sides: &'a Sides<'a>,
    asked: &'a [Side],
    labels: Vec<u32>,
    is_backed: Vec<bool>,
    /// The edges of each label's nodes.
    edges: Vec<u32>,
}

/// A label, and the votes for it.
type Winner = (u32, usize);

impl<'a> Poll<'a> {
    fn new(sides: &'a Sides<'a>, asked: &'a [Side]) -> Self {
        let count = sides.node_count();
        let (labels, is_backed) = ((0..count as u32).collect(), vec![false; count]);
        let mut poll = Self { sides, asked, labels, is_backed, edges: Vec::new() };
        poll.edges = (0..count).map(|node| poll.degree(node)).collect();
        poll
    }

    fn degree(&self, node: usize) -> u32 {
        self.asked.iter().map(|&side| self.sides[side].span(node).len() as u32).sum()
    }

    fn winners(&self, batch: usize, voters: &Self, seed: u64) -> Vec<Option<Winner>> {
        let nodes = (batch..self.labels.len()).into_par_iter().step_by(BATCHES);
        let winner = |ballots: &mut Vec<u64>, node: usize| {
            self.fetch_labels(node + BATCHES, voters);
            self.collect_ballots(node, voters, ballots);
            voters.count(ballots, substream(seed, node as u64))
        };
        nodes.with_min_len(NODES_PER_TASK).map_init(Vec::new, winner).collect()
    }

    fn fetch_labels(&self, node: usize, voters: &Self) {
        for &side in self.asked.iter().filter(|_| node < self.labels.len()) {
            let ends = self.sides[side].neighbours(node);
            if ends.len() <= MOST_VOTERS {
                fetch(&voters.labels, ends);
            }
        }
    }

    /// A ballot has a label above its voter's number. A neighbour in both directions votes once.
    fn collect_ballots(&self, node: usize, voters: &Self, ballots: &mut Vec<u64>) {
        ballots.clear();
        for &side in self.asked {
            let ends = self.sides[side].neighbours(node);
            let ends = ends.iter().step_by(ends.len().div_ceil(MOST_VOTERS).max(1));
            ballots.extend(
                ends.map(|&end| u64::from(voters.labels[end as usize]) << 32 | u64::from(end)),
            );
        }
        ballots.sort_unstable();
        ballots.dedup();
    }

    fn count(&self, ballots: &[u64], seed: u64) -> Option<Winner> {
        let all_edges = (self.asked.len() * self.sides.edge_count()) as f32;
        let per_edge = RESOLUTION * ballots.len() as f32 / all_edges;
        let (mut best, mut winner) = (f32::NEG_INFINITY, None);
        for same in ballots.chunk_by(|a, b| a >> 32 == b >> 32) {
            let label = same[0] >> 32;
            let votes = same.len() as f32 + JITTER * uniform(seed, label);
            // Most labels have lost before their edges are looked up, which is a wait for memory.
            if votes > best {
                let score = votes - per_edge * self.edges[label as usize] as f32;
                if score > best {
                    (best, winner) = (score, Some((label as u32, same.len())));
                }
            }
        }
        winner
    }

    /// Returns the number of changes.
    fn relabel(&mut self, batch: usize, winners: Vec<Option<Winner>>) -> usize {
        let mut changes = 0;
        for (node, winner) in (batch..).step_by(BATCHES).zip(winners) {
            let Some((label, votes)) = winner else { continue };
            let (before, degree) = (self.labels[node], self.degree(node));
            self.edges[before as usize] -= degree;
            self.edges[label as usize] += degree;
            (self.labels[node], self.is_backed[node]) = (label, votes >= FEWEST_VOTES);
            changes += usize::from(label != before);
        }
        changes
    }

    fn groups(&self) -> Vec<Option<u32>> {
        self.labels
            .iter()
            .zip(&self.is_backed)
            .map(|(&label, is_backed)| is_backed.then_some(label))
            .collect()
    }
}
