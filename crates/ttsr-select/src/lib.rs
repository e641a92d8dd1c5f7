#![doc = include_str!("../README.md")]

mod description;
mod error;
mod evidence;
// Shared by the ttsr crates, which are released together. Not part of the public API.
#[doc(hidden)]
pub mod held_out;
mod modularity;
mod portraits;
mod scores;
#[doc(hidden)]
pub mod searches;
mod selection;
mod spreads;

pub use description::{DescriptionLength, description_length};
pub use error::SelectError;
pub use evidence::structure_evidence;
pub use modularity::{
    Leading, Walk, bicommunity_score, bicommunity_scores, block_score, directed_modularity,
};
pub use scores::{Scorer, Scores, profile_score};
pub use selection::{Entry, Gate, SelectParams, Selection, Verdict, select};
#[doc(hidden)]
pub use {
    portraits::{Portrait, portraits},
    spreads::Spreads,
};
