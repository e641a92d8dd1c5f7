//! Why a node has its roles.

use serde::Serialize;
use ttsr_graph::{Role, Side};
use ttsr_report::Reason;

use super::explain_text;
use crate::result::fit::rounded_confidence;
use crate::result::overview::Overview;
use crate::result::reasons::Reasons;
use crate::{Detection, Error};

/// What [`Detection::explain`] gives. It prints as `ttsr explain` does. Roles count from 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The node's name.
    pub node: String,
    /// Why it has its sender role. `None` if it sends nothing.
    pub sender: Option<RoleReason>,
    /// The same for its receiver role. Also `None` where edges have no direction.
    pub receiver: Option<RoleReason>,
    #[serde(skip)]
    text: String,
}

/// Why a node has one of its roles.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RoleReason {
    /// The role.
    pub role: usize,
    /// The chance that it is right, if the result has one.
    pub confidence: Option<f64>,
    /// The next likeliest role.
    pub second: Option<usize>,
    /// The share of the evidence in its edges that speaks for its role, and not for the runner-up.
    pub support: Option<f64>,
    /// The roles at the other end that it or its role deals with most.
    pub partners: Vec<Partner>,
    /// The edges that speak most for its role, and then those that speak most for the runner-up.
    pub edges: Vec<DecidingEdge>,
}

/// A role at the other end of some edges, and the shares of weight that it takes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Partner {
    /// The role.
    pub role: usize,
    /// The sign or kind, if edges have those.
    pub kind: Option<String>,
    /// Of the node's weight on this side.
    pub share: f64,
    /// Of that of the other members of its role, if there are any.
    pub usual_share: Option<f64>,
    /// Of that of the runner-up's members.
    pub second_share: Option<f64>,
}

/// An edge that tells a node's role from its runner-up.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DecidingEdge {
    /// The node at the other end.
    pub node: String,
    /// That node's role there.
    pub role: usize,
    /// The edge's weight, without any sign.
    pub weight: f64,
    /// The sign or kind that has most of that, if edges have those.
    pub kind: Option<String>,
    /// The log of how much likelier the edge is in the role than in the runner-up.
    pub log_odds: f64,
}

impl std::fmt::Display for Explanation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl Detection {
    /// Whom a node deals with beside its role's other members, its runner-up roles, and the edges that
    /// decide between them. Over time, that is for its main roles and all slices together.
    /// It takes a few passes over the edges.
    ///
    /// # Errors
    /// If no one node has this name or display name, or the node has no edges.
    pub fn explain(&self, node: &str) -> Result<Explanation, Error> {
        let node = self.find_node(node).map_err(|error| match self.places(node) {
            Ok(_) => Error::Graph(format!("{error}. For roles, name two after --roles")),
            Err(_) => error,
        })?;
        if node >= self.network.graph().node_count() {
            let name = self.network.name(node);
            return Err(Error::Graph(format!(
                "{name:?} has no edge to another node, and so no roles"
            )));
        }
        let working = self.fit.model.working(self.network.graph())?;
        let reasons = Reasons::new(self, working.input.observed())?.of(node);
        let text = explain_text::of_node(&Overview::of_roles(self)?, node, &reasons);
        let [sender, receiver] =
            Side::BOTH.map(|side| Some(self.role_reason(side, node, reasons[side].as_ref()?)));
        Ok(Explanation { node: self.network.name(node).to_owned(), sender, receiver, text })
    }

    fn role_reason(&self, side: Side, node: usize, reason: &Reason) -> RoleReason {
        let number = |role: Role| usize::from(role) + 1;
        let partners = reason.partners.iter().map(|partner| Partner {
            role: number(partner.role),
            kind: self.kind_name(partner.kind),
            share: partner.share,
            usual_share: partner.usual_share,
            second_share: partner.second_share,
        });
        let edges = reason.edges.iter().map(|edge| DecidingEdge {
            node: self.network.name(edge.node).to_owned(),
            role: number(edge.role),
            weight: edge.weight,
            kind: self.kind_name(edge.kind),
            log_odds: edge.log_odds,
        });
        RoleReason {
            role: number(self.fit.roles().labels(side)[node]),
            confidence: self.fit.confidence(side).map(|all| rounded_confidence(all[node])),
            second: reason.second.map(number),
            support: reason.support(),
            partners: partners.collect(),
            edges: edges.collect(),
        }
    }
}
