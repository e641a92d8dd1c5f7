use std::hint::black_box;

use multiversion::multiversion;

use super::lanes::{LANES, Lanes, from_fn, ln_risings};
use super::log_sum::LogSum;

/// The log of a longer product has too many digits for 32 bits.
const MOST_ROUGH: f64 = 1000.0;

/// The sum of `ln_rising(scale * weight, count)` over the same terms, for many scales. It is good
/// enough to choose a scale by, but not for a length.
#[derive(Clone, Debug, Default)]
pub(crate) struct ScaledSum {
    /// The terms with a count of 1 need no pass.
    singles: f64,
    log_of_their_weights: f64,
    /// The weights and the counts of most others.
    rough: Vec<[Lanes; 2]>,
    long: Vec<(f64, f64)>,
}

impl ScaledSum {
    pub fn new(terms: impl Iterator<Item = (f64, f64)>) -> Self {
        let (mut sum, mut weights, mut lane) = (Self::default(), LogSum::new(), 0);
        for (weight, count) in terms {
            if count == 1.0 {
                sum.singles += 1.0;
                weights.add(weight, 1.0);
            } else if count > MOST_ROUGH || !(weight as f32).is_normal() {
                sum.long.push((weight, count));
            } else {
                // A count of 0 adds nothing.
                sum.rough.extend((lane == 0).then_some([[1.0; LANES], [0.0; LANES]]));
                let last = sum.rough.last_mut().expect("there is room");
                (last[0][lane], last[1][lane]) = (weight as f32, count as f32);
                lane = (lane + 1) % LANES;
            }
        }
        Self { log_of_their_weights: weights.value(), ..sum }
    }

    /// The scale must be from 1 to 1e13.
    pub fn at(&self, scale: f64) -> f64 {
        self.singles * scale.ln()
            + self.log_of_their_weights
            + rough_sum(&self.rough, scale as f32)
            + LogSum::of(self.long.iter().map(|&(weight, count)| (scale * weight, count)))
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn rough_sum(terms: &[[Lanes; 2]], scale: f32) -> f64 {
    let mut sums = [0.0; LANES];
    for &[weights, counts] in terms {
        let logs = black_box(ln_risings(from_fn(|lane| scale * weights[lane]), counts));
        for lane in 0..LANES {
            sums[lane] += f64::from(logs[lane]);
        }
    }
    sums.iter().sum()
}

#[cfg(test)]
mod tests {
    use ttsr_graph::terms::ln_rising;

    use super::*;

    #[test]
    fn every_term_is_near_the_plain_one() {
        for weight in (0..200).map(|power| 0.6f64.powi(power)) {
            for count in [1e-6, 0.3, 1.0, 1.07, 2.0, 2.5, 9.0, 400.0, 1000.0, 1e7] {
                // More than fill the lanes once.
                let sum = ScaledSum::new(std::iter::repeat_n((weight, count), LANES + 3));
                for scale in [1.0, 37.5, 1e4, 1e12] {
                    let plain = ln_rising(scale * weight, count);
                    let error = sum.at(scale) / (LANES + 3) as f64 - plain;
                    assert!(error.abs() < 1e-4 + 1e-6 * plain.abs(), "{weight} {count} {scale}");
                }
            }
        }
    }
}
