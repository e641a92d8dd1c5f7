//! Merges roles that time explains. With all slices added up, the nodes that changed from one role
//! to another look like a third.

use std::collections::BTreeMap;

use rayon::prelude::*;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::sparse::{SparseTable, zip_lines};
use ttsr_graph::terms::{ln_rising, x_ln_x};
use ttsr_graph::{Role, Side};

use super::dirichlet::Draws;
use super::drift::Drift;
use super::tables::{BACKGROUND_POWERS, Tables};
use crate::counts::{Grouping, Matching, likely_pairs};
use crate::model::{Aspect, MergeGains};

/// On each side, two roles must earn this share of what it takes to tell their runs apart. Faint
/// roles could not earn all of it, since a sample is only one of many nearly equal assignments.
const SHARE_OF_ENTROPY: f64 = 0.25;

/// `None` if no merge pays.
pub(super) fn merges(tables: &Tables, drift: &Drift) -> Option<Grouping> {
    let (table, shape) = (&tables.carried.blocks.masses, tables.carried.blocks.shape());
    let (carried, trust) = (
        MergeGains { description: &tables.carried, weights: tables.trust },
        tables.trust.of(Aspect::Edges),
    );
    let mut matching = Matching::new(shape, [1, 1]);
    for side in Side::BOTH {
        let lines = Lines::new(tables, side);
        let gain = |pair: [usize; 2]| {
            let [one, other] = pair.map(|role| drift.runs[side][role]);
            let of_runs = SHARE_OF_ENTROPY * (x_ln_x(one + other) - x_ln_x(one) - x_ln_x(other));
            let pooled = of_runs + trust * lines.pooled_gain(pair) + carried.of(side, pair);
            (
                if pooled > 0.0 {
                    pooled + trust * lines.gain_in_slices(pair).min(0.0)
                } else {
                    pooled
                },
                pair,
            )
        };
        let pairs = likely_pairs(table, side, &Grouping::together(shape));
        let mut gains: Vec<_> =
            pairs.into_par_iter().map(gain).filter(|merge| merge.0 > 0.0).collect();
        gains.order_by(|a, b| b.0.total_cmp(&a.0));
        for (_, pair) in gains {
            if matching.allows(side, pair) {
                matching.add(side, pair);
            }
        }
    }
    matching.finish()
}

/// Each role's edges as a Dirichlet-multinomial draw.
struct Lines<'a> {
    tables: &'a Tables,
    side: Side,
    concentration: f64,
}

/// What a cell gains by being joined, if `prior` is its part of the concentration.
fn joined(prior: f64, [one, other]: [f64; 2]) -> f64 {
    ln_rising(prior, one + other) - ln_rising(prior, one) - ln_rising(prior, other)
}

impl<'a> Lines<'a> {
    fn new(tables: &'a Tables, side: Side) -> Self {
        let (table, shares) = (&tables.carried.blocks.masses, &tables.shares[side.opposite()]);
        let cell =
            |(a, b, mass): (usize, usize, f64)| (f64::from(shares[[a, b][side.opposite()]]), mass);
        let draws = Draws { cells: table.cells().map(cell).collect(), totals: table.margin(side) };
        Self { tables, side, concentration: draws.best_concentration(1.0, BACKGROUND_POWERS) }
    }

    fn over_cells(
        &self,
        table: &SparseTable,
        [a, b]: [usize; 2],
        prior: impl Fn(usize) -> f64,
    ) -> f64 {
        let mut sum = 0.0;
        zip_lines(table.line(self.side, a), table.line(self.side, b), |other, masses| {
            sum += joined(prior(other), masses)
        });
        sum
    }

    fn strengths(&self, pair: [usize; 2]) -> [f64; 2] {
        pair.map(|role| self.tables.carried.blocks.roles[self.side][role].strength)
    }

    fn pooled_gain(&self, pair: [usize; 2]) -> f64 {
        let prior = |other: usize| {
            self.concentration * f64::from(self.tables.shares[self.side.opposite()][other])
        };
        self.over_cells(&self.tables.carried.blocks.masses, pair, prior)
            - joined(self.concentration, self.strengths(pair))
    }

    /// Two roles may be alike in sum, and yet differ in every slice.
    fn gain_in_slices(&self, pair: [usize; 2]) -> f64 {
        let Tables { carried, periods, steadiness, .. } = self.tables;
        let (side, total) = (self.side, self.strengths(pair).iter().sum::<f64>());
        let mut priors: BTreeMap<Role, f64> = BTreeMap::new();
        for &(other, mass) in pair.iter().flat_map(|&role| carried.blocks.masses.line(side, role)) {
            *priors.entry(other).or_default() += steadiness * mass / total;
        }
        let mut sum = 0.0;
        for slice in periods
            .iter()
            .filter(|slice| pair.iter().all(|&role| slice.strengths[side][role] > 0.0))
        {
            sum -= joined(*steadiness, pair.map(|role| slice.strengths[side][role].into()));
            for (&other, &prior) in &priors {
                sum += joined(
                    prior,
                    pair.map(|role| slice.masses.at(side, role as Role, other).into()),
                );
            }
        }
        sum
    }
}
