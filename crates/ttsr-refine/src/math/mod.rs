//! Quick logarithms and log-gamma functions. They know nothing of roles.

pub(crate) mod lanes;
mod log_sum;
mod risings;
mod scaled_sum;

pub(crate) use log_sum::LogSum;
pub(crate) use scaled_sum::ScaledSum;
