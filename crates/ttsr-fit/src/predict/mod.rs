//! The chance that a pair is an edge, its sign and its weight, given all other edges.
//! Shared by the ttsr crates, which are released together. Not part of the public API.
#![allow(missing_docs)]

mod chances;
pub mod committee;
pub mod leading;
mod logistic;
mod member;
mod signs;
mod weights;

pub use chances::{Chances, Pair, edge_place, is_undirected, reversed};
pub(crate) use member::Member;
pub use signs::Signs;
pub use weights::Weights;
