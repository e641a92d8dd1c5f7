//! Which sender roles go with which receiver roles.

use ttsr_graph::{Role, Side};

use super::cost::Model;
use crate::state::BlockCounts;

/// Sums of higher odds could overflow.
const HIGHEST_LOG_ODDS: f32 = 70.0;

/// What a node gains from its pair of roles, as odds against a pair that nobody has.
pub(crate) struct PairOdds<'a> {
    model: &'a Model,
    temperature: f32,
    /// For each sender role, the receiver roles that go with it, and their odds less 1.
    companions: Vec<Vec<(usize, f32)>>,
    highest_gain: f32,
}

impl<'a> PairOdds<'a> {
    pub fn new(model: &'a Model, counts: &BlockCounts, temperature: f32) -> Self {
        let mut odds = Self { model, temperature, companions: Vec::new(), highest_gain: 0.0 };
        let companions = |row: &[f64]| {
            let filled = row.iter().enumerate().filter(|cell| *cell.1 > 0.0);
            filled.map(|(receiver, &nodes)| (receiver, odds.among(nodes) - 1.0)).collect()
        };
        odds.companions = counts.pairings().chunks(counts.shape()[1]).map(companions).collect();
        odds.highest_gain = odds.gain(counts.pairings().iter().copied().fold(0.0, f64::max));
        odds
    }

    /// The odds of a pair that this many other nodes have.
    pub fn among(&self, nodes: f64) -> f32 {
        (self.gain(nodes) / self.temperature).min(HIGHEST_LOG_ODDS).exp()
    }

    #[inline(always)]
    pub fn companions(&self, sender: usize) -> &[(usize, f32)] {
        &self.companions[sender]
    }

    /// The most that a pair can add to a score.
    pub fn highest_gain(&self) -> f32 {
        self.highest_gain
    }

    fn gain(&self, nodes: f64) -> f32 {
        pairing_gain(self.model, nodes) - pairing_gain(self.model, 0.0)
    }
}

fn pairing_gain(model: &Model, nodes: f64) -> f32 {
    model.labels.pairing_odds(nodes as f32).ln()
}

/// For each role of the other side, the chance of each role of `side` going with it.
pub(crate) fn companion_chances(model: &Model, counts: &BlockCounts, side: Side) -> Vec<Vec<f32>> {
    let chances = |other| {
        let odds = (0..counts.shape()[side])
            .map(|role| pairing_gain(model, counts.pairing(side, role, other)).exp());
        let total: f32 = odds.clone().sum();
        odds.map(|odds| odds / total).collect()
    };
    (0..counts.shape()[side.opposite()]).map(chances).collect()
}

/// The likeliest role, the first among equals, and its chance.
pub(crate) fn likeliest(chances: &[f32]) -> (Role, f32) {
    let best = (1..chances.len())
        .fold(0, |best, role| if chances[role] > chances[best] { role } else { best });
    (best as Role, chances[best].min(1.0))
}
