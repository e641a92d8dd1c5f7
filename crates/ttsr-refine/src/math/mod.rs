//! Quick logarithms and log-gamma functions. They know nothing of roles.

pub(crate) mod lanes;
mod log_sum;
mod risings;

pub(crate) use log_sum::{LogSum, ScaledSum};
