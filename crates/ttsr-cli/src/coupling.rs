//! How a node's two roles relate, among the nodes that both send and receive.

use serde::{Deserialize, Serialize};
use ttsr_eval::{Agreement, best_matching};
use ttsr_graph::{Graph, GraphError, Role, Roles, Side};

/// How tied sending and receiving are.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coupling {
    /// Nodes with both out-edges and in-edges. Only they count here.
    pub nodes: usize,
    /// The NMI of their sender and receiver roles: 0 if unrelated, 1 if either gives the other.
    pub nmi: f64,
    /// The (sender role, receiver role) pairs, from 1, that are mostly the same nodes.
    pub matched_roles: Vec<[usize; 2]>,
    /// How many nodes have two roles that are not such a pair.
    pub crossing_nodes: usize,
}

impl Coupling {
    pub(crate) fn of(graph: &Graph, roles: &Roles) -> Self {
        let matching = matching(graph, roles);
        let pairs = || {
            two_sided(graph)
                .map(|node| Side::BOTH.map(|side| usize::from(roles.labels(side)[node])))
        };
        Self {
            nodes: pairs().count(),
            nmi: Agreement::of(pairs().map(|[a, b]| (a as u64, b as u64)))
                .map_or(0.0, |agreement| agreement.nmi),
            matched_roles: matching
                .iter()
                .enumerate()
                .filter_map(|(a, b)| Some([a + 1, (*b)? + 1]))
                .collect(),
            crossing_nodes: pairs().filter(|&[a, b]| matching[a] != Some(b)).count(),
        }
    }

    /// For each sender role, from 0, the receiver role that it is matched with.
    pub(crate) fn partners(&self, sender_roles: usize) -> Vec<Option<usize>> {
        (1..=sender_roles)
            .map(|a| {
                self.matched_roles
                    .iter()
                    .find(|pair| pair[0] == a)
                    .and_then(|pair| pair[1].checked_sub(1))
            })
            .collect()
    }
}

/// Whether a node sends with one group but receives with another; `None` unless it does both.
pub(crate) fn crosses(
    graph: &Graph,
    roles: &Roles,
    partners: &[Option<usize>],
    node: usize,
) -> Option<bool> {
    let [sender, receiver] = Side::BOTH.map(|side| usize::from(roles.labels(side)[node]));
    is_two_sided(graph, node).then(|| partners[sender] != Some(receiver))
}

fn is_two_sided(graph: &Graph, node: usize) -> bool {
    Side::BOTH.iter().all(|&side| graph.side(side).strengths()[node] > 0.0)
}

fn two_sided(graph: &Graph) -> impl Iterator<Item = usize> {
    (0..graph.node_count()).filter(|&node| is_two_sided(graph, node))
}

/// Pairs each sender role with a receiver role so that the most nodes have a pair.
fn matching(graph: &Graph, roles: &Roles) -> Vec<Option<usize>> {
    let [senders, receivers] = roles.counts();
    let mut joint = vec![0.0; senders * receivers];
    two_sided(graph).for_each(|node| joint[roles.edge_type(node, node)] += 1.0);
    // Among equally good matchings, equal numbers win, so that aligned roles stay matched.
    let row = |(a, row): (usize, &[f64])| {
        row.iter()
            .enumerate()
            .filter(|cell| *cell.1 > 0.0)
            .map(|(b, nodes)| (b, nodes + if a == b { 1e-4 } else { 0.0 }))
            .collect()
    };
    best_matching(&joint.chunks(receivers).enumerate().map(row).collect::<Vec<_>>())
}

/// Renumbers canonical roles so that matched roles have the same number.
///
/// Senders keep their order, except that unmatched ones give way where they would push a matched
/// one past the number of receiver roles.
pub(crate) fn align(graph: &Graph, roles: &Roles) -> Result<Roles, GraphError> {
    let (matching, [senders, receivers]) = (matching(graph, roles), roles.counts());
    let mut room = receivers - matching.iter().flatten().count();
    let fits = |role: &usize| {
        matching[*role].is_some() || room.checked_sub(1).map(|left| room = left).is_some()
    };
    let (mut sender_order, late): (Vec<usize>, Vec<usize>) = (0..senders).partition(fits);
    sender_order.extend(late);
    let mut unmatched = (0..receivers).filter(|&role| !matching.contains(&Some(role)));
    let partner = |place: usize| sender_order.get(place).and_then(|&role| matching[role]);
    let receiver_order: Vec<usize> =
        (0..receivers).filter_map(|place| partner(place).or_else(|| unmatched.next())).collect();
    let labels =
        [(Side::Sender, sender_order), (Side::Receiver, receiver_order)].map(|(side, order)| {
            let mut new = vec![0; order.len()];
            order.iter().enumerate().for_each(|(place, &old)| new[old] = place as Role);
            roles.labels(side).iter().map(|&old| new[usize::from(old)]).collect()
        });
    Roles::new(labels, roles.counts())
}
