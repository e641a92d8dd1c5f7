use super::risings::{Risings, WIDTH, sum_of};

/// Up to this many factors are quicker than two values of the gamma function.
const MOST_FACTORS: f64 = 8.0;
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
            self.sum += sum_of(&std::mem::replace(&mut self.long, Risings::NONE));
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
        let waiting = if self.waiting > 0 { sum_of(&self.long) } else { 0.0 };
        self.sum + self.product.ln() + waiting
    }
}

#[cfg(test)]
mod tests {
    use ttsr_graph::terms::ln_rising;

    use super::*;

    #[test]
    fn the_sum_equals_the_plain_one() {
        let counts = [1.0, 1.0, 2.0, 3.0, 8.0, 9.0, 0.3, 2.5, 400.0];
        let terms =
            || (0..500).map(|at| (0.5f64.powi(at % 40), counts[at as usize % counts.len()]));
        for scale in [1.0, 37.5, 1e12] {
            let scaled = || terms().map(|(weight, count)| (scale * weight, count));
            let plain: f64 = scaled().map(|(start, count)| ln_rising(start, count)).sum();
            assert!((LogSum::of(scaled()) - plain).abs() < 1e-9 * plain.abs(), "{scale}");
        }
    }
}
