//! The terms of a model in 32 bits, on counts that follow the moves.

use std::hint::black_box;

use ttsr_graph::sparse::Tally;
use ttsr_graph::{Role, Side};

use super::mover::{Candidates, Mover, is_own};
use super::terms::{Counted, Curve, RoleTerm, TableTerm};
use crate::counts::{Lookup, Totals};
use crate::math::lanes::{LANES, Lanes, add, add_scaled, from_fn, gather, ln_rising_ratio, max};

/// Keeps the argument of a curve from rounding to zero.
const LEAST_ARGUMENT: f32 = 1e-30;

/// A [`TableTerm`] in 32 bits, without its table.
#[derive(Clone, Debug)]
pub(super) struct CellTerm {
    weight: f32,
    curve: Curve,
    /// A cell's prior is the product of its row's and its column's.
    priors: [Vec<f32>; 2],
}

impl CellTerm {
    pub fn new(term: &TableTerm, weight: f64) -> Self {
        let priors = Side::BOTH.map(|side| {
            let scale = if side == Side::Sender { term.prior } else { 1.0 };
            let share = |role: usize| term.shares.as_ref().map_or(1.0, |shares| shares[side][role]);
            (0..term.table.shape()[side]).map(|role| (scale * share(role)) as f32).collect()
        });
        Self { weight: (weight * term.sign) as f32, curve: term.curve, priors }
    }

    #[inline(always)]
    fn priors(&self, side: Side, rows: &Candidates) -> Priors<'_> {
        Priors {
            of_rows: gather(&self.priors[side], rows),
            of_columns: &self.priors[side.opposite()],
        }
    }
}

/// Those of the cells in some rows.
struct Priors<'a> {
    of_rows: Lanes,
    of_columns: &'a [f32],
}

impl Priors<'_> {
    /// Where the curve stands with these cells of one column.
    #[inline(always)]
    fn starts(&self, cells: Lanes, column: Role) -> Lanes {
        let of_column = self.of_columns[usize::from(column)];
        // Otherwise the compiler works on half vectors here.
        black_box(from_fn(|lane| max(cells[lane] + self.of_rows[lane] * of_column, LEAST_ARGUMENT)))
    }
}

/// A table that follows the moves, with the terms that read it.
#[derive(Clone, Debug)]
pub(super) struct LiveTable {
    pub counted: Counted,
    /// A table with boosts holds them in its cells, and so serves one term.
    has_boosts: bool,
    pub cells: Lookup,
    term: CellTerm,
    /// A level of the nested table is read twice, with opposite signs: as parts of the one above, and
    /// as wholes of the one below. The two terms then share their logs.
    pub opposite: Option<CellTerm>,
}

impl LiveTable {
    pub fn new(term: &TableTerm, cell_term: CellTerm) -> Self {
        let mut cells = Lookup::new(&term.table);
        for (row, column, boost) in term.boosts.iter().flat_map(|boosts| boosts.cells()) {
            cells.add(Side::Sender, row as Role, column as Role, (term.prior * boost) as f32);
        }
        Self {
            counted: term.counted,
            has_boosts: term.boosts.is_some(),
            cells,
            term: cell_term,
            opposite: None,
        }
    }

    pub fn is_opposed_by(&self, term: &TableTerm, cell_term: &CellTerm) -> bool {
        self.counted == term.counted
            && self.opposite.is_none()
            && self.term.weight == -cell_term.weight
            && [self.term.curve, term.curve] == [Curve::LogGamma; 2]
            && !self.has_boosts
            && term.boosts.is_none()
    }

    /// What a node with this `tally` saves in each of `rows`. It is already counted in `own`.
    #[inline(always)]
    pub fn savings(
        &self,
        side: Side,
        tally: &Tally,
        rows: &Candidates,
        own: Option<Role>,
    ) -> Lanes {
        let (is_own, lines) = (is_own(rows, own), self.cells.lines(side, rows));
        let (priors, mut growths) = (self.term.priors(side, rows), [0.0; LANES]);
        if let Some(opposite) = &self.opposite {
            let of_opposite = opposite.priors(side, rows);
            for (column, mass) in tally.entries() {
                let others = without(lines.at(column), mass as f32, is_own);
                let (x, y) = (priors.starts(others, column), of_opposite.starts(others, column));
                growths = add(growths, ln_rising_ratio(x, y, mass as f32));
            }
        } else {
            for (column, mass) in tally.entries() {
                let others = without(lines.at(column), mass as f32, is_own);
                let starts = priors.starts(others, column);
                growths = add(growths, self.term.curve.growths(starts, mass as f32));
            }
        }
        add_scaled([0.0; LANES], self.term.weight, growths)
    }

    /// What a node saves in the cells of one sender role and each receiver role, by having both out-edges
    /// and in-edges there.
    #[inline(always)]
    pub fn of_shared_cells(
        &self,
        [out, into]: &[Mover; 2],
        sender: Role,
        receivers: &Candidates,
    ) -> Lanes {
        let incoming = into.tally(self.counted, 0).get(sender) as f32;
        if incoming == 0.0 {
            return [0.0; LANES];
        }
        let mut others = self.cells.lines(Side::Receiver, receivers).at(sender);
        let (mut outgoing, mut sum) = ([0.0; LANES], [0.0; LANES]);
        for (lane, &receiver) in receivers.iter().enumerate() {
            outgoing[lane] = out.tally(self.counted, 0).get(receiver) as f32;
            let own = f32::from(Some(sender) == out.role) * outgoing[lane]
                + f32::from(Some(receiver) == into.role) * incoming;
            others[lane] = max(others[lane] - own, 0.0);
        }
        for term in std::iter::once(&self.term).chain(&self.opposite) {
            let starts = term.priors(Side::Receiver, receivers).starts(others, sender);
            sum = add_scaled(sum, term.weight, term.curve.growths(add(starts, outgoing), incoming));
            sum = add_scaled(sum, -term.weight, term.curve.growths(starts, incoming));
        }
        sum
    }
}

/// The cells without a node's own mass.
#[inline(always)]
fn without(cells: Lanes, mass: f32, is_own: Lanes) -> Lanes {
    from_fn(|lane| max(cells[lane] - mass * is_own[lane], 0.0))
}

/// A [`RoleTerm`] whose sign is a weight, with its argument for each role.
#[derive(Clone, Debug)]
pub(super) struct LiveRoleTerm {
    term: RoleTerm,
    /// That of its part.
    slack: Vec<f64>,
    arguments: Vec<f32>,
}

impl LiveRoleTerm {
    pub fn new(term: RoleTerm, slack: &[f64], roles: &[Totals]) -> Self {
        let mut live = Self { term, slack: slack.to_vec(), arguments: Vec::new() };
        live.slack.resize(roles.len(), 0.0);
        live.arguments =
            (0..).zip(roles).map(|(role, &totals)| live.argument(role, totals)).collect();
        live
    }

    /// The role now has these totals.
    #[inline(always)]
    pub fn follow(&mut self, role: Role, totals: Totals) {
        self.arguments[usize::from(role)] = self.argument(role, totals);
    }

    #[inline(always)]
    fn argument(&self, role: Role, totals: Totals) -> f32 {
        max((self.term.argument(totals) + self.slack[usize::from(role)]) as f32, LEAST_ARGUMENT)
    }

    /// What a node saves in each role. `others` is what it leaves in its own.
    #[inline(always)]
    pub fn savings(&self, node: &Mover, others: Totals, candidates: &Candidates) -> Lanes {
        let step = node.totals.dot(self.term.factors);
        if step == 0.0 {
            return [0.0; LANES];
        }
        // A hub may be nearly all of its role, so what it leaves is worked out in 64 bits.
        let of_own = self.argument(node.role.unwrap_or(0), others);
        let (of_all, is_own) = (gather(&self.arguments, candidates), is_own(candidates, node.role));
        let starts = from_fn(|lane| if is_own[lane] > 0.0 { of_own } else { of_all[lane] });
        let growths = self.term.curve.growths(black_box(starts), step as f32);
        add_scaled([0.0; LANES], -self.term.sign as f32, growths)
    }
}
