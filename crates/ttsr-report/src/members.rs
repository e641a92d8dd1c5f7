//! The nodes on the page: all of them, or the strongest that fit.

use std::collections::BTreeMap;

use serde::Serialize;
use ttsr_graph::{Role, Side};

use crate::Report;
use crate::edges::Edge;
use crate::json::{Short, bounded, cut};
use crate::levels::Level;
use crate::reasons::Brief;
use crate::time::history;

/// About how much of the page the nodes may take.
const MAX_BYTES: usize = 2_000_000;
const BYTES_BESIDE_NAMES: usize = 48;
const BYTES_PER_RUN: usize = 16;
/// The letters of a node's other text that the search finds.
const LONGEST_OTHER: usize = 2000;

/// One entry for each node shown, column by column. Columns without any value are empty.
#[derive(Serialize)]
pub(crate) struct Members {
    names: Vec<String>,
    display: Vec<Option<String>>,
    classes: Vec<Option<String>>,
    others: Vec<Option<String>>,
    roles: [Vec<Role>; 2],
    strengths: [Vec<Short>; 2],
    confidence: [Vec<f32>; 2],
    seconds: [Vec<Option<Role>>; 2],
    /// By the places of the nodes that have any.
    reasons: BTreeMap<usize, [Option<Brief>; 2]>,
    crosses: Vec<u8>,
    histories: Vec<Vec<[usize; 4]>>,
}

impl Members {
    /// `order` is each side's nodes by role and falling strength. Renumbers the leaders, the edges and
    /// the pictured nodes.
    pub fn new(
        report: &Report<'_>,
        order: &[Vec<u32>; 2],
        levels: &mut [Level],
        edges: &mut Vec<Edge>,
        pictured: &mut [usize],
    ) -> Self {
        let (graph, roles) = (report.network.graph(), report.roles);
        let text = |texts: &[Option<String>], node: usize| {
            texts.get(node).and_then(Option::as_deref).map(bounded)
        };
        let other = |node: usize| Some(cut(report.other_texts.get(node)?.as_ref()?, LONGEST_OTHER));
        let cost = |node: usize| {
            let texts = [
                Some(bounded(report.network.name(node))),
                text(report.display_names, node),
                text(report.classes, node),
                other(node),
            ];
            let runs = report.timeline.as_ref().map_or(0, |timeline| history(timeline, node).len());
            BYTES_BESIDE_NAMES
                + BYTES_PER_RUN * runs
                + texts.iter().flatten().map(String::len).sum::<usize>()
        };
        let by_role = Side::BOTH.map(|side| {
            order[side].chunk_by(move |&a, &b| {
                roles.labels(side)[a as usize] == roles.labels(side)[b as usize]
            })
        });
        let mut lists: Vec<&[u32]> = by_role.into_iter().flatten().collect();
        let mut shown: BTreeMap<usize, usize> = pictured.iter().map(|&node| (node, 0)).collect();
        let mut bytes = 0;
        let mut show = |node: usize| {
            if bytes < MAX_BYTES && shown.insert(node, 0).is_none() {
                bytes += cost(node);
            }
            bytes < MAX_BYTES
        };
        // First what names the groups, from the top down, then the ends of listed edges, then those
        // that are explained, then each role's next strongest.
        for level in levels.iter().rev() {
            for rank in 0..level.leaders.iter().flatten().map(Vec::len).max().unwrap_or(0) {
                let leaders =
                    level.leaders.iter().flatten().filter_map(|leaders| leaders.get(rank));
                leaders.for_each(|&node| _ = show(node));
            }
        }
        edges.iter().flat_map(|edge| [edge.0, edge.1]).for_each(|node| _ = show(node));
        report.reasons.iter().for_each(|reason| _ = show(reason.0));
        for rank in 0.. {
            lists.retain(|list| list.len() > rank);
            if lists.is_empty() || !lists.iter().all(|list| show(list[rank] as usize)) {
                break;
            }
        }
        shown.values_mut().enumerate().for_each(|(place, slot)| *slot = place);
        for leaders in levels.iter_mut().flat_map(|level| level.leaders.iter_mut().flatten()) {
            *leaders = leaders.iter().filter_map(|node| shown.get(node).copied()).collect();
        }
        *edges = edges
            .iter()
            .filter_map(|edge| Some((*shown.get(&edge.0)?, *shown.get(&edge.1)?, edge.2, edge.3)))
            .collect();
        pictured.iter_mut().for_each(|node| *node = shown[node]);
        let brief = |(node, sides): &(usize, [Option<_>; 2])| {
            let sides = sides.each_ref().map(|reason| Some(Brief::new(report, reason.as_ref()?)));
            Some((*shown.get(node)?, sides))
        };
        let nodes = || shown.keys().copied();
        let texts = |texts: &[Option<String>]| {
            nodes().filter(|_| !texts.is_empty()).map(|node| text(texts, node)).collect()
        };
        Self {
            names: nodes().map(|node| bounded(report.network.name(node))).collect(),
            display: texts(report.display_names),
            classes: texts(report.classes),
            others: nodes().filter(|_| !report.other_texts.is_empty()).map(other).collect(),
            roles: Side::BOTH.map(|side| nodes().map(|node| roles.labels(side)[node]).collect()),
            strengths: Side::BOTH.map(|side| {
                nodes().map(|node| Short::rounded(graph.side(side).strengths()[node])).collect()
            }),
            confidence: report
                .confidence
                .map(|all| nodes().map_while(|node| all.get(node).copied()).collect()),
            seconds: report
                .seconds
                .map(|all| nodes().map_while(|node| all.get(node).copied()).collect()),
            reasons: report.reasons.iter().filter_map(brief).collect(),
            histories: report
                .timeline
                .iter()
                .flat_map(|timeline| nodes().map(|node| history(timeline, node)))
                .collect(),
            crosses: nodes()
                .map_while(|node| report.crosses.get(node).map(|&yes| u8::from(yes)))
                .collect(),
        }
    }
}
