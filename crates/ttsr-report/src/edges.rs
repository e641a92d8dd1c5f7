//! The edges on the page: the heaviest of the heaviest blocks.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;
use ttsr_graph::parallel::{InParallel, balanced_ranges};
use ttsr_graph::{BlockTable, Graph, GraphError, Hierarchy, Network, Roles, Side};

use crate::json::Short;

const MAX_BLOCKS: usize = 6000;
/// The heaviest blocks get a full list, and the others a short one.
const FULL_LISTS: usize = 200;
const EDGES_EACH: [usize; 2] = [15, 2];

/// Source, target, weight and main kind.
pub(crate) type Edge = (usize, usize, Short, usize);

/// Edges compare by weight, and among equals by the strength of their ends.
type Ranked = ([f64; 2], usize, usize);

/// Those of the overview's blocks and then those of the roles', each block's heaviest first.
pub(crate) fn heaviest(
    network: &Network,
    (roles, blocks): (&Roles, &BlockTable),
    hierarchy: &Hierarchy,
) -> Result<Vec<Edge>, GraphError> {
    let (graph, mut edges) = (network.graph(), Vec::new());
    if hierarchy.overview() > 0 {
        let groups = hierarchy.roles_at(roles, hierarchy.overview())?;
        edges = of_blocks(graph, &groups, &BlockTable::new(graph, &groups)?);
    }
    edges.extend(of_blocks(graph, roles, blocks));
    let mut seen = BTreeSet::new();
    edges.retain(|edge| seen.insert((edge.0, edge.1)));
    if let Some(details) = network.details() {
        edges
            .iter_mut()
            .for_each(|edge| edge.3 = details.main_kind(details.of_pair(edge.0, edge.1)));
    }
    Ok(edges)
}

fn of_blocks(graph: &Graph, roles: &Roles, table: &BlockTable) -> Vec<Edge> {
    let mut cells: Vec<_> = table.filled().collect();
    cells.sort_by_key(|cell| Reverse(cell.2.to_bits()));
    cells.truncate(MAX_BLOCKS);
    let edge_types = cells.iter().map(|&(a, b, _)| a * roles.counts()[1] + b);
    let places: FxHashMap<usize, usize> = edge_types.zip(0..).collect();
    let (out, received) = (graph.side(Side::Sender), graph.side(Side::Receiver).strengths());
    let scan = |sources: Range<usize>| {
        let mut kept = vec![Vec::new(); cells.len()];
        for source in sources {
            let sent = out.strengths()[source];
            out.rows().fetch_ahead(source, roles.labels(Side::Receiver));
            for (target, weight) in out.edges(source) {
                // Most edges fail on their source alone, which spares a look at the target.
                if let Some(&place) = places.get(&roles.edge_type(source, target))
                    && has_room(&kept[place], place, [weight, sent])
                {
                    let rank = [weight, sent.min(received[target])];
                    keep(&mut kept[place], place, (rank, source, target));
                }
            }
        }
        kept
    };
    let ranges = balanced_ranges(out.offsets(), (graph.edge_count() >> 18).clamp(1, 16));
    let parts: Vec<_> = ranges.into_iter().map_in_parallel(scan);
    let of_block = |place: usize| {
        let mut kept = Vec::new();
        parts.iter().flat_map(|part| &part[place]).for_each(|&edge| keep(&mut kept, place, edge));
        kept.into_iter()
            .map(|([weight, _], source, target)| (source, target, Short::rounded(weight), 0))
    };
    (0..cells.len()).flat_map(of_block).collect()
}

fn most_edges(place: usize) -> usize {
    EDGES_EACH[usize::from(place >= FULL_LISTS)]
}

/// Whether an edge of this rank belongs in the list of the block at this place.
fn has_room(kept: &[Ranked], place: usize, rank: [f64; 2]) -> bool {
    kept.len() < most_edges(place) || kept.last().is_some_and(|last| rank > last.0)
}

fn keep(kept: &mut Vec<Ranked>, place: usize, edge: Ranked) {
    if has_room(kept, place, edge.0) {
        kept.insert(kept.partition_point(|other| other.0 >= edge.0), edge);
        kept.truncate(most_edges(place));
    }
}
