//! The comparison of two results, in words.

use ttsr_fit::SURE;
use ttsr_graph::Side;

use super::compare::{Comparison, MovedNode, RoleChange, SideComparison};
use crate::result::overview::Overview;
use crate::result::text::{counted, grouped, listed, printable, score};
use crate::{Change, Detection, Error};

const CHANGES_SHOWN: usize = 5;
const IDS_SHOWN: usize = 12;
const MOVED_SHOWN: usize = 10;
/// A shorter list of roles has a few members beside each id.
const MOST_NAMED: usize = 3;

pub(super) fn describe(comparison: &Comparison, results: [&Detection; 2]) -> Result<String, Error> {
    let [first, second] = comparison.nodes.map(grouped);
    let mut text = format!(
        "The first result has {first} nodes and the second {second}. They share {}.\nAgreement is 1 for the same roles, and 0 by chance.\n",
        grouped(comparison.shared_nodes)
    );
    let roles = Names([Overview::of_roles(results[0])?, Overview::of_roles(results[1])?]);
    text.extend(comparison.roles.iter().map(|side| roles.of_side(side, "role")));
    if !comparison.groups.is_empty() {
        let groups = Names([Overview::new(results[0])?, Overview::new(results[1])?]);
        let differing = comparison.groups.iter().filter(|side| !comparison.roles.contains(side));
        text.extend(differing.map(|side| groups.of_side(side, "group")));
    }
    Ok(text + &roles.of_moved(comparison))
}

/// One level of both results.
struct Names<'a>([Overview<'a>; 2]);

impl Names<'_> {
    fn has_direction(&self) -> bool {
        self.0.iter().any(|level| !level.detection.summary().undirected)
    }

    /// A result without direction shows only its sender roles, so its receiver roles go by number alone.
    fn name(&self, result: usize, side: Side, number: usize, with_members: bool) -> String {
        let level = &self.0[result];
        match side {
            Side::Receiver if level.detection.summary().undirected => format!("receiver {number}"),
            _ if with_members => level.name(side, number - 1),
            _ => level.described[side][number - 1].id.clone(),
        }
    }

    fn list(&self, result: usize, side: Side, numbers: &[usize]) -> String {
        let name = |&number: &usize| self.name(result, side, number, numbers.len() <= MOST_NAMED);
        listed(numbers.iter().map(name).collect(), IDS_SHOWN, ", ")
    }

    fn of_side(&self, comparison: &SideComparison, noun: &str) -> String {
        let (SideComparison { nodes, ami, ari, changes, .. }, side) = (comparison, comparison.side);
        let kind = if self.has_direction() {
            format!("{} {noun}s", side.name())
        } else {
            format!("{noun}s")
        };
        let [ami, ari] = [*ami, *ari].map(score);
        let mut text = format!(
            "\nOn {}, the {kind} agree at {ami} (adjusted mutual information; adjusted Rand index {ari}).\n",
            counted(*nodes, "shared node")
        );
        let with = |change: Change| changes.iter().filter(move |own| own.change == change);
        let mut line = |title: &str, items: Vec<String>, most: usize, separator: &str| {
            if !items.is_empty() {
                text += &format!(
                    "  {title} ({}): {}\n",
                    grouped(items.len()),
                    listed(items, most, separator)
                );
            }
        };
        let pair = |own: &RoleChange| {
            format!(
                "{} = {}",
                self.name(0, side, own.first[0], false),
                self.name(1, side, own.second[0], false)
            )
        };
        line("Matched", with(Change::Matched).map(pair).collect(), IDS_SHOWN, ", ");
        let into = |own: &RoleChange| {
            format!("{} into {}", self.list(0, side, &own.first), self.list(1, side, &own.second))
        };
        line("Split", with(Change::Split).map(into).collect(), CHANGES_SHOWN, "\n    ");
        line("Merged", with(Change::Merged).map(into).collect(), CHANGES_SHOWN, "\n    ");
        for (at, change, title) in
            [(0, Change::Gone, "Others of the first"), (1, Change::New, "Others of the second")]
        {
            let nearest = |own: &RoleChange| {
                let ([role, nodes], ours) =
                    (own.nearest.unwrap_or([1, 0]), [&own.first, &own.second][at]);
                let [ours, theirs] =
                    [self.name(at, side, ours[0], false), self.name(1 - at, side, role, false)];
                format!(
                    "{ours}, with {} of {} in the other's {theirs}",
                    grouped(nodes),
                    grouped(own.nodes)
                )
            };
            line(title, with(change).map(nearest).collect(), CHANGES_SHOWN, "\n    ");
        }
        text
    }

    fn of_moved(&self, Comparison { moved, unjudged, .. }: &Comparison) -> String {
        let results = self.0.each_ref().map(|level| level.detection);
        let sure = match results.map(|result| result.fit.confidence(Side::Sender).is_some()) {
            [true, true] => format!("with a confidence of {SURE} or more in both"),
            [false, false] => "(neither result has a confidence)".to_owned(),
            _ => format!("with a confidence of {SURE} or more in the result that has one"),
        };
        let others = match *unjudged {
            0 => String::new(),
            count => format!(
                "For {} of such nodes, no move can be told, since the role is in no match, split or merge.\n",
                counted(count, "role")
            ),
        };
        if moved.is_empty() {
            return format!("\nNo move was found among the nodes {sure}.\n{others}");
        }
        let line = |MovedNode { node, side, roles }: &MovedNode| {
            let place = results[1].network().find(node);
            let (name, side) =
                (place.map_or(&**node, |place| results[1].display_name(place)), *side);
            let [from, to] = [0, 1].map(|at| self.name(at, side, roles[at], true));
            let verb =
                if self.has_direction() { [" as a sender", " as a receiver"][side] } else { "" };
            format!("{}{verb}: from the first's {from} to the second's {to}", printable(name))
        };
        let lines = listed(moved.iter().map(line).collect(), MOVED_SHOWN, "\n  ");
        format!(
            "\n{} among the nodes {sure}, the strongest first\n  {lines}\n{others}",
            counted(moved.len(), "move")
        )
    }
}
