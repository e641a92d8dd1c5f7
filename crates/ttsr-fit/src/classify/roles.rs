//! The evidence of the roles: the known classes among the nodes that share a role with a node.

use ttsr_graph::parallel::InParallel;
use ttsr_graph::sparse::{SparseTable, Tally};
use ttsr_graph::{Graph, GraphError, Hierarchy, Role, Roles, Side};

use super::known::Known;
use super::scores::Scores;
use crate::predict::Member;

/// The groups above a role count as much as this many known nodes in it.
const NODES_OF_ABOVE: f64 = 1.0;

/// Tiers of assignments: those of a committee, and then each level above the roles. What one tier
/// leaves open, the next may settle.
pub(super) struct Partitions(Vec<Vec<Roles>>);

/// For each assignment, side and role, its known classes. They add up to less than 1.
pub(super) struct Tables<'a> {
    graph: &'a Graph,
    partitions: &'a Partitions,
    tiers: Vec<Vec<[Vec<Scores>; 2]>>,
    classes: usize,
}

impl Partitions {
    pub fn new(
        members: Vec<Member>,
        roles: &Roles,
        hierarchy: &Hierarchy,
    ) -> Result<Self, GraphError> {
        let of_members = members.into_iter().map(|member| Roles::new(member.labels, member.shape));
        let mut tiers = vec![of_members.collect::<Result<_, _>>()?];
        for level in 1..=hierarchy.depth() {
            tiers.push(vec![hierarchy.roles_at(roles, level)?]);
        }
        Ok(Self(tiers))
    }

    pub fn count<'a>(&'a self, graph: &'a Graph, known: &Known) -> Tables<'a> {
        let of_tier = |tier: &Vec<Roles>| {
            let of_roles =
                |roles| Side::BOTH.map(|side| classes_by_role(graph, roles, side, known));
            tier.iter().map(of_roles).collect()
        };
        let tiers = self.0.iter().map(of_tier).collect();
        Tables { graph, partitions: self, tiers, classes: known.class_count() }
    }
}

fn classes_by_role(graph: &Graph, roles: &Roles, side: Side, known: &Known) -> Vec<Scores> {
    let active = known.members().filter(|member| !graph.side(side).span(member.0).is_empty());
    let (labels, classes): (Vec<Role>, Vec<_>) =
        active.map(|(node, class)| (roles.labels(side)[node], class)).unzip();
    let shape = [roles.counts()[side], known.class_count()];
    let table = SparseTable::gather(&labels, shape, |at, tally| tally.add(classes[at], 1.0));
    let of_role = |(role, nodes): (usize, f64)| {
        let line = table.line(Side::Sender, role).iter();
        Scores::best_of(line.map(|&(class, own)| (class, (own / (nodes + NODES_OF_ABOVE)) as f32)))
    };
    table.margin(Side::Sender).into_iter().enumerate().map(of_role).collect()
}

impl Tables<'_> {
    pub fn scores(&self, nodes: &[usize]) -> Vec<Scores> {
        let of_node = |tally: &mut Tally, &node: &usize| self.of_node(node, tally);
        nodes.iter().map_with_scratch(|| Tally::new(self.classes), of_node)
    }

    fn of_node(&self, node: usize, tally: &mut Tally) -> Scores {
        let is_active = |&side: &Side| !self.graph.side(side).span(node).is_empty();
        let (sides, mut open) = (Side::BOTH.into_iter().filter(is_active), 1.0);
        tally.clear();
        for (tier, tables) in self.partitions.0.iter().zip(&self.tiers) {
            let share = open / (tier.len() * sides.clone().count()) as f64;
            for (roles, tables) in tier.iter().zip(tables) {
                for side in sides.clone() {
                    let scores = &tables[side][usize::from(roles.labels(side)[node])];
                    scores.add_to(tally, share);
                    open -= share * f64::from(scores.total());
                }
            }
            if open <= 0.0 {
                break;
            }
        }
        Scores::of_tally(tally, 1.0)
    }
}
