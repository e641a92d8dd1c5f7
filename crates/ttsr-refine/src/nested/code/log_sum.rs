use ttsr_graph::terms::ln_rising;

/// Up to this many factors are quicker than two values of the gamma function.
const MOST_FACTORS: f64 = 8.0;
const SAFE_PRODUCTS: std::ops::Range<f64> = 1e-100..1e100;

/// A sum of logs of rising products. Most are short, so it multiplies and seldom takes a log.
pub(super) struct LogSum {
    sum: f64,
    product: f64,
}

impl LogSum {
    pub fn new() -> Self {
        Self { sum: 0.0, product: 1.0 }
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
            self.sum += ln_rising(start, count);
            return;
        }
        (0..whole).for_each(|step| self.product *= start + f64::from(step));
        if !SAFE_PRODUCTS.contains(&self.product) {
            self.sum += std::mem::replace(&mut self.product, 1.0).ln();
        }
    }

    pub fn value(&self) -> f64 {
        self.sum + self.product.ln()
    }
}
