//! The few forms in which a part of a model states its length, in nats.

use ttsr_graph::Side;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::terms::{ln_factorial, ln_rising, x_ln_x};

use crate::counts::{Blocks, Pooled, ResidualTable, Totals};
use crate::math::LogSum;
use crate::math::lanes::{self, Lanes};

/// What a part describes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Aspect {
    /// Which pairs are linked.
    Edges,
    /// Their signs or categories.
    Kinds,
    /// How heavy they are.
    Weights,
    /// Which node has which roles.
    Roles,
}

/// A number for each thing that a model describes: its length, or the weight that it is given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ByAspect(pub(crate) [f64; 4]);

impl ByAspect {
    /// Weights that leave a length as it is.
    pub const ONES: Self = Self([1.0; 4]);

    pub(crate) fn of(self, aspect: Aspect) -> f64 {
        self.0[aspect as usize]
    }

    /// The sum of these lengths, each times its weight.
    pub fn weighted(self, weights: Self) -> f64 {
        self.0.iter().zip(weights.0).map(|(length, weight)| length * weight).sum()
    }

    /// The sum without the roles themselves.
    pub fn of_data(self) -> f64 {
        self.of(Aspect::Edges) + self.of(Aspect::Kinds) + self.of(Aspect::Weights)
    }
}

/// The function that a term applies to a count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    LogGamma,
    XLnX,
}

impl Curve {
    fn at(self, x: f64) -> f64 {
        match self {
            Self::LogGamma => ln_factorial(x) - x.ln(),
            Self::XLnX => x_ln_x(x),
        }
    }

    /// By how much it rises from `start` to `start + count`.
    pub fn growth(self, start: f64, count: f64) -> f64 {
        match self {
            Self::LogGamma => ln_rising(start, count),
            Self::XLnX => x_ln_x(start + count) - x_ln_x(start),
        }
    }

    /// The same for several starts, to three digits.
    #[inline(always)]
    pub fn growths(self, starts: Lanes, count: f32) -> Lanes {
        match self {
            Self::LogGamma => lanes::ln_rising(starts, count),
            Self::XLnX => lanes::x_ln_x_growth(starts, count),
        }
    }

    /// The sum of the growths by some `(start, count)`.
    pub fn total_growth(self, terms: impl Iterator<Item = (f64, f64)>) -> f64 {
        match self {
            Self::LogGamma => LogSum::of(terms),
            Self::XLnX => terms.map(|(start, count)| self.growth(start, count)).sum(),
        }
    }
}

/// Each role that has nodes costs `sign * curve(offset + factors . totals)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RoleTerm {
    pub sign: f64,
    pub curve: Curve,
    pub offset: f64,
    pub factors: Totals,
}

impl RoleTerm {
    pub const fn log_gamma(sign: f64, offset: f64, factors: Totals) -> Self {
        Self { sign, curve: Curve::LogGamma, offset, factors }
    }

    #[inline(always)]
    pub fn argument(&self, role: Totals) -> f64 {
        self.offset + role.dot(self.factors)
    }

    pub fn cost(&self, role: Totals) -> f64 {
        if role.size > 0.0 { self.sign * self.curve.at(self.argument(role)) } else { 0.0 }
    }
}

/// What the cells of a table count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Counted {
    Edges,
    EdgesOfKind(usize),
    /// Edges, each times the grade of its residual.
    Grades,
    /// Nodes, by their pair of roles.
    Pairings,
}

/// Each cell of a table saves `sign * curve.growth(prior, count)`.
#[derive(Clone, Debug)]
pub(crate) struct TableTerm {
    pub counted: Counted,
    /// 0 for a table of roles, 1 for one of their groups, and so on.
    pub level: usize,
    pub table: SparseTable,
    pub sign: f64,
    pub curve: Curve,
    pub prior: f64,
    /// If given, a cell's prior is also in proportion to the shares of its row and its column.
    pub shares: Option<[Vec<f64>; 2]>,
    /// What some cells have beyond the product of their shares.
    pub boosts: Option<SparseTable>,
}

impl TableTerm {
    /// The cells' side of a Dirichlet-multinomial code with the same prior in each block of roles.
    pub fn dirichlet(counted: Counted, table: &SparseTable, prior: f64) -> Self {
        let (table, curve) = (table.clone(), Curve::LogGamma);
        Self { counted, level: 0, table, sign: 1.0, curve, prior, shares: None, boosts: None }
    }

    #[inline(always)]
    pub fn prior_of(&self, [row, column]: [usize; 2]) -> f64 {
        let share = self.shares.as_ref().map_or(1.0, |[rows, columns]| rows[row] * columns[column]);
        self.prior * (share + self.boost(row, column))
    }

    #[inline(always)]
    pub fn boost(&self, row: usize, column: usize) -> f64 {
        self.boosts.as_ref().map_or(0.0, |boosts| boosts.get(Side::Sender, row, column))
    }

    /// For each role of a side, the sum of its cells' priors. Each side's shares must add up to 1.
    pub fn line_priors(&self, side: Side) -> Vec<f64> {
        let Some(shares) = &self.shares else { return Vec::new() };
        let boosts = self.boosts.as_ref().map(|boosts| boosts.margin(side));
        let boost = |role: usize| boosts.as_ref().map_or(0.0, |boosts| boosts[role]);
        shares[side]
            .iter()
            .enumerate()
            .map(|(role, share)| self.prior * (share + boost(role)))
            .collect()
    }

    pub fn saving(&self) -> f64 {
        let cells = self.table.cells().map(|(a, b, count)| (self.prior_of([a, b]), count));
        self.sign * self.curve.total_growth(cells)
    }
}

/// The residuals of each block are normal about a mean of its own, which is normal about 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeanTerm {
    /// The variance of the residuals over that of the means.
    pub prior: f64,
    pub variance: f64,
}

impl MeanTerm {
    /// The posterior mean of a block.
    pub fn mean(self, cell: Pooled) -> f64 {
        cell.sum / (cell.edges + self.prior)
    }

    /// What a block saves by having a mean of its own.
    pub fn of_cell(self, cell: Pooled) -> f64 {
        0.5 * (self.mean(cell) * cell.sum / self.variance - (cell.edges / self.prior).ln_1p())
    }

    pub fn saving(self, table: &ResidualTable) -> f64 {
        table.cells().map(|cell| self.of_cell(cell)).sum()
    }
}

/// The length of one part, with its settings fitted to some blocks. Gains hold those settings fixed.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub aspect: Aspect,
    /// What no move of a node changes.
    pub fixed: f64,
    /// For each side and role, what `fixed` falls by if the role merges with another of its group.
    pub per_merge: [Vec<f64>; 2],
    pub roles: [Vec<RoleTerm>; 2],
    /// For each side and role, what moves add to the offsets of `roles`. Where a setting follows the
    /// roles' totals, holding it fixed would hold those too, and this frees them again. Empty if none does.
    pub slack: [Vec<f64>; 2],
    pub tables: Vec<TableTerm>,
    pub means: Option<MeanTerm>,
    /// Which of its settings a part chose, if that took long. It may keep it for like blocks.
    pub choice: usize,
}

impl Terms {
    /// No terms yet, and a fixed cost that depends on the numbers of roles alone.
    pub fn new(aspect: Aspect, blocks: &Blocks, cost_of_shape: impl Fn([usize; 2]) -> f64) -> Self {
        let shape = blocks.shape();
        let fixed = cost_of_shape(shape);
        let per_merge = Side::BOTH.map(|side| {
            let mut fewer = shape;
            fewer[side] = (shape[side] - 1).max(1);
            vec![fixed - cost_of_shape(fewer); shape[side]]
        });
        let (roles, slack, tables) = Default::default();
        Self { aspect, fixed, per_merge, roles, slack, tables, means: None, choice: 0 }
    }

    pub fn role_cost(&self, side: Side, role: Totals) -> f64 {
        self.roles[side].iter().map(|term| term.cost(role)).sum()
    }

    pub fn length(&self, blocks: &Blocks) -> f64 {
        let of_side = |side: Side| {
            blocks.roles[side].iter().map(|&role| self.role_cost(side, role)).sum::<f64>()
        };
        let means = self.means.zip(blocks.residuals.as_ref());
        self.fixed + of_side(Side::Sender) + of_side(Side::Receiver)
            - self.tables.iter().map(TableTerm::saving).sum::<f64>()
            - means.map_or(0.0, |(term, table)| term.saving(table))
    }
}
