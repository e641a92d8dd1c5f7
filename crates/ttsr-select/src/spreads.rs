//! How far chance may have moved each pathway's ratio of observed to expected weight.

use ttsr_graph::sparse::{SparseTable, Tally};
use ttsr_graph::{Graph, Roles, Side};

/// The normal quantile of an interval of 95 %.
const QUANTILE: f64 = 1.96;
/// However full a pathway is, its pairs are taken to vary by this share of what sparse ones would.
const LEAST_VARIANCE: f64 = 0.25;

/// The variance of the weight on each pathway, with the roles taken as given. Pairs of nodes are
/// independent, but an edge and its return are not. All weights are shares of the total.
#[derive(Debug)]
pub struct Spreads {
    table: SparseTable,
    /// For each side and role, its weight and the variance of that.
    margins: [Vec<[f64; 2]>; 2],
    of_total: f64,
}

impl Spreads {
    /// `weights` is the table of these roles. It takes one pass over the edges.
    pub fn new(graph: &Graph, roles: &Roles, weights: &SparseTable) -> Self {
        let (total, shape) = (graph.total_weight(), roles.counts());
        let [senders, receivers] = Side::BOTH.map(|side| roles.labels(side));
        let strength = |side: Side, node: usize| graph.side(side).strengths()[node] / total;
        let squares = SparseTable::gather(senders, shape, |node, tally| {
            add_squares(graph, roles, node, tally)
        });
        let on_both = SparseTable::gather(senders, shape, |node, tally| {
            let product = strength(Side::Sender, node) * strength(Side::Receiver, node);
            tally.add(receivers[node], product.max(f64::MIN_POSITIVE));
        });
        let masses = Side::BOTH.map(|side| weights.margin(side));
        let [of_senders, of_receivers] = Side::BOTH.map(|side| {
            roles.sums(side, (0..graph.node_count()).map(|node| strength(side, node).powi(2)))
        });
        // The variance is the mean square less the square of the mean, summed over the pairs.
        let of_role = |a: usize, tally: &mut Tally| {
            let cells = weights.line(Side::Sender, a).iter().zip(squares.line(Side::Sender, a));
            for (&(role, weight), &(_, square)) in cells {
                let b = usize::from(role);
                let rate = weight / masses[0][a] * (total / masses[1][b]);
                let pairs =
                    of_senders[a] * of_receivers[b] + on_both.get(Side::Sender, a, b).powi(2);
                let variance = (square - rate * rate * pairs).max(LEAST_VARIANCE * square);
                tally.add(role, variance.max(f64::MIN_POSITIVE));
            }
        };
        let table = SparseTable::gather(&Vec::from_iter((0..).take(shape[0])), shape, of_role);
        let margins = Side::BOTH.map(|side| {
            let both = masses[side].iter().zip(table.margin(side));
            both.map(|(mass, variance)| [mass / total, variance]).collect::<Vec<_>>()
        });
        Self { of_total: margins[0].iter().map(|own| own[1]).sum(), table, margins }
    }

    /// It has the cells of the table of weights.
    pub fn table(&self) -> &SparseTable {
        &self.table
    }

    /// For the ratio of the pathway that has this share of all weight. Both its roles must have weight.
    pub fn interval(&self, [a, b]: [usize; 2], share: f64) -> [f64; 2] {
        let ([sent, of_row], [received, of_column]) = (self.margins[0][a], self.margins[1][b]);
        let (expected, own) = (sent * received, self.table.get(Side::Sender, a, b));
        if share == 0.0 {
            let unit = (of_row / sent).max(of_column / received);
            return [0.0, unit * gamma_quantile(0.5, QUANTILE) / expected];
        }
        // The delta method: each part of the table, times the square of its pull on the log of the ratio.
        let parts = [
            (own, 1.0 + 1.0 / share - 1.0 / sent - 1.0 / received),
            (of_row - own, 1.0 - 1.0 / sent),
            (of_column - own, 1.0 - 1.0 / received),
            (self.of_total - of_row - of_column + own, 1.0),
        ];
        let variance: f64 = parts.iter().map(|(part, pull)| part.max(0.0) * pull * pull).sum();
        // The ratio is as sure as a count of this many events, which gets Jeffreys's interval.
        let (events, ratio) = (1.0 / variance.max(f64::EPSILON.powi(2)), share / expected);
        let [low, high] = [-QUANTILE, QUANTILE].map(|z| gamma_quantile(events + 0.5, z) / events);
        [ratio * low.min(1.0), ratio * high.max(1.0)]
    }
}

/// Each edge's weight times its own, and times that of a return on the same pathway.
fn add_squares(graph: &Graph, roles: &Roles, source: usize, tally: &mut Tally) {
    let (out, total) = (graph.side(Side::Sender), graph.total_weight());
    let mut returns = graph.side(Side::Receiver).edges(source).peekable();
    out.rows().fetch_ahead(source, roles.labels(Side::Receiver));
    for (target, weight) in out.edges(source) {
        while returns.next_if(|back| back.0 < target).is_some() {}
        let is_same = || roles.edge_type(source, target) == roles.edge_type(target, source);
        let back = returns.peek().filter(|back| back.0 == target && is_same());
        let square = weight / total * ((weight + back.map_or(0.0, |back| back.1)) / total);
        tally.add(roles.labels(Side::Receiver)[target], square.max(f64::MIN_POSITIVE));
    }
}

/// Of the gamma distribution, at the normal quantile `z`, after Wilson and Hilferty.
fn gamma_quantile(shape: f64, z: f64) -> f64 {
    shape * (1.0 - 1.0 / (9.0 * shape) + z / (3.0 * shape.sqrt())).max(0.0).powi(3)
}
