//! What is saved by merging two roles of one group. No level above them changes.

use ttsr_graph::Side;
use ttsr_graph::sparse::{SparseTable, zip_lines};
use ttsr_graph::terms::ln_rising;

use super::length::Fitted;
use super::log_sum::LogSum;
use crate::nested::counts::Totals;

/// A table whose cells each take `sign * ln_rising(prior, mass)` off the length.
struct Term<'a> {
    table: &'a SparseTable,
    sign: f64,
    prior: f64,
    /// If given, a cell's prior is also in proportion to the shares of its roles.
    shares: Option<&'a [Vec<f64>; 2]>,
}

impl Term<'_> {
    /// The prior of the cell that these roles make together.
    #[inline(always)]
    fn prior(&self, side: Side, own: &[usize], others: &[usize]) -> f64 {
        let Some(shares) = self.shares else { return self.prior };
        let sum =
            |side: Side, roles: &[usize]| roles.iter().map(|&role| shares[side][role]).sum::<f64>();
        self.prior * sum(side, own) * sum(side.opposite(), others)
    }

    fn gain(&self, side: Side, [a, b]: [usize; 2]) -> f64 {
        let (mut together, mut apart) = (LogSum::new(), LogSum::new());
        zip_lines(self.table.line(side, a), self.table.line(side, b), |other, masses| {
            together.add(self.prior(side, &[a, b], &[other]), masses[0] + masses[1]);
            apart.add(self.prior(side, &[a], &[other]), masses[0]);
            apart.add(self.prior(side, &[b], &[other]), masses[1]);
        });
        self.sign * (together.value() - apart.value())
    }

    /// What the four cells that two merges share add to the gains of those merges alone.
    fn interplay(&self, [senders, receivers]: [[usize; 2]; 2]) -> f64 {
        let parts = |roles: &'_ [usize; 2]| {
            [(1.0, 0..2), (-1.0, 0..1), (-1.0, 1..2)]
                .map(|(sign, part)| (sign, roles[part].to_vec()))
        };
        let mut sum = 0.0;
        for (row_sign, rows) in parts(&senders) {
            for (column_sign, columns) in parts(&receivers) {
                let cells = rows.iter().flat_map(|&a| columns.iter().map(move |&b| (a, b)));
                let mass = cells.map(|(a, b)| self.table.get(Side::Sender, a, b)).sum();
                sum += row_sign
                    * column_sign
                    * ln_rising(self.prior(Side::Sender, &rows, &columns), mass);
            }
        }
        self.sign * sum
    }
}

/// Gains with the settings held fixed, and the two shares added up.
pub(crate) struct MergeGains<'a> {
    fitted: &'a Fitted,
    terms: Vec<Term<'a>>,
    /// For each side and group, what one role less in it saves, whichever that is.
    of_one_less: [Vec<f64>; 2],
}

impl<'a> MergeGains<'a> {
    pub fn new(fitted: &'a Fitted) -> Self {
        let Fitted { blocks, urns, tie, .. } = fitted;
        let plain = |table, sign, prior| Term { table, sign, prior, shares: None };
        let mut terms = vec![
            Term {
                shares: Some(&urns.levels[0].shares),
                ..plain(&blocks.masses, 1.0, urns.concentrations[0])
            },
            plain(&blocks.pairings, 1.0, tie.per_pair),
        ];
        if let Some(prior) = fitted.kind_prior {
            terms.push(plain(&blocks.masses, -1.0, prior));
            let kinds = blocks.kinds.iter().zip(blocks.palette.shares());
            terms.extend(kinds.map(|(table, share)| plain(table, 1.0, prior * share)));
        }
        Self { fitted, terms, of_one_less: Side::BOTH.map(|side| of_one_less(fitted, side)) }
    }

    pub fn of(&self, side: Side, [a, b]: [usize; 2]) -> f64 {
        let Fitted { blocks, claims, tie, tree, .. } = self.fitted;
        let cost = |role: Totals| claims[side].role_cost(role) + tie.role_cost(side, role.own);
        let [one, other] = [a, b].map(|role| blocks.roles[side][role]);
        cost(one) + cost(other) - cost(one + other)
            + self.terms.iter().map(|term| term.gain(side, [a, b])).sum::<f64>()
            + self.of_one_less[side][tree.0[0].parent(side, a)]
    }

    /// What merging two sender roles and two receiver roles gains beyond each merge alone.
    pub fn interplay(&self, pairs: [[usize; 2]; 2]) -> f64 {
        self.terms.iter().map(|term| term.interplay(pairs)).sum()
    }
}

fn of_one_less(fitted: &Fitted, side: Side) -> Vec<f64> {
    let Fitted { blocks, urns, tie, tree, .. } = fitted;
    let (shape, families) = (blocks.shape(), &tree.0[0].sizes()[side]);
    let mut fewer = shape;
    fewer[side] = (shape[side] - 1).max(1);
    let (roles, groups) = (shape[side] as f64, families.len() as f64);
    let of_any = tie.shape_cost(blocks, shape) - tie.shape_cost(blocks, fewer)
        + urns.share_costs[side] / roles;
    let of_count = ((roles - 1.0).max(1.0) / (roles - groups).max(1.0)).ln();
    families.iter().map(|family| of_any + of_count + (roles / family).ln()).collect()
}
