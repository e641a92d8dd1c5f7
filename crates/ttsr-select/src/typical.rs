//! The nodes that best show what sets a role apart.

use rayon::prelude::*;
use ttsr_graph::fetch::fetch;
use ttsr_graph::sparse::{SparseTable, members};
use ttsr_graph::{Graph, Roles, Side};

/// The roles of a member's neighbours are asked for this many members before its turn.
const MEMBERS_AHEAD: usize = 2;

/// For each role of a side, at most `count` members, those first that add most to the profile
/// score: nodes with much weight, in the blocks that the role favours. `table` is that of the roles.
pub fn typical_members(
    graph: &Graph,
    roles: &Roles,
    table: &SparseTable,
    side: Side,
    count: usize,
) -> Vec<Vec<usize>> {
    let (nodes, other_labels) = (graph.side(side), roles.labels(side.opposite()));
    let [own, others] = [side, side.opposite()].map(|side| table.margin(side));
    let of_role = |lifts: &mut Vec<f64>, (role, members): (usize, &Vec<u32>)| {
        for &(other, mass) in table.line(side, role) {
            let other = usize::from(other);
            lifts[other] = (mass / own[role] * (graph.total_weight() / others[other])).ln();
        }
        let score = |node: usize| {
            nodes
                .edges(node)
                .map(|(end, weight)| weight * lifts[usize::from(other_labels[end])])
                .sum::<f64>()
        };
        let key =
            |node: usize| (nodes.strengths()[node] > 0.0, score(node), nodes.strengths()[node]);
        let mut leaders: Vec<(_, usize)> = Vec::new();
        for (at, node) in members.iter().map(|&node| node as usize).enumerate() {
            if let Some(&later) = members.get(at + MEMBERS_AHEAD) {
                fetch(other_labels, nodes.neighbours(later as usize));
            }
            let key = key(node);
            if leaders.len() < count || leaders.last().is_some_and(|last| key > last.0) {
                leaders.insert(leaders.partition_point(|leader| leader.0 >= key), (key, node));
                leaders.truncate(count);
            }
        }
        leaders.into_iter().map(|leader| leader.1).collect()
    };
    let members = members(roles.labels(side), roles.counts()[side]);
    members.par_iter().enumerate().map_init(|| vec![0.0; others.len()], of_role).collect()
}
