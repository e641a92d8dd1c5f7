//! The final search: chains of moves, how long they run, and which result is kept.

mod chain;
mod neighbourhood;
mod params;
mod run;
mod sample;
mod schedule;

pub use params::SearchParams;
pub use run::{Found, search};
