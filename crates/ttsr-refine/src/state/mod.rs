//! What is partitioned, the partition, and its totals.

mod counts;
mod histogram;
mod level;
mod mover;
mod partition;

pub(crate) use counts::{BlockCounts, RoleTotals};
pub(crate) use histogram::Histogram;
pub(crate) use level::{Level, Nodes};
pub(crate) use mover::Mover;
pub(crate) use partition::State;
