#![doc = include_str!("../README.md")]

mod bernoulli;
mod error;
mod histogram;
mod lanes;
mod objective;
mod profile;
mod scorer;
mod state;
mod sweep;
#[cfg(test)]
mod testing;

pub use bernoulli::refine_bernoulli;
pub use error::RefineError;
pub use objective::Objective;
pub use profile::refine_profile;
