#![doc = include_str!("../README.md")]

mod error;
mod model;
mod moves;
mod paper;
mod search;
mod state;
#[cfg(test)]
mod testing;

pub use error::RefineError;
pub use model::{Assigner, Objective};
pub use paper::{refine_bernoulli, refine_profile};
pub use search::{Found, SearchParams, search};
