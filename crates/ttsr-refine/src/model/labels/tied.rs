use std::collections::BTreeMap;
use std::sync::Arc;

use ttsr_graph::Side;
use ttsr_graph::terms::{
    TIE_CONCENTRATIONS, dirichlet_cell, dirichlet_total, ln_factorial, ln_rising, partition_code,
};

use super::code::Labels;
use crate::state::{BlockCounts, RoleTotals};

/// The sender roles as a partition, then each receiver role given the sender role.
///
/// That second code is a Dirichlet whose concentration is fitted. A low one makes a perfect tie
/// almost free, and a high one makes the two roles independent.
#[derive(Debug)]
pub(crate) struct Tied {
    concentration: f64,
    /// The concentration over the number of receiver roles.
    per_pair: f64,
}

impl Tied {
    /// Its settings mean nothing until it is tuned.
    pub fn untuned() -> Self {
        Self::new(1.0, 1)
    }

    fn new(concentration: f64, receivers: usize) -> Self {
        Self { concentration, per_pair: concentration / receivers as f64 }
    }
}

impl Labels for Tied {
    fn tuned(&self, counts: &BlockCounts, shape: [usize; 2]) -> Option<Arc<dyn Labels>> {
        let senders = counts.roles(Side::Sender).iter().map(RoleTotals::two_sided);
        let (rows, cells) = (frequencies(senders), frequencies(counts.pairings().iter().copied()));
        let sum = |counts: &BTreeMap<u64, f64>, start: f64| {
            counts.iter().map(|(&count, times)| times * ln_rising(start, count as f64)).sum::<f64>()
        };
        let codes = TIE_CONCENTRATIONS.map(|power| Self::new(2f64.powi(power), shape[1]));
        let costs =
            codes.map(|code| (sum(&rows, code.concentration) - sum(&cells, code.per_pair), code));
        Some(Arc::new(costs.min_by(|a, b| a.0.total_cmp(&b.0))?.1))
    }

    fn side_cost(&self, side: Side, total: RoleTotals, roles: usize) -> f64 {
        match side {
            Side::Sender => partition_code(total.size, roles as f64),
            Side::Receiver => dirichlet_total(total.one_sided, roles as f64),
        }
    }

    fn role_cost(&self, side: Side, role: RoleTotals) -> f64 {
        match side {
            Side::Sender => {
                ln_rising(self.concentration, role.two_sided()) - ln_factorial(role.size)
            }
            Side::Receiver => 0.0,
        }
    }

    fn pairing_saving(&self, nodes: f64) -> f64 {
        ln_rising(self.per_pair, nodes)
    }

    fn one_sided_saving(&self, side: Side, nodes: f64) -> f64 {
        [0.0, dirichlet_cell(nodes)][side]
    }

    fn ties_roles(&self) -> bool {
        true
    }

    fn size_odds(&self, side: Side, size: f32) -> f32 {
        [size + 1.0, 1.0][side]
    }

    fn pairing_odds(&self, nodes: f32) -> f32 {
        nodes + self.per_pair as f32
    }

    fn two_sided_odds(&self, side: Side, nodes: f32) -> Option<f32> {
        (side == Side::Sender).then(|| 1.0 / (nodes + self.concentration as f32))
    }

    fn one_sided_odds(&self, side: Side, nodes: f32) -> f32 {
        [1.0, nodes + 0.5][side]
    }
}

/// How often each count above zero occurs.
fn frequencies(counts: impl Iterator<Item = f64>) -> BTreeMap<u64, f64> {
    let mut frequencies = BTreeMap::new();
    for count in counts.filter(|&count| count > 0.0) {
        *frequencies.entry(count.ceil() as u64).or_default() += 1.0;
    }
    frequencies
}
