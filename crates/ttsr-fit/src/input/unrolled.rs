//! A network with times, as a graph whose nodes are presences.

use rayon::prelude::*;
use ttsr_graph::{Details, Graph, Presences};

use super::{Categories, Input, drawn_kind};
use crate::FitError;

/// Each pair counts once in each slice.
pub fn unrolled(details: &Details, presences: &Presences) -> Result<Input<'static>, FitError> {
    let of_slices = details.rows().par_chunk_by(|a, b| a.ends == b.ends && a.slice == b.slice);
    let mut edges: Vec<([u32; 2], u32, f64)> = of_slices
        .map(|rows| {
            (
                presences.of_row(&rows[0]).map(|end| end as u32),
                drawn_kind(rows),
                rows.iter().map(|row| row.weight).sum(),
            )
        })
        .collect();
    edges.par_sort_unstable_by_key(|edge| edge.0);
    let graph = Graph::from_edges(
        presences.count(),
        edges.iter().map(|&([source, target], _, weight)| (source, target, weight)),
    )?;
    let categories = Categories::new(&graph, details, edges.iter().map(|edge| edge.1).collect());
    Ok(Input::of_pairs(&graph, categories.map(Into::into))?.into_owned())
}
