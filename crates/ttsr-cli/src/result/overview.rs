//! The groups of the overview, or the roles, with the names that every sentence gives them.

use ttsr_graph::{BlockTable, Roles, Side};

use super::groups::Group;
use super::sides::{shown, shown_sides};
use super::text::printable;
use crate::{Detection, Error};

const MEMBERS_IN_NAMES: usize = 2;

pub(crate) struct Overview<'a> {
    pub detection: &'a Detection,
    pub groups: Roles,
    pub blocks: BlockTable,
    pub described: [Vec<Group<'a>>; 2],
}

impl<'a> Overview<'a> {
    pub fn new(detection: &'a Detection) -> Result<Self, Error> {
        Self::at(detection, detection.summary().overview_level)
    }

    /// The roles themselves, however many they are.
    pub fn of_roles(detection: &'a Detection) -> Result<Self, Error> {
        Self::at(detection, 0)
    }

    pub fn at(detection: &'a Detection, level: usize) -> Result<Self, Error> {
        let (fit, is_undirected) = (&detection.fit, detection.summary().undirected);
        let own = fit.hierarchy().roles_at(fit.roles(), level)?;
        let mut blocks = BlockTable::new(detection.network.graph(), &own)?;
        let described = detection.describe_groups(level, &own, &blocks.to_sparse());
        let groups = shown(&own, is_undirected)?;
        if groups != own {
            blocks = BlockTable::new(detection.network.graph(), &groups)?;
        }
        let mut described = shown_sides(is_undirected).map(|side| described[side].clone());
        if detection.summary().sides_agree && level == detection.summary().overview_level {
            let [senders, receivers] = &mut described;
            receivers
                .iter_mut()
                .zip(senders)
                .for_each(|(own, twin)| own.members.clone_from(&twin.members));
        }
        Ok(Self { detection, groups, blocks, described })
    }

    /// Its id, and a few members.
    pub fn name(&self, side: Side, group: usize) -> String {
        let group = &self.described[side][group];
        let names = group.members.iter().take(MEMBERS_IN_NAMES).map(|name| printable(name));
        match names.collect::<Vec<_>>().join(", ") {
            _ if group.is_rest => format!("{} (the rest)", group.id),
            names if names.is_empty() => group.id.clone(),
            names => format!("{} ({names})", group.id),
        }
    }

    /// The same, and the sign or kind of some edges to it.
    pub fn name_with_kind(&self, side: Side, group: usize, kind: Option<usize>) -> String {
        let kind = self.detection.kind_name(kind).map(|name| printable(&name));
        [self.name(side, group)].into_iter().chain(kind).collect::<Vec<_>>().join(", ")
    }

    /// Whether a pathway says something of its own. An undirected one has its mirror image, and the
    /// rest is no group.
    pub fn is_telling(&self, groups: [usize; 2]) -> bool {
        let is_mirrored = self.detection.summary().undirected && groups[0] > groups[1];
        !is_mirrored && Side::BOTH.iter().any(|&side| !self.described[side][groups[side]].is_rest)
    }

    pub fn pathway_name(&self, groups: [usize; 2]) -> String {
        let [from, to] = Side::BOTH.map(|side| self.name(side, groups[side]));
        match self.detection.summary().undirected {
            _ if from == to => format!("within {from}"),
            true => format!("between {from} and {to}"),
            false => format!("from {from} to {to}"),
        }
    }
}
