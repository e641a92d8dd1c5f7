#![doc = include_str!("../README.md")]

mod data;
mod edges;
mod json;
mod levels;
mod makeup;
mod matrix;
mod members;
mod page;
mod report;

pub use report::{Candidate, Report};
