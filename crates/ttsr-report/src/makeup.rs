use std::cmp::Reverse;
use std::collections::BTreeMap;

use ttsr_graph::{Roles, Side};

use crate::Report;
use crate::json::bounded;

const CLASSES_SHOWN: usize = 5;
/// About how much of the page one side of a level may take. Beyond it, a group gets fewer classes.
const MAX_BYTES: usize = 80_000;
const BYTES_BESIDE_NAME: usize = 8;

/// For each side and group, its commonest classes with their numbers of nodes.
pub(crate) type Makeup = [Vec<Vec<(String, usize)>>; 2];

pub(crate) fn makeup(report: &Report<'_>, groups: &Roles) -> Option<Makeup> {
    let of_side = |side: Side| {
        let mut counts = vec![BTreeMap::new(); groups.counts()[side]];
        for (node, group) in groups.active(report.network.graph(), side) {
            if let Some(Some(class)) = report.classes.get(node) {
                *counts[group].entry(class.as_str()).or_insert(0) += 1;
            }
        }
        let room = MAX_BYTES / counts.len();
        counts.into_iter().map(|counts| commonest(counts, room)).collect()
    };
    (!report.classes.is_empty()).then(|| Side::BOTH.map(of_side))
}

fn commonest(counts: BTreeMap<&str, usize>, mut room: usize) -> Vec<(String, usize)> {
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    let fitting = counts.into_iter().take(CLASSES_SHOWN).map_while(|(class, count)| {
        let name = bounded(class);
        room = room.checked_sub(name.len() + BYTES_BESIDE_NAME)?;
        Some((name, count))
    });
    fitting.collect()
}
