//! How a node's two roles relate, among the nodes that both send and receive.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use ttsr_eval::Agreement;
use ttsr_graph::matching::best_matching;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Graph, GraphError, Role, Roles, Side};

/// How tied sending and receiving are.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coupling {
    /// Nodes with both out-edges and in-edges. Only they count here.
    pub nodes: usize,
    /// The NMI of their sender and receiver roles: 0 if unrelated, 1 if either gives the other.
    pub nmi: f64,
    /// The same, adjusted so that chance gives 0.
    #[serde(default)]
    pub ami: f64,
    /// The (sender role, receiver role) pairs, from 1, of the one-to-one matching that holds the most nodes.
    pub matched_roles: Vec<[usize; 2]>,
    /// The pairs, from 1, in which either role is the other's commonest companion, or ties for that.
    pub usual_pairs: Vec<[usize; 2]>,
    /// How many nodes have another pair, which is called unusual.
    pub crossing_nodes: usize,
}

impl Coupling {
    pub(crate) fn of(graph: &Graph, roles: &Roles) -> Self {
        let joint = joint(graph, roles);
        let commonest = |side: Side, role: usize| {
            let line = joint.line(side, role);
            let most = line.iter().map(|cell| cell.1).fold(0.0, f64::max);
            let tied = line.iter().filter(move |cell| cell.1 == most);
            tied.map(move |cell| side.orient(role, usize::from(cell.0)))
        };
        let all_roles = Side::BOTH
            .into_iter()
            .flat_map(|side| (0..roles.counts()[side]).map(move |role| (side, role)));
        let usual: BTreeSet<[usize; 2]> =
            all_roles.flat_map(|(side, role)| commonest(side, role)).collect();
        let pairs = two_sided(graph)
            .map(|node| Side::BOTH.map(|side| u64::from(roles.labels(side)[node])).into());
        let nodes = two_sided(graph).count();
        let (nmi, ami) = Agreement::of(pairs).map_or((0.0, 0.0), |own| (own.nmi, own.ami));
        Self {
            nodes,
            nmi,
            ami,
            matched_roles: matching(&joint)
                .iter()
                .enumerate()
                .filter_map(|(a, b)| Some([a + 1, (*b)? + 1]))
                .collect(),
            usual_pairs: usual.iter().map(|pair| pair.map(|role| role + 1)).collect(),
            crossing_nodes: nodes
                - usual.iter().map(|&[a, b]| joint.get(Side::Sender, a, b) as usize).sum::<usize>(),
        }
    }

    /// Whether a node has an unusual pair of roles; `None` unless it sends and receives.
    pub(crate) fn crosses(&self, graph: &Graph, roles: &Roles, node: usize) -> Option<bool> {
        let pair = Side::BOTH.map(|side| usize::from(roles.labels(side)[node]) + 1);
        is_two_sided(graph, node).then(|| self.usual_pairs.binary_search(&pair).is_err())
    }
}

fn is_two_sided(graph: &Graph, node: usize) -> bool {
    Side::BOTH.iter().all(|&side| graph.side(side).strengths()[node] > 0.0)
}

fn two_sided(graph: &Graph) -> impl Iterator<Item = usize> {
    (0..graph.node_count()).filter(|&node| is_two_sided(graph, node))
}

/// How many of those nodes have each pair of roles.
fn joint(graph: &Graph, roles: &Roles) -> SparseTable {
    SparseTable::gather(roles.labels(Side::Sender), roles.counts(), |node, tally| {
        if is_two_sided(graph, node) {
            tally.add(roles.labels(Side::Receiver)[node], 1.0);
        }
    })
}

/// Pairs each sender role with a receiver role so that the most nodes have a pair.
fn matching(joint: &SparseTable) -> Vec<Option<usize>> {
    // Among equally good matchings, equal numbers win, so that aligned roles stay matched.
    let row = |a: usize| {
        let cells = joint.line(Side::Sender, a).iter().map(|&(b, nodes)| (usize::from(b), nodes));
        cells.map(|(b, nodes)| (b, nodes + if a == b { 1e-4 } else { 0.0 })).collect()
    };
    best_matching(&(0..joint.shape()[Side::Sender]).map(row).collect::<Vec<_>>())
}

/// Renumbers canonical roles so that matched roles have the same number.
///
/// Senders keep their order, except that unmatched ones give way where they would push a matched
/// one past the number of receiver roles.
pub(crate) fn align(graph: &Graph, roles: &Roles) -> Result<Roles, GraphError> {
    let [senders, receivers] = roles.counts();
    let matching = matching(&joint(graph, roles));
    let mut room = receivers - matching.iter().flatten().count();
    let fits = |role: &usize| {
        matching[*role].is_some() || room.checked_sub(1).map(|left| room = left).is_some()
    };
    let (mut sender_order, late): (Vec<usize>, Vec<usize>) = (0..senders).partition(fits);
    sender_order.extend(late);
    let matched: BTreeSet<usize> = matching.iter().flatten().copied().collect();
    let mut unmatched = (0..receivers).filter(|role| !matched.contains(role));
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
