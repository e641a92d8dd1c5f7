//! What a nested fit expects of a pair that it has not seen: what one more edge would add to each term.

use ttsr_graph::kinds::{KindRates, MAX_KINDS};
use ttsr_graph::observed::Marks;
use ttsr_graph::{Role, Side};

use super::description::Description;
use super::terms::{Aspect, Counted, MeanTerm, TableTerm};
use crate::counts::{Grouping, Lookup, ResidualTable};

/// A block's weight over what strengths alone give. An empty block borrows from the groups above it.
pub struct Rates {
    terms: Vec<(Aspect, TableTerm, Lookup)>,
    /// The roles' groups at each level.
    levels: Vec<Grouping>,
    strengths: [Vec<f64>; 2],
    total: f64,
    kind_shares: Vec<f64>,
    means: Option<(MeanTerm, ResidualTable)>,
    filled: Vec<[usize; 2]>,
}

/// One node's edges in one block.
#[derive(Default)]
pub(crate) struct OwnEdges {
    weight: f64,
    of_kinds: [f64; MAX_KINDS],
    residuals: f64,
}

impl OwnEdges {
    pub fn add(&mut self, weight: f64, marks: Marks) {
        self.weight += weight;
        self.of_kinds[usize::from(marks.kind)] += weight;
        self.residuals += weight * marks.residual.value();
    }
}

impl Rates {
    pub(crate) fn new(description: &Description) -> Self {
        let Description { blocks, tree, .. } = description;
        let terms = description.tables().filter(|(part, _)| part.aspect != Aspect::Roles);
        Self {
            terms: terms
                .map(|(part, term)| (part.aspect, term.clone(), Lookup::new(&term.table)))
                .collect(),
            levels: tree.levels(),
            strengths: Side::BOTH.map(|side| blocks.masses.margin(side)),
            total: blocks.total(Side::Sender).strength,
            kind_shares: blocks.palette.shares().to_vec(),
            means: description.means().map(|(term, table)| (term, table.clone())),
            filled: blocks.masses.cells().map(|(a, b, _)| [a, b]).collect(),
        }
    }

    /// The blocks that have an edge.
    pub fn filled(&self) -> &[[usize; 2]] {
        &self.filled
    }

    /// A block's rate, once `own` of its edges are taken out. A role without edges says nothing.
    pub fn of_any_kind(&self, block: [usize; 2], own: f64) -> f64 {
        self.without(block, own, [own; 2])
    }

    /// The log of the rate of an edge that carries `marks`, but for a constant. `own` is taken out of the
    /// block, and `strengths` out of its two roles.
    pub(crate) fn log_rate(
        &self,
        block: [usize; 2],
        marks: Marks,
        (own, strengths): (&OwnEdges, [f64; 2]),
    ) -> f64 {
        let (mut rate, kind) = (self.without(block, own.weight, strengths), marks.kind.into());
        for (_, term, cells) in self.terms.iter().filter(|term| term.0 == Aspect::Kinds) {
            rate *= match term.counted {
                Counted::EdgesOfKind(other) if other != kind => 1.0,
                Counted::EdgesOfKind(_) => self.factor(term, cells, block, own.of_kinds[kind]),
                _ => self.factor(term, cells, block, own.weight),
            };
        }
        let of_weight = self.means.as_ref().map_or(0.0, |(term, table)| {
            let mut cell = table.get(Side::Sender, block[0], block[1]);
            (cell.edges, cell.sum) = (cell.edges - own.weight, cell.sum - own.residuals);
            term.mean(cell) * (marks.residual.value() - term.mean(cell) / 2.0) / term.variance
        });
        rate.max(f64::MIN_POSITIVE).ln() + of_weight
    }

    fn without(&self, block: [usize; 2], own: f64, strengths: [f64; 2]) -> f64 {
        let [sent, received] = Side::BOTH
            .map(|side| (self.strengths[side][block[side]] - strengths[side]) / self.total);
        if sent <= 0.0 || received <= 0.0 {
            return 1.0;
        }
        let of_edges = self.terms.iter().filter(|term| term.0 == Aspect::Edges);
        of_edges.map(|(_, term, cells)| self.factor(term, cells, block, own)).product::<f64>()
            / (sent * received)
    }

    /// For each kind, the rate over what the kind's usual share gives.
    pub fn of_kinds(&self, block: [usize; 2]) -> KindRates {
        let (mut rates, mut of_all) = ([1.0; MAX_KINDS], self.of_any_kind(block, 0.0));
        for (_, term, cells) in self.terms.iter().filter(|term| term.0 == Aspect::Kinds) {
            let factor = self.factor(term, cells, block, 0.0);
            match term.counted {
                Counted::EdgesOfKind(kind) => {
                    rates[kind] = (factor / self.kind_shares[kind]) as f32
                }
                _ => of_all *= factor,
            }
        }
        rates.map(|rate| rate * of_all as f32)
    }

    /// By how much a block's log odds rise with each unit of an edge's residual.
    pub fn slope(&self, [a, b]: [usize; 2]) -> f64 {
        let Some((term, table)) = &self.means else { return 0.0 };
        term.mean(table.get(Side::Sender, a, b)) / term.variance
    }

    fn factor(&self, term: &TableTerm, cells: &Lookup, block: [usize; 2], own: f64) -> f64 {
        let cell = Side::BOTH.map(|side| self.levels[term.level].parent(side, block[side]));
        let count = f64::from(cells.at(Side::Sender, cell[0] as Role, cell[1] as Role));
        let weight = term.prior_of(cell) + (count - own).max(0.0);
        if term.sign > 0.0 { weight } else { 1.0 / weight }
    }
}
