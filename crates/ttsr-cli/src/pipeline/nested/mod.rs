//! The default objective: trials on most of the pairs, a verdict from the rest, and the final fit.

mod agreement;
mod brisk;
mod finer;
mod fit;
mod judge;
mod trial;
mod view;

pub(super) use brisk::{brisk_fit, may_be_brisk};
pub(super) use fit::{fit, resample};
pub(super) use judge::MOST_SPECTRAL_ROLES;
