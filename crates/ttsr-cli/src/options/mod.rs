//! What can be asked for, and the one check of it.

pub mod parameters;
pub mod plan;
mod range;
pub mod settings;
