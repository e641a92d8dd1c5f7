//! What sets the groups of one level apart: their size, typical members and commonest class.

use std::ops::Range;

use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{BlockTable, Roles, Side};
use ttsr_io::Cell::{Empty, Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table};
use ttsr_select::{Portrait, portraits};

use crate::{Detection, Error, Timeline};

const TYPICAL_MEMBERS: usize = 4;

#[derive(Clone)]
pub(crate) struct Group<'a> {
    pub id: String,
    pub roles: usize,
    pub nodes: usize,
    pub weight: f64,
    pub is_rest: bool,
    /// Only groups of the overview have it.
    pub confidence: Option<f64>,
    /// Their display names, the most typical first.
    pub members: Vec<&'a str>,
    /// The commonest class, and its share of the nodes.
    commonest: Option<(&'a str, f64)>,
    /// The same if it sets the group apart. The members are then of that class.
    class: Option<(&'a str, f64)>,
}

impl Group<'_> {
    /// `show` gives a name or a class as it may be printed.
    pub fn label(&self, show: impl Fn(&str) -> String) -> String {
        let members = self.members.iter().map(|name| show(name)).collect::<Vec<_>>().join(", ");
        match self.class {
            _ if self.is_rest => {
                "the rest: leftover roles, with little in common as a whole".to_owned()
            }
            Some((class, share)) => {
                let noun = if class.parse::<f64>().is_ok() { "class " } else { "" };
                format!("{noun}{} ({:.0}%): {members}", show(class), 100.0 * share)
            }
            None => members,
        }
    }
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
        Ok(GroupRows(self.describe_groups(level, &groups, &table)))
    }

    /// `groups` and `table` are those of the level.
    pub(super) fn describe_groups<'a>(
        &'a self,
        level: usize,
        groups: &Roles,
        table: &SparseTable,
    ) -> [Vec<Group<'a>>; 2] {
        let summary = self.summary();
        let is_overview = level == summary.overview_level;
        let name = |&node: &usize| self.display_name(node);
        Side::BOTH.map(|side| {
            let (weights, parents) = (table.margin(side), self.fit.hierarchy().groups(side, level));
            let sure = summary.group_confidence.as_ref().filter(|_| is_overview);
            let mut roles = vec![0; weights.len()];
            self.occupied_roles(side).for_each(|role| roles[usize::from(parents[role])] += 1);
            let describe = |(group, portrait): (usize, Portrait<'a>)| Group {
                id: format!("{}{}", self.id_prefix(side, level), group + 1),
                roles: roles[group],
                nodes: portrait.nodes,
                weight: weights[group],
                is_rest: is_overview && summary.rest_groups[side] == Some(group + 1),
                confidence: sure.and_then(|sure| sure[side].get(group).copied()),
                members: portrait.members.iter().map(name).collect(),
                commonest: (portrait.classes.first())
                    .map(|&(class, nodes)| (class, nodes as f64 / portrait.nodes as f64)),
                class: portrait.name,
            };
            let classes = &self.annotations.classes;
            let portraits =
                portraits(&self.network, (groups, table), side, classes, TYPICAL_MEMBERS);
            portraits.into_iter().enumerate().map(describe).collect::<Vec<_>>()
        })
    }

    /// Any other number is only kept for the sake of an earlier result.
    pub(super) fn occupied_roles(&self, side: Side) -> impl Iterator<Item = usize> + use<> {
        let (roles, may_be_vacant) = (
            self.timeline().map_or(self.fit.roles(), Timeline::roles),
            self.summary().start.is_some(),
        );
        let sizes = roles.sizes(side).into_iter().enumerate();
        sizes.filter(move |&(_, size)| size > 0 || !may_be_vacant).map(|(role, _)| role)
    }

    /// S3 is a role, SG3 a group of the overview, G3 one of both sides, and S2-3 a group of level 2.
    pub(crate) fn id_prefix(&self, side: Side, level: usize) -> String {
        let (summary, letter) = (self.summary(), ["S", "R"][side]);
        let is_overview = level == summary.overview_level;
        match level {
            _ if is_overview && (summary.sides_agree || summary.undirected) => "G".to_owned(),
            0 => letter.to_owned(),
            _ if is_overview => format!("{letter}G"),
            _ => format!("{letter}{level}-"),
        }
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
            ("id", Kind::Text),
            ("label", Kind::Text),
            ("confidence", Kind::Real),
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
                Text(group.commonest.map_or("", |class| class.0)),
                group.commonest.map_or(Empty, |class| Real(class.1)),
                Text(&group.members.join(", ")),
                Text(&group.id),
                Text(&group.label(str::to_owned)),
                group.confidence.map_or(Empty, Real),
            ]);
        }
    }
}
