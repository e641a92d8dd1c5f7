//! What a fit expects of a pair that it has not seen.

use std::fmt::Debug;

use ttsr_graph::Side;
use ttsr_graph::kinds::KindRates;

use super::cost::Model;
use crate::state::BlockCounts;

/// Each block is taken to hold this much weight beforehand, and to have been expected to.
const PRIOR_MASS: f64 = 0.5;

/// For each block and kind, its weight over what strengths alone and the usual shares of the kinds give.
pub(crate) trait BlockRates: Debug + Send + Sync {
    fn of(&self, sender: usize, receiver: usize) -> KindRates;
}

/// Those of roles without levels.
#[derive(Clone, Debug)]
pub(crate) struct Rates {
    receivers: usize,
    rates: Vec<KindRates>,
}

impl Rates {
    /// The model must be tuned to the counts.
    pub fn new(model: &Model, counts: &BlockCounts) -> Self {
        let [senders, receivers] = Side::BOTH.map(|side| counts.roles(side));
        let total = counts.total(Side::Sender).strength;
        let of_block = |cell: usize| {
            let (a, b) = (cell / receivers.len(), cell % receivers.len());
            let mass = counts.mass(Side::Sender, a, b);
            let expected = senders[a].strength * receivers[b].strength / total;
            let rate = (mass + PRIOR_MASS) / (expected + PRIOR_MASS);
            std::array::from_fn(|kind| match model.kinds {
                Some(code) if kind < counts.palette().count() => {
                    (rate * code.rate(kind, counts.kinds(Side::Sender, a, b)[kind], mass)) as f32
                }
                _ => rate as f32,
            })
        };
        Self {
            receivers: receivers.len(),
            rates: (0..counts.masses().len()).map(of_block).collect(),
        }
    }

    /// The sum over the edges of the log of their rate.
    pub fn information(&self, counts: &BlockCounts) -> f64 {
        let masses =
            if counts.kind_masses().is_empty() { counts.masses() } else { counts.kind_masses() };
        let blocks = masses.chunks(masses.len() / self.rates.len()).zip(&self.rates);
        let cells = blocks.flat_map(|(masses, rates)| masses.iter().zip(rates));
        cells.map(|(mass, &rate)| mass * f64::from(rate).ln()).sum()
    }
}

impl BlockRates for Rates {
    fn of(&self, sender: usize, receiver: usize) -> KindRates {
        self.rates[sender * self.receivers + receiver]
    }
}
