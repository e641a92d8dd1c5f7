//! The ways in which nested roles change. They ask the code for gains, and know no formula.

mod merge;
mod split;
mod sweep;
mod walks;

pub(super) use merge::merges;
pub(super) use split::Halving;
pub(super) use sweep::Sweeper;
