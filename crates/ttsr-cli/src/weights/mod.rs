//! The weights that a fit works on. They never depend on the unit of the user's.

pub mod categories;
pub mod classes;
pub mod treatment;
pub mod unrolled;
pub mod working;
