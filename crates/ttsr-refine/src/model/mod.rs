//! Every formula. A model is a list of parts, and a part states its length as a sum of terms.
//!
//! The length, the gains of moves and of merges, and the rates of unseen pairs all follow from
//! those terms. So a part is written once, and nothing outside `parts` knows a formula.

mod begun;
mod description;
#[cfg(test)]
mod enumeration;
mod evidence;
mod live_means;
mod live_terms;
mod merge_gains;
mod move_gains;
mod mover;
mod objective;
#[cfg(test)]
mod oracle;
mod parts;
mod rates;
mod returns;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use begun::Begun;
pub(crate) use description::Description;
pub use description::Model;
pub(crate) use evidence::Evidence;
pub(crate) use merge_gains::MergeGains;
pub(crate) use move_gains::MoveGains;
pub(crate) use mover::{Candidates, Mover};
pub use objective::Objective;
pub(crate) use parts::{LevelTable, Strengths, fitted_kind_prior, fitted_means, grouping_cost};
pub(crate) use rates::OwnEdges;
pub use rates::Rates;
pub(crate) use returns::has_returns;
pub use terms::ByAspect;
pub(crate) use terms::{Aspect, Counted, MeanTerm};

/// Beyond this, whole numbers of events are no longer exact.
pub(crate) const MOST_EVENTS: f64 = 1e15;
