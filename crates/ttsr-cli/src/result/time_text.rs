//! Who changed and when, and the slices in which the network changed most.

use std::cmp::Reverse;

use ttsr_graph::{Role, Side};

use super::slices::SliceRows;
use super::text::{counted, harmless, printable};
use super::timeline::Timeline;
use crate::Detection;

const CHANGES_SHOWN: usize = 5;
const VACANT_SHOWN: usize = 10;
const SURGES_SHOWN: usize = 3;
/// A slice with this many times the weight of the one before is worth naming.
const SURGE: f64 = 2.0;

impl Detection {
    pub(super) fn describe_time(&self) -> Option<String> {
        let (time, slices) = (self.summary().time.as_ref()?, self.network.details()?.slices());
        let span = format!(
            "{}, from {} to {}",
            counted(time.slices, "slice"),
            printable(&slices.first()?.start),
            printable(&slices.last()?.end)
        );
        let share = 100.0 * time.changed_nodes as f64 / self.summary().nodes as f64;
        Some(match time.changed_nodes {
            0 => format!("Over {span}, no node changes its roles."),
            changed => format!(
                "Over {span}, {} ({share:.1}%) changed roles, {} in all. Each node is counted under its main roles.",
                counted(changed, "node"),
                counted(time.changes, "time"),
            ),
        })
    }

    fn slice_name(&self, slice: usize) -> String {
        let own = &self.network.details().map_or(&[][..], |details| details.slices())[slice];
        let number = (slice + 1).to_string();
        if own.name() == number {
            format!("slice {number}")
        } else {
            format!("slice {number} ({})", harmless(&own.name()))
        }
    }

    /// Each node's surest change, those of strong nodes and between groups first.
    fn describe_changes(&self) -> Vec<String> {
        let Some(timeline) = &self.timeline else { return Vec::new() };
        let mut changes: Vec<usize> = timeline.changes(self.network.graph()).collect();
        changes.sort_by_cached_key(|&at| Reverse(self.importance(timeline, at).to_bits()));
        let mut shown: Vec<usize> = Vec::new();
        for at in changes {
            if shown.len() < CHANGES_SHOWN
                && shown
                    .iter()
                    .all(|&other| timeline.presences.node(other) != timeline.presences.node(at))
            {
                shown.push(at);
            }
        }
        shown.into_iter().map(|at| self.describe_change(timeline, at)).collect()
    }

    fn importance(&self, timeline: &Timeline, at: usize) -> f64 {
        let (graph, node) = (self.network.graph(), timeline.presences.node(at));
        let of_side = |side: Side| {
            let [before, after] =
                [at - 1, at].map(|at| self.fit.model.group(side, timeline.roles.labels(side)[at]));
            let sure = timeline.confidence[side][at - 1] * timeline.confidence[side][at];
            f64::from(sure)
                * graph.side(side).neighbours(node).len() as f64
                * if before == after { 1.0 } else { 2.0 }
        };
        timeline.changed_sides(graph, at).map(of_side).sum()
    }

    /// With its group, since the tables and figures of the overview show only those.
    fn role_name(&self, side: Side, role: Role) -> String {
        let (letter, group) = (["S", "R"][side], self.fit.model.group(side, role) + 1);
        match self.summary().overview_level {
            0 => format!("{letter}{}", role + 1),
            _ => format!("{letter}{} ({letter}G{group})", role + 1),
        }
    }

    fn describe_change(&self, timeline: &Timeline, at: usize) -> String {
        let of_side = |side: Side| {
            let [before, after] =
                [at - 1, at].map(|at| self.role_name(side, timeline.roles.labels(side)[at]));
            format!("from {before} to {after}")
        };
        let moves: Vec<String> =
            timeline.changed_sides(self.network.graph(), at).map(of_side).collect();
        let name = printable(self.annotations.name(&self.network, timeline.presences.node(at)));
        format!(
            "{name} went {} in {}",
            moves.join(" and "),
            self.slice_name(timeline.presences.slice(at))
        )
    }

    fn describe_slices(&self, table: &SliceRows<'_>) -> Vec<String> {
        let describe = |&number: &usize| {
            let facts = &table.facts[number - 1];
            format!(
                "{}, by {:.2}: {} changed roles, and who sends to whom shifted by {:.2}",
                self.slice_name(number - 1),
                facts.change(),
                counted(facts.changed, "node"),
                facts.table_change
            )
        };
        let listed = self.summary().time.iter().flat_map(|time| &time.most_changed);
        listed.filter(|number| (1..=table.facts.len()).contains(number)).map(describe).collect()
    }

    /// The change measures shares, so a surge that keeps them would go unmentioned.
    fn describe_surges(&self, table: &SliceRows<'_>) -> Vec<String> {
        let weight = |slice: usize| table.facts[slice].weight;
        let ratio = |slice: usize| weight(slice) / weight(slice - 1);
        let mut surges: Vec<usize> = (1..table.facts.len())
            .filter(|&slice| (SURGE..f64::INFINITY).contains(&ratio(slice)))
            .collect();
        surges
            .sort_by(|&a, &b| (weight(b) - weight(b - 1)).total_cmp(&(weight(a) - weight(a - 1))));
        let describe = |&slice: &usize| {
            format!(
                "{}, to {:.1} times that of the slice before",
                self.slice_name(slice),
                ratio(slice)
            )
        };
        surges.iter().take(SURGES_SHOWN).map(describe).collect()
    }

    /// Headings, each with some lines.
    pub(super) fn list_changes(&self) -> Vec<(String, Vec<String>)> {
        let table = SliceRows::new(&self.network, &self.fit.model, self.timeline());
        let lists = [
            ("Leading changes", self.describe_changes()),
            ("Where the network changed most", self.describe_slices(&table)),
            ("Where the weight rose most", self.describe_surges(&table)),
        ];
        lists
            .into_iter()
            .filter(|list| !list.1.is_empty())
            .map(|(heading, lines)| (heading.to_owned(), lines))
            .collect()
    }

    /// The numbers that are only kept for the sake of an earlier result.
    pub(super) fn vacant_roles(&self, side: Side) -> Vec<String> {
        let roles = self.timeline().map_or(self.fit.roles(), Timeline::roles);
        let sizes = roles.sizes(side).into_iter().enumerate();
        sizes
            .filter(|&(_, size)| size == 0 && self.summary().start.is_some())
            .map(|(role, _)| format!("{}{}", ["S", "R"][side], role + 1))
            .collect()
    }

    pub(super) fn describe_start(&self) -> Option<String> {
        let vacant = Side::BOTH.map(|side| self.vacant_roles(side)).concat();
        let unused = match vacant.len() {
            0 => String::new(),
            1..=VACANT_SHOWN => format!(" Now unused: {}.", vacant.join(", ")),
            count => format!(" {count} numbers are now unused."),
        };
        let start = self.summary().start.as_ref()?;
        let [senders, receivers] = start.earlier_roles;
        Some(format!(
            "The fit began from an earlier one with {senders} x {receivers} roles. The {} in both kept {:.0}% of their roles, and {:.0}% of those that were sure.{unused}",
            counted(start.shared_nodes, "node"),
            100.0 * start.kept,
            100.0 * start.sure_kept
        ))
    }
}
