//! What a run of samples says: the likeliest roles, each node's chances, and unseen pairs.

use std::sync::Arc;

use ttsr_graph::kinds::{KindRates, MAX_KINDS};
use ttsr_graph::{MAX_ROLES, Role, Roles, Side};

use crate::model::BlockRates;

/// A role with less of a chance is not kept.
const LEAST_CHANCE: f32 = 0.02;

/// For each node of a side, the roles that it may have, with their chances.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chances {
    ends: Vec<usize>,
    entries: Vec<(Role, f32)>,
}

impl Chances {
    /// Adds the next node, from its chance of each role.
    pub fn push(&mut self, chances: impl Iterator<Item = (Role, f32)>) {
        self.entries.extend(chances.filter(|entry| entry.1 >= LEAST_CHANCE));
        self.ends.push(self.entries.len());
    }

    pub fn append(&mut self, later: Self) {
        self.ends.extend(later.ends.iter().map(|end| end + self.entries.len()));
        self.entries.extend(later.entries);
    }

    fn of(&self, node: usize) -> &[(Role, f32)] {
        &self.entries[node.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[node]]
    }
}

/// The result of [`Sampler::sample`](crate::Sampler::sample).
#[derive(Clone, Debug)]
pub struct Ensemble {
    /// Each node's most frequent role.
    pub roles: Roles,
    /// How much better than strengths alone a sample accounts for the edges and their kinds, in nats.
    pub information: f64,
    chances: [Chances; 2],
    rates: Arc<dyn BlockRates>,
}

impl Ensemble {
    pub(crate) fn new(
        roles: Roles,
        information: f64,
        chances: [Chances; 2],
        rates: Arc<dyn BlockRates>,
    ) -> Self {
        Self { roles, information, chances, rates }
    }

    /// How often a node had a role.
    pub fn chance(&self, side: Side, node: usize, role: Role) -> f32 {
        let entry = self.chances[side].of(node).iter().find(|entry| entry.0 == role);
        entry.map_or(0.0, |entry| entry.1.min(1.0))
    }

    /// For each kind, how much likelier an edge is than strengths alone make it.
    pub fn rates(&self, source: usize, target: usize) -> KindRates {
        let mut rates = [1.0; MAX_KINDS];
        for &(sender, of_sender) in self.chances[Side::Sender].of(source) {
            for &(receiver, of_receiver) in self.chances[Side::Receiver].of(target) {
                let of_block = self.rates.of(sender.into(), receiver.into());
                for (rate, of_block) in rates.iter_mut().zip(of_block) {
                    *rate += of_sender * of_receiver * (of_block - 1.0);
                }
            }
        }
        rates
    }
}

/// A role that no node with edges is left with gets back its members of `proposed`.
pub fn restore_lost_roles(strengths: &[f64], proposed: &[Role], labels: &mut [Role]) {
    let active: Vec<usize> = (0..labels.len()).filter(|&node| strengths[node] > 0.0).collect();
    loop {
        let mut is_held = vec![false; MAX_ROLES];
        active.iter().for_each(|&node| is_held[usize::from(labels[node])] = true);
        let mut lost =
            active.iter().filter(|&&node| !is_held[usize::from(proposed[node])]).peekable();
        if lost.peek().is_none() {
            return;
        }
        lost.for_each(|&node| labels[node] = proposed[node]);
    }
}
