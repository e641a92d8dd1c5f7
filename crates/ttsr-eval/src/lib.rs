#![doc = include_str!("../README.md")]

mod agreement;
mod association;
mod baselines;
mod chance;
mod correspondence;
mod edge_clusters;
mod error;
mod family;
mod matching;
mod planted;
mod recovery;
// Serves `ttsr reproduce`, whose output is the promised interface.
#[doc(hidden)]
pub mod reproduce;

pub use agreement::Agreement;
pub use baselines::{Baseline, BaselineFit, BaselineParams, Clustering};
pub use correspondence::Change;
pub use edge_clusters::{ClusterScore, score_edge_clusters};
pub use error::EvalError;
pub use family::Family;
pub use planted::{Planted, PlantedParams};
pub use recovery::{Recovery, Truth};
// Shared by the ttsr crates, which are released together. Not part of the public API.
#[doc(hidden)]
pub use {
    association::{association, is_beyond_chance},
    correspondence::{Correspondence, Fate},
    matching::best_matching,
};
