//! An adjacency matrix, with a row for each source.

mod grid;
mod labels;
mod recognise;

pub(super) use grid::Grid;
pub(super) use recognise::recognise;
