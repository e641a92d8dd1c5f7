//! Which two roles are worth trying to merge, so that not all pairs need be.

use ttsr_graph::sort::ShortSort;
use ttsr_graph::sparse::{Line, SparseTable, members};
use ttsr_graph::{Role, Side};

use super::tree::Grouping;

/// In a group of up to this many roles, every pair is tried.
const FEW: usize = 24;
/// In a larger one, roles are paired that have the same among their heaviest blocks.
const HEAVIEST: usize = 3;
/// Each with this many others that give it a like share.
const NEAREST: usize = 3;

/// Pairs of roles of the same family. Every role that has a sibling is in one.
pub(crate) fn likely_pairs(
    table: &SparseTable,
    side: Side,
    families: &Grouping,
) -> Vec<[usize; 2]> {
    let (strengths, mut pairs) = (table.margin(side), Vec::new());
    for family in members(&families.parents[side], families.shape[side]) {
        let mut roles: Vec<usize> = family.into_iter().map(|role| role as usize).collect();
        if roles.len() <= FEW {
            pair_up(&roles, FEW, &mut pairs);
            continue;
        }
        roles.order_by(|&a, &b| strengths[a].total_cmp(&strengths[b]));
        pair_up(&roles, 1, &mut pairs);
        let mut blocks = Vec::new();
        for &role in &roles {
            let heaviest = heaviest_few(table.line(side, role));
            blocks.extend(heaviest.map(|(other, mass)| (other, mass / strengths[role], role)));
        }
        blocks.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for alike in blocks.chunk_by(|a, b| a.0 == b.0) {
            pair_up(&alike.iter().map(|block| block.2).collect::<Vec<_>>(), NEAREST, &mut pairs);
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// Among equal cells, the first.
fn heaviest_few(line: &Line) -> impl Iterator<Item = (Role, f64)> {
    let mut few = [(0, 0.0); HEAVIEST];
    for &cell in line {
        if cell.1 > few[HEAVIEST - 1].1 {
            let place = few.partition_point(|other| other.1 >= cell.1);
            few[place..].rotate_right(1);
            few[place] = cell;
        }
    }
    few.into_iter().take(line.len())
}

/// Each role with the next few.
fn pair_up(roles: &[usize], few: usize, pairs: &mut Vec<[usize; 2]>) {
    for (at, &a) in roles.iter().enumerate() {
        pairs.extend(roles[at + 1..].iter().take(few).map(|&b| [a.min(b), a.max(b)]));
    }
}

/// Merges in which no role takes part twice.
pub(crate) struct Matching {
    into: Grouping,
    is_taken: [Vec<bool>; 2],
    /// How many more merges each side may have.
    pub spare: [usize; 2],
}

impl Matching {
    /// Leaves at least `floor` roles.
    pub fn new(shape: [usize; 2], floor: [usize; 2]) -> Self {
        Self {
            into: Grouping::apart(shape),
            is_taken: shape.map(|count| vec![false; count]),
            spare: Side::BOTH.map(|side| shape[side].saturating_sub(floor[side])),
        }
    }

    pub fn allows(&self, side: Side, pair: [usize; 2]) -> bool {
        self.spare[side] > 0 && pair.iter().all(|&role| !self.is_taken[side][role])
    }

    pub fn add(&mut self, side: Side, [a, b]: [usize; 2]) {
        self.is_taken[side][a] = true;
        self.is_taken[side][b] = true;
        self.into.parents[side][b] = self.into.parents[side][a];
        self.spare[side] -= 1;
    }

    /// `None` without any merge.
    pub fn finish(self) -> Option<Grouping> {
        Some(Grouping::new(self.into.parents)).filter(|merged| merged.shape != merged.items())
    }
}
