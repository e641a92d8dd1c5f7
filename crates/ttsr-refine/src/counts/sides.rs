//! A graph as its senders and its receivers, in the plain slices that inner loops want.

use std::ops::{Deref, Index};

use ttsr_graph::kinds::Palette;
use ttsr_graph::observed::{Marks, Observed};
use ttsr_graph::residuals::Residual;
use ttsr_graph::rows::Rows;
use ttsr_graph::{Role, Side};

/// The senders or the receivers, with their edges.
#[derive(Clone, Copy)]
pub(crate) struct Nodes<'a> {
    pub rows: Rows<'a>,
    pub strengths: &'a [f64],
    /// Each edge's kind, if edges have kinds.
    pub kinds: Option<&'a [u8]>,
    /// The same for the residuals of the weights.
    pub residuals: Option<&'a [Residual]>,
}

impl Nodes<'_> {
    #[inline(always)]
    pub fn has_edges(&self, node: usize) -> bool {
        self.strengths[node] > 0.0
    }

    #[inline(always)]
    pub fn weight(&self, edge: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[edge])
    }

    /// The nodes that have edges. Only they count in any total, and only they move.
    pub fn active(&self) -> impl Iterator<Item = usize> {
        (0..self.strengths.len()).filter(|&node| self.has_edges(node))
    }

    #[inline(always)]
    pub fn marks(&self, edge: usize) -> Marks {
        Marks {
            kind: self.kinds.map_or(0, |kinds| kinds[edge]),
            residual: self.residuals.map_or(Residual::default(), |residuals| residuals[edge]),
        }
    }

    /// For each edge of a node: the role at its other end, its weight and what it carries.
    #[inline(always)]
    pub fn edges(
        &self,
        node: usize,
        others: &[Role],
    ) -> impl Iterator<Item = (Role, f64, Marks)> + Clone {
        let span = self.span(node);
        let weights = self.weights.map_or(&[][..], |weights| &weights[span.clone()]);
        let kinds = self.kinds.map_or(&[][..], |kinds| &kinds[span.clone()]);
        let residuals = self.residuals.map_or(&[][..], |residuals| &residuals[span.clone()]);
        self.indices[span].iter().enumerate().map(
            #[inline(always)]
            move |(at, &other)| {
                let kind = kinds.get(at).copied().unwrap_or(0);
                let residual = residuals.get(at).copied().unwrap_or_default();
                (
                    others[other as usize],
                    weights.get(at).copied().unwrap_or(1.0),
                    Marks { kind, residual },
                )
            },
        )
    }
}

impl<'a> Deref for Nodes<'a> {
    type Target = Rows<'a>;

    #[inline(always)]
    fn deref(&self) -> &Rows<'a> {
        &self.rows
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sides<'a> {
    nodes: [Nodes<'a>; 2],
    pub palette: &'a Palette,
    /// Of the residuals within blocks.
    pub least_variance: f64,
    pub total_weight: f64,
}

impl<'a> Sides<'a> {
    pub fn new(observed: Observed<'a>) -> Self {
        let Observed { graph, kinds, residuals } = observed;
        let nodes = Side::BOTH.map(|side| Nodes {
            rows: graph.side(side).rows(),
            strengths: graph.side(side).strengths(),
            kinds: kinds.map(|kinds| kinds.side(side)),
            residuals: residuals.map(|residuals| residuals.side(side)),
        });
        let least_variance = residuals.map_or(1.0, |residuals| residuals.least_variance);
        Self {
            nodes,
            palette: observed.palette(),
            least_variance,
            total_weight: graph.total_weight(),
        }
    }

    /// The same edges with other weights.
    pub fn with_nodes(self, nodes: [Nodes<'a>; 2]) -> Self {
        Self { nodes, total_weight: nodes[0].strengths.iter().sum(), ..self }
    }

    pub fn without_kinds(self) -> Self {
        let nodes = self.nodes.map(|nodes| Nodes { kinds: None, ..nodes });
        Self { nodes, palette: &Palette::NONE, ..self }
    }

    pub fn without_residuals(self) -> Self {
        Self { nodes: self.nodes.map(|nodes| Nodes { residuals: None, ..nodes }), ..self }
    }

    pub fn edge_count(&self) -> usize {
        self[Side::Sender].indices.len()
    }

    pub fn node_count(&self) -> usize {
        self[Side::Sender].strengths.len()
    }

    #[inline(always)]
    pub fn is_two_sided(&self, node: usize) -> bool {
        self.nodes[0].has_edges(node) && self.nodes[1].has_edges(node)
    }
}

impl<'a> Index<Side> for Sides<'a> {
    type Output = Nodes<'a>;

    #[inline(always)]
    fn index(&self, side: Side) -> &Nodes<'a> {
        &self.nodes[side]
    }
}
