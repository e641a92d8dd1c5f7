//! The final search: chains of moves, how long they run, and which result is kept.

mod chain;
mod ensemble;
mod neighbourhood;
mod params;
mod run;
mod sample;
mod sampler;
mod schedule;

pub use ensemble::Ensemble;
pub use params::SearchParams;
pub use run::{Found, search};
pub use sampler::Sampler;
pub use schedule::Depth;
