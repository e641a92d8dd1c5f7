//! What changed and when: first the activity, then the pathways, then the nodes.

use std::cmp::Reverse;

use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Details, Presences, Side, Slice};

use super::activity::large_steps;
use super::overview::Overview;
use super::shifts::Shift;
use super::sides::copies;
use super::slices::SliceRows;
use super::text::{List, amount, counted, harmless, printable};
use super::timeline::Timeline;
use crate::Detection;

const SHIFTS_SHOWN: usize = 3;
/// A pathway's shift is worth naming from this share of all edges.
const LEAST_SHIFT: f64 = 0.05;
const CHANGES_SHOWN: usize = 5;
const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// A whole month or year by its name, and any other slice by its times.
fn period(slice: &Slice) -> String {
    if let Some(year) = slice.start.strip_suffix("-01-01")
        && slice.end == format!("{year}-12-31")
    {
        return printable(year);
    }
    let is_year = |time: &str| time.len() == 4 && !time.contains('.');
    let is_plain_number = slice.start.parse::<f64>().is_ok() && !is_year(&slice.start);
    let name = month(slice).unwrap_or_else(|| harmless(&slice.name()));
    if is_plain_number { format!("time {name}") } else { name }
}

fn month(slice: &Slice) -> Option<String> {
    let (year, month) = slice.start.strip_suffix("-01")?.split_once('-')?;
    let (year, month): (u32, usize) = (year.parse().ok()?, month.parse().ok()?);
    let is_leap = year.is_multiple_of(4) && !year.is_multiple_of(100) || year.is_multiple_of(400);
    let days = match month {
        2 => 28 + usize::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    let name = MONTHS.get(month.checked_sub(1)?)?;
    (slice.end == format!("{year:04}-{month:02}-{days}")).then(|| format!("{name} {year}"))
}

/// For each side and presence, the rows of all presences before it; and last, all rows.
fn edges_before(details: &Details, presences: &Presences) -> [Vec<usize>; 2] {
    let mut sums = Side::BOTH.map(|_| vec![0; presences.count() + 1]);
    for ends in details.rows().iter().map(|row| presences.of_row(row)) {
        Side::BOTH.into_iter().for_each(|side| sums[side][ends[side] + 1] += 1);
    }
    for own in &mut sums {
        (1..own.len()).for_each(|at| own[at] += own[at - 1]);
    }
    sums
}

impl Detection {
    pub(super) fn describe_time(&self) -> Option<String> {
        let slices = self.network.details()?.slices();
        Some(format!(
            "The edges lie in {} of time, from {} to {}. Each node is counted under the roles in which it has the most edges.",
            counted(slices.len(), "slice"),
            printable(&slices.first()?.start),
            printable(&slices.last()?.end)
        ))
    }

    /// Headings, each with some lines.
    pub(super) fn list_changes(&self, overview: &Overview<'_>) -> Vec<List> {
        let Some(timeline) = self.timeline() else { return Vec::new() };
        let table = SliceRows::new(&self.network, &self.fit.model, Some(timeline));
        let mut lists = vec![self.list_activity(&table)];
        let has_roles = self.fit.roles().counts() != [1, 1];
        if has_roles || self.summary().kinds.len() > 1 {
            lists.push(self.list_shifts(&table, overview));
        }
        if has_roles {
            lists.extend(self.list_moves(timeline, table.slices));
        }
        for (_, lines) in lists.iter_mut().filter(|list| list.1.is_empty()) {
            lines.push("none".to_owned());
        }
        lists
    }

    fn list_activity(&self, table: &SliceRows<'_>) -> List {
        let copies = copies(self.summary().undirected) as f64;
        let describe = |at: usize| {
            let [before, after] = [at - 1, at].map(|at| table.facts[at].weight / copies);
            let doubt = match after > before {
                _ if table.slices[at].start == table.slices[at].end => "",
                true if at == 1 => " (the first slice may be incomplete)",
                false if at + 1 == table.facts.len() => " (the last slice may be incomplete)",
                _ => "",
            };
            format!(
                "{}: the weight {} from {} to {}{doubt}",
                period(&table.slices[at]),
                if after > before { "rose" } else { "fell" },
                amount(before),
                amount(after)
            )
        };
        let lines = large_steps(&table.facts).into_iter().map(describe).collect();
        ("Large rises and falls in activity".to_owned(), lines)
    }

    fn list_shifts(&self, table: &SliceRows<'_>, overview: &Overview<'_>) -> List {
        let mut shifts: Vec<(usize, Shift)> =
            table.facts.iter().enumerate().filter_map(|(at, own)| Some((at, own.shift?))).collect();
        shifts.retain(|shift| shift.1.size() >= LEAST_SHIFT);
        shifts.order_by(|a, b| b.1.excess.total_cmp(&a.1.excess));
        shifts.truncate(SHIFTS_SHOWN);
        shifts.order_by_key(|shift| shift.0);
        let describe = |(at, shift): (usize, Shift)| {
            let kind = self.summary().kinds.get(shift.kind);
            let pathway = shift.groups.map(|groups| overview.pathway_name(groups.map(usize::from)));
            let [before, after] = shift.shares.map(|share| 100.0 * share);
            format!(
                "{}: the {}edges{} went from {} to {}, and from {before:.0}% to {after:.0}% of all edges",
                period(&table.slices[at]),
                kind.map_or_else(String::new, |kind| printable(&kind.name) + " "),
                pathway.map_or_else(String::new, |name| format!(" {name}")),
                amount(shift.rows[0]),
                amount(shift.rows[1]),
            )
        };
        ("Large shifts of the pathways".to_owned(), shifts.into_iter().map(describe).collect())
    }

    /// Each node's surest change, those of strong nodes and between groups first.
    fn list_moves(&self, timeline: &Timeline, slices: &[Slice]) -> Option<List> {
        let (time, roles) = (self.summary().time.as_ref()?, Overview::of_roles(self).ok()?);
        let mut changes: Vec<usize> = timeline.changes(self.network.graph()).collect();
        changes.retain(|&at| self.moved_sides(timeline, at).next().is_some());
        let edges = edges_before(self.network.details()?, &timeline.presences);
        changes.sort_by_cached_key(|&at| Reverse(self.importance(timeline, &edges, at).to_bits()));
        let (node, mut shown) = (|at: usize| timeline.presences.node(at), Vec::new());
        for at in changes {
            if shown.len() < CHANGES_SHOWN && shown.iter().all(|&other| node(other) != node(at)) {
                shown.push(at);
            }
        }
        shown.order_by_key(|&at| timeline.presences.slice(at));
        let describe = |at: usize| {
            let when = period(&slices[timeline.presences.slice(at)]);
            format!("{when}: {}", self.describe_move(timeline, &roles, at))
        };
        let heading = match time.changed_nodes {
            0 => "Nodes that changed roles".to_owned(),
            changed => format!(
                "{} ({:.1}%) changed roles, {} in all. The leading changes",
                counted(changed, "node"),
                100.0 * changed as f64 / self.summary().nodes as f64,
                counted(time.changes, "time"),
            ),
        };
        Some((heading, shown.into_iter().map(describe).collect()))
    }

    fn moved_sides(&self, timeline: &Timeline, at: usize) -> impl Iterator<Item = Side> {
        let is_shown = |&side: &Side| side == Side::Sender || !self.summary().undirected;
        timeline.changed_sides(self.network.graph(), at).filter(is_shown)
    }

    /// A change needs edges both before and after it to be worth telling.
    fn importance(&self, timeline: &Timeline, edges: &[Vec<usize>; 2], at: usize) -> f64 {
        let own = timeline.presences.of_node(timeline.presences.node(at));
        let of_side = |side: Side| {
            let [before, after] =
                [at - 1, at].map(|at| self.fit.model.group(side, timeline.roles.labels(side)[at]));
            let sure = timeline.confidence[side][at - 1] * timeline.confidence[side][at];
            let [first, here, end] = [own.start, at, own.end].map(|at| edges[side][at]);
            let fewer = (here - first).min(end - here) as f64;
            f64::from(sure) * fewer * if before == after { 1.0 } else { 2.0 }
        };
        self.moved_sides(timeline, at).map(of_side).sum()
    }

    /// A role is named by a typical member other than the node itself.
    fn describe_move(&self, timeline: &Timeline, roles: &Overview<'_>, at: usize) -> String {
        let node = timeline.presences.node(at);
        let (name, class) = (self.display_name(node), self.annotations.classes.get(node));
        let like = |side: Side, at: usize| {
            let role = &roles.described[side][usize::from(timeline.roles.labels(side)[at])];
            match role.members.iter().find(|&&member| member != name) {
                // The summary lists the roles only where they are the overview.
                Some(member) if self.summary().overview_level > 0 => printable(member),
                Some(member) => format!("{} ({})", printable(member), role.id),
                None => role.id.clone(),
            }
        };
        let mut moves: Vec<(&str, String)> = Vec::new();
        for side in self.moved_sides(timeline, at) {
            let verb = if self.summary().undirected { "act" } else { ["send", "receive"][side] };
            let models =
                format!("like {}, and no longer like {}", like(side, at), like(side, at - 1));
            match moves.last_mut().filter(|last| last.1 == models) {
                Some(last) => last.0 = "send and receive",
                None => moves.push((verb, models)),
            }
        }
        let moves: Vec<_> =
            moves.iter().map(|(verb, models)| format!("to {verb} {models}")).collect();
        let class = class.and_then(Option::as_deref).map(|own| format!(" ({})", printable(own)));
        format!("{}{} began {}", printable(name), class.unwrap_or_default(), moves.join("; and "))
    }
}
