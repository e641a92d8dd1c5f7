//! Roles over time. The level's nodes are presences: a node in a slice in which it has an edge.
//!
//! A node keeps its pair of roles from one presence to the next, or changes it. The slices share
//! one table, from which each may depart. Sweeps draw each node's whole path at once.

mod concentration;
mod consensus;
mod drift;
mod merge;
mod path;
mod run;
mod sweep;
mod tables;

pub use run::{Followed, follow};
