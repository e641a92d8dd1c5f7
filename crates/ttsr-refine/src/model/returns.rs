//! Returned edges. One end begins a pair, as the roles would have it, and the other returns the edge
//! with a fitted chance.

use ttsr_graph::residuals::Residual;
use ttsr_graph::{Role, Roles, Side};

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

/// An edge of the survey, with its ends and the position of its reverse.
pub(super) struct Asked {
    edge: usize,
    ends: [usize; 2],
    reverse: Option<usize>,
}

/// They depend on the graph alone.
pub(super) fn edges_to_ask(graph: &Sides<'_>) -> Vec<Asked> {
    let senders = &graph[Side::Sender];
    let asked = |(edge, ends): (usize, [usize; 2])| Asked {
        edge,
        ends,
        reverse: senders.place(ends[1], ends[0]),
    };
    senders.spread(EDGES_ASKED).map(asked).collect()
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
        .survey(&edges_to_ask(graph))
        .chance_of_return()
        > 0.0
}

/// What the chance of a pair takes from one of its ends.
#[derive(Clone, Copy)]
struct End {
    role: Role,
    /// The strength of that role, and the node's own degree. For a sender, both are shares of all.
    of_role: f32,
    degree: f32,
}

/// What some roles expect of pairs of nodes.
pub(super) struct Pairs<'a> {
    sides: Sides<'a>,
    blocks: &'a Blocks,
    masses: Lookup,
    /// For each node, as a sender and as a receiver.
    ends: Vec<[End; 2]>,
    /// The begun edges for each edge of the graph.
    begun: f64,
}

impl<'a> Pairs<'a> {
    /// `blocks` must be those of the `labels` on these `sides`.
    pub fn new(sides: Sides<'a>, labels: &Labels, blocks: &'a Blocks, unit: f64) -> Self {
        let edges = sides.edge_count() as f64;
        let end = |side: Side, node: usize, [all_weight, all_edges]: [f64; 2]| {
            let role = labels[side][node];
            let of_role = blocks.roles[side][usize::from(role)].strength / all_weight;
            let degree = sides[side].span(node).len() as f64 / all_edges;
            End { role, of_role: of_role as f32, degree: degree as f32 }
        };
        let ends = (0..sides.node_count())
            .map(|node| {
                [
                    end(Side::Sender, node, [sides.total_weight, edges]),
                    end(Side::Receiver, node, [1.0; 2]),
                ]
            })
            .collect();
        let begun = unit * (sides.total_weight / edges).min(1.0);
        Self { sides, blocks, masses: Lookup::new(&blocks.masses), ends, begun }
    }

    /// The rate of a pair's block over what strengths alone give, but for `own` of its edges, and the
    /// chance that the pair is begun.
    #[inline(always)]
    fn one_way(&self, from: End, to: End, own: f64) -> (f64, f64) {
        let by_strengths = f64::from(from.of_role * to.of_role);
        let others = (f64::from(self.masses.at(Side::Sender, from.role, to.role)) - own).max(0.0);
        let rate =
            (others + PRIOR_MASS * by_strengths.min(1.0)) / by_strengths.max(f64::MIN_POSITIVE);
        (rate, (self.begun * rate * f64::from(from.degree * to.degree)).min(1.0))
    }

    #[inline(always)]
    fn both_ways(&self, [source, target]: [usize; 2], weights: [f64; 2]) -> [(f64, f64); 2] {
        let (source, target) = (&self.ends[source], &self.ends[target]);
        [
            self.one_way(source[0], target[1], weights[0]),
            self.one_way(target[0], source[1], weights[1]),
        ]
    }

    pub fn survey(&self, asked: &[Asked]) -> Survey {
        let senders = &self.sides[Side::Sender];
        let (mut returns, mut filled) = (Coincidences::default(), 0.0);
        for &Asked { edge, ends, reverse } in asked {
            let weights =
                [senders.weight(edge), reverse.map_or(0.0, |reverse| senders.weight(reverse))];
            let [(_, forth), (_, back)] = self.both_ways(ends, weights);
            // A mutual pair is met by either of its edges.
            let pairs = if reverse.is_some() { 0.5 } else { 1.0 };
            returns.add(pairs, reverse.is_some(), forth * back / (forth + back - forth * back));
            filled +=
                f64::from(self.ends[ends[0]][0].degree * self.ends[ends[1]][1].degree).min(1.0);
        }
        Survey {
            returns,
            repeated_kinds: self.repeated_kinds(asked),
            repeated_residuals: self.repeated_residuals(asked),
            filled: filled / asked.len() as f64,
        }
    }

    /// The cell that a pair lies in.
    #[inline(always)]
    fn cell(&self, table: &Lookup, [source, target]: [usize; 2]) -> f64 {
        table.at(Side::Sender, self.ends[source][0].role, self.ends[target][1].role).into()
    }

    fn repeated_kinds(&self, asked: &[Asked]) -> f64 {
        let Some(kinds) = self.sides[Side::Sender].kinds else { return 0.0 };
        let tables: Vec<Lookup> = self.blocks.kinds.iter().map(Lookup::new).collect();
        let mut alike = Coincidences::default();
        for &Asked { edge, ends: [source, target], reverse } in asked {
            let Some(reverse) = reverse else { continue };
            let of_kind = self.cell(&tables[usize::from(kinds[edge])], [target, source]);
            alike.add(
                1.0,
                kinds[edge] == kinds[reverse],
                of_kind / self.cell(&self.masses, [target, source]),
            );
        }
        alike.excess() * alike.cases / asked.len() as f64
    }

    fn repeated_residuals(&self, asked: &[Asked]) -> f64 {
        let Some(table) = &self.blocks.residuals else { return 0.0 };
        let (senders, grades) = (&self.sides[Side::Sender], Lookup::new(&table.grades));
        // An edge's residual less the mean of its block, as it counts.
        let deviation = |edge: usize, ends: [usize; 2]| {
            let mean = Residual::sum(1.0, self.cell(&grades, ends) / self.cell(&self.masses, ends));
            senders.weight(edge) * (senders.marks(edge).residual.value() - mean)
        };
        let (mut products, mut squares) = (0.0, 0.0f64);
        for &Asked { edge, ends: [source, target], reverse } in asked {
            let own = deviation(edge, [source, target]);
            products += own * reverse.map_or(0.0, |reverse| deviation(reverse, [target, source]));
            squares += own * own;
        }
        (products / squares.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    }

    /// That each edge of a mutual pair was begun, alone or by both ends at once.
    #[inline(always)]
    fn chances_of_pair(&self, ends: [usize; 2], weights: [f64; 2], of_return: f64) -> [f64; 2] {
        let [(rate, forth), (reverse_rate, back)] = self.both_ways(ends, weights);
        let both = (1.0 - of_return) * (forth * back);
        let both = both / (both + of_return * (forth + back));
        let alone = (1.0 - both) / (rate + reverse_rate);
        [both + alone * rate, both + alone * reverse_rate]
    }

    /// For each side, and each edge in its order, the chance that the edge began its pair.
    pub fn chances_begun(&self, of_return: f64) -> [Vec<f64>; 2] {
        let (out, into) = (&self.sides[Side::Sender], &self.sides[Side::Receiver]);
        let [mut of_out, mut of_in] = Side::BOTH.map(|_| vec![1.0; self.sides.edge_count()]);
        let mut mutual = Vec::new();
        for node in 0..self.sides.node_count() {
            common_places([out.neighbours(node), into.neighbours(node)], &mut mutual);
            for places in &mutual {
                let (edge, reverse) =
                    (out.offsets[node] + places[0], into.offsets[node] + places[1]);
                let (ends, weights) =
                    ([node, out.indices[edge] as usize], [out.weight(edge), into.weight(reverse)]);
                [of_out[edge], of_in[reverse]] = self.chances_of_pair(ends, weights, of_return);
            }
        }
        [of_out, of_in]
    }
}

/// Lists the places of the items that two rising lists have in common.
fn common_places([one, other]: [&[u32]; 2], places: &mut Vec<[usize; 2]>) {
    let (mut i, mut j, mut common) = (0, 0, 0);
    places.resize(one.len().min(other.len()), [0; 2]);
    while let (Some(a), Some(b)) = (one.get(i), other.get(j)) {
        // Every step is written, and kept only if they agree: a branch would be mispredicted.
        places[common] = [i, j];
        common += usize::from(a == b);
        i += usize::from(a <= b);
        j += usize::from(b <= a);
    }
    places.truncate(common);
}
