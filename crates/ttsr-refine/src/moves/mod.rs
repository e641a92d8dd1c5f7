//! The ways in which roles change. They ask the model for gains, and know no formula.

mod carve;
mod confusion;
mod merge;
mod propagate;
mod shortlist;
mod split;
mod sweep;
mod visit;

pub(crate) use carve::Carving;
pub(crate) use confusion::Confusion;
pub(crate) use merge::Merging;
pub(crate) use propagate::propagate;
pub use propagate::{DenseGroups, Neighbours};
pub(crate) use split::Splitting;
pub(crate) use sweep::{Sweeper, Visits};
pub(crate) use visit::{Assignment, Visitor, rest_for};
