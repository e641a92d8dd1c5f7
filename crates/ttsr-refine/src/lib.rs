#![doc = include_str!("../README.md")]

mod assign;
mod bernoulli;
mod chain;
mod confidence;
mod error;
mod histogram;
mod joint;
mod lanes;
mod merge;
mod objective;
mod profile;
mod scorer;
mod search;
mod slack;
mod split;
mod state;
mod sweep;
#[cfg(test)]
mod testing;
mod visit;

pub use assign::Assigner;
pub use bernoulli::refine_bernoulli;
pub use error::RefineError;
pub use objective::Objective;
pub use profile::refine_profile;
pub use search::{Found, SearchParams, search};
