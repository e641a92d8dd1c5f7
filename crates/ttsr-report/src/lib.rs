#![doc = include_str!("../README.md")]

mod data;
mod makeup;
mod matrix;
mod members;
mod pathways;
mod report;

pub use report::{Candidate, Report};
