#![doc = include_str!("../README.md")]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;
mod error;
// For the Python bindings. Not part of the public API.
#[doc(hidden)]
pub mod labels;
mod options;
mod pipeline;
mod questions;
mod result;
mod treatment;

pub use error::Error;
pub use options::parameters::{Parameters, Refinement, View};
pub use options::settings::{Method, Objective, Options, Preset, RoleCount, WeightModel};
pub use pipeline::detect::detect;
pub use pipeline::held_out::{Auc, HeldOut};
pub use questions::classify::{ClassSummary, Classification, Suspect};
pub use questions::compare::{Comparison, MovedNode, RoleChange, SideComparison};
pub use questions::contrast::{Contrast, Difference, PartnerShares};
pub use questions::explain::{DecidingEdge, Explanation, Partner, RoleReason};
pub use result::annotations::Annotations;
pub use result::assign::{Assignment, NewNode};
pub use result::columns::ColumnFit;
pub use result::coupling::Coupling;
pub use result::detection::Detection;
pub use result::direction::{Direction, Ranking};
pub use result::evidence::Evidence;
pub use result::fit::Fit;
pub use result::predictor::{MissingOptions, Prediction, Predictions, Predictor};
pub use result::save::{Export, SaveOptions};
pub use result::search::SearchSummary;
// For the Python bindings. Not part of the public API.
#[doc(hidden)]
pub use result::status::Status;
pub use result::summary::{
    Candidate, Continuation, CurvePoint, FORMAT_VERSION, KindTotal, Scores, Solver, Summary,
    TimeSummary,
};
pub use result::timeline::Timeline;
pub use treatment::Treatment;
pub use ttsr_eval::Change;
pub use ttsr_graph::{
    Cancelled, Details, EdgeKind, Graph, Hierarchy, Network, NetworkBuilder, Observer, Presences,
    Roles, Row, Side, Silent, Slice,
};
pub use ttsr_io as io;
