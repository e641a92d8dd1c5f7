//! What a nested fit expects of a pair that it has not seen.

use ttsr_graph::Side;
use ttsr_graph::kinds::KindRates;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::terms::x_ln_x;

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

    /// A block's claim at a level, under the concentration of that level or the one below.
    fn claim(&self, level: usize, of_level: usize, [a, b]: [usize; 2], mass: f64) -> f64 {
        let Fitted { urns, .. } = &self.fitted;
        let [senders, receivers] = &urns.levels[level].shares;
        mass.max(0.0) + urns.concentrations[of_level] * senders[a] * receivers[b]
    }

    /// That the next edge falls in this block, once `own` of its edges are taken out.
    fn chance(&self, mut block: [usize; 2], own: f64) -> f64 {
        let Fitted { urns, tree, .. } = &self.fitted;
        let mass = |level: usize, [a, b]: [usize; 2]| {
            urns.levels[level].table.get(Side::Sender, a, b) - own
        };
        let (mut chance, mut below) = (1.0, mass(0, block));
        for (level, step) in tree.0.iter().enumerate() {
            let groups = Side::BOTH.map(|side| step.parent(side, block[side]));
            let above = mass(level + 1, groups);
            chance *= self.claim(level, level, block, below)
                / self.claim(level + 1, level, groups, above);
            (block, below) = (groups, above);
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

    /// The sum over the edges of the log of their rate. A rate is a product over the levels, so
    /// each level's table is read once.
    pub fn information(&self) -> f64 {
        let Fitted { blocks, urns, .. } = &self.fitted;
        let claims = |level: usize, of_level: usize| {
            let cells = urns.levels[level].table.cells();
            cells
                .map(|(a, b, mass)| mass * self.claim(level, of_level, [a, b], mass).ln())
                .sum::<f64>()
        };
        let of_levels = (0..urns.concentrations.len())
            .map(|level| claims(level, level) - claims(level + 1, level));
        let of_strengths =
            blocks.roles.iter().flatten().map(|role| x_ln_x(role.own.strength / self.total));
        of_levels.sum::<f64>() - self.total * of_strengths.sum::<f64>()
            + self.information_of_kinds()
    }

    fn information_of_kinds(&self) -> f64 {
        let of_kind = |(kind, table): (usize, &SparseTable)| {
            table.cells().map(|(a, b, edges)| edges * self.of_kind(kind, [a, b]).ln()).sum::<f64>()
        };
        self.fitted.blocks.kinds.iter().enumerate().map(of_kind).sum()
    }

    /// How much commoner than usual a kind is in a block.
    fn of_kind(&self, kind: usize, [a, b]: [usize; 2]) -> f64 {
        let Fitted { blocks, kind_prior, .. } = &self.fitted;
        let (Some(prior), Some(share)) = (kind_prior, blocks.palette.shares().get(kind)) else {
            return 1.0;
        };
        let [own, all] =
            [&blocks.kinds[kind], &blocks.masses].map(|table| table.get(Side::Sender, a, b));
        (own / share + prior) / (all + prior)
    }
}

impl BlockRates for NestedRates {
    fn of(&self, sender: usize, receiver: usize) -> KindRates {
        let rate = self.of_any_kind([sender, receiver], 0.0);
        std::array::from_fn(|kind| (rate * self.of_kind(kind, [sender, receiver])) as f32)
    }
}
