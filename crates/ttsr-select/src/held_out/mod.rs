//! Judges roles by how well they predict pairs that were hidden from the fit.
//!
//! A contest takes two hidden edges and asks which way round they go: with their own targets or
//! with each other's, or with their own kinds or weights or each other's. The ends are matched by activity,
//! so nothing that depends on activity alone can win more than half.

mod contests;
mod folds;
mod panel;

pub use contests::{Contests, Expected, Forecast};
pub use folds::Folds;
pub use panel::{Panel, Record};
