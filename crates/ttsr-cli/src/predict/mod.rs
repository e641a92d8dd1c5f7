//! The chance that a pair is an edge, and that its sign is positive, given all other edges.

pub mod chances;
pub mod committee;
pub mod leading;
mod logistic;
pub mod signs;
