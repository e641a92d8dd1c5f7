//! Logs of long rising products, several at a time, in plain operations that compile to vector
//! instructions. Nothing is fused or reordered, so every instruction set gives the same bits.

use std::f64::consts::LN_2;

use multiversion::multiversion;

pub(super) const WIDTH: usize = 8;

/// Stirling's series is taken this far above each argument, where it is good to twelve digits.
const SHIFT: f64 = 8.0;
/// Its coefficients, for falling odd powers of the argument, the last first.
const STIRLING: [f64; 5] = [1.0 / 1188.0, -1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0, 1.0 / 12.0];
/// The terms of the series of atanh that a ratio below 1.5 needs.
const ATANH_TERMS: u32 = 11;
/// Beyond this the factors of a shift would overflow, and are lost in rounding anyway.
const HUGE: f64 = 1e24;

/// The arguments of some `ln_rising(start, count)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Risings {
    pub starts: [f64; WIDTH],
    pub counts: [f64; WIDTH],
}

impl Risings {
    /// Terms that add nothing.
    pub const NONE: Self = Self { starts: [1.0; WIDTH], counts: [0.0; WIDTH] };
}

/// The sum of `ln_rising(start, count)`.
#[multiversion(targets("x86_64+avx+avx2+avx512f+avx512dq", "x86_64+avx+avx2"))]
pub(super) fn sum_of(risings: &Risings) -> f64 {
    let Risings { starts, counts } = risings;
    let mut logs = [0.0; WIDTH];
    for lane in 0..WIDTH {
        logs[lane] = ln_rising(starts[lane], counts[lane]);
    }
    logs.iter().sum()
}

#[inline(always)]
fn ln_rising(start: f64, count: f64) -> f64 {
    let (low, high) = (start + SHIFT, start + count + SHIFT);
    let (below, above) = (shift_factors(start), shift_factors(start + count));
    (low - 0.5) * ln_ratio(low, high, count)
        + count * (ln_ratio(1.0, high, high - 1.0) - 1.0)
        + (stirling_series(high) - stirling_series(low))
        - ln_ratio(below, above, above - below)
}

/// `x (x + 1) ... (x + 7)`, from the products of its outermost pairs.
#[inline(always)]
fn shift_factors(x: f64) -> f64 {
    let x = if x < HUGE { x } else { HUGE };
    let outer = x * (x + 7.0);
    (outer * (outer + 6.0)) * ((outer + 10.0) * (outer + 12.0))
}

#[inline(always)]
fn stirling_series(z: f64) -> f64 {
    let (inverse, mut series) = (1.0 / z, 0.0);
    for coefficient in STIRLING {
        series = series * (inverse * inverse) + coefficient;
    }
    series * inverse
}

/// `ln (grown / y)`, where `step` is their exact difference.
#[inline(always)]
fn ln_ratio(y: f64, grown: f64, step: f64) -> f64 {
    const FRACTION_BITS: u32 = 52;
    const BIAS: u64 = 1023;
    /// A small whole number in the fraction of this float is added to it.
    const WHOLE: f64 = (1u64 << FRACTION_BITS) as f64;
    // Bring y within a factor of 1.5 of the result by a power of two, then use the series of atanh.
    let rounded = grown.to_bits() + (BIAS << FRACTION_BITS) + (1 << (FRACTION_BITS - 1));
    let exponent = rounded.wrapping_sub(y.to_bits()) >> FRACTION_BITS;
    let near = y * f64::from_bits(exponent << FRACTION_BITS);
    let octaves = f64::from_bits(WHOLE.to_bits() | exponent) - (WHOLE + BIAS as f64);
    let z = (if octaves == 0.0 { step } else { grown - near }) / (grown + near);
    let mut series = 0.0;
    for term in (0..ATANH_TERMS).rev() {
        series = series * (z * z) + 2.0 / f64::from(2 * term + 1);
    }
    octaves * LN_2 + z * series
}

#[cfg(test)]
mod tests {
    use ttsr_graph::terms;

    use super::*;

    #[test]
    fn each_term_equals_the_plain_one() {
        for start in [1e-40, 1e-9, 0.03, 0.5, 1.0, 7.0, 41.3, 9e4, 1e5, 3e12] {
            for count in [0.0, 1e-3, 0.3, 1.0, 2.5, 9.0, 400.0, 1e7, 1e15, 1e200] {
                let (fast, plain) = (ln_rising(start, count), terms::ln_rising(start, count));
                assert!((fast - plain).abs() < 1e-9 * (1.0 + plain.abs()), "{start} {count}");
            }
        }
    }
}
