//! The terms that scores add up and that searches take differences of, in nats.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// The powers of two that the concentration of the tie between a node's roles may be.
pub const TIE_CONCENTRATIONS: RangeInclusive<i32> = -10..=10;

/// From here on, the difference of two log factorials would lose too many digits.
const HUGE_START: f64 = 1e5;

/// `x ln x`, continued to 0.
#[inline]
pub fn x_ln_x(x: f64) -> f64 {
    if x > 0.0 { x * x.ln() } else { 0.0 }
}

/// `ln x!`, that is `ln Gamma(x + 1)`, for any real `x > -1`.
#[inline]
pub fn ln_factorial(x: f64) -> f64 {
    static SMALL: LazyLock<Vec<f64>> =
        LazyLock::new(|| (0..4096).map(|n| stirling(f64::from(n))).collect());
    let whole = x as usize;
    match SMALL.get(whole) {
        Some(&value) if whole as f64 == x => value,
        _ => stirling(x),
    }
}

fn stirling(x: f64) -> f64 {
    if x == 0.0 || x == 1.0 {
        return 0.0;
    }
    // The series is good to 1e-12 from 10 up, so shift smaller arguments there.
    let (mut z, mut shifted) = (x + 1.0, 1.0);
    while z < 10.0 {
        shifted *= z;
        z += 1.0;
    }
    let w = 1.0 / (z * z);
    let series = (1.0 / 12.0 - w * (1.0 / 360.0 - w * (1.0 / 1260.0 - w / 1680.0))) / z;
    let shift = if shifted == 1.0 { 0.0 } else { shifted.ln() };
    (z - 0.5) * z.ln() - z + 0.5 * std::f64::consts::TAU.ln() + series - shift
}

/// `ln (start (start + 1) ... (start + count - 1))`, for `start > 0`.
#[inline]
pub fn ln_rising(start: f64, count: f64) -> f64 {
    if count == 0.0 {
        return 0.0;
    }
    let end = start + count;
    if start >= HUGE_START {
        let of_series = (1.0 / end - 1.0 / start) / 12.0;
        return (start - 0.5) * (count / start).ln_1p() + count * (end.ln() - 1.0) + of_series;
    }
    // Taking 1 off a tiny start would round it away.
    ln_factorial(end) - ln_factorial(start) + (start / end).ln()
}

/// `ln C(n, k)`.
pub fn ln_choose(n: f64, k: f64) -> f64 {
    ln_factorial(n) - ln_factorial(k) - ln_factorial(n - k)
}

/// The smoothed share of a block's possible `pairs` that are edges.
#[inline]
pub fn block_density(edges: f64, pairs: f64, smoothing: f64) -> f64 {
    ((edges + smoothing) / (pairs + 2.0 * smoothing)).clamp(f64::MIN_POSITIVE, 1.0 - f64::EPSILON)
}

/// The cost of spreading `mass` over `bins`, all ways being equally likely.
pub fn spread_code(bins: f64, mass: f64) -> f64 {
    ln_choose(bins + mass - 1.0, mass)
}

/// What a role of `size` nodes and total strength `mass` adds to the edges and degrees lines:
/// `ln mass! + ln C(size + mass - 1, mass)`, in which the factorials of `mass` cancel.
pub fn role_code(size: f64, mass: f64) -> f64 {
    if size == 0.0 { 0.0 } else { ln_factorial(size + mass - 1.0) - ln_factorial(size - 1.0) }
}

/// The labels line of one side, but for its `- sum ln size!`.
pub fn partition_code(nodes: f64, roles: f64) -> f64 {
    nodes.ln() + ln_choose(nodes - 1.0, roles - 1.0) + ln_factorial(nodes)
}

/// A Dirichlet(1/2) code for `items` in `cells`, but for `- sum dirichlet_cell(count)`.
pub fn dirichlet_total(items: f64, cells: f64) -> f64 {
    ln_factorial(items + cells / 2.0 - 1.0) - ln_factorial(cells / 2.0 - 1.0)
}

/// What a cell holding `count` items takes off a Dirichlet(1/2) code.
#[inline]
pub fn dirichlet_cell(count: f64) -> f64 {
    if count == 0.0 { 0.0 } else { ln_factorial(count - 0.5) - 0.5 * std::f64::consts::PI.ln() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ln_rising_matches_a_running_product() {
        for start in [1e-9, 0.5, 7.0, 9e4, 1e5, 3e12] {
            let expected: f64 = (0..20).map(|step| (start + f64::from(step)).ln()).sum();
            assert!((ln_rising(start, 20.0) - expected).abs() < 1e-9, "{start}");
        }
    }

    #[test]
    fn ln_factorial_matches_a_running_product() {
        for start in [0.0, -0.5] {
            let mut expected = if start == 0.0 { 0.0 } else { 0.5 * std::f64::consts::PI.ln() };
            for step in 1..6000 {
                let x = start + f64::from(step);
                expected += x.ln();
                assert!((ln_factorial(x) - expected).abs() < 1e-11 * (1.0 + expected.abs()), "{x}");
            }
        }
    }
}
