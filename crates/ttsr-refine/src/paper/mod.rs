//! The two local refinements of the paper's algorithm. They score every role and move nodes strictly
//! in turn, as the paper does, so they stand apart from the driver.

mod bernoulli;
mod histogram;
mod profile;
mod profile_gains;
mod visits;

pub use bernoulli::refine_bernoulli;
pub use profile::refine_profile;
