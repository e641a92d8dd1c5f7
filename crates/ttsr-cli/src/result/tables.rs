//! The three tables of a result. Roles and edge types count from 1 here.

use std::ops::Range;

use ttsr_graph::{BlockTable, Network, Role, Roles, Side};
use ttsr_io::Cell::{Empty, Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table};
use ttsr_select::bicommunity_scores;

use super::fit::{Fit, rounded_confidence};

pub(crate) fn role_cell(role: Role) -> Cell<'static> {
    Integer(usize::from(role) + 1)
}

pub(crate) fn confidence_cell(confidence: f32) -> Cell<'static> {
    Real(rounded_confidence(confidence))
}

pub(crate) struct NodeRows<'a> {
    pub network: &'a Network,
    pub fit: Option<&'a Fit>,
}

impl Table for NodeRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let reals = [
            "out_strength",
            "in_strength",
            "order_score",
            "sender_confidence",
            "receiver_confidence",
        ];
        let start = [
            ("node", Kind::Text),
            ("sender_role", Kind::Integer),
            ("receiver_role", Kind::Integer),
        ];
        start
            .into_iter()
            .chain(reals.map(|name| (name, Kind::Real)))
            .chain([("crosses", Kind::Integer)])
            .collect()
    }

    fn row_count(&self) -> usize {
        self.network.name_count()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        let graph = self.network.graph();
        for node in range {
            let fit = self.fit.filter(|_| node < graph.node_count());
            let [sender, receiver] = Side::BOTH
                .map(|side| fit.map_or(Empty, |fit| role_cell(fit.model.roles.labels(side)[node])));
            let [sent, received] = Side::BOTH
                .map(|side| Real(graph.side(side).strengths().get(node).copied().unwrap_or(0.0)));
            let sure = Side::BOTH.map(|side| {
                fit.and_then(|fit| fit.confidence(side))
                    .map_or(Empty, |all| confidence_cell(all[node]))
            });
            let order = fit.map_or(Empty, |fit| Real(fit.order_score[node]));
            let crosses = fit
                .and_then(|fit| fit.summary.coupling.crosses(graph, &fit.model.roles, node))
                .map_or(Empty, |yes| Integer(yes.into()));
            visit(&[
                Text(self.network.name(node)),
                sender,
                receiver,
                sent,
                received,
                order,
                sure[0],
                sure[1],
                crosses,
            ]);
        }
    }
}

pub(crate) enum EdgeTypes<'a> {
    Roles(&'a Roles),
    /// A cluster for each edge, in the graph's order.
    #[cfg(feature = "cli")]
    Clusters(&'a [Role]),
}

pub(crate) struct EdgeRows<'a> {
    pub network: &'a Network,
    pub types: EdgeTypes<'a>,
}

impl Table for EdgeRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let integers =
            ["sender_role", "receiver_role", "edge_type"].map(|name| (name, Kind::Integer));
        [("source", Kind::Text), ("target", Kind::Text), ("weight", Kind::Real)]
            .into_iter()
            .chain(integers)
            .collect()
    }

    fn row_count(&self) -> usize {
        self.network.graph().edge_count()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        let out = self.network.graph().side(Side::Sender);
        let (offsets, targets) = (out.offsets(), out.indices());
        let mut source = offsets.partition_point(|&offset| offset <= range.start) - 1;
        for edge in range {
            while offsets[source + 1] <= edge {
                source += 1;
            }
            let (target, weight) =
                (targets[edge] as usize, out.weights().map_or(1.0, |weights| weights[edge]));
            let [sender, receiver, kind] = match self.types {
                EdgeTypes::Roles(roles) => [
                    role_cell(roles.labels(Side::Sender)[source]),
                    role_cell(roles.labels(Side::Receiver)[target]),
                    Integer(roles.edge_type(source, target) + 1),
                ],
                #[cfg(feature = "cli")]
                EdgeTypes::Clusters(clusters) => [Empty, Empty, role_cell(clusters[edge])],
            };
            visit(&[
                Text(self.network.name(source)),
                Text(self.network.name(target)),
                Real(weight),
                sender,
                receiver,
                kind,
            ]);
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pathway {
    /// `None` for a cluster of edges.
    pub roles: Option<[usize; 2]>,
    pub edge_type: usize,
    pub observed: f64,
    pub expected: f64,
    pub q: f64,
}

/// Strongest first.
pub(crate) struct PathwayRows(pub Vec<Pathway>);

impl PathwayRows {
    pub fn new(blocks: &BlockTable) -> Self {
        let pathway = |(edge_type, ((a, b), q))| Pathway {
            roles: Some([a, b]),
            edge_type,
            observed: blocks.observed(a, b),
            expected: blocks.expected(a, b),
            q,
        };
        Self::sorted(
            blocks.pairs().zip(bicommunity_scores(blocks)).enumerate().map(pathway).collect(),
        )
    }

    pub fn sorted(mut pathways: Vec<Pathway>) -> Self {
        pathways.sort_by(|a, b| b.q.total_cmp(&a.q));
        Self(pathways)
    }
}

impl Table for PathwayRows {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let integers =
            ["sender_role", "receiver_role", "edge_type"].map(|name| (name, Kind::Integer));
        integers
            .into_iter()
            .chain(["observed", "expected", "ratio", "q"].map(|name| (name, Kind::Real)))
            .collect()
    }

    fn row_count(&self) -> usize {
        self.0.len()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        for &Pathway { roles, edge_type, observed, expected, q } in &self.0[range] {
            let [sender, receiver] =
                roles.map_or([Empty; 2], |roles| roles.map(|role| Integer(role + 1)));
            let ratio = if expected > 0.0 { Real(observed / expected) } else { Empty };
            visit(&[
                sender,
                receiver,
                Integer(edge_type + 1),
                Real(observed),
                Real(expected),
                ratio,
                Real(q),
            ]);
        }
    }
}
