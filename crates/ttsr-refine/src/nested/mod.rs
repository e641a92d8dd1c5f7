//! Roles in a tree of groups: their code, and a search whose cost does not grow with their number.

mod assign;
mod code;
mod counts;
mod curve;
mod hierarchy;
mod levels;
mod member;
mod moves;
mod propagate;
mod sample;
mod sampler;
mod search;

pub use assign::NestedAssigner;
pub(crate) use code::{Margin, fitted_prior};
pub(crate) use counts::{Blocks, Grouping, Matching, likely_pairs};
pub use hierarchy::{cut_hierarchy, nest};
pub use member::Member;
pub use sampler::{NestedSampler, SmallRoles};
