#![doc = include_str!("../README.md")]

mod answer;
#[doc(hidden)]
pub mod classify;
mod direction;
mod earlier;
mod error;
mod fitted;
mod gauge;
mod input;
mod options;
#[doc(hidden)]
pub mod predict;
mod route;
mod time;

pub use answer::{Ending, HeldOutTest, SearchReport};
pub use error::FitError;
pub use fitted::{EdgeChances, Fitted, fit};
pub use options::FitOptions;
// Shared by the ttsr crates, which are released together. Not part of the public API.
#[doc(hidden)]
pub use {
    answer::Answer,
    direction::{NetFlow, RankingTest, Reciprocity, net_flows},
    earlier::{Earlier, Numbering, SURE},
    gauge::Gauge,
    input::{Categories, Input, NewEdge, median, unrolled},
    route::find_roles,
    time::follow_over_time,
};
