//! For finished roles: each node's next best role, and what each of its edges says between the two.

use std::collections::BTreeMap;

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::{GraphError, Hierarchy, Role, Roles, Side};

use crate::State;
use crate::counts::Sides;
use crate::model::{ByAspect, Model, OwnEdges, Rates};
use crate::moves::{Assignment, Visitor};

/// For each side and node, its runner-up.
pub type RunnersUp = [Vec<Option<Role>>; 2];

fn state(
    observed: Observed<'_>,
    (roles, hierarchy): (&Roles, &Hierarchy),
) -> Result<State, GraphError> {
    let model = Model::given_strengths(observed).with_degrees(observed);
    State::finished(observed, &model, roles, hierarchy)
}

/// The likeliest role but its own, given the roles of all other nodes. A node that is alone in its role
/// has none. On a side without edges, it is the next role that usually goes with the node's other ones.
pub fn runners_up(
    observed: Observed<'_>,
    (roles, hierarchy): (&Roles, &Hierarchy),
) -> Result<RunnersUp, GraphError> {
    let State { mut labels, description, .. } = state(observed, (roles, hierarchy))?;
    let (sides, companions) =
        (Sides::new(observed), Side::BOTH.map(|side| description.companions(side)));
    let assignment = Assignment::new(&sides, &mut labels, &description, ByAspect::ONES);
    let of_node = |visitor: &mut Visitor, node: usize| {
        let (own, mut rivals) = (assignment.roles_of(node), visitor.rivals(&assignment, node));
        for (side, other) in Side::BOTH.map(|side| (side, side.opposite())) {
            if !sides[side].has_edges(node) && sides[other].has_edges(node) {
                let others = rivals[other].into_iter().chain([own[other]]);
                let usual = others.map(|role| &companions[other][usize::from(role)]);
                let firsts = usual.clone().filter_map(|roles| roles.first());
                let mut choices = firsts.chain(usual.flatten()).map(|choice| choice.0);
                rivals[side] = choices.find(|&role| role != own[side]);
            }
        }
        (rivals[0], rivals[1])
    };
    let rivals = (0..roles.node_count()).map_with_scratch(|| Visitor::new(&assignment), of_node);
    let (senders, receivers) = rivals.into_iter().unzip();
    Ok([senders, receivers])
}

/// Weighs a node's edges between its role and another.
pub struct Scales<'a> {
    sides: Sides<'a>,
    roles: &'a Roles,
    rates: Rates,
}

impl<'a> Scales<'a> {
    /// In one pass over the edges.
    pub fn new(
        observed: Observed<'a>,
        (roles, hierarchy): (&'a Roles, &Hierarchy),
    ) -> Result<Self, GraphError> {
        Ok(Self {
            sides: Sides::new(observed),
            roles,
            rates: state(observed, (roles, hierarchy))?.rates(),
        })
    }

    /// For each of the node's edges on a side, the log of how much likelier it is in the node's role than
    /// in `rival`. The node's own edges are left out of what its role usually does.
    pub fn weigh(&self, side: Side, node: usize, rival: Role) -> Vec<f64> {
        let (nodes, own) = (&self.sides[side], self.roles.labels(side)[node]);
        let edges = || nodes.edges(node, self.roles.labels(side.opposite()));
        let mut by_role: BTreeMap<Role, OwnEdges> = BTreeMap::new();
        for (other, weight, marks) in edges() {
            by_role.entry(other).or_default().add(weight, marks);
        }
        let strengths = side.orient(nodes.strengths[node], 0.0);
        let log_odds = |(other, weight, marks): (Role, f64, _)| {
            let block = |role: Role| side.orient(usize::from(role), usize::from(other));
            let in_own = self.rates.log_rate(block(own), marks, (&by_role[&other], strengths));
            let in_rival =
                self.rates.log_rate(block(rival), marks, (&OwnEdges::default(), [0.0; 2]));
            weight * (in_own - in_rival)
        };
        edges().map(log_odds).collect()
    }
}
