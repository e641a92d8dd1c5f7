//! Arithmetic on eight roles at once, in plain operations that compile to vector instructions.
//! Nothing is fused or reordered, so every instruction set gives the same bits.

use std::f32::consts::{LN_2, LOG2_E};

use ttsr_graph::Role;

pub(crate) const LANES: usize = 8;
pub(crate) type Lanes = [f32; LANES];

/// A rising product of up to this many factors lies close around its middle, wherever it starts.
const FEW_FACTORS: f32 = 2.25;
/// A longer one does if it starts from this many times its length.
const SHORT_FROM: f32 = 3.0;

/// `std::array::from_fn`, which the compiler does not always inline into vector code.
#[inline(always)]
pub(crate) fn from_fn<T: Copy + Default>(mut of_lane: impl FnMut(usize) -> T) -> [T; LANES] {
    let mut lanes = [T::default(); LANES];
    for (lane, value) in lanes.iter_mut().enumerate() {
        *value = of_lane(lane);
    }
    lanes
}

/// The value at each of some roles.
#[inline(always)]
pub(crate) fn gather<T: Copy + Default>(values: &[T], roles: &[Role; LANES]) -> [T; LANES] {
    from_fn(|lane| values[usize::from(roles[lane])])
}

/// `ln (grown / y)`, where `step` is their exact difference.
#[inline(always)]
pub(crate) fn ln_ratio(y: f32, grown: f32, step: f32) -> f32 {
    let (octaves, near) = octaves_between(y, grown);
    octaves as f32 * LN_2
        + atanh_twice((if octaves == 0 { step } else { grown - near }) / (grown + near))
}

/// The same where a small ratio need not be precise.
#[inline(always)]
fn ln_quotient(x: f32, y: f32) -> f32 {
    let (octaves, near) = octaves_between(y, x);
    octaves as f32 * LN_2 + atanh_twice((x - near) / (x + near))
}

/// The power of two that brings `from` within a factor of about sqrt 2 of `to`, and where it brings it.
#[inline(always)]
fn octaves_between(from: f32, to: f32) -> (i32, f32) {
    let octaves =
        (to.to_bits() as i32).wrapping_sub(from.to_bits() as i32).wrapping_add(1 << 22) >> 23;
    (octaves, f32::from_bits((from.to_bits() as i32).wrapping_add(octaves << 23) as u32))
}

/// `ln ((1 + z) / (1 - z))` for a small `z`.
#[inline(always)]
fn atanh_twice(z: f32) -> f32 {
    let square = z * z;
    z * (2.0 + square * (2.0 / 3.0 + square * (0.4 + square * 0.295)))
}

/// The logarithms of positive numbers.
#[inline(always)]
pub(crate) fn ln(x: Lanes) -> Lanes {
    let mut result = [0.0; LANES];
    for lane in 0..LANES {
        result[lane] = ln_quotient(x[lane], 1.0);
    }
    result
}

/// `ln Gamma(x + count) - ln Gamma(x)` for positive `x`, to within 0.003 and a millionth.
#[inline(always)]
pub(crate) fn ln_rising(x: Lanes, count: f32) -> Lanes {
    if count == 1.0 {
        return ln(x);
    }
    let mut result = [0.0; LANES];
    if count <= FEW_FACTORS {
        for lane in 0..LANES {
            result[lane] = 0.5 * count * ln_quotient(squared_mean_of_few(x[lane], count), 1.0)
                + ln_quotient(x[lane], x[lane] + count);
        }
        return result;
    }
    if is_short(x, count) {
        for lane in 0..LANES {
            result[lane] = 0.5 * count * ln_quotient(squared_mean(x[lane], count), 1.0);
        }
        return result;
    }
    ln_long_rising(x, count)
}

/// About the square of the geometric mean of a rising product's factors, from their middle and their
/// variance. It would overflow from 1e19, far above any total weight that a search accepts.
#[inline(always)]
fn squared_mean(start: f32, count: f32) -> f32 {
    let middle = start + 0.5 * (count - 1.0);
    middle * middle - (count * count - 1.0) * (1.0 / 12.0)
}

/// The same from one step further up, since the first factor may be tiny. The last term is about the
/// next of the series, which matters only that near to 1.
#[inline(always)]
fn squared_mean_of_few(start: f32, count: f32) -> f32 {
    let square = count * count;
    squared_mean(start + 1.0, count) - (square - 1.0) * (square - 4.0) * (1.0 / 600.0)
}

#[inline(always)]
fn is_short(x: Lanes, count: f32) -> bool {
    x.iter().fold(true, |is_short, &x| is_short & (x >= SHORT_FROM * (count - 1.0)))
}

#[inline(always)]
fn ln_long_rising(x: Lanes, count: f32) -> Lanes {
    let mut result = [0.0; LANES];
    for lane in 0..LANES {
        // Stirling's series, from one step further up, where it is good.
        let (x, z) = (x[lane], x[lane] + 1.0);
        let end = z + count;
        result[lane] = (z - 0.5) * ln_ratio(z, end, count)
            + count * (ln_quotient(end, 1.0) - 1.0 - 1.0 / (12.0 * z * end))
            + ln_quotient(x, x + count);
    }
    result
}

/// [`ln_rising`] with a count for each lane, to within 0.0001 and a millionth. `x` must be below 1e18.
#[inline(always)]
pub(crate) fn ln_risings(x: Lanes, counts: Lanes) -> Lanes {
    // The last coefficient is fitted, so that it stands for all further terms from 1 on.
    let series = |inverse: f32| {
        let square = inverse * inverse;
        inverse * (1.0 / 12.0 - square * (1.0 / 360.0 - square * 0.000_505))
    };
    from_fn(|lane| {
        let (x, z, count) = (x[lane], x[lane] + 1.0, counts[lane]);
        let (end, inverse) = (z + count, 1.0 / (z * (z + count)));
        (z - 0.5) * ln_ratio(z, end, count)
            + count * (ln_quotient(end, 1.0) - 1.0)
            + (series(inverse * z) - series(inverse * end))
            + ln_quotient(x, x + count)
    })
}

/// `ln_rising(x, count) - ln_rising(y, count)`, mostly by half as many logs.
#[inline(always)]
pub(crate) fn ln_rising_ratio(x: Lanes, y: Lanes, count: f32) -> Lanes {
    if count == 1.0 {
        return from_fn(|lane| ln_quotient(x[lane], y[lane]));
    }
    let mut result = [0.0; LANES];
    if count <= FEW_FACTORS {
        for lane in 0..LANES {
            let (x, y) = (x[lane], y[lane]);
            result[lane] = 0.5
                * count
                * ln_quotient(squared_mean_of_few(x, count), squared_mean_of_few(y, count))
                + ln_quotient(x * (y + count), y * (x + count));
        }
        return result;
    }
    if is_short(x, count) & is_short(y, count) {
        for lane in 0..LANES {
            result[lane] = 0.5
                * count
                * ln_quotient(squared_mean(x[lane], count), squared_mean(y[lane], count));
        }
        return result;
    }
    subtract(ln_long_rising(x, count), ln_long_rising(y, count))
}

/// `(x + count) ln (x + count) - x ln x` for positive `x`.
#[inline(always)]
pub(crate) fn x_ln_x_growth(x: Lanes, count: f32) -> Lanes {
    let (mut result, logs) = ([0.0; LANES], ln(x));
    for lane in 0..LANES {
        let grown = x[lane] + count;
        result[lane] = grown * ln_ratio(x[lane], grown, count) + count * logs[lane];
    }
    result
}

/// `(x + y) ln (x + y) - x ln x - y ln y` for positive masses.
#[inline(always)]
pub(crate) fn mixings(x: Lanes, y: Lanes) -> Lanes {
    from_fn(|lane| {
        let (x, y) = (x[lane], y[lane]);
        x * ln_ratio(x, x + y, y) + y * ln_ratio(y, x + y, x)
    })
}

/// `sum + weight * term`.
#[inline(always)]
pub(crate) fn add_scaled(sum: Lanes, weight: f32, term: Lanes) -> Lanes {
    from_fn(|lane| sum[lane] + weight * term[lane])
}

/// The first lane that holds this value.
#[inline(always)]
pub(crate) fn lane_of(lanes: &Lanes, value: f32) -> usize {
    let mut matches = 1u32 << (LANES - 1);
    for (lane, &own) in lanes.iter().enumerate() {
        matches |= u32::from(own == value) << lane;
    }
    matches.trailing_zeros() as usize
}

#[inline(always)]
pub(crate) fn subtract(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| a[lane] - b[lane])
}

/// Unlike `f32::max`, this is a single vector instruction.
#[inline(always)]
pub(crate) fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn add(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| a[lane] + b[lane])
}

/// The largest entry.
#[inline(always)]
pub(crate) fn highest(top: Lanes) -> f32 {
    // Otherwise the compiler splits the vectors that lead here into halves too.
    let top = std::hint::black_box(top);
    let half = [max(top[0], top[4]), max(top[1], top[5]), max(top[2], top[6]), max(top[3], top[7])];
    max(max(half[0], half[2]), max(half[1], half[3]))
}

/// `exp(x)` for `x <= 0`, to four digits; 0 below -40.
#[inline(always)]
pub(crate) fn exp(x: Lanes) -> Lanes {
    /// Adding this leaves a number's nearest integer in the low bits.
    const ROUND: f32 = 12_582_912.0;
    let mut result = [0.0; LANES];
    for lane in 0..LANES {
        let octaves = max(x[lane], -41.0) * LOG2_E;
        let rounded = octaves + ROUND;
        let f = (octaves - (rounded - ROUND)) * LN_2;
        let series = 1.0 + f * (1.0 + f * (0.5 + f * (0.167_7 + f * 0.041_8)));
        let value = f32::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 23));
        result[lane] = if x[lane] > -40.0 { value } else { 0.0 };
    }
    result
}

#[cfg(test)]
mod tests {
    use ttsr_graph::terms::x_ln_x;

    use super::*;

    #[test]
    fn growth_matches_64_bit_arithmetic() {
        for mass in [1e-20, 0.3, 1.0, 2.0, 17.0, 1e3, 1e6, 1e9] {
            for step in [1.0, 0.25, 3.0, 500.0, 1e5] {
                let fast = f64::from(x_ln_x_growth([mass as f32; LANES], step as f32)[0]);
                let exact = x_ln_x(mass + step) - x_ln_x(mass);
                assert!((fast - exact).abs() < 2e-3 + 1e-5 * step, "{mass} {step}");
            }
        }
    }

    #[test]
    fn rising_products_match_64_bit_arithmetic() {
        for start in [1e-9, 1e-3, 0.4, 1.0, 7.5, 1e3, 1e8] {
            for count in [0.0, 0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 2.25, 2.3, 3.5, 40.0, 1e5] {
                let fast = f64::from(ln_rising([start as f32; LANES], count as f32)[0]);
                let exact = ttsr_graph::terms::ln_rising(start, count);
                assert!((fast - exact).abs() < 3e-3 + 1e-6 * exact.abs(), "{start} {count}");
            }
        }
    }

    #[test]
    fn their_ratios_match_64_bit_arithmetic() {
        let starts = [1e-30, 1e-3, 0.4, 1.0, 7.5, 130.0, 1e3, 1e8];
        for (y, count) in starts
            .iter()
            .flat_map(|&y| [0.1, 0.5, 1.0, 2.25, 2.3, 40.0, 1e4].map(|count| (y, count)))
        {
            for x in starts {
                let fast = ln_rising_ratio([x as f32; LANES], [y as f32; LANES], count as f32)[0];
                let [of_x, of_y] = [x, y].map(|start| ttsr_graph::terms::ln_rising(start, count));
                let error = (f64::from(fast) - (of_x - of_y)).abs();
                assert!(error < 6e-3 + 1e-6 * (of_x.abs() + of_y.abs()), "{x} {y} {count}");
            }
        }
    }

    #[test]
    fn exp_has_four_digits() {
        for x in (0..390).map(|step| -0.1 * step as f32) {
            assert!((exp([x; LANES])[0] / x.exp() - 1.0).abs() < 1e-4, "{x}");
        }
        assert_eq!(exp([f32::NEG_INFINITY; LANES]), [0.0; LANES]);
    }
}
