//! The sentences of the summary that people read in a terminal.

use std::fmt;

use ttsr_graph::{Details, Network, Side};
use ttsr_io::{Reading, is_unprintable};

use super::evidence::Sentence;
use super::kinds::kind_totals;
use crate::{Detection, Summary};

/// A whole number with commas between its thousands.
pub(crate) fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A name that cannot move the cursor, turn the text round or fill the screen.
pub(crate) fn printable(name: &str) -> String {
    const MOST_LETTERS: usize = 28;
    let short =
        name.chars().take(MOST_LETTERS).map(|c| if is_unprintable(c) { '\u{fffd}' } else { c });
    short.collect::<String>() + if name.chars().nth(MOST_LETTERS).is_some() { "..." } else { "" }
}

/// Lines in which all that could steer a terminal is spelt out, in a way that JSON reads back.
pub(crate) fn harmless(text: &str) -> String {
    let mut spelt = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) && c != '\n' && c != '\t' {
            spelt += &format!("\\u{:04x}", u32::from(c));
        } else {
            spelt.push(c);
        }
    }
    spelt
}

fn describe_first_edges(input: &Reading) -> String {
    let edge = |(source, target, weight): &(String, String, f64)| {
        let weight =
            if input.weight.is_some() { format!(" ({})", amount(*weight)) } else { String::new() };
        format!("{} -> {}{weight}", printable(source), printable(target))
    };
    let edges: Vec<String> = input.first_edges.iter().map(edge).collect();
    if edges.is_empty() { String::new() } else { format!("First edges: {}\n", edges.join("; ")) }
}

fn amount(weight: f64) -> String {
    match weight {
        ..0.0 => format!("-{}", amount(-weight)),
        whole if whole.fract() == 0.0 && whole < 1e15 => grouped(whole as usize),
        plain @ 0.1..1e15 => format!("{plain:.2}"),
        other => format!("{other:.3e}"),
    }
}

/// How the file was read, and what it held.
pub(crate) fn describe_input(network: &Network, input: Option<&Reading>) -> String {
    let graph = network.graph();
    let how = |input: &Reading| {
        harmless(&format!("Read {}: {}\n", input.file, input.describe()))
            + &describe_first_edges(input)
    };
    let (mut text, total) = (input.map(how).unwrap_or_default(), amount(graph.total_weight()));
    text += &format!(
        "{}, {}, total weight {total}",
        counted(graph.node_count(), "node"),
        counted(graph.edge_count(), "edge")
    );
    if let Some(dropped) = input.and_then(Reading::dropped) {
        text += &format!("; dropped {dropped}");
    }
    if network.name_count() > graph.node_count() {
        text += &format!(
            "; {} without an edge",
            counted(network.name_count() - graph.node_count(), "more node")
        );
    }
    if let Some(details) = network.details().filter(|details| !details.kinds().is_empty()) {
        text += &format!("\nKinds: {}", describe_kinds(details));
    }
    text
}

fn describe_kinds(details: &Details) -> String {
    const KINDS_SHOWN: usize = 8;
    let mut kinds = kind_totals(details);
    kinds.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let shown = kinds
        .iter()
        .take(KINDS_SHOWN)
        .map(|kind| format!("{} ({})", printable(&kind.name), amount(kind.weight)));
    let others =
        (kinds.len() > KINDS_SHOWN).then(|| format!("and {} more", kinds.len() - KINDS_SHOWN));
    shown.chain(others).collect::<Vec<_>>().join(", ")
}

impl Detection {
    pub(crate) fn describe_evidence(&self) -> Option<String> {
        let summary = self.summary();
        let sentence = Sentence(summary.evidence?, summary.has_structure?);
        let scope =
            if summary.cut_from.is_some() { " That is for the roles before the cut." } else { "" };
        Some(format!("{sentence}{scope}"))
    }

    fn describe_levels(&self) -> Option<String> {
        let sizes: Vec<String> =
            self.summary().levels.iter().map(|[a, b]| format!("{a} x {b}")).collect();
        match sizes.split_last()? {
            (only, []) => Some(format!("They nest in {only} groups.")),
            (last, others) => {
                Some(format!("They nest in {} and then {last} groups.", others.join(", ")))
            }
        }
    }

    /// How tied sending and receiving are.
    pub(crate) fn describe_coupling(&self) -> Option<String> {
        let Summary { coupling, k_out, k_in, .. } = self.summary();
        if coupling.nodes == 0 || *k_out.min(k_in) == 1 {
            return None;
        }
        let degree = match coupling.nmi {
            0.75.. => "closely tied",
            0.4.. => "partly tied",
            0.1.. => "loosely tied",
            _ => "hardly related",
        };
        let share = 100.0 * coupling.crossing_nodes as f64 / coupling.nodes as f64;
        let (crossing, both) = (grouped(coupling.crossing_nodes), counted(coupling.nodes, "node"));
        let detail = format!(
            "of the {both} that do both, {crossing} ({share:.1}%) send with one group but receive with another"
        );
        Some(format!("Sending and receiving are {degree} (NMI {:.2}): {detail}.", coupling.nmi))
    }

    /// The nodes that cross, strongest first, by the lesser of their two strengths.
    fn leading_crossers(&self, count: usize) -> Vec<usize> {
        let (graph, coupling) = (self.network.graph(), &self.summary().coupling);
        let strength = |node: usize| {
            graph.side(Side::Sender).strengths()[node]
                .min(graph.side(Side::Receiver).strengths()[node])
        };
        let crosses =
            |&node: &usize| coupling.crosses(graph, &self.fit.model.roles, node) == Some(true);
        let mut crossers: Vec<usize> = (0..graph.node_count()).filter(crosses).collect();
        crossers.sort_by(|&a, &b| strength(b).total_cmp(&strength(a)));
        crossers.truncate(count);
        crossers
    }

    /// What was found, and how far to trust it.
    pub(super) fn write_findings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = self.summary();
        writeln!(f, "{}\n", describe_input(&self.network, summary.input.as_ref()))?;
        let vacant = Side::BOTH.map(|side| self.vacant_roles(side).len());
        writeln!(
            f,
            "Found {} and {}.",
            counted(summary.k_out - vacant[0], "sender role"),
            counted(summary.k_in - vacant[1], "receiver role")
        )?;
        if let Some([senders, receivers]) = summary.cut_from {
            writeln!(f, "They were cut from a fit with {senders} x {receivers} roles.")?;
        }
        if let Some(sentence) = self.describe_levels() {
            writeln!(f, "{sentence}")?;
        }
        if summary.has_structure == Some(false) {
            writeln!(
                f,
                "The network shows no clear structure beyond how much each node sends and receives."
            )?;
        }
        if let Some(sentence) = self.describe_evidence() {
            writeln!(f, "{sentence}")?;
        }
        for sentence in self.describe_start().into_iter().chain(self.describe_time()) {
            writeln!(f, "{sentence}")?;
        }
        if summary.k_out * summary.k_in == 1 {
            return Ok(());
        }
        if let Some(sentence) = self.describe_coupling() {
            writeln!(f, "{sentence}")?;
            let crosser = |&node: &usize| {
                let [a, b] = Side::BOTH.map(|side| self.fit.model.roles.labels(side)[node] + 1);
                format!("{} (S{a}, R{b})", printable(self.annotations.name(&self.network, node)))
            };
            let crossers: Vec<String> = self.leading_crossers(3).iter().map(crosser).collect();
            if !crossers.is_empty() {
                writeln!(f, "The strongest of those: {}.", crossers.join(", "))?;
            }
        }
        Ok(())
    }
}
