//! Returned edges. One end begins a pair, as the roles would have it, and the other returns the edge
//! with a fitted chance.

use ttsr_graph::{Roles, Side};

use crate::counts::{Blocks, Labels, Lookup, Sides};

/// About so many edges, evenly spread, are asked whether they are returned.
const EDGES_ASKED: usize = 20_000;
/// The chance of a return is a whole number of these steps, so that noise rounds to none.
const STEPS: f64 = 32.0;
/// A block is taken to hold this share of an edge beforehand, or of what strengths give it if that is less.
const PRIOR_MASS: f64 = 0.5;

/// How often something held, and how often it would have by chance.
#[derive(Default)]
struct Coincidences {
    seen: f64,
    expected: f64,
    cases: f64,
}

impl Coincidences {
    fn add(&mut self, cases: f64, holds: bool, chance: f64) {
        self.seen += cases * f64::from(holds);
        self.expected += cases * chance;
        self.cases += cases;
    }

    /// Of the cases that chance leaves, the share in which it held all the same.
    fn excess(&self) -> f64 {
        ((self.seen - self.expected) / (self.cases - self.expected).max(1.0)).max(0.0)
    }
}

/// What a sample of the edges shows.
pub(super) struct Survey {
    /// Of linked pairs that are linked both ways.
    returns: Coincidences,
    /// The share of the edges whose kind repeats that of their reverse, beyond chance.
    pub repeated_kinds: f64,
    /// The correlation of an edge's residual with that of its reverse, beyond their blocks' means.
    pub repeated_residuals: f64,
    /// The mean chance that degrees alone give to an edge's pair.
    pub filled: f64,
}

impl Survey {
    pub fn chance_of_return(&self) -> f64 {
        (self.returns.excess() * STEPS).round() / STEPS
    }
}

/// Whether more edges are returned than degrees alone explain.
pub(crate) fn has_returns(graph: &Sides<'_>) -> bool {
    let labels = Roles::single(graph.node_count()).into_labels();
    Pairs::new(*graph, &labels, &Blocks::new(graph, &labels, [1, 1]), 1.0)
        .survey()
        .chance_of_return()
        > 0.0
}

/// What some roles expect of pairs of nodes.
pub(super) struct Pairs<'a> {
    sides: Sides<'a>,
    labels: &'a Labels,
    blocks: &'a Blocks,
    masses: Lookup,
    unit: f64,
}

impl<'a> Pairs<'a> {
    pub fn new(sides: Sides<'a>, labels: &'a Labels, blocks: &'a Blocks, unit: f64) -> Self {
        Self { sides, labels, blocks, masses: Lookup::new(&blocks.masses), unit }
    }

    /// The rate of a pair's block over what strengths alone give, but for `own` of its edges.
    #[inline(always)]
    fn rate(&self, [source, target]: [usize; 2], own: f64) -> f64 {
        let block = [self.labels[0][source], self.labels[1][target]];
        let sent = self.blocks.roles[0][usize::from(block[0])].strength;
        let received = self.blocks.roles[1][usize::from(block[1])].strength;
        let by_strengths = sent * received / self.sides.total_weight;
        let others = (f64::from(self.masses.at(Side::Sender, block[0], block[1])) - own).max(0.0);
        (others + PRIOR_MASS * by_strengths.min(1.0)) / by_strengths.max(f64::MIN_POSITIVE)
    }

    /// The chance of an edge by degrees alone.
    #[inline(always)]
    fn by_degrees(&self, [source, target]: [usize; 2]) -> f64 {
        let degree = |side: Side, node: usize| self.sides[side].span(node).len() as f64;
        degree(Side::Sender, source) * degree(Side::Receiver, target)
            / self.sides.edge_count() as f64
    }

    /// For each direction of a pair, its block's rate and the chance that it is begun.
    #[inline(always)]
    fn both_ways(&self, [source, target]: [usize; 2], weights: [f64; 2]) -> [(f64, f64); 2] {
        let begun = self.unit * (self.sides.total_weight / self.sides.edge_count() as f64).min(1.0);
        let rates =
            [self.rate([source, target], weights[0]), self.rate([target, source], weights[1])];
        let by_degrees = [self.by_degrees([source, target]), self.by_degrees([target, source])];
        let one_way = |way: usize| (rates[way], (begun * rates[way] * by_degrees[way]).min(1.0));
        [one_way(0), one_way(1)]
    }

    pub fn survey(&self) -> Survey {
        let senders = &self.sides[Side::Sender];
        let (mut returns, mut like_kinds) = (Coincidences::default(), Coincidences::default());
        let (mut asked, mut filled, mut products, mut squares) = (0.0, 0.0, 0.0, 0.0f64);
        for (edge, [source, target]) in senders.spread(EDGES_ASKED) {
            let place = senders.place(target, source);
            let weights =
                [senders.weight(edge), place.map_or(0.0, |reverse| senders.weight(reverse))];
            let [(_, forth), (_, back)] = self.both_ways([source, target], weights);
            // A mutual pair is met by either of its edges.
            let pairs = if place.is_some() { 0.5 } else { 1.0 };
            returns.add(pairs, place.is_some(), forth * back / (forth + back - forth * back));
            if let (Some(kinds), Some(place)) = (senders.kinds, place) {
                let [row, column] =
                    [self.labels[0][target], self.labels[1][source]].map(usize::from);
                let [of_kind, of_all] =
                    [&self.blocks.kinds[usize::from(kinds[edge])], &self.blocks.masses]
                        .map(|table| table.get(Side::Sender, row, column));
                like_kinds.add(1.0, kinds[edge] == kinds[place], of_kind / of_all);
            }
            let own = self.deviation(edge, [source, target]);
            products +=
                own * place.map_or(0.0, |reverse| self.deviation(reverse, [target, source]));
            squares += own * own;
            asked += 1.0;
            filled += self.by_degrees([source, target]).min(1.0);
        }
        Survey {
            returns,
            repeated_kinds: like_kinds.excess() * like_kinds.cases / asked,
            repeated_residuals: (products / squares.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0),
            filled: filled / asked,
        }
    }

    /// An edge's residual less the mean of its block, as it counts.
    fn deviation(&self, edge: usize, [source, target]: [usize; 2]) -> f64 {
        let Some(table) = &self.blocks.residuals else { return 0.0 };
        let senders = &self.sides[Side::Sender];
        let cell =
            table.get(Side::Sender, self.labels[0][source].into(), self.labels[1][target].into());
        senders.weight(edge) * (senders.marks(edge).residual.value() - cell.sum / cell.edges)
    }

    /// That an edge of a mutual pair was begun, alone or by both ends at once.
    fn chance_begun(&self, ends: [usize; 2], weights: [f64; 2], of_return: f64) -> f64 {
        let [(rate, forth), (reverse_rate, back)] = self.both_ways(ends, weights);
        let both = (1.0 - of_return) * forth * back;
        let both = both / (both + of_return * (forth + back));
        both + (1.0 - both) * rate / (rate + reverse_rate)
    }

    /// For each edge in the order of a side, the chance that it began its pair.
    pub fn chances_begun(&self, side: Side, of_return: f64) -> Vec<f64> {
        let (own, opposite) = (&self.sides[side], &self.sides[side.opposite()]);
        let mut chances = vec![1.0; self.sides.edge_count()];
        for node in 0..self.sides.node_count() {
            let mut reverses = opposite.span(node).peekable();
            for edge in own.span(node) {
                let other = own.indices[edge];
                while reverses.next_if(|&reverse| opposite.indices[reverse] < other).is_some() {}
                if let Some(reverse) =
                    reverses.next_if(|&reverse| opposite.indices[reverse] == other)
                {
                    let weights = [own.weight(edge), opposite.weight(reverse)];
                    chances[edge] =
                        self.chance_begun(side.orient(node, other as usize), weights, of_return);
                }
            }
        }
        chances
    }
}
