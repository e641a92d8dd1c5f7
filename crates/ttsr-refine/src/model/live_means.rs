//! The blocks' mean residuals, as they follow the moves.

use ttsr_graph::residuals::Residual;
use ttsr_graph::{Role, Side};

use super::mover::{Candidates, Mover, is_own};
use super::terms::MeanTerm;
use crate::counts::{Lines, Lookup, ResidualTable};
use crate::math::lanes::{LANES, Lanes, add, add_scaled, from_fn, ln_ratio, max, subtract};

/// For each lane, some edges and the sum of their grades.
type Cells = [Lanes; 2];

/// A [`MeanTerm`] in 32 bits, with its table.
#[derive(Clone, Debug)]
pub(super) struct LiveMeans {
    /// Of the edges, and of their grades.
    tables: [Lookup; 2],
    prior: f32,
    precision: f32,
    weight: f32,
}

impl LiveMeans {
    pub fn new(term: MeanTerm, table: &ResidualTable, weight: f64) -> Self {
        Self {
            tables: [&table.edges, &table.grades].map(Lookup::new),
            prior: term.prior as f32,
            precision: (1.0 / term.variance) as f32,
            weight: weight as f32,
        }
    }

    #[inline(always)]
    fn lines(&self, side: Side, own: &Candidates) -> [Lines<'_>; 2] {
        [self.tables[0].lines(side, own), self.tables[1].lines(side, own)]
    }

    /// What each cell's saving grows by with these edges and grades. No large squares are subtracted.
    #[inline(always)]
    fn growths(&self, [edges, grades]: Cells, [added, added_grades]: [f32; 2]) -> Lanes {
        const MIDDLE: f32 = Residual::MIDDLE_GRADE as f32;
        const STEP: f32 = Residual::STEP as f32;
        let (sum, mut growths) = ((added_grades - MIDDLE * added) * STEP, [0.0; LANES]);
        for lane in 0..LANES {
            let before = max(edges[lane], 0.0) + self.prior;
            let mean = (grades[lane] - MIDDLE * edges[lane]) * STEP / before;
            let (after, excess) = (before + added, sum - mean * added);
            let of_squares = mean * (sum + excess) + excess * excess / after;
            growths[lane] = self.precision * of_squares - ln_ratio(before, after, added);
        }
        add_scaled([0.0; LANES], 0.5 * self.weight, growths)
    }

    /// What a node saves in each role.
    #[inline(always)]
    pub fn savings(&self, node: &Mover, roles: &Candidates) -> Lanes {
        let (is_own, mut sum) = (is_own(roles, node.role), [0.0; LANES]);
        let [of_edges, of_grades] = self.lines(node.side, roles);
        for (other, _) in node.by_role().entries() {
            let (edges, grades, own) =
                (of_edges.at(other), of_grades.at(other), node.graded(other));
            let others = [add_scaled(edges, -own[0], is_own), add_scaled(grades, -own[1], is_own)];
            sum = add(sum, self.growths(others, own));
        }
        sum
    }

    /// The same beyond the sum of its two sides, with one sender role and each receiver role.
    #[inline(always)]
    pub fn of_shared_blocks(
        &self,
        [out, into]: &[Mover; 2],
        sender: Role,
        receivers: &Candidates,
    ) -> Lanes {
        let incoming = into.graded(sender);
        if incoming[0] == 0.0 {
            return [0.0; LANES];
        }
        let lines = self.lines(Side::Receiver, receivers);
        let mut others = [lines[0].at(sender), lines[1].at(sender)];
        let mut with_outgoing = others;
        for table in 0..2 {
            let outgoing: Lanes = from_fn(|lane| out.graded(receivers[lane])[table]);
            let is_own = is_own(receivers, into.role);
            others[table] =
                add_scaled(others[table], -f32::from(Some(sender) == out.role), outgoing);
            others[table] = add_scaled(others[table], -incoming[table], is_own);
            with_outgoing[table] = add(others[table], outgoing);
        }
        subtract(self.growths(with_outgoing, incoming), self.growths(others, incoming))
    }

    #[inline(always)]
    pub fn shift(&mut self, node: &Mover, [from, to]: [Role; 2]) {
        for (other, _) in node.by_role().entries() {
            for (table, own) in self.tables.iter_mut().zip(node.graded(other)) {
                table.add(node.side, from, other, -own);
                table.add(node.side, to, other, own);
            }
        }
    }
}
