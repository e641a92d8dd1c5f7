//! Every formula of the search: what roles cost, and what a move or a merge gains.

mod assign;
mod cost;
mod edges;
mod gains;
mod kinds;
mod labels;
pub(crate) mod lanes;
pub(crate) mod lookup;
mod merges;
mod objective;
mod pairs;
mod rates;
mod table;

pub use assign::Assigner;
pub(crate) use cost::Model;
pub(crate) use gains::MoveGains;
pub(crate) use merges::MergeGains;
pub use objective::Objective;
pub(crate) use pairs::{PairOdds, companion_chances, likeliest};
pub(crate) use rates::{BlockRates, Rates};
