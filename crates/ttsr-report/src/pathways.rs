//! The role pairs on the page, each with its heaviest edges.

use rayon::prelude::*;
use serde::Serialize;
use ttsr_graph::parallel::balanced_ranges;
use ttsr_graph::{BlockTable, Graph, Roles, Side};
use ttsr_select::bicommunity_scores;

use crate::json::Short;

const MAX_PATHWAYS: usize = 12_000;
/// Shared out among the pathways, each getting up to `MAX_EDGES_EACH`.
const MAX_EDGES: usize = 15_000;
const MAX_EDGES_EACH: usize = 15;

/// Sender role, receiver role, mass, and edges as (source, target, weight).
#[derive(Serialize)]
pub(crate) struct Pathway(usize, usize, Short, pub Vec<(usize, usize, Short)>);

/// Edges compare by weight, and among equals by the strength of their ends.
type Ranked = ([f64; 2], usize, usize);

/// The heaviest role pairs, ordered by falling bicommunity score.
pub(crate) fn strongest(graph: &Graph, roles: &Roles, table: &BlockTable) -> Vec<Pathway> {
    let (masses, scores, columns) = (table.cells(), bicommunity_scores(table), roles.counts()[1]);
    let mut cells: Vec<usize> = (0..masses.len()).filter(|&cell| masses[cell] > 0.0).collect();
    cells.sort_by(|&a, &b| masses[b].total_cmp(&masses[a]));
    cells.truncate(MAX_PATHWAYS);
    cells.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]).then(a.cmp(&b)));
    // The strongest get a full list, and the rest share what is left.
    let full = 200.min(cells.len());
    let rest =
        ((MAX_EDGES - full * MAX_EDGES_EACH) / (cells.len() - full).max(1)).min(MAX_EDGES_EACH);
    let quota = |place: usize| if place < full { MAX_EDGES_EACH } else { rest };
    let mut places = vec![u32::MAX; masses.len()];
    cells.iter().enumerate().for_each(|(place, &cell)| places[cell] = place as u32);

    let (out, received) = (graph.side(Side::Sender), graph.side(Side::Receiver).strengths());
    let keep = |kept: &mut Vec<Ranked>, most: usize, edge: Ranked| {
        if kept.len() < most || kept.last().is_some_and(|last| edge.0 > last.0) {
            kept.insert(kept.partition_point(|other| other.0 >= edge.0), edge);
            kept.truncate(most);
        }
    };
    let scan = |sources: std::ops::Range<usize>| {
        let mut kept = vec![Vec::new(); cells.len()];
        for source in sources {
            for (target, weight) in out.edges(source) {
                let place = places[roles.edge_type(source, target)] as usize;
                if let Some(kept) = kept.get_mut(place) {
                    keep(
                        kept,
                        quota(place),
                        ([weight, out.strengths()[source].min(received[target])], source, target),
                    );
                }
            }
        }
        kept
    };
    let parts: Vec<_> = balanced_ranges(out.offsets(), (graph.edge_count() >> 18).clamp(1, 16))
        .into_par_iter()
        .map(scan)
        .collect();
    let pathway = |(place, &cell): (usize, &usize)| {
        let mut kept = Vec::new();
        parts
            .iter()
            .flat_map(|part| &part[place])
            .for_each(|&edge| keep(&mut kept, quota(place), edge));
        let edges = kept
            .into_iter()
            .map(|([weight, _], source, target)| (source, target, Short(weight)))
            .collect();
        Pathway(cell / columns, cell % columns, Short(masses[cell]), edges)
    };
    cells.iter().enumerate().map(pathway).collect()
}
