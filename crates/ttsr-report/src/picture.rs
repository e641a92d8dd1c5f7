//! The picture of the network on the page: its strongest nodes, and the heaviest edges among them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde::Serialize;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{GraphError, Hierarchy, Network, Side};

use crate::Report;
use crate::json::Short;
use crate::layout::{Layout, pictured, strongest_first};

/// Of a node's edges within the picture, each way.
const MOST_EDGES: usize = 40;

#[derive(Serialize)]
pub(crate) struct Picture {
    /// The strongest first; nodes of the graph until [`Members`](crate::members::Members) renumbers them.
    pub nodes: Vec<usize>,
    /// For each side that has groups of its own. Their nodes are places in `nodes`.
    layouts: Vec<Layout>,
    /// For each of `nodes`, each target's place and the weight, in turn. The weight has its sign.
    edges: Vec<Vec<Short>>,
    /// For each of `nodes`, its numbers of out-edges and in-edges in the whole network.
    degrees: Vec<[usize; 2]>,
}

impl Picture {
    pub fn new(
        report: &Report<'_>,
        hierarchy: &Hierarchy,
        are_one: bool,
    ) -> Result<Self, GraphError> {
        let graph = report.network.graph();
        let groups = hierarchy.roles_at(report.roles, hierarchy.overview())?;
        let nodes = match report.strongest {
            Some(strongest) => pictured(graph, &groups, strongest),
            None => pictured(graph, &groups, &strongest_first(graph)),
        };
        let places: FxHashMap<usize, usize> = nodes.iter().copied().zip(0..).collect();
        let mut layouts = Vec::new();
        for side in Side::BOTH.into_iter().take(if are_one { 1 } else { 2 }) {
            let mut layout =
                Layout::new(graph, (report.roles, hierarchy), &nodes, (side, are_one))?;
            for (node, place) in layout.discs.iter_mut().flat_map(|disc| &mut disc.nodes) {
                (*node, *place) = (places[node], place.map(|at| (100.0 * at).round() / 100.0));
            }
            layouts.push(layout);
        }
        let mut edges = vec![Vec::new(); nodes.len()];
        for [source, target] in heaviest_edges(report.network, &nodes, &places) {
            let weight = signed_weight(report.network, nodes[source], nodes[target]);
            edges[source].extend([Short(target as f64), Short::rounded(weight)]);
        }
        let degrees =
            nodes.iter().map(|&node| Side::BOTH.map(|side| graph.side(side).span(node).len()));
        Ok(Self { degrees: degrees.collect(), nodes, layouts, edges })
    }
}

/// Each as the places of its source and its target.
fn heaviest_edges(
    network: &Network,
    nodes: &[usize],
    places: &FxHashMap<usize, usize>,
) -> BTreeSet<[usize; 2]> {
    let mut kept = BTreeSet::new();
    for (side, (place, &node)) in
        Side::BOTH.into_iter().flat_map(|side| nodes.iter().enumerate().map(move |own| (side, own)))
    {
        let edges = network.graph().side(side).edges(node);
        let mut within: Vec<(usize, f64)> =
            edges.filter_map(|(other, weight)| Some((*places.get(&other)?, weight))).collect();
        within.order_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        kept.extend(within.iter().take(MOST_EDGES).map(|edge| side.orient(place, edge.0)));
    }
    kept
}

/// An edge is negative if most of its weight is.
fn signed_weight(network: &Network, source: usize, target: usize) -> f64 {
    let out = network.graph().side(Side::Sender);
    let weight =
        out.weights().zip(out.rows().place(source, target)).map_or(1.0, |(all, at)| all[at]);
    let net = network.details().map_or(1.0, |details| {
        details.of_pair(source, target).iter().map(|row| details.signed_weight(row)).sum()
    });
    if net < 0.0 { -weight } else { weight }
}
