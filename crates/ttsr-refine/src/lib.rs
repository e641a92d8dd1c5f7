#![doc = include_str!("../README.md")]

mod assign;
mod counts;
mod curve;
mod error;
mod hierarchy;
mod levels;
mod math;
mod model;
mod moves;
mod overview;
mod paper;
mod rivals;
mod search;
#[cfg(test)]
mod testing;
mod timed;

pub use assign::Assigner;
pub use error::RefineError;
pub use model::Objective;
pub use paper::{refine_bernoulli, refine_profile};
pub use search::{Found, SearchParams, search};
// Shared by the ttsr crates, which are released together. Not part of the public API.
#[doc(hidden)]
pub use {
    curve::{curve, nested_curve},
    hierarchy::{Nesting, cut_hierarchy, nest},
    model::{Model, Rates},
    moves::{DenseGroups, Neighbours},
    overview::{Witness, Witnesses, are_few},
    rivals::{RunnersUp, Scales, runners_up},
    search::{
        Aim, Driver, DriverSettings, Samples, Score, State, check_effort, depth, least_power_steps,
        restore_lost_roles,
    },
    timed::{Followed, follow},
};
