//! Why nodes have their roles: what the caller says of each, and what the page gets of that.

use serde::Serialize;
use ttsr_graph::Role;

use crate::Report;
use crate::json::{Short, cut};

const LONGEST_NAME: usize = 40;
/// Less evidence than this, in nats, has no shares worth giving.
const LEAST_EVIDENCE: f64 = 0.01;

/// Why a node has its role on one side.
#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    /// Its runner-up.
    pub second: Option<Role>,
    /// The log odds of its edges that speak for its role, and of those for the runner-up; each added up.
    pub evidence: [f64; 2],
    /// Whom it deals with.
    pub partners: Vec<PartnerRole>,
    /// The edges that say most.
    pub edges: Vec<TellingEdge>,
}

/// A role at the other end.
#[derive(Clone, Debug, PartialEq)]
pub struct PartnerRole {
    /// The role.
    pub role: Role,
    /// A place among the network's kinds, if it has any.
    pub kind: Option<usize>,
    /// Its share of the node's weight.
    pub share: f64,
    /// Of that of the role's other members.
    pub usual_share: Option<f64>,
    /// Of that of the runner-up.
    pub second_share: Option<f64>,
}

/// An edge that tells a role from its runner-up.
#[derive(Clone, Debug, PartialEq)]
pub struct TellingEdge {
    /// The node at the other end.
    pub node: usize,
    /// Its role there.
    pub role: Role,
    /// The edge's weight.
    pub weight: f64,
    /// The kind that has most of that, if edges have kinds.
    pub kind: Option<usize>,
    /// For the role against the runner-up.
    pub log_odds: f64,
}

impl Reason {
    /// The share of the evidence that speaks for the role.
    pub fn support(&self) -> Option<f64> {
        let total = self.evidence[0] + self.evidence[1];
        (total >= LEAST_EVIDENCE).then(|| self.evidence[0] / total)
    }
}

/// A [`Reason`] in few bytes. Shares are in thousandths.
#[derive(Serialize)]
pub(crate) struct Brief(Option<Short>, Short, Vec<BriefPartner>, Vec<BriefEdge>);

type BriefEdge = (String, Role, Short, Option<usize>, Short);
type BriefPartner = (Role, Option<usize>, [Option<u16>; 3]);

impl Brief {
    pub fn new(report: &Report<'_>, reason: &Reason) -> Self {
        let thousandths = |share: f64| (1000.0 * share).round() as u16;
        let rounded = |number: f64| Short((1000.0 * number).round() / 1000.0);
        let partner = |own: &PartnerRole| {
            let shares = [Some(own.share), own.usual_share, own.second_share];
            (own.role, own.kind, shares.map(|share| share.map(thousandths)))
        };
        let edge = |own: &TellingEdge| {
            (
                cut(report.name(own.node), LONGEST_NAME),
                own.role,
                Short::rounded(own.weight),
                own.kind,
                rounded(own.log_odds),
            )
        };
        Self(
            reason.support().map(rounded),
            rounded(reason.evidence[0].min(reason.evidence[1])),
            reason.partners.iter().map(partner).collect(),
            reason.edges.iter().map(edge).collect(),
        )
    }
}
