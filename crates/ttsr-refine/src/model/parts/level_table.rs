//! One level of the nested table, and the settings that send it most briefly given the level above.
//!
//! The edges between two groups are shared out among the pairs of their parts by a
//! Dirichlet-multinomial code. A pair's prior is the level's concentration times the two parts'
//! shares. At the top, each row may also have one strong pathway, whose prior is raised.

use std::collections::BTreeMap;

use ttsr_graph::sparse::SparseTable;
use ttsr_graph::terms::{ln_factorial, partition_code};
use ttsr_graph::{Role, Side};

use crate::counts::Grouping;
use crate::math::ScaledSum;
use crate::model::terms::{Counted, TableTerm};

/// A concentration is the square root of two, raised to a whole power below this.
const CONCENTRATIONS: i32 = 80;
/// The odds of the pathways against the background are one of this many, spread evenly in their
/// logarithm over this many octaves around 1.
const PATHWAY_ODDS: f64 = 64.0;
const PATHWAY_OCTAVES: f64 = 16.0;

/// One level's table, with the shares of its groups.
#[derive(Clone, Debug)]
pub(crate) struct LevelTable {
    table: SparseTable,
    shares: [Vec<f64>; 2],
    /// What the strong pathways add to the products of the shares.
    boosts: Option<SparseTable>,
    /// The savings that have been worked out, by the power of the concentration.
    known: BTreeMap<i32, f64>,
    sum: Option<ScaledSum>,
}

/// How a level is sent, given the one above.
pub(crate) struct LevelCode {
    pub concentration: f64,
    /// The level and the top with the strong pathways, if those pay.
    pub boosted: Option<[LevelTable; 2]>,
    /// Of the concentration and any pathways.
    pub cost_of_settings: f64,
    /// Of those and the table, closely enough to choose by. The factorials of the cells are left out,
    /// since those of all levels cancel with the edges'.
    pub cost: f64,
}

impl LevelTable {
    pub fn new(table: SparseTable, shares: [Vec<f64>; 2]) -> Self {
        Self { table, shares, boosts: None, known: BTreeMap::new(), sum: None }
    }

    pub fn grouped(&self, grouping: &Grouping) -> Self {
        let boosts = self.boosts.as_ref().map(|boosts| grouping.table(boosts));
        Self { boosts, ..Self::new(grouping.table(&self.table), grouping.sums(&self.shares)) }
    }

    /// The cheapest way to send this level given a coarser one.
    pub fn code_given(&mut self, coarser: &mut Self) -> LevelCode {
        let is_top = coarser.table.shape() == [1, 1];
        let of_choice = if is_top { 2f64.ln() } else { 0.0 };
        let plain = self.with_best_concentration(coarser, of_choice);
        let Some(mut boosted) = is_top.then(|| self.with_pathways()).flatten() else {
            return plain;
        };
        let [rows, columns] = self.table.shape().map(|count| count as f64);
        let mut top = boosted.grouped(&Grouping::together(self.table.shape()));
        let code = boosted
            .with_best_concentration(&mut top, of_choice + PATHWAY_ODDS.ln() + rows * columns.ln());
        if code.cost < plain.cost {
            LevelCode { boosted: Some([boosted, top]), ..code }
        } else {
            plain
        }
    }

    /// Each row's pathway is its cell with the most edges beyond chance. `None` if none has any.
    fn with_pathways(&self) -> Option<Self> {
        let ([sent, received], shape) =
            (Side::BOTH.map(|side| self.table.margin(side)), self.table.shape());
        let total: f64 = sent.iter().sum();
        let pathway = |row: usize| {
            let excess = |&(column, mass): &(Role, f64)| {
                mass - sent[row] * received[usize::from(column)] / total
            };
            let cells = self.table.line(Side::Sender, row).iter().copied();
            cells.max_by(|a, b| excess(a).total_cmp(&excess(b))).unwrap_or((0, 0.0))
        };
        let pathways: Vec<_> = (0..shape[0]).map(pathway).collect();
        let (mut seen, mut by_shares) = (0.0, 0.0);
        for (share, &(column, mass)) in self.shares[0].iter().zip(&pathways) {
            seen += mass / total;
            by_shares += share * self.shares[1][usize::from(column)];
        }
        if seen <= by_shares || shape.contains(&1) {
            return None;
        }
        let step = PATHWAY_OCTAVES / PATHWAY_ODDS;
        let octaves = ((seen - by_shares) / (1.0 - seen).max(f64::MIN_POSITIVE)).log2();
        let odds = (step * (octaves / step).round())
            .clamp(step - PATHWAY_OCTAVES / 2.0, PATHWAY_OCTAVES / 2.0)
            .exp2();
        let boosts =
            SparseTable::gather(&Grouping::apart(shape).parents[0], shape, |row, tally| {
                tally.add(pathways[row].0, odds * self.shares[0][row]);
            });
        Some(Self { boosts: Some(boosts), ..Self::new(self.table.clone(), self.shares.clone()) })
    }

    fn with_best_concentration(&mut self, coarser: &mut Self, of_other_settings: f64) -> LevelCode {
        // Whole strides let the levels of a search share what they have worked out.
        const STRIDES: [i32; 3] = [4, 2, 1];
        let mut power = 2 * self.table.filled().max(1).ilog2() as i32 / STRIDES[0] * STRIDES[0];
        let mut cost = |power: i32| coarser.saving(power) - self.saving(power);
        for step in STRIDES.into_iter().flat_map(|stride| [stride, -stride]) {
            while (0..CONCENTRATIONS).contains(&(power + step)) && cost(power + step) < cost(power)
            {
                power += step;
            }
        }
        let cost_of_settings = of_other_settings + f64::from(CONCENTRATIONS).ln();
        LevelCode {
            concentration: concentration(power),
            boosted: None,
            cost_of_settings,
            cost: cost(power) + cost_of_settings,
        }
    }

    pub(in crate::model) fn term(&self, level: usize, sign: f64, concentration: f64) -> TableTerm {
        let (shares, boosts) = (Some(self.shares.clone()), self.boosts.clone());
        TableTerm {
            level,
            sign,
            shares,
            boosts,
            ..TableTerm::dirichlet(Counted::Edges, &self.table, concentration)
        }
    }

    /// That of its term, for one of many concentrations.
    fn saving(&mut self, power: i32) -> f64 {
        if self.sum.is_none() {
            let term = self.term(0, 1.0, 1.0);
            self.sum = Some(ScaledSum::new(
                self.table.cells().map(|(a, b, mass)| (term.prior_of([a, b]), mass)),
            ));
        }
        let Self { known, sum, .. } = self;
        *known
            .entry(power)
            .or_insert_with(|| sum.as_ref().map_or(0.0, |sum| sum.at(concentration(power))))
    }
}

fn concentration(power: i32) -> f64 {
    2f64.powi(power).sqrt()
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
