#![doc = include_str!("../README.md")]

mod data;
mod edges;
mod json;
mod kinds;
mod levels;
mod makeup;
mod matrix;
mod members;
mod page;
mod report;
mod time;

pub use report::{Candidate, Report, Surprise, Timeline};
