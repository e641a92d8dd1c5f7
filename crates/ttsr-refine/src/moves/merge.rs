//! Merges of roles that share a group.

use rayon::prelude::*;
use ttsr_graph::Side;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::sparse::{SparseTable, heaviest};

use super::confusion::Confusion;
use crate::counts::{Grouping, Matching, likely_pairs, losses};
use crate::levels::profile;
use crate::model::MergeGains;

/// Beyond so many pairs, the gain is worked out only for the closest few of each role.
const FEW_PAIRS: usize = 200;
const CLOSEST: usize = 3;
const PAIRS_PER_TASK: usize = 128;
/// A step forces a merge on at most one role in so many, so that it has a wide choice.
const ROLES_PER_FORCED: usize = 6;

/// Two roles on one side, or on each.
struct Merge {
    pairs: [Option<[usize; 2]>; 2],
    /// For each role that is lost.
    gain: f64,
}

/// What decides on merges.
pub(crate) struct Merging<'a> {
    pub gains: MergeGains<'a>,
    pub confusion: &'a Confusion,
    /// The share of the confusion that a merge is charged.
    pub entropy_credit: f64,
    /// What each role must save beyond its cost.
    pub role_margin: f64,
}

impl Merging<'_> {
    /// The merges that pay, and those that cost the least on a side that is above `ceiling`, as far
    /// as they share no role and leave `floor`. `None` if there are none.
    pub fn step(&self, [floor, ceiling]: [[usize; 2]; 2]) -> Option<Grouping> {
        let shape = self.gains.description.shape();
        let mut forced = Side::BOTH.map(|side| {
            shape[side].saturating_sub(ceiling[side]).min(shape[side].div_ceil(ROLES_PER_FORCED))
        });
        let mut matching = Matching::new(shape, floor);
        for Merge { pairs, gain } in self.best_first() {
            let parts = || Side::BOTH.into_iter().filter_map(|side| Some((side, pairs[side]?)));
            let is_wanted = gain > 0.0 || parts().all(|(side, _)| forced[side] > 0);
            if is_wanted && parts().all(|(side, pair)| matching.allows(side, pair)) {
                for (side, pair) in parts() {
                    matching.add(side, pair);
                    forced[side] = forced[side].saturating_sub(1);
                }
            }
        }
        matching.finish()
    }

    fn best_first(&self) -> Vec<Merge> {
        let (blocks, families) =
            (&self.gains.description.blocks, &self.gains.description.tree.0[0]);
        // Two roles may differ only in that two of the other side do: those that their nodes have
        // too, or those that they favour. These are the receiver roles of each sort for each sender role.
        let table = profile(blocks);
        let mirrors = [&blocks.pairings, &table].map(|table| {
            Vec::from_iter(
                (0..blocks.shape()[0]).map(|role| heaviest(table.line(Side::Sender, role))),
            )
        });
        let mut merges = Vec::new();
        for side in Side::BOTH {
            let pairs = closest(&table, side, likely_pairs(&table, side, families));
            let pairs = pairs.into_par_iter().with_min_len(PAIRS_PER_TASK);
            merges.par_extend(pairs.flat_map_iter(|pair| self.ways(side, pair, &mirrors)));
        }
        merges.order_by(|a, b| b.gain.total_cmp(&a.gain));
        merges
    }

    fn gain(&self, side: Side, pair: [usize; 2]) -> f64 {
        self.gains.of(side, pair) + self.role_margin
            - self.entropy_credit * self.confusion.of(side, pair)
    }

    /// The merge alone, and for senders also together with its mirrors.
    fn ways(&self, side: Side, pair: [usize; 2], mirrors: &[Vec<Option<usize>>; 2]) -> Vec<Merge> {
        let (alone, families) = (self.gain(side, pair), &self.gains.description.tree.0[0]);
        let mut merges = vec![Merge { pairs: side.orient(Some(pair), None), gain: alone }];
        let are_siblings = |&[a, b]: &[usize; 2]| {
            a != b && families.parent(Side::Receiver, a) == families.parent(Side::Receiver, b)
        };
        let mut mirrored: Vec<[usize; 2]> = (mirrors.iter().filter(|_| side == Side::Sender))
            .filter_map(|mirror| Some([mirror[pair[0]]?, mirror[pair[1]]?]))
            .filter(are_siblings)
            .collect();
        mirrored.dedup();
        for mirror in mirrored {
            let both = [pair, mirror];
            let interplay =
                self.gains.interplay(both) - self.entropy_credit * self.confusion.interplay(both);
            let gain = alone + self.gain(Side::Receiver, mirror) + interplay;
            merges.push(Merge { pairs: both.map(Some), gain: gain / 2.0 });
        }
        merges
    }
}

/// Of many pairs, those that are among the closest few of either role.
fn closest(table: &SparseTable, side: Side, pairs: Vec<[usize; 2]>) -> Vec<[usize; 2]> {
    if pairs.len() <= FEW_PAIRS {
        return pairs;
    }
    let mut by_loss: Vec<_> = losses(table, side, &pairs).into_iter().zip(pairs).collect();
    by_loss.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut met = vec![0; table.shape()[side]];
    let is_close = |pair: &[usize; 2]| {
        pair.iter().for_each(|&role| met[role] += 1);
        pair.iter().any(|&role| met[role] <= CLOSEST)
    };
    by_loss.into_iter().map(|entry| entry.1).filter(is_close).collect()
}
