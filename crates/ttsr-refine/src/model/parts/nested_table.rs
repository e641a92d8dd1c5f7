//! The block table level by level, and the edges given that table and the strengths.

use std::f64::consts::TAU;

use ttsr_graph::Side;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::terms::{dirichlet_cell, dirichlet_total, ln_factorial};

use super::level_table::{LevelTable, grouping_cost};
use super::{Part, STRENGTH, cheapest};
use crate::counts::{Blocks, Grouping, Sides, Tree};
use crate::math::LogSum;
use crate::model::terms::{Aspect, RoleTerm, TableTerm, Terms};

/// A share that is sent is two, raised to a whole power below this.
const SHARE_POWERS: f64 = 64.0;
/// Such shares follow the roles' strengths raised to one of these.
const SHARE_EXPONENTS: [f64; 4] = [0.0, 0.5, 0.75, 1.0];

/// What the reader of a table knows of the nodes' strengths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Strengths {
    /// Nothing. Each role's share is sent first, as a power of two.
    Unknown,
    /// All, so the shares are exact. The table then need not send each role's total, which saves at
    /// least `ln (2 pi total) / 2`.
    Known,
}

impl Strengths {
    /// The table of roles whose levels are yet to be chosen.
    pub fn level_of_roles(self, table: &SparseTable) -> LevelTable {
        LevelTable::new(
            table.clone(),
            self.cheapest_levels(table, &Tree::flat(table.shape()), None).shares.of_roles,
        )
    }

    fn cheapest_levels(self, table: &SparseTable, tree: &Tree, choice: Option<usize>) -> Levels {
        let mut choices: Vec<Shares> = match (self, choice) {
            (Self::Known, _) => vec![Shares::exact(table)],
            (Self::Unknown, Some(choice)) => vec![Shares::sent(table, choice)],
            (Self::Unknown, None) => {
                (0..SHARE_EXPONENTS.len()).map(|choice| Shares::sent(table, choice)).collect()
            }
        };
        choices.dedup_by(|later, earlier| later.of_roles == earlier.of_roles);
        cheapest(choices.into_iter().map(|shares| Levels::fitted(table, tree, shares))).0
    }
}

pub(crate) struct NestedTable {
    strengths: Strengths,
    /// The terms that depend on the graph alone.
    constant: f64,
}

impl NestedTable {
    pub fn new(sides: &Sides<'_>, strengths: Strengths) -> Self {
        let factorials = |counts: &[f64]| LogSum::of(counts.iter().map(|&count| (1.0, count)));
        let of_nodes = Side::BOTH.map(|side| factorials(sides[side].strengths));
        let of_edges =
            factorials(sides[Side::Sender].weights.unwrap_or_default()) - of_nodes[0] - of_nodes[1];
        Self {
            strengths,
            constant: of_edges - ln_factorial(sides.total_weight) + sides_cost(sides),
        }
    }
}

impl Part for NestedTable {
    fn terms(&self, blocks: &Blocks, tree: &Tree, choice: Option<usize>) -> Terms {
        let Levels { shares, terms, cost_of_settings, cost_of_a_pathway } =
            self.strengths.cheapest_levels(&blocks.masses, tree, choice);
        // The factorial of a role's total. From half a step lower, it lacks half the log of that total.
        let offset = if self.strengths == Strengths::Known { 0.5 } else { 1.0 };
        let of_role = vec![RoleTerm::log_gamma(1.0, offset, STRENGTH)];
        let per_merge = Side::BOTH.map(|side| {
            let of_share = shares.costs[side] / blocks.shape()[side] as f64;
            merge_savings(
                &tree.0[0],
                side,
                of_share + if side == Side::Sender { cost_of_a_pathway } else { 0.0 },
            )
        });
        let slack = match self.strengths {
            Strengths::Known => Side::BOTH.map(|side| terms[0].line_priors(side)),
            Strengths::Unknown => Default::default(),
        };
        Terms {
            aspect: Aspect::Edges,
            fixed: self.constant + cost_of_settings + tree.0.iter().map(grouping_cost).sum::<f64>(),
            per_merge,
            roles: [of_role.clone(), of_role],
            slack,
            tables: terms,
            means: None,
            choice: shares.choice,
        }
    }
}

/// Of saying which nodes only send, only receive, or do both.
fn sides_cost(sides: &Sides<'_>) -> f64 {
    let both = (0..sides.node_count()).filter(|&node| sides.is_two_sided(node)).count();
    let [senders, receivers] = Side::BOTH.map(|side| sides[side].active().count() - both);
    let counts = [senders, receivers, both].map(|count| count as f64);
    dirichlet_total(counts.iter().sum(), 3.0) - counts.map(dirichlet_cell).iter().sum::<f64>()
}

/// For each role, what one role less in its group saves: on its own settings, and on the first grouping.
fn merge_savings(families: &Grouping, side: Side, of_settings: f64) -> Vec<f64> {
    let (sizes, roles) = (&families.sizes()[side], families.items()[side] as f64);
    let of_count = ((roles - 1.0).max(1.0) / (roles - sizes.len() as f64).max(1.0)).ln();
    let of_role = |&family| of_settings + of_count + (roles / sizes[usize::from(family)]).ln();
    families.parents[side].iter().map(of_role).collect()
}

/// Each role's share, and the cost of sending those of each side. A group's is the sum of its roles'.
struct Shares {
    of_roles: [Vec<f64>; 2],
    costs: [f64; 2],
    /// The place of the exponent.
    choice: usize,
}

impl Shares {
    fn exact(table: &SparseTable) -> Self {
        /// Keeps the share of a role without edges above zero.
        const LEAST_WEIGHT: f64 = 1e-9;
        let of_side = |side: Side| {
            normalised(table.margin(side).into_iter().map(|weight| weight.max(LEAST_WEIGHT)))
        };
        Self {
            of_roles: Side::BOTH.map(of_side),
            costs: table.shape().map(|roles| -0.5 * TAU.ln() * roles as f64),
            choice: 0,
        }
    }

    fn sent(table: &SparseTable, choice: usize) -> Self {
        let [senders, receivers] =
            Side::BOTH.map(|side| sent_shares(&table.margin(side), SHARE_EXPONENTS[choice]));
        Self { of_roles: [senders.0, receivers.0], costs: [senders.1, receivers.1], choice }
    }
}

fn sent_shares(strengths: &[f64], exponent: f64) -> (Vec<f64>, f64) {
    let top = strengths.iter().copied().fold(0.0, f64::max);
    let power = |&strength: &f64| {
        (exponent * (top / strength).log2().min(SHARE_POWERS - 1.0)).round() as usize
    };
    let powers: Vec<usize> = strengths.iter().map(power).collect();
    let mut counts = vec![0.0; powers.iter().max().map_or(1, |highest| highest + 1)];
    powers.iter().for_each(|&power| counts[power] += 1.0);
    let cost = SHARE_POWERS.ln() + dirichlet_total(powers.len() as f64, counts.len() as f64)
        - counts.iter().map(|&count| dirichlet_cell(count)).sum::<f64>();
    (normalised(powers.iter().map(|&power| 0.5f64.powi(power as i32))), cost)
}

fn normalised(weights: impl Iterator<Item = f64> + Clone) -> Vec<f64> {
    let total: f64 = weights.clone().sum();
    weights.map(|weight| weight / total).collect()
}

/// The terms of all levels, under some shares and the settings that suit them.
struct Levels {
    shares: Shares,
    terms: Vec<TableTerm>,
    cost_of_settings: f64,
    /// 0 unless the roles themselves have strong pathways.
    cost_of_a_pathway: f64,
}

impl Levels {
    /// Also gives their cost.
    fn fitted(table: &SparseTable, tree: &Tree, shares: Shares) -> (Self, f64) {
        let mut finer = LevelTable::new(table.clone(), shares.of_roles.clone());
        let mut cost = shares.costs[0] + shares.costs[1];
        let mut levels =
            Self { shares, terms: Vec::new(), cost_of_settings: cost, cost_of_a_pathway: 0.0 };
        for (level, step) in tree.0.iter().enumerate() {
            let mut coarser = finer.grouped(step);
            let code = finer.code_given(&mut coarser);
            if level == 0 && code.boosted.is_some() {
                levels.cost_of_a_pathway = (table.shape()[1] as f64).ln();
            }
            let [parts, wholes] =
                code.boosted.as_ref().map_or([&finer, &coarser], |tables| tables.each_ref());
            levels.terms.extend([
                parts.term(level, 1.0, code.concentration),
                wholes.term(level + 1, -1.0, code.concentration),
            ]);
            levels.cost_of_settings += code.cost_of_settings;
            cost += code.cost;
            finer = coarser;
        }
        (levels, cost)
    }
}
