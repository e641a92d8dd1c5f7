//! The cost of the block table, level by level.
//!
//! The edges between two groups are shared out among the pairs of their parts by a
//! Dirichlet-multinomial code. A pair's claim is the level's concentration times the two parts'
//! shares. A role's share is a power of two that is sent first, and a group's is the sum of its roles'.

use std::collections::BTreeMap;

use ttsr_graph::Side;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::terms::{dirichlet_cell, dirichlet_total, ln_factorial, partition_code};

use super::log_sum::ScaledSum;
use crate::nested::counts::{Grouping, Tree};

/// A concentration is the square root of two, raised to a whole power below this.
const CONCENTRATIONS: i32 = 80;
/// A share is two, raised to a whole power below this.
const SHARE_POWERS: f64 = 64.0;
/// Shares follow the roles' strengths raised to one of these.
const SHARE_EXPONENTS: [f64; 4] = [0.0, 0.5, 0.75, 1.0];

/// One level's table, with the shares of its groups.
#[derive(Clone, Debug)]
pub(crate) struct Urn {
    pub table: SparseTable,
    pub shares: [Vec<f64>; 2],
    /// The savings that have been worked out, by the power of the concentration.
    known: BTreeMap<i32, f64>,
    terms: Option<ScaledSum>,
}

impl Urn {
    /// Of roles whose levels are yet to be chosen.
    pub fn of_roles(table: &SparseTable) -> Self {
        Urns::fitted(table, &Tree::flat(table.shape()), None).levels.swap_remove(0)
    }

    fn new(table: SparseTable, shares: [Vec<f64>; 2]) -> Self {
        Self { table, shares, known: BTreeMap::new(), terms: None }
    }

    pub fn grouped(&self, grouping: &Grouping) -> Self {
        Self::new(grouping.table(&self.table), grouping.sums(&self.shares))
    }

    fn saving(&mut self, power: i32) -> f64 {
        let Self { table, shares: [senders, receivers], known, terms } = self;
        let terms = terms.get_or_insert_with(|| {
            ScaledSum::new(table.cells().map(|(a, b, mass)| (senders[a] * receivers[b], mass)))
        });
        *known.entry(power).or_insert_with(|| terms.at(concentration(power)))
    }

    fn forget(&mut self) {
        self.known.clear();
        self.terms = None;
    }
}

fn concentration(power: i32) -> f64 {
    2f64.powi(power).sqrt()
}

/// The best concentration for one level given the next, and the cost of the level under it.
/// The factorials of the cells are left out, since those of all levels cancel.
pub(crate) fn level_cost(finer: &mut Urn, coarser: &mut Urn) -> (f64, f64) {
    // Whole strides let the levels of a search share what they have worked out.
    const STRIDES: [i32; 3] = [4, 2, 1];
    let mut power = 2 * finer.table.filled().max(1).ilog2() as i32 / STRIDES[0] * STRIDES[0];
    let mut cost = |power: i32| coarser.saving(power) - finer.saving(power);
    for step in STRIDES.into_iter().flat_map(|stride| [stride, -stride]) {
        while (0..CONCENTRATIONS).contains(&(power + step)) && cost(power + step) < cost(power) {
            power += step;
        }
    }
    (concentration(power), cost(power) + f64::from(CONCENTRATIONS).ln())
}

/// Of saying whether there is another level, and which items lie together in it.
pub(crate) fn grouping_cost(grouping: &Grouping) -> f64 {
    let of_side = |sizes: &Vec<f64>| {
        let groups = sizes.len() as f64;
        partition_code(sizes.iter().sum(), groups)
            - sizes.iter().map(|&size| ln_factorial(size)).sum::<f64>()
            - ln_factorial(groups)
    };
    let is_top = grouping.shape == [1, 1];
    2f64.ln() + if is_top { 0.0 } else { grouping.sizes().iter().map(of_side).sum() }
}

/// Each role's share, and the cost of sending those of each side.
fn shares(table: &SparseTable, exponent: f64) -> ([Vec<f64>; 2], [f64; 2]) {
    let [senders, receivers] = Side::BOTH.map(|side| shares_of_side(&table.margin(side), exponent));
    ([senders.0, receivers.0], [senders.1, receivers.1])
}

fn shares_of_side(strengths: &[f64], exponent: f64) -> (Vec<f64>, f64) {
    let top = strengths.iter().copied().fold(0.0, f64::max);
    let power = |&strength: &f64| {
        (exponent * (top / strength).log2().min(SHARE_POWERS - 1.0)).round() as usize
    };
    let powers: Vec<usize> = strengths.iter().map(power).collect();
    let mut counts = vec![0.0; powers.iter().max().map_or(1, |highest| highest + 1)];
    powers.iter().for_each(|&power| counts[power] += 1.0);
    let cost = SHARE_POWERS.ln() + dirichlet_total(powers.len() as f64, counts.len() as f64)
        - counts.iter().map(|&count| dirichlet_cell(count)).sum::<f64>();
    let weights = powers.iter().map(|&power| 0.5f64.powi(power as i32));
    let total: f64 = weights.clone().sum();
    (weights.map(|weight| weight / total).collect(), cost)
}

/// The urns of a tree, with the settings that make them cheapest.
#[derive(Clone, Debug)]
pub(crate) struct Urns {
    /// The roles first, and the top last.
    pub levels: Vec<Urn>,
    /// For each level but the top.
    pub concentrations: Vec<f64>,
    pub exponent: f64,
    /// Of each side's shares.
    pub share_costs: [f64; 2],
    /// Of the shares, the tree and the tables.
    pub cost: f64,
}

impl Urns {
    pub fn fitted(table: &SparseTable, tree: &Tree, exponent: Option<f64>) -> Self {
        let mut levels = vec![Urn::new(table.clone(), Default::default())];
        for step in &tree.0 {
            levels.push(Urn::new(step.table(&levels[levels.len() - 1].table), Default::default()));
        }
        let mut urns = Self {
            levels,
            concentrations: Vec::new(),
            exponent: 0.0,
            share_costs: [0.0; 2],
            cost: 0.0,
        };
        let exponents =
            SHARE_EXPONENTS.into_iter().filter(|&own| exponent.is_none_or(|given| given == own));
        let costs = exponents.map(|exponent| (exponent, urns.tune(tree, exponent)));
        let best = costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |best| best.0);
        if best != urns.exponent {
            urns.tune(tree, best);
        }
        urns.levels.iter_mut().for_each(Urn::forget);
        urns
    }

    fn tune(&mut self, tree: &Tree, exponent: f64) -> f64 {
        (self.levels[0].shares, self.share_costs) = shares(&self.levels[0].table, exponent);
        self.levels.iter_mut().for_each(Urn::forget);
        self.exponent = exponent;
        self.concentrations.clear();
        self.cost = self.share_costs[0] + self.share_costs[1];
        for (level, step) in tree.0.iter().enumerate() {
            let (finer, coarser) = self.levels.split_at_mut(level + 1);
            coarser[0].shares = step.sums(&finer[level].shares);
            let (concentration, cost) = level_cost(&mut finer[level], &mut coarser[0]);
            self.concentrations.push(concentration);
            self.cost += cost + grouping_cost(step);
        }
        self.cost
    }
}
