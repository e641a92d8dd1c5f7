//! Numbers, names and the input, in words.

use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Details, Network};
use ttsr_io::{Reading, is_unprintable};

use super::kinds::{kind_totals, with_kinds};
use super::sides::{copies, is_undirected};

/// A heading, and its lines.
pub(super) type List = (String, Vec<String>);

/// A whole number with commas between its thousands.
pub(crate) fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// The first few, and how many more there are.
pub(crate) fn listed(mut items: Vec<String>, most: usize, separator: &str) -> String {
    let more = items.split_off(most.min(items.len())).len();
    items.extend((more > 0).then(|| format!("and {} more", grouped(more))));
    items.join(separator)
}

/// To two digits, and never minus zero.
pub(crate) fn score(value: f64) -> String {
    format!("{:.2}", (100.0 * value).round() / 100.0 + 0.0)
}

/// A share that is neither nothing nor all never reads so.
pub(crate) fn percent(share: f64) -> String {
    match 100.0 * share {
        tiny if tiny > 0.0 && tiny < 0.05 => "<0.1%".to_owned(),
        99.95..99.999_999 => ">99.9%".to_owned(),
        plain => format!("{plain:.1}%"),
    }
}

/// A table whose first column is names, and the others numbers.
pub(crate) fn aligned(head: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    const GAP: usize = 3;
    let mut rows: Vec<Vec<String>> = rows.collect();
    rows.iter_mut().for_each(|row| row[0].insert_str(0, "  "));
    rows.insert(0, head);
    let width = |at: usize| rows.iter().filter_map(|row| Some(row.get(at)?.chars().count())).max();
    let cell = |(at, text): (usize, &String)| match width(at).unwrap_or(0) {
        width if at == 0 => format!("{text:<width$}"),
        width => format!("{text:>0$}", width + GAP),
    };
    rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<String>() + "\n").collect()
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

pub(crate) fn amount(weight: f64) -> String {
    match weight {
        ..0.0 => format!("-{}", amount(-weight)),
        whole if whole.fract() == 0.0 && whole < 1e15 => grouped(whole as usize),
        large @ 1e3..1e15 => grouped(large.round() as usize),
        plain @ 0.1..1e3 => format!("{plain:.2}"),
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
    let (mut text, is_undirected) = (input.map(how).unwrap_or_default(), is_undirected(network));
    let (copies, noun) =
        (copies(is_undirected), if is_undirected { "undirected edge" } else { "edge" });
    text += &format!(
        "{}, {}, total weight {}",
        counted(graph.node_count(), "node"),
        counted(graph.edge_count() / copies, noun),
        amount(graph.total_weight() / copies as f64)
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
    if let Some(details) = with_kinds(network) {
        text += &format!("\nKinds: {}", describe_kinds(details, copies));
    }
    text
}

fn describe_kinds(details: &Details, copies: usize) -> String {
    const KINDS_SHOWN: usize = 8;
    let mut kinds = kind_totals(details);
    kinds.order_by(|a, b| b.weight.total_cmp(&a.weight));
    let shown = kinds
        .iter()
        .take(KINDS_SHOWN)
        .map(|kind| format!("{} ({})", printable(&kind.name), amount(kind.weight / copies as f64)));
    let others =
        (kinds.len() > KINDS_SHOWN).then(|| format!("and {} more", kinds.len() - KINDS_SHOWN));
    shown.chain(others).collect::<Vec<_>>().join(", ")
}
