//! The times of edges: how they are written, and how they are cut into slices.

mod slicing;
mod stamps;

pub(crate) use slicing::Slicing;
pub(crate) use stamps::Stamps;
