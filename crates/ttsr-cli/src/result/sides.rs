//! Whether a result has two sides to show, or one.

use ttsr_graph::{Details, Graph, GraphError, Hierarchy, Network, Roles, Side};

/// The sides agree if this share of the nodes that send and receive has the same group on both,
const AGREEING: f64 = 0.95;
/// and each group has this share of its senders among its receivers, and the other way round.
const IN_COMMON: f64 = 2.0 / 3.0;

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

/// For each sender group and receiver group of an overview, the nodes that are in both.
pub(super) fn shared_nodes(graph: &Graph, groups: &Roles) -> Vec<Vec<usize>> {
    let mut shared = vec![vec![0; groups.counts()[1]]; groups.counts()[0]];
    for (node, group) in groups.active(graph, Side::Sender) {
        if !graph.side(Side::Receiver).span(node).is_empty() {
            shared[group][usize::from(groups.labels(Side::Receiver)[node])] += 1;
        }
    }
    shared
}

/// Whether the groups of one number are much the same nodes on both sides.
pub(super) fn agree(graph: &Graph, groups: &Roles) -> bool {
    let [count, others] = groups.counts();
    if count != others || count == 1 {
        return false;
    }
    let (shared, sizes) =
        (shared_nodes(graph, groups), Side::BOTH.map(|side| groups.active_sizes(graph, side)));
    let same = |group: usize| shared[group][group] as f64;
    let is_one =
        |group: usize| same(group) >= IN_COMMON * sizes[0][group].max(sizes[1][group]) as f64;
    let both: usize = shared.iter().flatten().sum();
    (0..count).all(is_one) && (0..count).map(same).sum::<f64>() >= AGREEING * both as f64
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
