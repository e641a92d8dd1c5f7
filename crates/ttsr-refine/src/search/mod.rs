//! The final search: chains of moves, how long they run, and which result is kept.

mod chain;
mod ensemble;
mod neighbourhood;
mod params;
mod run;
mod sample;
mod sampler;
mod schedule;

pub(crate) use ensemble::Chances;
pub use ensemble::{Ensemble, restore_lost_roles};
pub use params::SearchParams;
pub use run::{Found, search};
pub use sampler::Sampler;
pub use schedule::Depth;
pub(crate) use schedule::Schedule;
