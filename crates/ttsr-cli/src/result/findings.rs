//! What was found and how far to trust it, in the words that the terminal and the report share.

use std::collections::BTreeSet;

use ttsr_graph::Side;

use super::columns::describe_columns;
use super::evidence::Sentence;
use super::overview::Overview;
use super::text::{List, counted, grouped, listed, printable};
use crate::{Detection, Summary};

const VACANT_SHOWN: usize = 10;
const LABELS_SHOWN: usize = 8;
const CROSSERS_SHOWN: usize = 3;
/// A node is named for its roles only from this confidence in both.
const FAIRLY_SURE: f32 = 0.8;

fn both_counts([senders, receivers]: [usize; 2]) -> String {
    [counted(senders, "sender role"), counted(receivers, "receiver role")].join(" and ")
}

impl Detection {
    /// The numbers of groups that have any nodes, at a level.
    pub(super) fn occupied(&self, level: usize) -> [usize; 2] {
        Side::BOTH.map(|side| {
            let groups = self.fit.hierarchy().groups(side, level);
            self.occupied_roles(side).map(|role| groups[role]).collect::<BTreeSet<_>>().len()
        })
    }

    /// The numbers of roles and of their groups.
    pub(super) fn describe_counts(&self) -> Vec<String> {
        let [senders, receivers] = self.occupied(0);
        let both = both_counts([senders, receivers]);
        let found = match self.summary().undirected {
            false => format!("Found {both}."),
            true if senders == receivers => format!("Found {}.", counted(senders, "role")),
            true => format!(
                "Found {both}. The edges have no direction, so only the sender roles are shown."
            ),
        };
        [Some(found), self.describe_levels(), self.describe_selection()]
            .into_iter()
            .flatten()
            .collect()
    }

    pub(super) fn shape(&self, [senders, receivers]: [usize; 2]) -> String {
        if self.summary().undirected {
            senders.to_string()
        } else {
            format!("{senders} x {receivers}")
        }
    }

    fn describe_levels(&self) -> Option<String> {
        let selection = self.selected_roles().map(|_| self.summary().overview_level);
        let levels = (0..=self.fit.hierarchy().depth()).filter(|&level| Some(level) != selection);
        let mut sizes: Vec<String> = levels.map(|level| self.shape(self.occupied(level))).collect();
        sizes.dedup();
        sizes.retain(|size| *size != self.shape([1, 1]));
        Some(match sizes.get(1..)?.split_last()? {
            (only, []) => format!("They nest in {only} groups."),
            (last, others) => format!("They nest in {} and then {last} groups.", others.join(", ")),
        })
    }

    /// The roles outside the rest, if the overview joins roles there and nowhere else.
    fn selected_roles(&self) -> Option<[usize; 2]> {
        let &Summary { overview_level, rest_groups, undirected, .. } = self.summary();
        let of_side = |side: Side| {
            let parents = self.fit.hierarchy().groups(side, overview_level);
            let groups = self.occupied_roles(side).map(|role| usize::from(parents[role]) + 1);
            let (rest, others): (Vec<usize>, Vec<usize>) =
                groups.partition(|&own| Some(own) == rest_groups[side]);
            // A cut may have made one role of the rest.
            let shown = others.len() + usize::from(rest.len() == 1);
            (BTreeSet::from_iter(&others).len() == others.len()).then_some(shown)
        };
        let sides = if undirected { [Side::Sender; 2] } else { Side::BOTH };
        let selected = [of_side(sides[0])?, of_side(sides[1])?];
        (selected != sides.map(|side| self.occupied(0)[side])).then_some(selected)
    }

    fn describe_selection(&self) -> Option<String> {
        let selected = self.selected_roles()?;
        let shown = match self.summary().undirected {
            true => counted(selected[Side::Sender], "role"),
            false => both_counts(selected),
        };
        Some(format!("The overview shows {shown}, and puts the others together as the rest."))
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
            describe_columns(summary),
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
        let is_weighted = self.network.graph().side(Side::Sender).weights().is_some();
        let marks = if summary.is_signed() { "signs" } else { "kinds" };
        let swapped = match (summary.kinds.is_empty(), is_weighted) {
            (true, false) => "ends".to_owned(),
            (true, true) => "ends or weights".to_owned(),
            (false, false) => format!("ends or {marks}"),
            (false, true) => format!("ends, {marks} or weights"),
        };
        let sentence = Sentence(summary.evidence?, summary.has_structure?, &swapped);
        let scope =
            if summary.cut_from.is_some() { " That is for the roles before the cut." } else { "" };
        Some(format!("{sentence}{scope}"))
    }

    /// How tied sending and receiving are.
    fn describe_coupling(&self) -> Option<String> {
        let Summary { coupling, k_out, k_in, undirected, sides_agree, .. } = self.summary();
        let is_said = *undirected || *sides_agree && coupling.crossing_nodes == 0;
        if coupling.nodes == 0 || *k_out.min(k_in) == 1 || is_said {
            return None;
        }
        let degree = match coupling.ami {
            0.75.. => "closely tied",
            0.4.. => "partly tied",
            0.1.. => "loosely tied",
            _ => "hardly related",
        };
        let (both, leading) = (counted(coupling.nodes, "node"), self.leading_crossers());
        let detail = match coupling.crossing_nodes {
            0 => format!("None of the {both} that do both has an unusual pair of roles"),
            1 => format!("One of the {both} that do both has an unusual pair of roles"),
            crossing => format!(
                "Of the {both} that do both, {} have an unusual pair of roles",
                grouped(crossing)
            ),
        };
        let examples = match leading.join(", ") {
            _ if coupling.crossing_nodes == 0 => String::new(),
            name if name.is_empty() && coupling.crossing_nodes == 1 => {
                ", though with little confidence".to_owned()
            }
            names if names.is_empty() => ", though none with much confidence".to_owned(),
            name if coupling.crossing_nodes == 1 => format!(": {name}"),
            names => format!(", such as {names}"),
        };
        Some(format!(
            "Sending and receiving are {degree} (adjusted mutual information {:.2}; chance gives 0). {detail}{examples}.",
            coupling.ami
        ))
    }

    /// The nodes that surely cross, strongest first, by the lesser of their two strengths.
    fn leading_crossers(&self) -> Vec<String> {
        let (graph, summary, roles) = (self.network.graph(), self.summary(), self.fit.roles());
        let [sent, received] = Side::BOTH.map(|side| graph.side(side).strengths());
        let strength = |node: usize| sent[node].min(received[node]);
        let crosses = |&node: &usize| {
            let is_sure =
                |side| self.fit.confidence(side).is_none_or(|all| all[node] >= FAIRLY_SURE);
            summary.coupling.crosses(graph, roles, node) == Some(true)
                && Side::BOTH.into_iter().all(is_sure)
        };
        let mut crossers: Vec<usize> = (0..graph.node_count()).filter(crosses).collect();
        crossers.sort_by(|&a, &b| strength(b).total_cmp(&strength(a)));
        let describe = |&node: &usize| {
            let (name, [a, b]) = (
                printable(self.display_name(node)),
                Side::BOTH.map(|side| roles.labels(side)[node] + 1),
            );
            // The summary lists the roles only where they are the overview.
            if summary.overview_level == 0 { format!("{name} (S{a}, R{b})") } else { name }
        };
        crossers.iter().take(CROSSERS_SHOWN).map(describe).collect()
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
        let occupied: BTreeSet<usize> = self.occupied_roles(side).collect();
        let vacant = (0..self.fit.roles().counts()[side]).filter(|role| !occupied.contains(role));
        vacant.map(|role| format!("{}{}", ["S", "R"][side], role + 1)).collect()
    }

    fn describe_start(&self) -> Option<String> {
        let start = self.summary().start.as_ref()?;
        let vacant = Side::BOTH.map(|side| self.vacant_roles(side)).concat();
        let unused = match vacant.len() {
            0 => String::new(),
            1..=VACANT_SHOWN => format!(" Now unused: {}.", vacant.join(", ")),
            count => format!(" {count} numbers are now unused."),
        };
        if let Some(labels) = &start.labels {
            return Some(format!(
                "The fit began from a table of labels.{} The {} with a label kept {:.0}% of their roles.{unused}",
                describe_labels(labels),
                counted(start.shared_nodes, "node"),
                100.0 * start.kept,
            ));
        }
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

/// Which number each label got, unless it is its own.
fn describe_labels([senders, receivers]: &[Vec<String>; 2]) -> String {
    let of_side = |labels: &[String], noun: &str| {
        let numbered = (1..).zip(labels).filter(|own| !own.1.is_empty());
        if numbered.clone().all(|(number, label)| label.parse() == Ok(f64::from(number))) {
            return String::new();
        }
        let pairs = numbered.map(|(at, label)| format!("{:?} as {at}", printable(label)));
        format!(" {noun} were numbered {}.", listed(pairs.collect(), LABELS_SHOWN, ", "))
    };
    if senders == receivers {
        return of_side(senders, "They");
    }
    of_side(senders, "The senders'") + &of_side(receivers, "The receivers'")
}
