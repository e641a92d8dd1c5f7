#![doc = include_str!("../README.md")]

mod data;
mod json;
mod makeup;
mod matrix;
mod members;
mod page;
mod pathways;
mod report;

pub use report::{Candidate, Report};
