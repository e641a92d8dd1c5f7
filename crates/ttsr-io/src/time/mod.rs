//! The times of edges: how they are written, and how they are cut into slices.
//!
//! Cells are kept as text until all are known, so that one format is settled for the whole column.

mod centuries;
mod column;
mod dates;
mod labels;
mod moment;
mod numbers;
mod slicing;
mod spells;
mod stamps;
mod zones;

pub(crate) use column::{Fault, looks_like_a_time};
pub(crate) use slicing::Slicing;
pub(crate) use spells::{ALWAYS, as_spells, is_spell_list, timed_values};
pub(crate) use stamps::{Stamps, Times, settle};
#[cfg(feature = "parquet")]
pub(crate) use zones::Zone;
