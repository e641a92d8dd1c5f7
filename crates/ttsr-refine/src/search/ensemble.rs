//! What a run of samples says: the likeliest roles, each node's chances, and unseen pairs.

use ttsr_graph::kinds::KINDS;
use ttsr_graph::{Role, Roles, Side};

use crate::model::Rates;

/// A role with less of a chance is not kept.
const LEAST_CHANCE: f32 = 0.02;

/// For each node of a side, the roles that it may have, with their chances.
#[derive(Clone, Debug, Default)]
pub(super) struct Chances {
    ends: Vec<usize>,
    entries: Vec<(Role, f32)>,
}

impl Chances {
    /// Adds the next node, from its chance of every role.
    pub fn push(&mut self, chances: &[f32]) {
        let likely = chances.iter().enumerate().filter(|entry| *entry.1 >= LEAST_CHANCE);
        self.entries.extend(likely.map(|(role, &chance)| (role as Role, chance)));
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
    pub(super) chances: [Chances; 2],
    pub(super) rates: Rates,
}

impl Ensemble {
    /// How often a node had a role.
    pub fn chance(&self, side: Side, node: usize, role: Role) -> f32 {
        let entry = self.chances[side].of(node).iter().find(|entry| entry.0 == role);
        entry.map_or(0.0, |entry| entry.1.min(1.0))
    }

    /// For each kind, how much likelier an edge is than strengths alone make it.
    pub fn rates(&self, source: usize, target: usize) -> [f32; KINDS] {
        let mut rates = [1.0; KINDS];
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
