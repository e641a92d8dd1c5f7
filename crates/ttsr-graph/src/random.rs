//! Random draws that depend on a seed and a number alone.

use crate::parallel::substream;

/// Uniform from 0 to below 1, in 24 bits so that either float holds it exactly.
#[inline(always)]
pub fn uniform(seed: u64, stream: u64) -> f32 {
    (substream(seed, stream) >> 40) as f32 / (1 << 24) as f32
}

/// A draw in proportion to some odds, of which one must be positive: the place at which their
/// running sum passes `goal`, and what was left of `goal` there. Rounding never draws odds of zero.
#[inline(always)]
pub fn pick<T>(odds: impl IntoIterator<Item = T>, mut goal: T) -> (usize, T)
where
    T: Copy + Default + PartialOrd + std::ops::SubAssign,
{
    let mut drawn = (0, goal);
    for (place, odds) in odds.into_iter().enumerate().filter(|entry| entry.1 > T::default()) {
        drawn = (place, goal);
        if goal < odds {
            break;
        }
        goal -= odds;
    }
    drawn
}
