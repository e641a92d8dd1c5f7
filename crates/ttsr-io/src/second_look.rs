//! What only the whole network shows: that some names are lists, missing values or totals, or of two modes.

use std::collections::HashSet;

use ttsr_graph::{Network, Side};

use crate::collector::Collector;
use crate::delimited::cells::{is_address, is_bracketed, parts_of};
use crate::delimited::dates::is_date;
use crate::delimited::numbers::{is_numeric, scientific_id};
use crate::delimited::words::{Marker, is_total, marker};
use crate::error::{Parsed, Problem, for_shell, quoted};
use crate::{ReadOptions, Separator, Split, modes};

/// In the order in which they are tried: `Curie, M; Bohr, N` has two names.
const LIST_MARKS: [u8; 4] = [b';', b'|', b',', b' '];
/// Cells are lists if this share of their parts are nodes too, and may be from the lower share.
const KNOWN_PARTS: [f64; 2] = [0.6, 0.25];
/// Blanks stand in many names whose words are names too.
const KNOWN_WORDS: f64 = 0.9;
/// A node named like a total is taken for one if it has this share of all weight.
const SHARE_OF_A_TOTAL: f64 = 0.3;
/// What most names are like decides what an odd one is.
const MOST: f64 = 0.8;

/// Options for reading the file again, and a note that says why.
pub(crate) type Amendment = (ReadOptions, String);

/// Whether the names so far give any cause to look.
pub(crate) fn may_be_needed(parts: &[Collector], options: &ReadOptions) -> bool {
    let is_odd = |name: &str| {
        name.bytes().any(|byte| LIST_MARKS.contains(&byte))
            || is_bracketed(name)
            || marker(name).is_some()
            || is_total(name)
            || scientific_id(name).is_some()
    };
    options.two_mode == Some(true)
        || parts.iter().any(|part| {
            part.has_free_names && part.builder.text_names().iter().any(|name| is_odd(name))
        })
}

/// `None` if the network can stand. `quoted_is_name` says that the file marks missing values by
/// leaving their quotes out.
pub(crate) fn amend(
    network: &Network,
    options: &ReadOptions,
    [has_free_names, quoted_is_name]: [bool; 2],
) -> Parsed<Option<Amendment>> {
    // The marks would hide what the names are, so they come last.
    if options.marks_modes {
        return Ok(None);
    }
    let of_modes = || {
        let note = "some ids stand at both ends, so the nodes were named source:ID and target:ID"
            .to_owned();
        let needs_marks = options.two_mode == Some(true) && modes::ids_clash(network);
        needs_marks.then(|| (ReadOptions { marks_modes: true, ..options.clone() }, note))
    };
    let of_names =
        if has_free_names { amend_names(network, options, quoted_is_name)? } else { None };
    Ok(of_names.or_else(of_modes))
}

fn amend_names(
    network: &Network,
    options: &ReadOptions,
    quoted_is_name: bool,
) -> Parsed<Option<Amendment>> {
    let names: Vec<&str> = network.names().collect();
    if let Some(example) = names.iter().find(|name| scientific_id(name).is_some())
        && !options.has_scientific_ids
        && share(&names, is_numeric) >= MOST
    {
        let note = format!(
            "ids such as {} were read as whole numbers, which R writes so",
            quoted(example)
        );
        return Ok(Some((ReadOptions { has_scientific_ids: true, ..options.clone() }, note)));
    }
    if options.split.is_none()
        && let Some((split, example)) = lists(network)?
    {
        let note = format!(
            "cells such as {} were read as lists, with an edge for each name; --split none keeps them whole",
            quoted(example)
        );
        return Ok(Some((ReadOptions { split: Some(split), ..options.clone() }, note)));
    }
    if options.missing.is_some() {
        return Ok(None);
    }
    let mut words = missing_values(network, quoted_is_name)?;
    words.extend(totals(network)?);
    if words.is_empty() {
        return Ok(None);
    }
    let note = format!(
        "rows with {} as an end were dropped, since that is no node; --missing '' keeps them",
        crate::error::list(&words)
    );
    Ok(Some((ReadOptions { missing: Some(words), ..options.clone() }, note)))
}

fn names_on(network: &Network, side: Side) -> impl Iterator<Item = &str> {
    network
        .names()
        .zip(network.graph().side(side).strengths())
        .filter(|node| *node.1 > 0.0)
        .map(|node| node.0)
}

/// Lists stand in one column only, while names such as `Curie, Marie` stand in both.
fn lists(network: &Network) -> Parsed<Option<(Split, &str)>> {
    for side in [Side::Receiver, Side::Sender] {
        let (own, other): (Vec<&str>, Vec<&str>) =
            (names_on(network, side).collect(), names_on(network, side.opposite()).collect());
        if share(&own, is_bracketed) >= MOST
            && (share(&other, is_bracketed) == 0.0
                || own.iter().all(|cell| cell.starts_with("[\"")))
        {
            return Ok(Some((Split::Brackets, own[0])));
        }
        for mark in LIST_MARKS
            .map(|mark| if mark == b' ' { Separator::Whitespace } else { Separator::Byte(mark) })
        {
            let is_composite = |name: &str| parts_of(name, mark).len() > 1;
            let cells: Vec<&str> = own.iter().copied().filter(|name| is_composite(name)).collect();
            if !cells.is_empty()
                && share(&other, is_composite) < share(&own, is_composite) * (1.0 - MOST)
                && are_lists(network, &cells, mark)?
            {
                return Ok(Some((Split::At(mark), cells[0])));
            }
        }
    }
    Ok(None)
}

fn are_lists(network: &Network, cells: &[&str], mark: Separator) -> Parsed<bool> {
    let parts: Vec<&str> = cells.iter().flat_map(|cell| parts_of(cell, mark)).collect();
    let known = share(&parts, |part| network.find(part).is_some() || is_address(part));
    if mark == Separator::Whitespace {
        return Ok(known >= KNOWN_WORDS && cells.len() > 1);
    }
    // In "Austin, Texas" and "Dallas, Texas", a name is first and its region last, never the reverse.
    let at =
        |place: usize| cells.iter().map(|cell| parts_of(cell, mark)[place]).collect::<HashSet<_>>();
    let is_shuffled = mark != Separator::Byte(b',') || !at(0).is_disjoint(&at(1));
    if known >= KNOWN_PARTS[0]
        && (is_shuffled || known == 1.0 && cells.len() > 1 || share(&parts, is_address) > MOST)
    {
        return Ok(true);
    }
    if known >= KNOWN_PARTS[0]
        || is_shuffled && (known >= KNOWN_PARTS[1] || !at(0).is_disjoint(&at(1)))
    {
        return Err(Problem::new(format!(
            "{} may be one name or a list of names; pass --split {mark} for an edge to each, or --split none",
            quoted(cells[0])
        )));
    }
    Ok(false)
}

/// The words that mark a missing end here.
fn missing_values(network: &Network, quoted_is_name: bool) -> Parsed<Vec<String>> {
    let (marked, others): (Vec<&str>, Vec<&str>) =
        network.names().partition(|name| marker(name).is_some());
    let are_codes = |word: &str| {
        let is_like = |name: &str| {
            name.len() == word.len() && name.bytes().all(|byte| byte.is_ascii_uppercase())
        };
        is_like(word) && share(&others, is_like) >= MOST
    };
    let are_ids =
        share(&others, |name| is_numeric(name) || is_address(name) || name.starts_with("0x"))
            >= MOST;
    let mut words = Vec::new();
    for word in marked {
        match marker(word) {
            Some(Marker::Possible) if quoted_is_name || are_codes(word) => {}
            Some(Marker::Possible) if !are_ids => {
                return Err(Problem::new(format!(
                    "{} may be a node's name or mark a missing end; pass --missing {} to drop such rows, or --missing '' to keep it as a name",
                    quoted(word),
                    for_shell(word)
                )));
            }
            _ => words.push(word.to_owned()),
        }
    }
    Ok(words)
}

/// The nodes that only add up the others, as the partner "World" does in trade tables.
fn totals(network: &Network) -> Parsed<Vec<String>> {
    let (graph, mut words) = (network.graph(), Vec::new());
    let named =
        network.names().take(graph.node_count()).enumerate().filter(|node| is_total(node.1));
    for (node, name) in named.filter(|_| graph.side(Side::Sender).weights().is_some()) {
        let is_heavy = |side: &Side| {
            graph.side(*side).strengths()[node] >= SHARE_OF_A_TOTAL * graph.total_weight()
        };
        let is_all_weight = |side: Side| {
            let is_half = |(other, weight): (usize, f64)| {
                (2.0 * weight / graph.side(side.opposite()).strengths()[other] - 1.0).abs() < 0.01
            };
            graph.side(side).edges(node).all(is_half)
        };
        match Side::BOTH.into_iter().find(is_heavy) {
            Some(side) if is_all_weight(side) => words.push(name.to_owned()),
            Some(_) => {
                return Err(Problem::new(format!(
                    "{} has much of the weight, and may be a total of other rows; pass --missing {} to drop its rows, or --missing '' to keep it as a node",
                    quoted(name),
                    for_shell(name)
                )));
            }
            None => {}
        }
    }
    Ok(words)
}

/// Names are never changed, but some hint at an export gone wrong.
pub(crate) fn doubts_about_names(network: &Network) -> Vec<String> {
    let twin = network
        .names()
        .find_map(|name| name.strip_suffix(".0").filter(|whole| network.find(whole).is_some()));
    let twin = twin.map(|name| {
        format!(
            "{} and {} were read as two nodes; if they are one, save the ids as whole numbers",
            quoted(name),
            quoted(&format!("{name}.0"))
        )
    });
    let dates: Vec<&str> = network.names().filter(|name| is_date(name)).collect();
    let date = dates.first().map(|date| {
        format!("{} nodes are named like a date, such as {}; a spreadsheet may have made those of names such as MARCH1", dates.len(), quoted(date))
    });
    let is_rounded = |name: &&str| name.contains("E+") && name.contains('.') && is_numeric(name);
    let rounded = network.names().find(is_rounded).map(|name| {
        format!(
            "a node is named {}; a spreadsheet may have rounded long ids, which merges nodes",
            quoted(name)
        )
    });
    twin.into_iter().chain(date).chain(rounded).collect()
}

fn share(names: &[&str], holds: impl Fn(&str) -> bool) -> f64 {
    names.iter().filter(|name| holds(name)).count() as f64 / names.len().max(1) as f64
}
