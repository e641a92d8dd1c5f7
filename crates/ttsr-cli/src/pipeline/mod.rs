//! From a graph and a plan to a result.

mod baseline;
mod cut;
pub mod detect;
#[cfg(feature = "cli")]
pub mod edge_clusters;
mod gauge;
pub mod held_out;
mod measure;
mod nested;
mod outcome;
mod paper;
mod search;
mod start;
mod summarise;
mod timed;
