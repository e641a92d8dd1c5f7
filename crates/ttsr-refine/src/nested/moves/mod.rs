//! The ways in which nested roles change. They ask the code for gains, and know no formula.

mod merge;
mod split;
mod sweep;
mod visit;
mod walks;

pub(super) use merge::{merges, share_of_real_splits};
pub(super) use split::Halving;
pub(super) use sweep::Sweeper;
