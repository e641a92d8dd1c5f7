//! The totals of an assignment, and the tree above its roles: all that a model reads.

mod blocks;
mod lookup;
mod losses;
mod pairs;
mod residuals;
mod sides;
mod tree;

pub(crate) use blocks::{Blocks, Labels, Totals};
pub(crate) use lookup::{Lines, Lookup};
pub(crate) use losses::{losses, mixing};
pub(crate) use pairs::{Matching, likely_pairs};
pub(crate) use residuals::{Pooled, ResidualTable};
pub(crate) use sides::{Nodes, Sides};
pub(crate) use tree::{Grouping, Tree};
