//! The levels above a result's roles: how they are made, numbered, and written as a table.

use std::ops::Range;

use ttsr_graph::observed::Observed;
use ttsr_graph::{Graph, GraphError, Hierarchy, Observer, Role, Roles, Side};
use ttsr_io::Cell::{Integer, Text};
use ttsr_io::{Cell, Kind, Table};
use ttsr_refine::{Nesting, Witnesses, are_few};

use super::coupling;
use super::tables::role_cell;
use crate::{Error, Objective, Options};

pub(crate) const HIERARCHY: &str = "hierarchy.csv";

/// The levels of any roles. Few roles are their own overview, and only the nested code groups those.
pub(crate) fn nest(
    observed: Observed<'_>,
    (roles, witnesses): (&Roles, &Witnesses),
    options: &Options,
    observer: &dyn Observer,
) -> Result<Nesting, Error> {
    if are_few(roles) && options.objective != Some(Objective::Nested) {
        return Ok(Nesting { hierarchy: Hierarchy::flat(roles.counts()), in_rest: [None; 2] });
    }
    let Nesting { hierarchy, in_rest } = ttsr_refine::nest(observed, roles, witnesses, observer)?;
    Ok(Nesting { hierarchy: numbered(observed.graph, roles, &hierarchy)?, in_rest })
}

/// Numbers the groups of each level as roles are numbered. A side that a level leaves as it is
/// keeps its numbers.
pub(crate) fn numbered(
    graph: &Graph,
    roles: &Roles,
    hierarchy: &Hierarchy,
) -> Result<Hierarchy, GraphError> {
    let mut levels: Vec<[Vec<Role>; 2]> = Vec::new();
    for level in 1..=hierarchy.depth() {
        let old = hierarchy.roles_at(roles, level)?;
        let new = coupling::align(graph, &old.canonical(graph))?;
        levels.push(Side::BOTH.map(|side| {
            let (groups, count) = (hierarchy.groups(side, level), old.counts()[side]);
            if count == hierarchy.counts(level - 1)[side] {
                return levels
                    .last()
                    .map_or(hierarchy.groups(side, 0), |below| &below[side])
                    .to_vec();
            }
            if new.counts()[side] != count {
                return groups.to_vec();
            }
            let numbers = translation(old.labels(side), new.labels(side), count);
            groups.iter().map(|&group| numbers[usize::from(group)]).collect()
        }));
    }
    Hierarchy::new(roles.counts(), levels)
}

/// The same hierarchy for the same roles under other numbers.
pub(crate) fn renumbered(
    hierarchy: &Hierarchy,
    old: &Roles,
    new: &Roles,
) -> Result<Hierarchy, GraphError> {
    let origins =
        Side::BOTH.map(|side| translation(new.labels(side), old.labels(side), new.counts()[side]));
    let of_level = |level: usize| {
        Side::BOTH.map(|side| {
            origins[side]
                .iter()
                .map(|&role| hierarchy.groups(side, level)[usize::from(role)])
                .collect()
        })
    };
    Hierarchy::new(new.counts(), (1..=hierarchy.depth()).map(of_level).collect())
}

/// For each of `count` labels, the one that its nodes have in `to`.
fn translation(from: &[Role], to: &[Role], count: usize) -> Vec<Role> {
    let mut numbers = vec![0; count];
    from.iter().zip(to).for_each(|(&from, &to)| numbers[usize::from(from)] = to);
    numbers
}

/// A row for each side, role, and level above the roles.
pub(crate) struct HierarchyRows<'a>(pub &'a Hierarchy);

impl Table for HierarchyRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let integers = ["role", "level", "group"].map(|name| (name, Kind::Integer));
        [("side", Kind::Text)].into_iter().chain(integers).collect()
    }

    fn row_count(&self) -> usize {
        self.0.depth() * self.0.counts(0).iter().sum::<usize>()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        let (depth, senders) = (self.0.depth(), self.0.counts(0)[Side::Sender]);
        for row in range {
            let (place, level) = (row / depth, row % depth + 1);
            let (side, role) = place
                .checked_sub(senders)
                .map_or((Side::Sender, place), |role| (Side::Receiver, role));
            let group = role_cell(self.0.groups(side, level)[role]);
            visit(&[Text(side.name()), Integer(role + 1), Integer(level), group]);
        }
    }
}
