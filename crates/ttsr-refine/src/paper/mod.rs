//! The two local refinements of the paper's algorithm.

mod bernoulli;
mod profile;

pub use bernoulli::refine_bernoulli;
pub use profile::refine_profile;
