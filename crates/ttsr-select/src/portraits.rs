//! What sets each role apart: its typical members, and any class that most of them have.

use std::cmp::Reverse;
use std::collections::HashMap;

use ttsr_graph::fetch::fetch;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::sparse::{SparseTable, members};
use ttsr_graph::{Network, Roles, Row, Side};

/// The roles of a member's neighbours are asked for this many members before its turn.
const MEMBERS_AHEAD: usize = 2;
/// A class sets a role apart if its odds there are this many times those among the other nodes.
const APART: f64 = 2.0;

/// One role, by its nodes that have edges on its side.
#[derive(Clone, Debug, Default)]
pub struct Portrait<'a> {
    /// How many they are.
    pub nodes: usize,
    /// Their classes, each with its nodes, the commonest first.
    pub classes: Vec<(&'a str, usize)>,
    /// The class that may name the role, with its share: most nodes have it, and far fewer of the others.
    pub name: Option<(&'a str, f64)>,
    /// The most typical first. They are all of the class that names the role, if one does.
    pub members: Vec<usize>,
}

/// For each role of a side, with at most `count` members. `table` is that of the roles, and
/// `classes` may be empty.
pub fn portraits<'a>(
    network: &Network,
    (roles, table): (&Roles, &SparseTable),
    side: Side,
    classes: &'a [Option<String>],
    count: usize,
) -> Vec<Portrait<'a>> {
    let graph = network.graph();
    let class_of = |node: usize| classes.get(node).and_then(Option::as_deref);
    let (mut of_roles, mut of_all) = (vec![HashMap::new(); roles.counts()[side]], HashMap::new());
    for (node, role) in roles.active(graph, side) {
        if let Some(class) = class_of(node) {
            *of_roles[role].entry(class).or_insert(0) += 1;
            *of_all.entry(class).or_insert(0) += 1;
        }
    }
    let (active, mut portraits) = (graph.side(side).active_count(), Vec::new());
    for (counts, nodes) in of_roles.into_iter().zip(roles.active_sizes(graph, side)) {
        let mut classes: Vec<(&str, usize)> = counts.into_iter().collect();
        classes.order_by_key(|&(class, count)| (Reverse(count), class));
        let name = classes
            .first()
            .filter(|&&(class, own)| {
                sets_apart([own, nodes], [of_all[class] - own, active - nodes])
            })
            .map(|&(class, own)| (class, own as f64 / nodes as f64));
        portraits.push(Portrait { nodes, classes, name, members: Vec::new() });
    }
    let may_show = |node: usize, role: usize| {
        !graph.side(side).span(node).is_empty()
            && portraits[role].name.is_none_or(|name| class_of(node) == Some(name.0))
    };
    let typical = typical_members(network, roles, table, side, count, may_show);
    portraits.iter_mut().zip(typical).for_each(|(own, members)| own.members = members);
    portraits
}

/// Each is the nodes of a class, and all nodes.
fn sets_apart(inside: [usize; 2], outside: [usize; 2]) -> bool {
    let [[own, others], [elsewhere, rest]] =
        [inside, outside].map(|[of_class, all]| [of_class as f64, (all - of_class) as f64]);
    own > others && own * rest > APART * others * elsewhere
}

/// Those first that add most to the profile score: nodes with much weight, in the blocks that their
/// role favours, and with the signs that are usual there.
fn typical_members(
    network: &Network,
    roles: &Roles,
    table: &SparseTable,
    side: Side,
    count: usize,
    may_show: impl Fn(usize, usize) -> bool + Sync,
) -> Vec<Vec<usize>> {
    let (graph, of_signs) = (network.graph(), sign_scores(network, roles, side));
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
        let mut leaders: Vec<(_, usize)> = Vec::new();
        for (at, node) in members.iter().map(|&node| node as usize).enumerate() {
            if let Some(&later) = members.get(at + MEMBERS_AHEAD) {
                fetch(other_labels, nodes.neighbours(later as usize));
            }
            if !may_show(node, role) {
                continue;
            }
            let key = (score(node) + of_signs.get(node).unwrap_or(&0.0), nodes.strengths()[node]);
            if leaders.len() < count || leaders.last().is_some_and(|last| key > last.0) {
                leaders.insert(leaders.partition_point(|leader| leader.0 >= key), (key, node));
                leaders.truncate(count);
            }
        }
        leaders.into_iter().map(|leader| leader.1).collect()
    };
    let members = members(roles.labels(side), roles.counts()[side]);
    members.iter().enumerate().map_with_scratch(|| vec![0.0; others.len()], of_role)
}

/// For each node, how much likelier its blocks make the signs of its weight than the whole network does.
/// Empty without signs.
fn sign_scores(network: &Network, roles: &Roles, side: Side) -> Vec<f64> {
    let Some(details) = network.details().filter(|details| details.is_signed()) else {
        return Vec::new();
    };
    let block = |row: &Row| roles.edge_type(row.ends[0] as usize, row.ends[1] as usize);
    let sign = |row: &Row| usize::from(details.signed_weight(row) < 0.0);
    let (mut of_blocks, mut of_all) = (HashMap::<usize, [f64; 2]>::new(), [0.0; 2]);
    for row in details.rows() {
        of_blocks.entry(block(row)).or_default()[sign(row)] += row.weight;
        of_all[sign(row)] += row.weight;
    }
    let mut scores = vec![0.0; roles.node_count()];
    for row in details.rows() {
        let share = |weights: [f64; 2]| weights[sign(row)] / (weights[0] + weights[1]);
        scores[row.ends[side] as usize] +=
            row.weight * (share(of_blocks[&block(row)]) / share(of_all)).ln();
    }
    scores
}
