//! The sparse totals of an assignment, and the tree above its roles.

mod blocks;
mod pairs;
mod tree;

pub(super) use blocks::{Blocks, Totals};
pub(super) use pairs::{Matching, likely_pairs};
pub(super) use tree::{Grouping, Tree};
