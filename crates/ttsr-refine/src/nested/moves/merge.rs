//! Merges of roles that share a group.

use rayon::prelude::*;
use ttsr_graph::Side;
use ttsr_graph::sparse::{SparseTable, heaviest};

use crate::nested::code::{Fitted, Margin, MergeGains};
use crate::nested::counts::{Grouping, Matching, likely_pairs, losses};

/// Beyond so many pairs, the gain is worked out only for the closest few of each role.
const FEW_PAIRS: usize = 2000;
const CLOSEST: usize = 2;
const PAIRS_PER_TASK: usize = 128;

/// Two roles on one side, or on each.
struct Merge {
    pairs: [Option<[usize; 2]>; 2],
    gain: f64,
}

/// The merges that pay, and those that cost the least on a side that is above `ceiling`, as far
/// as they share no role and leave `floor`. `None` if there are none.
pub(crate) fn merges(
    fitted: &Fitted,
    [floor, ceiling]: [[usize; 2]; 2],
    margin: Margin,
) -> Option<Grouping> {
    /// Forced merges are many in a step only while there is a wide choice.
    const ROLES_PER_FORCED: usize = 8;
    let shape = fitted.shape();
    let mut forced = Side::BOTH.map(|side| {
        shape[side].saturating_sub(ceiling[side]).min(shape[side].div_ceil(ROLES_PER_FORCED))
    });
    let mut matching = Matching::new(shape, floor);
    for Merge { pairs, gain } in best_first(fitted, margin) {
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

/// By the gain for each role that is lost.
fn best_first(fitted: &Fitted, margin: Margin) -> Vec<Merge> {
    let (appraiser, table) = (Appraiser::new(fitted, margin), &fitted.blocks.masses);
    let mut merges = Vec::new();
    for side in Side::BOTH {
        let pairs = closest(table, side, likely_pairs(table, side, &fitted.tree.0[0]));
        let pairs = pairs.into_par_iter().with_min_len(PAIRS_PER_TASK);
        merges.par_extend(pairs.flat_map_iter(|pair| appraiser.ways(side, pair)));
    }
    merges.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    merges
}

/// The share of the roles whose halves should not be merged again. `origins` has the role that each came from.
pub(crate) fn share_of_real_splits(
    fitted: &Fitted,
    origins: &[Vec<usize>; 2],
    margin: Margin,
) -> f64 {
    let appraiser = Appraiser::new(fitted, margin);
    // Only senders are asked: merges of both sides are listed under them.
    let halves =
        origins[Side::Sender].par_iter().enumerate().filter(|(half, origin)| half != *origin);
    let stays = |(half, &origin): (usize, &usize)| {
        appraiser.ways(Side::Sender, [origin, half]).iter().all(|merge| merge.gain < 0.0)
    };
    let verdicts: Vec<bool> = halves.map(stays).collect();
    verdicts.iter().filter(|&&stays| stays).count() as f64 / verdicts.len().max(1) as f64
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

struct Appraiser<'a> {
    fitted: &'a Fitted,
    gains: MergeGains<'a>,
    margin: Margin,
    /// Two roles may differ only in that two of the other side do: those that their nodes have
    /// too, or those that they favour. These are the receiver roles of each kind for each sender role.
    mirrors: [Vec<Option<usize>>; 2],
}

impl<'a> Appraiser<'a> {
    fn new(fitted: &'a Fitted, margin: Margin) -> Self {
        let mirrors = [&fitted.blocks.pairings, &fitted.blocks.masses].map(|table| {
            (0..fitted.shape()[0]).map(|role| heaviest(table.line(Side::Sender, role))).collect()
        });
        Self { fitted, gains: MergeGains::new(fitted), margin, mirrors }
    }

    fn gain(&self, side: Side, pair: [usize; 2]) -> f64 {
        self.gains.of(side, pair) + self.margin.of_merge(&self.fitted.blocks, side, pair)
    }

    /// The merge alone, and for senders also together with its mirrors.
    fn ways(&self, side: Side, pair: [usize; 2]) -> Vec<Merge> {
        let (alone, families) = (self.gain(side, pair), &self.fitted.tree.0[0]);
        let mut merges = vec![Merge { pairs: side.orient(Some(pair), None), gain: alone }];
        let mut mirrored: Vec<[usize; 2]> = (self.mirrors.iter().filter(|_| side == Side::Sender))
            .filter_map(|mirror| Some([mirror[pair[0]]?, mirror[pair[1]]?]))
            .filter(|&[a, b]| {
                a != b && families.parent(Side::Receiver, a) == families.parent(Side::Receiver, b)
            })
            .collect();
        mirrored.dedup();
        for mirror in mirrored {
            let gain =
                alone + self.gain(Side::Receiver, mirror) + self.gains.interplay([pair, mirror]);
            merges.push(Merge { pairs: [Some(pair), Some(mirror)], gain: gain / 2.0 });
        }
        merges
    }
}
