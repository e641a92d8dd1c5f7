//! What was found and how far to trust it, in the words that the terminal and the report share.

use ttsr_graph::Side;

use super::evidence::Sentence;
use super::overview::Overview;
use super::text::{List, counted, grouped, printable};
use super::timeline::Timeline;
use crate::{Detection, Summary};

const VACANT_SHOWN: usize = 10;
const CROSSERS_SHOWN: usize = 3;

impl Detection {
    /// The numbers of roles and of their groups.
    pub(super) fn describe_counts(&self) -> Vec<String> {
        let summary = self.summary();
        let [senders, receivers] =
            Side::BOTH.map(|side| self.fit.roles().counts()[side] - self.vacant_roles(side).len());
        let found = if summary.undirected {
            format!("Found {}.", counted(senders, "role"))
        } else {
            let [senders, receivers] =
                [counted(senders, "sender role"), counted(receivers, "receiver role")];
            format!("Found {senders} and {receivers}.")
        };
        [found].into_iter().chain(self.describe_levels()).collect()
    }

    fn shape(&self, [senders, receivers]: [usize; 2]) -> String {
        if self.summary().undirected {
            senders.to_string()
        } else {
            format!("{senders} x {receivers}")
        }
    }

    fn describe_levels(&self) -> Option<String> {
        let sizes: Vec<String> = self.summary().levels.iter().map(|&own| self.shape(own)).collect();
        Some(match sizes.split_last()? {
            (only, []) => format!("They nest in {only} groups."),
            (last, others) => format!("They nest in {} and then {last} groups.", others.join(", ")),
        })
    }

    pub(super) fn describe_findings(&self) -> Vec<String> {
        let summary = self.summary();
        let cut = summary
            .cut_from
            .map(|counts| format!("They were cut from a fit with {} roles.", self.shape(counts)));
        let no_structure = (summary.has_structure == Some(false)).then(|| {
            let activity = if summary.undirected {
                "active each node is"
            } else {
                "much each node sends and receives"
            };
            format!("The network shows no clear structure beyond how {activity}.")
        });
        let of_roles = [
            cut,
            no_structure,
            self.describe_evidence(),
            self.describe_start(),
            self.describe_coupling(),
            self.describe_one_list(),
        ];
        of_roles.into_iter().flatten().chain(self.describe_direction()).collect()
    }

    /// Headings, each with some lines.
    pub(super) fn list_findings(&self, overview: &Overview<'_>) -> Vec<List> {
        if self.fit.roles().counts() == [1, 1] {
            return Vec::new();
        }
        let mut lists = self.describe_kinds(overview);
        lists.extend(overview.list_net_flows().filter(|list| !list.1.is_empty()));
        lists
    }

    fn describe_evidence(&self) -> Option<String> {
        let summary = self.summary();
        let sentence = Sentence(summary.evidence?, summary.has_structure?);
        let scope =
            if summary.cut_from.is_some() { " That is for the roles before the cut." } else { "" };
        Some(format!("{sentence}{scope}"))
    }

    /// How tied sending and receiving are.
    fn describe_coupling(&self) -> Option<String> {
        let Summary { coupling, k_out, k_in, undirected, .. } = self.summary();
        if coupling.nodes == 0 || *k_out.min(k_in) == 1 || *undirected {
            return None;
        }
        let degree = match coupling.ami {
            0.75.. => "closely tied",
            0.4.. => "partly tied",
            0.1.. => "loosely tied",
            _ => "hardly related",
        };
        let share = 100.0 * coupling.crossing_nodes as f64 / coupling.nodes as f64;
        let both = counted(coupling.nodes, "node");
        let detail = match coupling.crossing_nodes {
            0 => format!("none of the {both} that do both has an unusual pair of roles"),
            crossing => format!(
                "of the {both} that do both, {} ({share:.1}%) {} an unusual pair of roles{} {}",
                grouped(crossing),
                if crossing == 1 { "has" } else { "have" },
                if crossing > CROSSERS_SHOWN { ", led by" } else { ", namely" },
                self.leading_crossers()
            ),
        };
        let ami = coupling.ami;
        Some(format!(
            "Sending and receiving are {degree} (AMI {ami:.2}; chance gives 0): {detail}."
        ))
    }

    /// The nodes that cross, strongest first, by the lesser of their two strengths.
    fn leading_crossers(&self) -> String {
        let (graph, coupling, roles) =
            (self.network.graph(), &self.summary().coupling, self.fit.roles());
        let [sent, received] = Side::BOTH.map(|side| graph.side(side).strengths());
        let strength = |node: usize| sent[node].min(received[node]);
        let crosses = |&node: &usize| coupling.crosses(graph, roles, node) == Some(true);
        let mut crossers: Vec<usize> = (0..graph.node_count()).filter(crosses).collect();
        crossers.sort_by(|&a, &b| strength(b).total_cmp(&strength(a)));
        let describe = |&node: &usize| {
            let [a, b] = Side::BOTH.map(|side| roles.labels(side)[node] + 1);
            format!("{} (S{a}, R{b})", printable(self.display_name(node)))
        };
        crossers.iter().take(CROSSERS_SHOWN).map(describe).collect::<Vec<_>>().join(", ")
    }

    fn describe_one_list(&self) -> Option<String> {
        let summary = self.summary();
        let noun = if summary.overview_level > 0 { "group" } else { "role" };
        (summary.sides_agree && !summary.undirected).then(|| {
            format!("The two sides agree, so G1 stands for sender {noun} 1 and receiver {noun} 1, and so on.")
        })
    }

    /// The numbers that are only kept for the sake of an earlier result.
    fn vacant_roles(&self, side: Side) -> Vec<String> {
        let roles = self.timeline().map_or(self.fit.roles(), Timeline::roles);
        let sizes = roles.sizes(side).into_iter().enumerate();
        sizes
            .filter(|&(_, size)| size == 0 && self.summary().start.is_some())
            .map(|(role, _)| format!("{}{}", ["S", "R"][side], role + 1))
            .collect()
    }

    fn describe_start(&self) -> Option<String> {
        let start = self.summary().start.as_ref()?;
        let vacant = Side::BOTH.map(|side| self.vacant_roles(side)).concat();
        let unused = match vacant.len() {
            0 => String::new(),
            1..=VACANT_SHOWN => format!(" Now unused: {}.", vacant.join(", ")),
            count => format!(" {count} numbers are now unused."),
        };
        // The share is also 0 where no role was sure.
        let sure = match 100.0 * start.sure_kept {
            0.0 => String::new(),
            share => format!(", and {share:.0}% of those that were sure"),
        };
        Some(format!(
            "The fit began from an earlier one with {} roles. The {} in both kept {:.0}% of their roles{sure}.{unused}",
            self.shape(start.earlier_roles),
            counted(start.shared_nodes, "node"),
            100.0 * start.kept,
        ))
    }
}
