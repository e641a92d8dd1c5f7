//! The ways in which a state changes. They ask the model for gains, and know no formula.

mod joint;
mod merge;
mod split;
mod sweep;
mod visit;

pub(crate) use joint::sweep_pairs;
pub(crate) use merge::{best_merges, merge};
pub(crate) use split::{Split, divide, leanings};
pub(crate) use sweep::{REACH, Rests, Sweep, rest_for};
