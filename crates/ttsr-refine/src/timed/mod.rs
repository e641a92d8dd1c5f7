//! Roles over time. The graph's nodes here are presences, or node-slices: a node in a slice in which it has an edge.
//!
//! A node keeps its pair of roles from one presence to the next, or changes it. The slices share
//! one table, from which each may depart. Sweeps draw each node's whole path at once.
//! What the edges carry is scored by the same parts as without time.

mod consensus;
mod dirichlet;
mod drift;
mod merge;
mod path;
mod run;
mod steady;
mod sweep;
mod tables;

pub use run::{Followed, follow};
