//! The concentration of a Dirichlet prior, fitted to counts.

use std::ops::RangeInclusive;

use ttsr_graph::terms::ln_rising;

/// Some draws from Dirichlet-multinomial distributions, each a count that is shared out among cells.
#[derive(Default)]
pub(super) struct Draws {
    /// The share that each filled cell has of its draw's prior, and its count.
    pub cells: Vec<(f64, f64)>,
    pub totals: Vec<f64>,
}

impl Draws {
    /// The log chance of the items, in their order.
    pub fn evidence(&self, concentration: f64) -> f64 {
        let of_cells =
            self.cells.iter().map(|&(share, count)| ln_rising(concentration * share, count));
        of_cells.sum::<f64>()
            - self.totals.iter().map(|&total| ln_rising(concentration, total)).sum::<f64>()
    }

    /// The best power of two, by climbing from `start`.
    pub fn best_concentration(&self, start: f64, powers: RangeInclusive<i32>) -> f64 {
        let mut power = (start.log2().round() as i32).clamp(*powers.start(), *powers.end());
        let mut best = self.evidence(2f64.powi(power));
        for step in [1, -1] {
            while powers.contains(&(power + step)) {
                let next = self.evidence(2f64.powi(power + step));
                if next <= best {
                    break;
                }
                (power, best) = (power + step, next);
            }
        }
        2f64.powi(power)
    }
}
