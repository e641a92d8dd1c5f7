//! Merges groups step by step, those first that lose the least of the profile score.

use ttsr_graph::Side;
use ttsr_graph::parallel::on_both_sides;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::terms::x_ln_x;

use crate::counts::{Grouping, Matching, likely_pairs, losses};

/// A step takes at most one merge for each this many groups, and for each that many below `MANY`.
const GROUPS_PER_MERGE: [usize; 2] = [4, 8];
const MANY: usize = 100;

pub(crate) fn merges_per_step(groups: usize) -> usize {
    (groups / GROUPS_PER_MERGE[usize::from(groups < MANY)]).max(1)
}

#[derive(Clone, Copy)]
struct Merge {
    pair: [usize; 2],
    loss: f64,
}

#[derive(Clone)]
pub(crate) struct Agglomeration {
    /// Of the roles, so far.
    pub groups: Grouping,
    /// Of the groups.
    table: SparseTable,
}

impl Agglomeration {
    pub fn new(of_roles: &SparseTable, groups: Grouping) -> Self {
        Self { table: groups.table(of_roles), groups }
    }

    /// The profile score of the groups, but for a constant.
    pub fn score(&self) -> f64 {
        let margins = Side::BOTH.into_iter().flat_map(|side| self.table.margin(side));
        self.table.cells().map(|cell| x_ln_x(cell.2)).sum::<f64>()
            - margins.map(x_ln_x).sum::<f64>()
    }

    /// Merges within the `families` of the roles, until there are `floor` groups.
    pub fn down_to(&mut self, families: &Grouping, floor: [usize; 2]) {
        while self.step(families, floor) {}
    }

    /// Makes the cheapest merges of one side, and then those of the other that are no dearer: a
    /// merge of senders often leaves two groups of receivers alike. Returns whether there were any.
    pub fn step(&mut self, families: &Grouping, floor: [usize; 2]) -> bool {
        let merges = on_both_sides(|side| self.cheapest(side, families, floor));
        let dearest = |side: &Side| merges[*side].last().map_or(f64::INFINITY, |merge| merge.loss);
        let side = if dearest(&Side::Sender) <= dearest(&Side::Receiver) {
            Side::Sender
        } else {
            Side::Receiver
        };
        if merges[side].is_empty() {
            return false;
        }
        self.merge(side, &merges[side], floor);
        let mut mirrors = self.cheapest(side.opposite(), families, floor);
        mirrors.retain(|merge| merge.loss <= dearest(&side));
        self.merge(side.opposite(), &mirrors, floor);
        true
    }

    /// The first few of each group's best merge, cheapest first.
    fn cheapest(&self, side: Side, families: &Grouping, floor: [usize; 2]) -> Vec<Merge> {
        let count = self.groups.shape[side];
        if count <= floor[side] {
            return Vec::new();
        }
        let mut best = vec![None::<Merge>; count];
        let pairs = likely_pairs(&self.table, side, &self.groups.towards(families));
        for (&pair, loss) in pairs.iter().zip(losses(&self.table, side, &pairs)) {
            let merge = Merge { pair, loss };
            for group in merge.pair {
                best[group] = best[group].filter(|best| best.loss <= merge.loss).or(Some(merge));
            }
        }
        let mut merges: Vec<Merge> = best.into_iter().flatten().collect();
        merges.order_by(|a, b| a.loss.total_cmp(&b.loss).then(a.pair.cmp(&b.pair)));
        merges.dedup_by_key(|merge| merge.pair);
        merges.truncate(merges_per_step(count));
        merges
    }

    fn merge(&mut self, side: Side, merges: &[Merge], floor: [usize; 2]) {
        let mut matching = Matching::new(self.groups.shape, floor);
        for merge in merges {
            if matching.allows(side, merge.pair) {
                matching.add(side, merge.pair);
            }
        }
        if let Some(merged) = matching.finish() {
            self.table = merged.table(&self.table);
            self.groups = self.groups.then(&merged);
        }
    }
}
