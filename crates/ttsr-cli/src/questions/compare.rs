//! How two results agree, on the nodes that they share.

use serde::{Serialize, Serializer};
use ttsr_eval::{Agreement, Change, Correspondence, Fate};
use ttsr_fit::SURE;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Role, Roles, Side};

use super::compare_text;
use crate::{Detection, Error};

/// What [`Detection::compare`] gives. It prints as `ttsr compare` does. Roles and groups count from 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The nodes with edges in the first result, and in the second.
    pub nodes: [usize; 2],
    /// Those in both, by their names.
    pub shared_nodes: usize,
    /// The sender roles, and then the receiver roles. A side is left out if no node has edges there in both
    /// results, and the receivers if neither network has direction.
    pub roles: Vec<SideComparison>,
    /// The same for the groups of the overviews. Empty if both results' roles are their own overview.
    pub groups: Vec<SideComparison>,
    /// The nodes that were sure of their role in both results, and yet moved; the strongest first.
    pub moved: Vec<MovedNode>,
    /// The sure nodes, counted on each side, whose move cannot be told, since neither role has a counterpart.
    pub unjudged: usize,
    #[serde(skip)]
    text: String,
}

/// One side of both results.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SideComparison {
    /// The side of these roles.
    #[serde(serialize_with = "by_name")]
    pub side: Side,
    /// The nodes that have edges on this side in both.
    pub nodes: usize,
    /// The adjusted mutual information: 1 for the same roles, and 0 by chance.
    pub ami: f64,
    /// The adjusted Rand index, likewise.
    pub ari: f64,
    /// What became of the roles that those nodes have, the largest first.
    pub changes: Vec<RoleChange>,
}

/// Some roles of the first result, and those of the second that stand for them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RoleChange {
    /// How the two lists are related.
    pub change: Change,
    /// The roles of the first result.
    pub first: Vec<usize>,
    /// Those of the second.
    pub second: Vec<usize>,
    /// The shared nodes that both lists have, or that the one role has.
    pub nodes: usize,
    /// For a role without a counterpart: the other result's role that has most of its nodes, and how many.
    pub nearest: Option<[usize; 2]>,
}

/// A node whose second role does not stand for its first.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MovedNode {
    /// Its name in the second result.
    pub node: String,
    /// The side of these roles.
    #[serde(serialize_with = "by_name")]
    pub side: Side,
    /// Its role in the first result, and in the second.
    pub roles: [usize; 2],
}

fn by_name<S: Serializer>(side: &Side, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(side.name())
}

impl std::fmt::Display for Comparison {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

/// The nodes that have edges on one side in both results, by their places in each.
struct Shared {
    side: Side,
    nodes: Vec<[usize; 2]>,
}

impl Shared {
    fn roles<'a>(&'a self, roles: [&'a Roles; 2]) -> impl Iterator<Item = [Role; 2]> + 'a {
        self.nodes.iter().map(move |node| [0, 1].map(|at| roles[at].labels(self.side)[node[at]]))
    }

    /// `None` without a node.
    fn compare(&self, roles: [&Roles; 2]) -> Option<(SideComparison, Correspondence)> {
        let Agreement { ami, ari, .. } =
            Agreement::of(self.roles(roles).map(|pair| pair.map(u64::from).into()))?;
        let correspondence = Correspondence::new(self.roles(roles));
        let change = |fate: &Fate| {
            let [first, second] = fate
                .roles
                .each_ref()
                .map(|roles| roles.iter().map(|&role| usize::from(role) + 1).collect());
            let nearest = fate.nearest.map(|(role, nodes)| [usize::from(role) + 1, nodes]);
            RoleChange { change: fate.change(), first, second, nodes: fate.nodes, nearest }
        };
        let changes = correspondence.fates().iter().map(change).collect();
        Some((
            SideComparison { side: self.side, nodes: self.nodes.len(), ami, ari, changes },
            correspondence,
        ))
    }
}

impl Detection {
    /// Compares this result, as the first, with another. Nodes are matched by their names, and the numbers
    /// of the roles do not matter. Over time, the main roles are compared.
    ///
    /// # Errors
    /// If no node has edges on the same side in both.
    pub fn compare(&self, second: &Self) -> Result<Comparison, Error> {
        let (results, mut places) = ([self, second], self.places_of(&second.network));
        places.truncate(second.network.graph().node_count());
        let pairs =
            || places.iter().enumerate().filter_map(|(node, place)| Some([(*place)?, node]));
        let has_direction = !(self.summary().undirected && second.summary().undirected);
        let has_groups = results.iter().any(|result| result.summary().overview_level > 0);
        let overviews = results.map(|result| result.fit.overview());
        let (mut roles, mut groups, mut moved, mut unjudged) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for side in Side::BOTH.into_iter().filter(|&side| has_direction || side == Side::Sender) {
            let strength = |at: usize, node: [usize; 2]| {
                results[at].network.graph().side(side).strengths()[node[at]]
            };
            let nodes = pairs().filter(|&node| strength(0, node) > 0.0 && strength(1, node) > 0.0);
            let (shared, both) =
                (Shared { side, nodes: nodes.collect() }, results.map(|own| own.fit.roles()));
            let Some((comparison, correspondence)) = shared.compare(both) else { continue };
            roles.push(comparison);
            groups.extend(
                has_groups.then(|| shared.compare(overviews.each_ref())).flatten().map(|own| own.0),
            );
            for (&node, pair) in shared.nodes.iter().zip(shared.roles(both)) {
                let is_sure = |at: usize| {
                    results[at].fit.confidence(side).is_none_or(|all| all[node[at]] >= SURE)
                };
                let is_a_move = (is_sure(0) && is_sure(1)).then(|| correspondence.is_a_move(pair));
                unjudged += usize::from(is_a_move == Some(None));
                if is_a_move == Some(Some(true)) {
                    let name = second.network.name(node[1]).to_owned();
                    let roles = pair.map(|role| usize::from(role) + 1);
                    moved.push((strength(1, node), MovedNode { node: name, side, roles }));
                }
            }
        }
        if roles.is_empty() {
            let [one, other] = results.map(|result| result.network.name(0));
            return Err(Error::Graph(format!(
                "the two results share no node that sends in both or receives in both; their nodes have names such as {one:?} and {other:?}"
            )));
        }
        moved.order_by(|a, b| b.0.total_cmp(&a.0));
        let mut comparison = Comparison {
            nodes: results.map(|result| result.network.graph().node_count()),
            shared_nodes: pairs().count(),
            roles,
            groups,
            moved: moved.into_iter().map(|own| own.1).collect(),
            unjudged,
            text: String::new(),
        };
        comparison.text = compare_text::describe(&comparison, results)?;
        Ok(comparison)
    }
}
