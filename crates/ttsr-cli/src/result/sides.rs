//! Whether a result has two sides to show, or one.

use ttsr_graph::{Details, Graph, GraphError, Hierarchy, Network, Roles, Side};

/// The sides agree if this share of the nodes that send and receive has the same group on both.
const AGREEING: f64 = 0.95;

/// Whether every edge has a reverse of the same weight, kind and time.
pub(crate) fn is_undirected(network: &Network) -> bool {
    let [out, into] = Side::BOTH.map(|side| network.graph().side(side));
    network.graph().edge_count() > 0
        && (out.offsets(), out.indices(), out.weights())
            == (into.offsets(), into.indices(), into.weights())
        && network.details().is_none_or(are_mirrored)
}

fn are_mirrored(details: &Details) -> bool {
    details.pairs().all(|rows| {
        let back = details.of_pair(rows[0].ends[1] as usize, rows[0].ends[0] as usize);
        let [forth, back] =
            [rows, back].map(|rows| rows.iter().map(|row| (row.slice, row.kind, row.weight)));
        forth.eq(back)
    })
}

/// The tables hold an undirected edge twice, so its counts and weights are divided by this.
pub(super) fn copies(is_undirected: bool) -> usize {
    1 + usize::from(is_undirected)
}

/// Whether most nodes both send and receive, and nearly all of those have one number for both groups.
pub(super) fn agree(graph: &Graph, groups: &Roles) -> bool {
    let (mut both, mut same) = (0, 0);
    for (node, group) in groups.active(graph, Side::Sender) {
        if !graph.side(Side::Receiver).span(node).is_empty() {
            both += 1;
            same += usize::from(usize::from(groups.labels(Side::Receiver)[node]) == group);
        }
    }
    let [senders, receivers] = groups.counts();
    senders == receivers
        && senders > 1
        && 2 * both >= graph.node_count()
        && same as f64 >= AGREEING * both as f64
}

/// The roles to show. Without direction, the sender roles stand for both.
pub(super) fn shown(roles: &Roles, is_undirected: bool) -> Result<Roles, GraphError> {
    let sides = shown_sides(is_undirected);
    Roles::new(
        sides.map(|side| roles.labels(side).to_vec()),
        sides.map(|side| roles.counts()[side]),
    )
}

pub(super) fn shown_levels(
    levels: &Hierarchy,
    is_undirected: bool,
) -> Result<Hierarchy, GraphError> {
    let sides = shown_sides(is_undirected);
    let of_level = |level| sides.map(|side| levels.groups(side, level).to_vec());
    Hierarchy::new(
        sides.map(|side| levels.counts(0)[side]),
        (1..=levels.depth()).map(of_level).collect(),
    )
}

/// The side that is shown for the senders, and the one for the receivers.
pub(super) fn shown_sides(is_undirected: bool) -> [Side; 2] {
    if is_undirected { [Side::Sender; 2] } else { Side::BOTH }
}
