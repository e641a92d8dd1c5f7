#![doc = include_str!("../README.md")]

mod annotations;
mod assign;
mod baseline;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod coupling;
mod deeper;
mod detection;
mod error;
mod fit;
mod load;
mod options;
mod paper;
mod parameters;
mod report;
mod save;
mod summary;
mod tables;
mod text;
mod weights;

pub use annotations::Annotations;
pub use assign::{Assignment, NewNode};
pub use coupling::Coupling;
pub use detection::Detection;
pub use error::Error;
pub use fit::{Fit, detect};
pub use options::{Method, Objective, Options, Preset, RoleCount, WeightModel};
pub use parameters::{Parameters, Refinement, View};
pub use save::{Export, SaveOptions};
pub use summary::{Candidate, CurvePoint, FORMAT_VERSION, Scores, Solver, Summary};
pub use ttsr_graph::{Cancelled, Graph, Network, NetworkBuilder, Observer, Roles, Side, Silent};
pub use ttsr_io as io;
pub use weights::Treatment;
