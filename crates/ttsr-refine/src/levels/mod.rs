//! Groups the roles by whom they deal with. Only their block table is read.

mod agglomerate;
mod choose;
mod cut;
mod profile;

pub(crate) use agglomerate::{Agglomeration, merges_per_step};
pub(crate) use choose::choose_levels;
pub(crate) use cut::cut;
pub(crate) use profile::profile;
