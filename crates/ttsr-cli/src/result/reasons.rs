//! Why nodes have their roles, for `explain` and for the report alike.

use ttsr_graph::observed::Observed;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Role, Side};
use ttsr_refine::Scales;
use ttsr_report::{PartnerRole, Reason, TellingEdge};

use super::profiles::{Profile, Profiles};
use crate::{Detection, Error};

const PARTNERS_SHOWN: usize = 6;
/// Of the edges that speak for a node's role, and of those that speak for its runner-up.
const EDGES_SHOWN: [usize; 2] = [3, 2];
/// An edge with smaller log odds would read as "1.0 times as likely".
const LEAST_TELLING: f64 = 0.05;

pub(crate) struct Reasons<'a> {
    detection: &'a Detection,
    profiles: Profiles<'a>,
    scales: Scales<'a>,
    /// For each side and role, its weight, its nodes with edges, and its leading partners.
    roles: [Vec<(f64, usize, Profile)>; 2],
}

fn leading(profile: &Profile) -> Profile {
    let mut leading = profile.clone();
    leading.order_by(|a, b| b.1.total_cmp(&a.1));
    leading.truncate(PARTNERS_SHOWN);
    leading
}

fn weight_to(profile: &Profile, partner: (Role, Option<usize>)) -> f64 {
    profile.binary_search_by_key(&partner, |entry| entry.0).map_or(0.0, |at| profile[at].1)
}

impl<'a> Reasons<'a> {
    /// `observed` is the network as its fit saw it.
    pub fn new(detection: &'a Detection, observed: Observed<'a>) -> Result<Self, Error> {
        let (model, profiles) = (&detection.fit.model, Profiles::new(detection)?);
        let roles = Side::BOTH.map(|side| {
            let sizes = profiles.roles.active_sizes(detection.network.graph(), side);
            let describe = |(role, nodes): (Role, usize)| {
                let profile = profiles.of_role(side, role);
                (profile.iter().map(|entry| entry.1).sum(), nodes, leading(profile))
            };
            (0..).zip(sizes).map(describe).collect()
        });
        let scales = Scales::new(observed, (&model.roles, &model.hierarchy))?;
        Ok(Self { detection, profiles, scales, roles })
    }

    /// For each side that is shown, and on which the node has edges.
    pub fn of(&self, node: usize) -> [Option<Reason>; 2] {
        Side::BOTH.map(|side| {
            let is_shown = side == Side::Sender || !self.detection.summary().undirected;
            let has_edges = !self.detection.network.graph().side(side).span(node).is_empty();
            (is_shown && has_edges).then(|| self.of_side(side, node))
        })
    }

    fn of_side(&self, side: Side, node: usize) -> Reason {
        let second = self.detection.fit.model.seconds[side][node];
        let log_odds =
            second.map(|second| self.scales.weigh(side, node, second)).unwrap_or_default();
        let edges = self.detection.network.graph().side(side).edges(node).zip(log_odds);
        let telling = edges.map(|((other, weight), log_odds)| {
            let role = self.profiles.roles.labels(side.opposite())[other];
            TellingEdge { node: other, role, weight, kind: None, log_odds }
        });
        let (mut edges, mut evidence) = (Vec::new(), [0.0; 2]);
        let (ours, theirs): (Vec<_>, Vec<_>) = telling.partition(|edge| edge.log_odds > 0.0);
        for (at, mut own) in [ours, theirs].into_iter().enumerate() {
            evidence[at] = own.iter().map(|edge| edge.log_odds.abs()).sum();
            own.retain(|edge| edge.log_odds.abs() >= LEAST_TELLING);
            own.order_by(|a, b| {
                b.log_odds.abs().total_cmp(&a.log_odds.abs()).then(b.weight.total_cmp(&a.weight))
            });
            edges.extend(own.into_iter().take(EDGES_SHOWN[at]));
        }
        edges
            .iter_mut()
            .for_each(|edge| edge.kind = self.profiles.main_kind(side.orient(node, edge.node)));
        Reason { second, evidence, partners: self.partners(side, node, second), edges }
    }

    /// Those that take the largest share of the node's weight, or of that of its role's other members.
    fn partners(&self, side: Side, node: usize, second: Option<Role>) -> Vec<PartnerRole> {
        let (role, own) =
            (self.profiles.roles.labels(side)[node], self.profiles.of_node(side, node));
        let (total, members, usual) = &self.roles[side][usize::from(role)];
        let strength = self.detection.network.graph().side(side).strengths()[node];
        let mut keys: Vec<_> = leading(&own).iter().chain(usual).map(|entry| entry.0).collect();
        keys.sort_unstable();
        keys.dedup();
        let describe = |key: (Role, Option<usize>)| {
            let (weight, of_role) =
                (weight_to(&own, key), |role| weight_to(self.profiles.of_role(side, role), key));
            let of_others = (of_role(role) - weight) / (total - strength).max(f64::MIN_POSITIVE);
            PartnerRole {
                role: key.0,
                kind: key.1,
                share: weight / strength,
                usual_share: (*members > 1).then_some(of_others.clamp(0.0, 1.0)),
                second_share: second
                    .map(|second| of_role(second) / self.roles[side][usize::from(second)].0),
            }
        };
        let mut partners: Vec<PartnerRole> = keys.into_iter().map(describe).collect();
        let larger = |partner: &PartnerRole| partner.share.max(partner.usual_share.unwrap_or(0.0));
        partners.order_by(|a, b| larger(b).total_cmp(&larger(a)));
        partners.truncate(PARTNERS_SHOWN);
        partners
    }
}
