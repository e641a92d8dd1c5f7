//! The sparse totals of an assignment, and the tree above its roles.

mod blocks;
mod losses;
mod pairs;
mod tree;

pub(crate) use blocks::{Blocks, Totals};
pub(crate) use losses::losses;
pub(crate) use pairs::{Matching, likely_pairs};
pub(crate) use tree::{Grouping, Tree};
