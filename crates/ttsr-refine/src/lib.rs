#![doc = include_str!("../README.md")]

mod error;
mod model;
mod moves;
mod nested;
mod paper;
mod search;
mod state;
#[cfg(test)]
mod testing;
mod timed;

pub use error::RefineError;
pub use model::{Assigner, Objective};
pub use paper::{refine_bernoulli, refine_profile};
// Shared by the ttsr crates, which are released together. Not part of the public API.
#[doc(hidden)]
pub use nested::{Member, NestedAssigner, NestedSampler, SmallRoles, cut_hierarchy, nest};
#[doc(hidden)]
pub use search::{Depth, Ensemble, Sampler, restore_lost_roles};
pub use search::{Found, SearchParams, search};
#[doc(hidden)]
pub use timed::{Followed, follow};
