//! The overview's groups and pathways, as the terminal shows them.

use std::fmt;

use ttsr_graph::{BlockTable, Roles, Side};

use super::groups::Group;
use super::pathways::{PathwayRows, Source};
use super::text::{grouped, printable};
use crate::Detection;

const MEMBERS_IN_PATHWAYS: usize = 2;
const PATHWAYS_SHOWN: usize = 5;
/// A lower score is rounding error.
const LEAST_SCORE: f64 = 1e-12;

pub(super) struct Overview<'a> {
    detection: &'a Detection,
    pub groups: Roles,
    blocks: BlockTable,
    described: [Vec<Group<'a>>; 2],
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
        let described = detection.describe_groups(&groups, &blocks.to_sparse());
        Some(Self { detection, groups, blocks, described, is_grouped })
    }

    fn id(&self, side: Side, group: usize) -> String {
        format!("{}{}{}", ["S", "R"][side], if self.is_grouped { "G" } else { "" }, group + 1)
    }

    /// Its id, and a few members.
    pub fn name(&self, side: Side, group: usize) -> String {
        let members = self.described[side][group].members.iter().take(MEMBERS_IN_PATHWAYS);
        format!("{} ({})", self.id(side, group), listed(members))
    }

    fn percent(&self, mass: f64) -> f64 {
        100.0 * (mass / self.blocks.total())
    }

    pub fn write_groups(&self, side: Side, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fit = &self.detection.fit;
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
        for (group, described) in self.described[side].iter().enumerate() {
            let roles = if_grouped(grouped(
                of_roles.iter().filter(|&&own| usize::from(own) == group).count(),
            ));
            let (id, share) = (self.id(side, group), self.percent(described.weight));
            let class = described.class.map_or_else(String::new, |(class, share)| {
                format!("{} ({:.0}%): ", printable(class), 100.0 * share)
            });
            writeln!(
                f,
                "  {id:<12}{roles}{:>9} {share:>7.1}%   {class}{}",
                grouped(described.nodes),
                listed(described.members.iter())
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

fn listed<'a>(names: impl Iterator<Item = &'a &'a str>) -> String {
    names.map(|name| printable(name)).collect::<Vec<_>>().join(", ")
}
