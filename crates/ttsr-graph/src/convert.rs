//! Conversions from and to other libraries' graphs.

use sprs::{CsMatI, CsMatViewI, SpIndex};

use crate::{Graph, GraphError, Side};

impl Graph {
    /// Reads a sprs matrix, CSR or CSC, whose entry `(i, j)` is the weight from `i` to `j`.
    ///
    /// # Errors
    /// If the matrix is not square, or an entry is negative or not finite.
    pub fn from_sprs<I: SpIndex, P: SpIndex>(
        matrix: CsMatViewI<'_, f64, I, P>,
    ) -> Result<Self, GraphError> {
        let (rows, columns) = matrix.shape();
        if rows != columns {
            return Err(GraphError::NotSquare(rows, columns));
        }
        let edges =
            matrix.iter().map(|(&weight, (i, j))| (i.index() as u32, j.index() as u32, weight));
        Self::from_edges(rows, edges)
    }

    /// Copies the graph into a sprs CSR matrix with a row for each source.
    pub fn to_sprs(&self) -> CsMatI<f64, u32, usize> {
        let (out, nodes) = (self.side(Side::Sender), self.node_count());
        let weights = out.weights().map_or_else(|| vec![1.0; self.edge_count()], <[f64]>::to_vec);
        CsMatI::new((nodes, nodes), out.offsets().to_vec(), out.indices().to_vec(), weights)
    }
}

#[cfg(feature = "petgraph")]
impl Graph {
    /// Reads a petgraph graph, keeping its node indices. An undirected edge gives both directions.
    ///
    /// # Errors
    /// If `weight` returns a number that is negative or not finite.
    pub fn from_petgraph<G>(
        graph: G,
        weight: impl Fn(&G::EdgeWeight) -> f64,
    ) -> Result<Self, GraphError>
    where
        G: petgraph::visit::IntoEdgeReferences
            + petgraph::visit::NodeIndexable
            + petgraph::visit::GraphProp,
    {
        use petgraph::visit::EdgeRef;
        let directions = if graph.is_directed() { 1 } else { 2 };
        let edges = graph.edge_references().flat_map(|edge| {
            let [i, j] = [edge.source(), edge.target()].map(|node| graph.to_index(node) as u32);
            let weight = weight(edge.weight());
            [(i, j, weight), (j, i, weight)].into_iter().take(directions)
        });
        Self::from_edges(graph.node_bound(), edges)
    }

    /// Copies the graph into a petgraph graph with the same node indices.
    pub fn to_petgraph(&self) -> petgraph::graph::DiGraph<(), f64> {
        let mut graph =
            petgraph::graph::DiGraph::with_capacity(self.node_count(), self.edge_count());
        let nodes: Vec<_> = (0..self.node_count()).map(|_| graph.add_node(())).collect();
        for (source, target, weight) in self.edges() {
            graph.add_edge(nodes[source], nodes[target], weight);
        }
        graph
    }
}
