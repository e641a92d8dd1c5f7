//! What a nested fit expects of a pair that it has not seen.

use ttsr_graph::Side;
use ttsr_graph::kinds::{KindRates, MAX_KINDS};
use ttsr_graph::sparse::SparseTable;

use super::length::Fitted;
use crate::model::BlockRates;

/// A block's weight over what strengths alone give. An empty block borrows from the groups above it.
#[derive(Clone, Debug)]
pub(crate) struct NestedRates {
    fitted: Fitted,
    total: f64,
}

impl NestedRates {
    pub(in crate::nested) fn new(fitted: Fitted) -> Self {
        Self { total: fitted.blocks.total(Side::Sender).own.strength, fitted }
    }

    /// That the next edge falls in this block, once `own` of its edges are taken out.
    fn chance(&self, mut block: [usize; 2], own: f64) -> f64 {
        let Fitted { urns, tree, .. } = &self.fitted;
        let mut chance = 1.0;
        for (level, step) in tree.0.iter().enumerate() {
            let claim = |level_of_block: usize, [a, b]: [usize; 2]| {
                let urn = &urns.levels[level_of_block];
                (urn.table.get(Side::Sender, a, b) - own).max(0.0)
                    + urns.concentrations[level] * urn.shares[0][a] * urn.shares[1][b]
            };
            let above = Side::BOTH.map(|side| step.parent(side, block[side]));
            chance *= claim(level, block) / claim(level + 1, above);
            block = above;
        }
        chance
    }

    /// A block's rate, once `own` of its edges are taken out. A role without edges says nothing.
    pub fn of_any_kind(&self, block: [usize; 2], own: f64) -> f64 {
        let [sent, received] = Side::BOTH.map(|side| {
            (self.fitted.blocks.roles[side][block[side]].own.strength - own) / self.total
        });
        if sent > 0.0 && received > 0.0 { self.chance(block, own) / (sent * received) } else { 1.0 }
    }

    pub fn filled(&self) -> Vec<[usize; 2]> {
        self.fitted.blocks.masses.cells().map(|(a, b, _)| [a, b]).collect()
    }

    /// The sum over the edges of the log of their rate.
    pub fn information(&self) -> f64 {
        let blocks = &self.fitted.blocks;
        let tables = if blocks.kinds.is_empty() {
            std::slice::from_ref(&blocks.masses)
        } else {
            &blocks.kinds
        };
        let of_kind = |(kind, table): (usize, &SparseTable)| {
            table
                .cells()
                .map(|(a, b, mass)| mass * f64::from(self.of(a, b)[kind]).ln())
                .sum::<f64>()
        };
        tables.iter().enumerate().map(of_kind).sum()
    }
}

impl BlockRates for NestedRates {
    fn of(&self, sender: usize, receiver: usize) -> KindRates {
        let Fitted { blocks, kind_prior, .. } = &self.fitted;
        let rate = self.of_any_kind([sender, receiver], 0.0);
        let Some(prior) = kind_prior else { return [rate as f32; MAX_KINDS] };
        let of_block = blocks.masses.get(Side::Sender, sender, receiver);
        std::array::from_fn(|kind| {
            let Some(share) = blocks.palette.shares().get(kind) else { return rate as f32 };
            let of_kind = blocks.kinds[kind].get(Side::Sender, sender, receiver);
            (rate * (of_kind / share + prior) / (of_block + prior)) as f32
        })
    }
}
