//! The rectangular table that a search partitions.

use std::ops::Deref;

use ttsr_graph::kinds::{Observed, Palette};
use ttsr_graph::rows::Rows;
use ttsr_graph::{Graph, Side};

/// The senders or the receivers of a level, with their edges.
#[derive(Clone, Copy)]
pub(crate) struct Nodes<'a> {
    pub rows: Rows<'a>,
    pub strengths: &'a [f64],
    /// How many of the network's nodes each stands for. `None` if each stands for itself.
    pub sizes: Option<&'a [u32]>,
    /// Each edge's kind, if edges have kinds. All weights are then 1.
    pub kinds: Option<&'a [u8]>,
    pub palette: &'a Palette,
}

impl Nodes<'_> {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.strengths.len()
    }

    #[inline(always)]
    pub fn has_edges(&self, node: usize) -> bool {
        self.strengths[node] > 0.0
    }

    #[inline(always)]
    pub fn size(&self, node: usize) -> usize {
        self.sizes.map_or(1, |sizes| sizes[node] as usize)
    }

    /// The nodes that have edges. Only they count in any total, and only they move.
    pub fn active(&self) -> impl Iterator<Item = usize> {
        (0..self.count()).filter(|&node| self.has_edges(node))
    }
}

impl<'a> Deref for Nodes<'a> {
    type Target = Rows<'a>;

    #[inline(always)]
    fn deref(&self) -> &Rows<'a> {
        &self.rows
    }
}

/// Senders, receivers and the edges between them. The two sides may differ in number.
#[derive(Clone, Copy)]
pub(crate) struct Level<'a> {
    pub sides: [Nodes<'a>; 2],
    /// The first this many senders are the same nodes as the first this many receivers.
    pub twins: usize,
    pub total_weight: f64,
}

impl<'a> Level<'a> {
    pub fn of(graph: &'a Graph) -> Self {
        Self::observed(Observed::plain(graph))
    }

    pub fn observed(observed: Observed<'a>) -> Self {
        let Observed { graph, kinds } = observed;
        let nodes = |side| Nodes {
            rows: graph.side(side).rows(),
            strengths: graph.side(side).strengths(),
            sizes: None,
            kinds: kinds.map(|kinds| kinds.side(side)),
            palette: observed.palette(),
        };
        Self {
            sides: Side::BOTH.map(nodes),
            twins: graph.node_count(),
            total_weight: graph.total_weight(),
        }
    }

    pub fn edge_count(&self) -> usize {
        self.sides[Side::Sender].indices.len()
    }

    /// The number of nodes of the larger side.
    pub fn node_count(&self) -> usize {
        self.sides[Side::Sender].count().max(self.sides[Side::Receiver].count())
    }

    pub fn mean_weight(&self) -> f64 {
        self.total_weight / self.edge_count() as f64
    }

    /// Whether a node of this side is on the other side too, and has edges there.
    #[inline(always)]
    pub fn has_twin(&self, side: Side, node: usize) -> bool {
        node < self.twins && self.sides[side.opposite()].has_edges(node)
    }
}
