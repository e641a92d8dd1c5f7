//! The tables of nodes and of edges. Roles and edge types count from 1 here.

use std::ops::Range;
use std::sync::LazyLock;

use ttsr_graph::{Details, EdgeKind, Network, Role, Roles, Side};
use ttsr_io::Cell::{Empty, Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table};

use super::fit::{Fit, rounded_confidence};
use super::kinds::with_kinds;

pub(crate) const GROUP_COLUMNS: [(&str, Kind); 2] =
    [("sender_group", Kind::Integer), ("receiver_group", Kind::Integer)];

pub(super) const SECOND_COLUMNS: [&str; 2] = ["sender_second", "receiver_second"];

/// For each level from 1, the names of its two columns. There are more than a fit has levels.
static LEVEL_COLUMNS: LazyLock<Vec<[String; 2]>> = LazyLock::new(|| {
    (1..=64).map(|level| Side::BOTH.map(|side| format!("{}_level_{level}", side.name()))).collect()
});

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
            .chain(GROUP_COLUMNS)
            .chain(SECOND_COLUMNS.map(|name| (name, Kind::Integer)))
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
            let groups = Side::BOTH.map(|side| {
                fit.map_or(Empty, |fit| {
                    role_cell(fit.model.group(side, fit.roles().labels(side)[node]))
                })
            });
            let seconds = Side::BOTH.map(|side| {
                fit.and_then(|fit| fit.runners_up(side)[node]).map_or(Empty, role_cell)
            });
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
                groups[0],
                groups[1],
                seconds[0],
                seconds[1],
            ]);
        }
    }
}

/// The nodes with two more columns for each level, for files that cannot hold a second table.
pub(crate) struct NodeLevelRows<'a>(pub &'a Network, pub &'a Fit);

impl NodeLevelRows<'_> {
    fn nodes(&self) -> NodeRows<'_> {
        NodeRows { network: self.0, fit: Some(self.1) }
    }

    fn depth(&self) -> usize {
        self.1.hierarchy().depth().min(LEVEL_COLUMNS.len())
    }
}

impl Table for NodeLevelRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let levels = LEVEL_COLUMNS[..self.depth()].iter().flatten();
        self.nodes()
            .columns()
            .into_iter()
            .chain(levels.map(|name| (name.as_str(), Kind::Integer)))
            .collect()
    }

    fn row_count(&self) -> usize {
        self.nodes().row_count()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        let mut node = range.start;
        self.nodes().rows(range, &mut |cells| {
            let group = |side: Side, level: usize| {
                let role = self.1.roles().labels(side).get(node);
                role.map_or(Empty, |&role| {
                    role_cell(self.1.hierarchy().groups(side, level)[usize::from(role)])
                })
            };
            let levels =
                (1..=self.depth()).flat_map(|level| Side::BOTH.map(|side| group(side, level)));
            visit(&cells.iter().copied().chain(levels).collect::<Vec<_>>());
            node += 1;
        });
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
            .chain(with_kinds(self.network).map(|_| ("kind", Kind::Text)))
            .collect()
    }

    fn row_count(&self) -> usize {
        self.network.graph().edge_count()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        let out = self.network.graph().side(Side::Sender);
        let (offsets, targets) = (out.offsets(), out.indices());
        let mut source = offsets.partition_point(|&offset| offset <= range.start) - 1;
        let names: Vec<String> = with_kinds(self.network)
            .map(Details::kinds)
            .unwrap_or_default()
            .iter()
            .map(EdgeKind::name)
            .collect();
        // The targets lie anywhere. Fetching them all first lets the reads overlap.
        let fetch = |&target: &u32| {
            let role = match self.types {
                EdgeTypes::Roles(roles) => roles.labels(Side::Receiver)[target as usize],
                #[cfg(feature = "cli")]
                EdgeTypes::Clusters(_) => 0,
            };
            (self.network.name(target as usize), role)
        };
        let fetched: Vec<_> = targets[range.clone()].iter().map(fetch).collect();
        for (edge, (target_name, target_role)) in range.zip(fetched) {
            while offsets[source + 1] <= edge {
                source += 1;
            }
            let (target, weight) =
                (targets[edge] as usize, out.weights().map_or(1.0, |weights| weights[edge]));
            let [sender, receiver, kind] = match self.types {
                EdgeTypes::Roles(roles) => [
                    role_cell(roles.labels(Side::Sender)[source]),
                    role_cell(target_role),
                    Integer(roles.edge_type(source, target) + 1),
                ],
                #[cfg(feature = "cli")]
                EdgeTypes::Clusters(clusters) => [Empty, Empty, role_cell(clusters[edge])],
            };
            let main = with_kinds(self.network)
                .map(|details| details.main_kind(details.of_pair(source, target)));
            let cells = [
                Text(self.network.name(source)),
                Text(target_name),
                Real(weight),
                sender,
                receiver,
                kind,
                main.map_or(Empty, |main| Text(&names[main])),
            ];
            visit(&cells[..cells.len() - usize::from(main.is_none())]);
        }
    }
}
