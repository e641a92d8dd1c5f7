//! Merges of roles that share a group.

use ttsr_graph::Side;
use ttsr_graph::sparse::heaviest;

use crate::nested::code::{Fitted, Margin, MergeGains};
use crate::nested::counts::{Grouping, Matching, likely_pairs};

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
    let (gains, blocks, families) = (MergeGains::new(fitted), &fitted.blocks, &fitted.tree.0[0]);
    // Two roles may differ only in that two of the other side do: those that their nodes have
    // too, or those that they favour.
    let mirrors = [&blocks.pairings, &blocks.masses].map(|table| {
        (0..blocks.shape()[0])
            .map(|role| heaviest(table.line(Side::Sender, role)))
            .collect::<Vec<_>>()
    });
    let gain_of = |side, pair| gains.of(side, pair) + margin.of_merge(blocks, side, pair);
    let mut merges = Vec::new();
    for side in Side::BOTH {
        for pair in likely_pairs(&blocks.masses, side, families) {
            let alone = gain_of(side, pair);
            merges.push(Merge { pairs: side.orient(Some(pair), None), gain: alone });
            let mut mirrored: Vec<[usize; 2]> = (mirrors.iter().filter(|_| side == Side::Sender))
                .filter_map(|mirror| Some([mirror[pair[0]]?, mirror[pair[1]]?]))
                .filter(|&[a, b]| {
                    a != b
                        && families.parent(Side::Receiver, a) == families.parent(Side::Receiver, b)
                })
                .collect();
            mirrored.dedup();
            for mirror in mirrored {
                let gain =
                    alone + gain_of(Side::Receiver, mirror) + gains.interplay([pair, mirror]);
                merges.push(Merge { pairs: [Some(pair), Some(mirror)], gain: gain / 2.0 });
            }
        }
    }
    merges.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    merges
}
