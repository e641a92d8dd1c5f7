//! The overview's groups and pathways, as the terminal shows them.

use std::collections::BTreeMap;
use std::fmt;

use ttsr_graph::{BlockTable, Roles, Side};
use ttsr_select::typical_members;

use super::pathways::{PathwayRows, Source};
use super::text::{grouped, printable};
use crate::Detection;

const MEMBERS_SHOWN: usize = 4;
const MEMBERS_IN_PATHWAYS: usize = 2;
const PATHWAYS_SHOWN: usize = 5;
/// A lower score is rounding error.
const LEAST_SCORE: f64 = 1e-12;

pub(super) struct Overview<'a> {
    detection: &'a Detection,
    pub groups: Roles,
    blocks: BlockTable,
    typical: [Vec<Vec<usize>>; 2],
    /// Whether the groups are more than the roles themselves.
    is_grouped: bool,
}

impl<'a> Overview<'a> {
    pub fn new(detection: &'a Detection) -> Option<Self> {
        Self::with(detection, detection.fit.overview(), detection.summary().overview_level > 0)
    }

    /// The roles themselves, however many they are.
    pub fn of_roles(detection: &'a Detection) -> Option<Self> {
        Self::with(detection, detection.fit.roles().clone(), false)
    }

    fn with(detection: &'a Detection, groups: Roles, is_grouped: bool) -> Option<Self> {
        let graph = detection.network.graph();
        let blocks = BlockTable::new(graph, &groups).ok()?;
        let table = blocks.to_sparse();
        let typical =
            Side::BOTH.map(|side| typical_members(graph, &groups, &table, side, MEMBERS_SHOWN));
        Some(Self { detection, groups, blocks, typical, is_grouped })
    }

    fn id(&self, side: Side, group: usize) -> String {
        format!("{}{}{}", ["S", "R"][side], if self.is_grouped { "G" } else { "" }, group + 1)
    }

    fn members(&self, side: Side, group: usize, count: usize) -> String {
        let Detection { network, annotations, .. } = self.detection;
        let members = self.typical[side][group].iter().take(count);
        members
            .map(|&node| printable(annotations.name(network, node)))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Its id, and a few members.
    pub fn name(&self, side: Side, group: usize) -> String {
        format!("{} ({})", self.id(side, group), self.members(side, group, MEMBERS_IN_PATHWAYS))
    }

    fn percent(&self, mass: f64) -> f64 {
        100.0 * (mass / self.blocks.total())
    }

    /// For each group, its commonest class with that class's share, if nodes have classes.
    fn classes(&self, side: Side, sizes: &[usize]) -> Vec<String> {
        let mut counts = vec![BTreeMap::new(); sizes.len()];
        for (class, &group) in
            self.detection.annotations.classes.iter().zip(self.groups.labels(side))
        {
            if let Some(class) = class {
                *counts[usize::from(group)].entry(class).or_insert(0) += 1;
            }
        }
        let commonest = |(counts, &size): (BTreeMap<&String, usize>, &usize)| {
            let (class, nodes) = counts.into_iter().rev().max_by_key(|entry| entry.1)?;
            Some(format!("{} ({:.0}%): ", printable(class), 100.0 * nodes as f64 / size as f64))
        };
        counts.into_iter().zip(sizes).map(|group| commonest(group).unwrap_or_default()).collect()
    }

    pub fn write_groups(&self, side: Side, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sizes, fit) = (self.groups.sizes(side), &self.detection.fit);
        let classes = self.classes(side, &sizes);
        let title = format!(
            "{} {}",
            ["Sender", "Receiver"][side],
            if self.is_grouped { "group" } else { "role" }
        );
        let if_grouped =
            |cell: String| if self.is_grouped { format!("{cell:>8}") } else { String::new() };
        writeln!(
            f,
            "\n{title:<14}{}    nodes   weight   typical members",
            if_grouped("roles".to_owned())
        )?;
        let of_roles = fit.hierarchy().groups(side, fit.summary.overview_level);
        for (group, &size) in sizes.iter().enumerate() {
            let roles = if_grouped(grouped(
                of_roles.iter().filter(|&&own| usize::from(own) == group).count(),
            ));
            let (id, share) = (self.id(side, group), self.percent(self.blocks.margin(side)[group]));
            let members = self.members(side, group, MEMBERS_SHOWN);
            writeln!(
                f,
                "  {id:<12}{roles}{:>9} {share:>7.1}%   {}{members}",
                grouped(size),
                classes[group]
            )?;
        }
        Ok(())
    }

    pub fn write_pathways(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pathways = PathwayRows::new(Source::Blocks(&self.blocks));
        let strongest =
            pathways.in_range(0..PATHWAYS_SHOWN).filter(|pathway| pathway.q > LEAST_SCORE);
        for (rank, pathway) in strongest.enumerate() {
            let Some(groups) = pathway.roles else { continue };
            if rank == 0 {
                writeln!(f, "\nStrongest pathways")?;
            }
            let [from, to] = Side::BOTH.map(|side| self.name(side, groups[side]));
            let (share, ratio) =
                (self.percent(pathway.observed), pathway.observed / pathway.expected);
            writeln!(
                f,
                "  {from} sends to {to}: {share:.1}% of the weight, {ratio:.1} times what chance gives"
            )?;
        }
        Ok(())
    }
}
