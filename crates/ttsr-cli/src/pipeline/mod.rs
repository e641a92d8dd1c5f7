//! From a graph and a plan to a result.

mod baseline;
mod cut;
pub mod detect;
#[cfg(feature = "cli")]
pub mod edge_clusters;
pub mod held_out;
mod measure;
mod outcome;
mod paper;
mod search;
pub mod start;
mod summarise;
