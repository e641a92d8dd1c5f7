//! The explanation of a node, in words.

use ttsr_graph::{Role, Side};
use ttsr_report::{Reason, TellingEdge};

use crate::result::overview::Overview;
use crate::result::text::{aligned, amount, counted, grouped, listed, percent, printable};

/// Odds beyond these are not spelt out.
const LONGEST_ODDS: f64 = 1000.0;
const CHANGES_SHOWN: usize = 6;

/// `roles` describes level 0.
pub(super) fn of_node(roles: &Overview<'_>, node: usize, reasons: &[Option<Reason>; 2]) -> String {
    let sides = if roles.detection.summary().undirected { &Side::BOTH[..1] } else { &Side::BOTH };
    let of_side = |&side: &Side| {
        let words = Words { roles, side, node };
        reasons[side].as_ref().map_or_else(|| words.without_edges(), |reason| words.all(reason))
    };
    let mut parts: Vec<String> = sides.iter().map(of_side).collect();
    if roles.detection.timeline().is_some() {
        parts.push("These are its main roles, and all slices of time count together.\n".to_owned());
    }
    parts.join("\n")
}

#[derive(Clone, Copy)]
struct Words<'a> {
    roles: &'a Overview<'a>,
    side: Side,
    node: usize,
}

impl Words<'_> {
    fn node_name(&self, node: usize) -> String {
        printable(self.roles.detection.display_name(node))
    }

    fn own(&self) -> Role {
        self.roles.groups.labels(self.side)[self.node]
    }

    fn id(&self, role: Role) -> &str {
        &self.roles.described[self.side][usize::from(role)].id
    }

    /// One of three words: without direction, for a sender, or for a receiver.
    fn choose<'w>(&self, [undirected, sender, receiver]: [&'w str; 3]) -> &'w str {
        if self.roles.detection.summary().undirected {
            undirected
        } else {
            [sender, receiver][self.side]
        }
    }

    fn without_edges(&self) -> String {
        format!("{} {} nothing.\n", self.node_name(self.node), ["sends", "receives"][self.side])
    }

    /// Empty unless its role changes over time.
    fn history(&self) -> String {
        let detection = self.roles.detection;
        let Some((timeline, details)) = detection.timeline().zip(detection.network().details())
        else {
            return String::new();
        };
        let role = |at: usize| timeline.roles().labels(self.side)[at];
        let mut starts: Vec<usize> = timeline.presences().of_node(self.node).collect();
        starts.dedup_by_key(|at| role(*at));
        let run = |&at: &usize| {
            let slice = &details.slices()[timeline.presences().slice(at)];
            format!("{} from {}", self.id(role(at)), printable(&slice.start))
        };
        match starts.len() {
            0 | 1 => String::new(),
            _ => format!(
                "Its role changes: {}. The edges below are of all those times.\n",
                listed(starts.iter().map(run).collect(), CHANGES_SHOWN, ", ")
            ),
        }
    }

    fn all(&self, reason: &Reason) -> String {
        [
            self.heading(),
            self.history(),
            self.rival(reason),
            self.partners(reason),
            self.edges(reason),
        ]
        .concat()
    }

    fn heading(&self) -> String {
        let (Self { roles, side, node }, detection) = (*self, self.roles.detection);
        let (edges, level) =
            (detection.network().graph().side(side), detection.summary().overview_level);
        let group = match level {
            0 => String::new(),
            _ => format!(
                ", in {}{}",
                detection.id_prefix(side, level),
                detection.fit.model.group(side, self.own()) + 1
            ),
        };
        let sure =
            detection.fit.confidence(side).map(|all| format!(", with confidence {:.2}", all[node]));
        format!(
            "{} {} {}{group}{}. It has {} of weight {}.\n",
            self.node_name(node),
            self.choose(["is in", "sends as", "receives as"]),
            roles.name(side, self.own().into()),
            sure.unwrap_or_default(),
            counted(edges.span(node).len(), self.choose(["edge", "out-edge", "in-edge"])),
            amount(edges.strengths()[node]),
        )
    }

    fn rival(&self, reason: &Reason) -> String {
        let Some(second) = reason.second else {
            let is_alone = self.roles.described[self.side][usize::from(self.own())].nodes == 1;
            return format!(
                "It has no runner-up{}.\n",
                if is_alone { ", since it is alone in its role" } else { "" }
            );
        };
        let (own, other) = (self.id(self.own()), self.id(second));
        let evidence = match reason.support() {
            None => "Its edges here do not tell the two apart.".to_owned(),
            Some(share) => format!(
                "Of the evidence in these edges, {} speaks for {own} and {} for {other}.",
                percent(share),
                percent(1.0 - share)
            ),
        };
        let caveat = match reason.support() {
            Some(0.5..) => "",
            _ => {
                " A fit also goes by the sizes of the roles, the node's other role and its strength."
            }
        };
        format!(
            "Its runner-up is {}. {evidence}{caveat}\n",
            self.roles.name(self.side, second.into())
        )
    }

    fn partners(&self, reason: &Reason) -> String {
        let title = self.choose([
            "Share of the weight with",
            "Share of the weight sent to",
            "Share of the weight received from",
        ]);
        let has_others = reason.partners.iter().any(|partner| partner.usual_share.is_some());
        let mut head = vec![title.to_owned(), "this node".to_owned()];
        head.extend(has_others.then(|| format!("others in {}", self.id(self.own()))));
        head.extend(reason.second.map(|second| self.id(second).to_owned()));
        let rows = reason.partners.iter().map(|partner| {
            let name =
                self.roles.name_with_kind(self.side.opposite(), partner.role.into(), partner.kind);
            let shares = [Some(partner.share), partner.usual_share, partner.second_share];
            [name].into_iter().chain(shares.into_iter().flatten().map(percent)).collect()
        });
        format!("\n{}", aligned(head, rows))
    }

    fn edges(&self, reason: &Reason) -> String {
        let Some(second) = reason.second.filter(|_| !reason.edges.is_empty()) else {
            return String::new();
        };
        let line = |edge: &TellingEdge| {
            let [likelier, other] =
                if edge.log_odds > 0.0 { [self.own(), second] } else { [second, self.own()] };
            let kind = self.roles.detection.kind_name(edge.kind);
            format!(
                "  {} {} ({}, weight {}{}): {} times as likely in {} as in {}\n",
                self.choose(["with", "to", "from"]),
                self.node_name(edge.node),
                self.roles.described[self.side.opposite()][usize::from(edge.role)].id,
                amount(edge.weight),
                kind.map(|name| format!(", {}", printable(&name))).unwrap_or_default(),
                times(edge.log_odds.abs().exp()),
                self.id(likelier),
                self.id(other)
            )
        };
        format!("\nThe edges that say most\n{}", reason.edges.iter().map(line).collect::<String>())
    }
}

fn times(odds: f64) -> String {
    match odds {
        LONGEST_ODDS.. => format!("over {}", grouped(LONGEST_ODDS as usize)),
        10.0.. => format!("{odds:.0}"),
        _ => format!("{odds:.1}"),
    }
}
