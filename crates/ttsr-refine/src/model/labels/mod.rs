//! The cost of the roles themselves. Each code is a file.

mod code;
mod coupled;
mod gains;
mod independent;
mod tied;

pub(super) use code::{Free, Labels};
pub(super) use coupled::Coupled;
pub(super) use gains::LabelGains;
pub(super) use independent::Independent;
pub(super) use tied::Tied;
