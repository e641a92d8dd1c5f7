use super::risings::{Risings, WIDTH, sum_of};

/// Up to this many factors are quicker than two values of the gamma function.
const MOST_FACTORS: f64 = 8.0;
/// No product of so many factors overflows, since each is below 1e13.
const FACTORS_PER_LOG: usize = 20;
const SAFE_PRODUCTS: std::ops::Range<f64> = 1e-100..1e100;

/// A sum of logs of rising products. Most are short, so it multiplies and seldom takes a log.
pub(crate) struct LogSum {
    sum: f64,
    product: f64,
    /// The long products that are not yet in the sum, and how many they are.
    long: Risings,
    waiting: usize,
}

impl LogSum {
    pub fn new() -> Self {
        Self { sum: 0.0, product: 1.0, long: Risings::NONE, waiting: 0 }
    }

    /// The sum of `ln_rising(start, count)`.
    pub fn of(terms: impl Iterator<Item = (f64, f64)>) -> f64 {
        let mut sum = Self::new();
        terms.for_each(|(start, count)| sum.add(start, count));
        sum.value()
    }

    #[inline(always)]
    pub fn add(&mut self, start: f64, count: f64) {
        let whole = count as u32;
        if count > MOST_FACTORS || f64::from(whole) != count {
            return self.add_long(start, count);
        }
        self.multiply((0..whole).map(|step| start + f64::from(step)).product());
    }

    #[inline(always)]
    fn add_long(&mut self, start: f64, count: f64) {
        (self.long.starts[self.waiting], self.long.counts[self.waiting]) = (start, count);
        self.waiting = (self.waiting + 1) % WIDTH;
        if self.waiting == 0 {
            self.sum += sum_of(&[std::mem::replace(&mut self.long, Risings::NONE)], 1.0);
        }
    }

    #[inline(always)]
    fn multiply(&mut self, factor: f64) {
        self.product *= factor;
        if !SAFE_PRODUCTS.contains(&self.product) {
            self.sum += std::mem::replace(&mut self.product, 1.0).ln();
        }
    }

    pub fn value(&self) -> f64 {
        let waiting = if self.waiting > 0 { sum_of(&[self.long], 1.0) } else { 0.0 };
        self.sum + self.product.ln() + waiting
    }
}

/// The sum of `ln_rising(scale * weight, count)` over the same terms, for many scales.
#[derive(Clone, Debug, Default)]
pub(crate) struct ScaledSum {
    /// The first factor of each short product is `scale * weight`, so those need no pass.
    firsts: f64,
    log_of_weights: f64,
    /// The weights of the short products that have a second factor, a third, and so on.
    later: [Vec<f64>; MOST_FACTORS as usize - 1],
    long: Vec<Risings>,
}

impl ScaledSum {
    pub fn new(terms: impl Iterator<Item = (f64, f64)>) -> Self {
        let (mut sum, mut weights, mut long) = (Self::default(), LogSum::new(), 0);
        for (weight, count) in terms {
            let whole = count as usize;
            if !(1.0..=MOST_FACTORS).contains(&count) || whole as f64 != count {
                sum.long.resize(long / WIDTH + 1, Risings::NONE);
                let Risings { starts, counts } = &mut sum.long[long / WIDTH];
                (starts[long % WIDTH], counts[long % WIDTH]) = (weight, count);
                long += 1;
                continue;
            }
            sum.firsts += 1.0;
            weights.multiply(weight);
            sum.later[..whole - 1].iter_mut().for_each(|later| later.push(weight));
        }
        Self { log_of_weights: weights.value(), ..sum }
    }

    pub fn at(&self, scale: f64) -> f64 {
        let mut sum = self.firsts * scale.ln() + self.log_of_weights;
        for (step, weights) in (1..).map(f64::from).zip(&self.later) {
            let product =
                |weights: &[f64]| weights.iter().map(|w| scale * w + step).product::<f64>();
            sum += weights.chunks(FACTORS_PER_LOG).map(|chunk| product(chunk).ln()).sum::<f64>();
        }
        sum + sum_of(&self.long, scale)
    }
}

#[cfg(test)]
mod tests {
    use ttsr_graph::terms::ln_rising;

    use super::*;

    #[test]
    fn both_sums_equal_the_plain_one() {
        let counts = [1.0, 1.0, 2.0, 3.0, 8.0, 9.0, 0.3, 2.5, 400.0];
        let terms =
            || (0..500).map(|at| (0.5f64.powi(at % 40), counts[at as usize % counts.len()]));
        for scale in [1.0, 37.5, 1e12] {
            let scaled = || terms().map(|(weight, count)| (scale * weight, count));
            let plain: f64 = scaled().map(|(start, count)| ln_rising(start, count)).sum();
            for sum in [LogSum::of(scaled()), ScaledSum::new(terms()).at(scale)] {
                assert!((sum - plain).abs() < 1e-9 * plain.abs(), "{scale}");
            }
        }
    }
}
