//! The cost of the block table, level by level.
//!
//! The edges between two groups are shared out among the pairs of their parts by a
//! Dirichlet-multinomial code. A pair's claim is the level's concentration times the two parts'
//! shares. A role's share is a power of two that is sent first, and a group's is the sum of its roles'.

use std::collections::BTreeMap;

use rayon::prelude::*;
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

/// Each role's share under one exponent, and the cost of sending those of each side.
struct Shares {
    exponent: f64,
    of_roles: [Vec<f64>; 2],
    costs: [f64; 2],
}

impl Shares {
    fn new(strengths: &[Vec<f64>; 2], exponent: f64) -> Self {
        let [senders, receivers] = strengths.each_ref().map(|side| shares_of_side(side, exponent));
        Self { exponent, of_roles: [senders.0, receivers.0], costs: [senders.1, receivers.1] }
    }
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
        let mut tables = vec![table.clone()];
        for step in &tree.0 {
            tables.push(step.table(&tables[tables.len() - 1]));
        }
        let strengths = Side::BOTH.map(|side| table.margin(side));
        let mut choices: Vec<Shares> = (SHARE_EXPONENTS.into_iter())
            .filter(|&own| exponent.is_none_or(|given| given == own))
            .map(|exponent| Shares::new(&strengths, exponent))
            .collect();
        choices.dedup_by(|later, earlier| later.of_roles == earlier.of_roles);
        let tuned = choices.into_par_iter().map(|shares| Self::tuned(&tables, tree, shares));
        tuned.min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("an exponent is one of the choices")
    }

    fn tuned(tables: &[SparseTable], tree: &Tree, shares: Shares) -> Self {
        let Shares { exponent, of_roles, costs: share_costs } = shares;
        let (mut levels, mut concentrations) = (Vec::new(), Vec::new());
        let (mut finer, mut cost) =
            (Urn::new(tables[0].clone(), of_roles), share_costs[0] + share_costs[1]);
        for (step, table) in tree.0.iter().zip(&tables[1..]) {
            let mut coarser = Urn::new(table.clone(), step.sums(&finer.shares));
            let (concentration, of_level) = level_cost(&mut finer, &mut coarser);
            concentrations.push(concentration);
            cost += of_level + grouping_cost(step);
            levels.push(Urn::new(finer.table, finer.shares));
            finer = coarser;
        }
        levels.push(Urn::new(finer.table, finer.shares));
        Self { levels, concentrations, exponent, share_costs, cost }
    }
}
