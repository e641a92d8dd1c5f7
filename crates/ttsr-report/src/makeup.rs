//! The classes of each group, as far as the page has room for them.

use ttsr_select::Portrait;

use crate::json::bounded;

const CLASSES_SHOWN: usize = 5;
/// About how much of the page one side of a level may take. Beyond it, a group gets fewer classes.
const MAX_BYTES: usize = 80_000;
const BYTES_BESIDE_NAME: usize = 8;

/// For each group of a side, its commonest classes with their numbers of nodes.
pub(crate) type Makeup = Vec<Vec<(String, usize)>>;

pub(crate) fn makeup(groups: &[Portrait<'_>]) -> Makeup {
    groups.iter().map(|group| commonest(&group.classes, MAX_BYTES / groups.len())).collect()
}

fn commonest(classes: &[(&str, usize)], mut room: usize) -> Vec<(String, usize)> {
    let fitting = classes.iter().take(CLASSES_SHOWN).map_while(|&(class, count)| {
        let name = bounded(class);
        room = room.checked_sub(name.len() + BYTES_BESIDE_NAME)?;
        Some((name, count))
    });
    fitting.collect()
}
