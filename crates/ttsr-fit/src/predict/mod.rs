//! The chance that a pair is an edge, and that its sign is positive, given all other edges.
//! Shared by the ttsr crates, which are released together. Not part of the public API.
#![allow(missing_docs)]

mod chances;
pub mod committee;
pub mod leading;
mod logistic;
mod member;
mod signs;

pub use chances::{Chances, Pair, edge_place, is_undirected, reversed};
pub use signs::Signs;
