//! One assignment of roles with its rates: a member of a committee that predicts edges.

use rustc_hash::FxHashMap;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::random::{pick, uniform};
use ttsr_graph::{Graph, GraphError, Role, Side};
use ttsr_refine::{Rates, State};

/// Up to this many blocks, all rates are worked out beforehand.
const MOST_LISTED: usize = 1 << 18;

enum BlockRates {
    /// For a pair that is no edge, and for one that is.
    Listed(Vec<[f32; 2]>),
    /// With those for the edges of each filled block.
    OnDemand(Box<Rates>, FxHashMap<[usize; 2], f32>),
}

/// Roles, and how much likelier than by strengths alone they make each pair.
pub struct Member {
    /// Each node's role on each side.
    pub labels: [Vec<Role>; 2],
    /// The numbers of roles.
    pub shape: [usize; 2],
    rates: BlockRates,
}

impl Member {
    pub(super) fn new(graph: &Graph, state: &State, seed: u64) -> Result<Self, GraphError> {
        let mut labels = state.roles()?.into_labels();
        for side in Side::BOTH {
            draw_idle_roles(graph, state, side, &mut labels, seed);
        }
        let (shape, rates) = (state.shape(), state.rates());
        let of_cell = |cell: usize| {
            [0.0, 1.0].map(|own| rates.of_any_kind([cell / shape[1], cell % shape[1]], own) as f32)
        };
        let rates = match shape[0] * shape[1] {
            cells @ ..=MOST_LISTED => BlockRates::Listed((0..cells).map(of_cell).collect()),
            _ => {
                let of_edge = |&block| (block, rates.of_any_kind(block, 1.0) as f32);
                let of_edges = rates.filled().iter().map_in_parallel(of_edge).into_iter().collect();
                BlockRates::OnDemand(rates.into(), of_edges)
            }
        };
        Ok(Self { labels, shape, rates })
    }

    /// The block of a pair.
    #[inline]
    pub fn block(&self, [source, target]: [usize; 2]) -> [usize; 2] {
        [self.labels[0][source].into(), self.labels[1][target].into()]
    }

    /// For a pair that is an edge, the rate comes from the other edges.
    #[inline]
    pub fn rate(&self, block: [usize; 2], is_edge: bool) -> f32 {
        match &self.rates {
            BlockRates::Listed(rates) => {
                rates[block[0] * self.shape[1] + block[1]][usize::from(is_edge)]
            }
            BlockRates::OnDemand(_, of_edges) if is_edge => {
                of_edges.get(&block).copied().unwrap_or(0.0)
            }
            BlockRates::OnDemand(rates, _) => rates.of_any_kind(block, 0.0) as f32,
        }
    }

    /// All blocks, or where those are many, the ones that have an edge.
    pub fn blocks(&self) -> Vec<[usize; 2]> {
        match &self.rates {
            BlockRates::Listed(rates) => {
                (0..rates.len()).map(|cell| [cell / self.shape[1], cell % self.shape[1]]).collect()
            }
            BlockRates::OnDemand(rates, _) => rates.filled().to_vec(),
        }
    }
}

/// A node without edges on a side draws its role there from those that go with its other role.
fn draw_idle_roles(
    graph: &Graph,
    state: &State,
    side: Side,
    labels: &mut [Vec<Role>; 2],
    seed: u64,
) {
    let companions = state.companions(side.opposite());
    for node in (0..graph.node_count()).filter(|&node| graph.side(side).span(node).is_empty()) {
        let choices = &companions[usize::from(labels[side.opposite()][node])];
        let chances = || choices.iter().map(|choice| choice.1);
        let goal = f64::from(uniform(seed, node as u64)) * chances().sum::<f64>();
        labels[side][node] = choices[pick(chances(), goal).0].0;
    }
}
