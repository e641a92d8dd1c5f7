//! What sets the groups of one level apart: their size, typical members and commonest class.

use std::collections::BTreeMap;
use std::ops::Range;

use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{BlockTable, Roles, Side};
use ttsr_io::Cell::{Empty, Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table};
use ttsr_select::typical_members;

use crate::{Detection, Error};

const TYPICAL_MEMBERS: usize = 4;

pub(super) struct Group<'a> {
    pub nodes: usize,
    pub weight: f64,
    /// Their display names, the most typical first.
    pub members: Vec<&'a str>,
    /// The commonest class, and its share of the nodes.
    pub class: Option<(&'a str, f64)>,
}

impl Detection {
    /// A row for each side and group of a level, with its nodes, weight, commonest class and typical
    /// members. Level 0 has the roles.
    ///
    /// # Errors
    /// If there is no such level.
    pub fn groups(&self, level: usize) -> Result<impl Table + '_, Error> {
        let hierarchy = self.fit.hierarchy();
        if level > hierarchy.depth() {
            let top = hierarchy.depth();
            return Err(Error::Options(format!("the level must be from 0 to {top}, not {level}")));
        }
        let groups = hierarchy.roles_at(self.fit.roles(), level)?;
        let table = BlockTable::new(self.network.graph(), &groups)?.to_sparse();
        Ok(GroupRows(self.describe_groups(&groups, &table)))
    }

    pub(super) fn describe_groups(
        &self,
        groups: &Roles,
        table: &SparseTable,
    ) -> [Vec<Group<'_>>; 2] {
        let name = |&node: &usize| self.annotations.name(&self.network, node);
        Side::BOTH.map(|side| {
            let typical =
                typical_members(self.network.graph(), groups, table, side, TYPICAL_MEMBERS);
            let (sizes, weights) =
                (groups.active_sizes(self.network.graph(), side), table.margin(side));
            let classes = self.commonest_classes(groups, side);
            let describe = |group: usize| Group {
                nodes: sizes[group],
                weight: weights[group],
                members: typical[group].iter().map(name).collect(),
                class: classes[group]
                    .map(|(class, nodes)| (class, nodes as f64 / sizes[group] as f64)),
            };
            (0..sizes.len()).map(describe).collect()
        })
    }

    fn commonest_classes(&self, groups: &Roles, side: Side) -> Vec<Option<(&str, usize)>> {
        let mut counts = vec![BTreeMap::new(); groups.counts()[side]];
        for (node, group) in groups.active(self.network.graph(), side) {
            if let Some(Some(class)) = self.annotations.classes.get(node) {
                *counts[group].entry(class.as_str()).or_insert(0) += 1;
            }
        }
        counts.into_iter().map(|of| of.into_iter().rev().max_by_key(|entry| entry.1)).collect()
    }
}

struct GroupRows<'a>([Vec<Group<'a>>; 2]);

impl Table for GroupRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        vec![
            ("side", Kind::Text),
            ("group", Kind::Integer),
            ("nodes", Kind::Integer),
            ("weight", Kind::Real),
            ("class", Kind::Text),
            ("class_share", Kind::Real),
            ("typical_members", Kind::Text),
        ]
    }

    fn row_count(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        for row in range {
            let (side, number) = row
                .checked_sub(self.0[Side::Sender].len())
                .map_or((Side::Sender, row), |number| (Side::Receiver, number));
            let group = &self.0[side][number];
            visit(&[
                Text(side.name()),
                Integer(number + 1),
                Integer(group.nodes),
                Real(group.weight),
                Text(group.class.map_or("", |class| class.0)),
                group.class.map_or(Empty, |class| Real(class.1)),
                Text(&group.members.join(", ")),
            ]);
        }
    }
}
