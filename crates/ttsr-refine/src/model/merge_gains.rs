//! What is saved by merging two roles of one group, from the terms of any model. No level above
//! them changes.

use ttsr_graph::sparse::zip_lines;
use ttsr_graph::{Role, Side};

use super::description::Description;
use super::terms::{Aspect, ByAspect, MeanTerm, TableTerm};
use crate::counts::{Pooled, ResidualTable};

/// Gains with the settings held fixed, and the two roles' shares added up.
pub(crate) struct MergeGains<'a> {
    pub description: &'a Description,
    /// Each aspect counts by its weight.
    pub weights: ByAspect,
}

impl MergeGains<'_> {
    pub fn of(&self, side: Side, [a, b]: [usize; 2]) -> f64 {
        let [one, other] = [a, b].map(|role| self.description.blocks.roles[side][role]);
        let mut gain = self.over_tables(|term| of_lines(term, side, [a, b]))
            + self.over_means(|term, table| of_mean_lines(term, table, side, [a, b]));
        for part in &self.description.parts {
            let cost = |totals| part.role_cost(side, totals);
            let of_roles = cost(one) + cost(other) - cost(one + other);
            gain += self.weights.of(part.aspect) * (of_roles + part.per_merge[side][a]);
        }
        gain
    }

    /// What merging two sender roles and two receiver roles gains beyond each merge alone.
    pub fn interplay(&self, pairs: [[usize; 2]; 2]) -> f64 {
        self.over_tables(|term| {
            over_shared_cells(pairs, |rows, columns| of_cells(term, rows, columns))
        }) + self.over_means(|term, table| {
            over_shared_cells(pairs, |rows, columns| of_mean_cells(term, table, rows, columns))
        })
    }

    fn over_means(&self, gain: impl Fn(MeanTerm, &ResidualTable) -> f64) -> f64 {
        let gain = self.description.means().map_or(0.0, |(term, table)| gain(term, table));
        self.weights.of(Aspect::Weights) * gain
    }

    fn over_tables(&self, gain: impl Fn(&TableTerm) -> f64) -> f64 {
        let of_roles = self.description.tables().filter(|(_, term)| term.level == 0);
        of_roles.map(|(part, term)| self.weights.of(part.aspect) * term.sign * gain(term)).sum()
    }
}

/// The prior of the cell that these roles make together.
#[inline(always)]
fn joint_prior(term: &TableTerm, side: Side, own: &[usize], others: &[usize]) -> f64 {
    if term.shares.is_none() {
        return term.prior;
    }
    let mut sum = 0.0;
    for &own in own {
        for &other in others {
            sum += term.prior_of(side.orient(own, other));
        }
    }
    sum
}

fn of_lines(term: &TableTerm, side: Side, [a, b]: [usize; 2]) -> f64 {
    let lines = [a, b].map(|role| term.table.line(side, role));
    let mut together = Vec::with_capacity(lines[0].len() + lines[1].len());
    zip_lines(lines[0], lines[1], |other, masses| {
        together.push((joint_prior(term, side, &[a, b], &[other]), masses[0] + masses[1]));
    });
    let cells = |role: usize| {
        let line = term.table.line(side, role).iter();
        line.map(move |&(other, mass)| (term.prior_of(side.orient(role, other.into())), mass))
    };
    term.curve.total_growth(together.into_iter())
        - term.curve.total_growth(cells(a).chain(cells(b)))
}

fn of_mean_lines(term: MeanTerm, table: &ResidualTable, side: Side, [a, b]: [usize; 2]) -> f64 {
    let gain = |(other, one): (Role, Pooled)| {
        let other = table.get(side, b, usize::from(other));
        term.of_cell(one + other) - term.of_cell(one) - term.of_cell(other)
    };
    table.line(side, a).map(gain).sum()
}

/// By inclusion and exclusion over the four cells that both merges touch.
fn over_shared_cells(
    [senders, receivers]: [[usize; 2]; 2],
    saving: impl Fn(&[usize], &[usize]) -> f64,
) -> f64 {
    let subsets = [(1.0, 0..2), (-1.0, 0..1), (-1.0, 1..2)];
    let mut sum = 0.0;
    for (row_sign, rows) in subsets.clone() {
        for (column_sign, columns) in subsets.clone() {
            sum += row_sign * column_sign * saving(&senders[rows.clone()], &receivers[columns]);
        }
    }
    sum
}

fn crossings(rows: &[usize], columns: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    rows.iter().flat_map(move |&a| columns.iter().map(move |&b| (a, b)))
}

/// What the cells of these rows and columns save as one.
fn of_cells(term: &TableTerm, rows: &[usize], columns: &[usize]) -> f64 {
    let mass = crossings(rows, columns).map(|(a, b)| term.table.get(Side::Sender, a, b)).sum();
    term.curve.growth(joint_prior(term, Side::Sender, rows, columns), mass)
}

fn of_mean_cells(term: MeanTerm, table: &ResidualTable, rows: &[usize], columns: &[usize]) -> f64 {
    let cells = crossings(rows, columns).map(|(a, b)| table.get(Side::Sender, a, b));
    term.of_cell(cells.fold(Pooled::default(), |sum, cell| sum + cell))
}
