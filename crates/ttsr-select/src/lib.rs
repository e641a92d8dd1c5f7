#![doc = include_str!("../README.md")]

mod error;
mod modularity;
mod scores;
mod selection;

pub use error::SelectError;
pub use modularity::{Leading, Walk, bicommunity_score, bicommunity_scores, directed_modularity};
pub use scores::{Scorer, Scores, profile_score};
pub use selection::{Entry, Gate, SelectParams, Selection, Verdict, select};
