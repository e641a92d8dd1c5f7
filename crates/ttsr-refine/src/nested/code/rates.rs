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

    /// That the next edge falls in this block.
    fn chance(&self, mut block: [usize; 2]) -> f64 {
        let Fitted { urns, tree, .. } = &self.fitted;
        let mut chance = 1.0;
        for (level, step) in tree.0.iter().enumerate() {
            let claim = |level_of_block: usize, [a, b]: [usize; 2]| {
                let urn = &urns.levels[level_of_block];
                urn.table.get(Side::Sender, a, b)
                    + urns.concentrations[level] * urn.shares[0][a] * urn.shares[1][b]
            };
            let above = Side::BOTH.map(|side| step.parent(side, block[side]));
            chance *= claim(level, block) / claim(level + 1, above);
            block = above;
        }
        chance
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
        let [sent, received] = [blocks.roles[0][sender], blocks.roles[1][receiver]]
            .map(|role| role.own.strength / self.total);
        let rate = self.chance([sender, receiver]) / (sent * received);
        let Some(prior) = kind_prior else { return [rate as f32; MAX_KINDS] };
        let of_block = blocks.masses.get(Side::Sender, sender, receiver);
        std::array::from_fn(|kind| {
            let Some(share) = blocks.palette.shares().get(kind) else { return rate as f32 };
            let of_kind = blocks.kinds[kind].get(Side::Sender, sender, receiver);
            (rate * (of_kind / share + prior) / (of_block + prior)) as f32
        })
    }
}
