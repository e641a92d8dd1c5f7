//! A network with times, as a graph whose nodes are presences.

use rayon::prelude::*;
use ttsr_graph::{Details, Graph, Presences};

use super::categories::{Categories, drawn_kind};
use super::treatment::Treatment;
use super::working::Working;
use crate::Error;

/// Each pair counts once in each slice.
pub(crate) fn unrolled(
    details: &Details,
    presences: &Presences,
) -> Result<Working<'static>, Error> {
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
    Ok(Working::new(&graph, Treatment::Pairs, categories.map(Into::into))?.into_owned())
}
