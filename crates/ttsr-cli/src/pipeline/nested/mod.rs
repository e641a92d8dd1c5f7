//! The default objective: trials on most of the pairs, a verdict from the rest, and the final fit.

mod agreement;
mod finer;
mod fit;
mod judge;
mod trial;

pub(super) use fit::fit;
pub(super) use judge::MOST_SPECTRAL_ROLES;
