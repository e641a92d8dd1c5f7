#![doc = include_str!("../README.md")]

mod data;
mod edges;
mod json;
mod kinds;
mod layout;
mod levels;
mod makeup;
mod matrix;
mod members;
mod page;
mod picture;
mod reasons;
mod report;
mod time;

pub use report::{Candidate, Report, Surprise, Timeline};
// Shared by the ttsr crates, which are released together. Not part of the public API.
#[doc(hidden)]
pub use {
    layout::{Disc, Layout, pictured, strongest_first},
    reasons::{PartnerRole, Reason, TellingEdge},
};
