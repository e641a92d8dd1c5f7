//! Groups the roles by whom they deal with. Only their block table is read.

mod agglomerate;
mod choose;
mod cut;
mod overview;
mod profile;

pub(super) use choose::choose_levels;
pub(super) use cut::cut;
pub(super) use overview::{natural_levels, overview};
pub(super) use profile::profile;
