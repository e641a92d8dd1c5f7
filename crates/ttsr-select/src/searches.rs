//! The rule that judges independent searches: whether they show roles, whether more are needed, and
//! which of them leads.

/// From this z-score on hidden pairs, there is structure. Chance gives it about once in 700 tries.
pub const CLEAR: f64 = 3.0;
/// From these z-scores, the evidence is called strong, and overwhelming.
pub const STRONG: f64 = 5.0;
/// Searches stop only here, so that stopping early cannot pass chance off as structure.
pub const OVERWHELMING: f64 = 10.0;
/// Searches that have this share of the nodes' roles in common have found the same.
const AGREED: f64 = 0.95;
/// A search that explains less than this share of what the leading one does has failed.
const LEAST_INFORMATION: f64 = 0.8;

/// A reason to run more searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The hidden pairs do not yet show roles beyond doubt.
    NarrowEvidence,
    /// There are roles, but the searches differ on them.
    Disagreement,
}

/// Whether this z-score on hidden pairs is more than chance.
pub fn shows_structure(z_score: f64) -> bool {
    z_score >= CLEAR
}

/// There is no z-score if nothing can be tested. `agreement` is the share of the nodes' roles that the searches have in common.
pub fn doubt(z_score: Option<f64>, agreement: f64) -> Option<Doubt> {
    if z_score.is_some_and(|z_score| z_score < OVERWHELMING) {
        Some(Doubt::NarrowEvidence)
    } else {
        (agreement < AGREED).then_some(Doubt::Disagreement)
    }
}

/// How a search's roles do on all pairs, in nats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Standing {
    /// What the search makes small, but for a constant.
    pub cost: f64,
    /// How much more briefly than one role they give the edges, whatever the roles themselves cost.
    pub information: f64,
}

/// Whether a state explains far less than one that has the roles. Hidden pairs have shown that there
/// are some, so it cannot be the answer, though its few roles may make it the cheapest.
pub fn has_lost_the_roles(information: f64, with_roles: f64) -> bool {
    information < with_roles.min(with_roles / 2.0)
}

/// The searches that may vote, from the cheapest on. Where roles are faint a search can miss them
/// altogether, and that one is left out.
pub fn rank(standings: &[Standing]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..standings.len()).collect();
    order.sort_by(|&a, &b| standings[a].information.total_cmp(&standings[b].information));
    let usual = order.get(order.len() / 2).map_or(0.0, |&middle| standings[middle].information);
    order.retain(|&at| !has_lost_the_roles(standings[at].information, usual));
    order.sort_by(|&a, &b| standings[a].cost.total_cmp(&standings[b].cost));
    let of_lead = order.first().map_or(0.0, |&lead| standings[lead].information);
    order.retain(|&at| standings[at].information >= of_lead.min(LEAST_INFORMATION * of_lead));
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheapest_search_leads_and_one_that_missed_the_roles_has_no_vote() {
        let standings = [(10.0, 90.0), (30.0, 20.0), (5.0, 100.0), (20.0, 120.0)];
        assert_eq!(
            rank(&standings.map(|(cost, information)| Standing { cost, information })),
            [2, 0, 3]
        );
        let cheap_but_empty = [(0.0, 0.0), (3.0, 140.0), (2.0, 130.0)];
        assert_eq!(
            rank(&cheap_but_empty.map(|(cost, information)| Standing { cost, information })),
            [2, 1]
        );
        assert_eq!(rank(&[Standing { cost: 1.0, information: -4.0 }]), [0]);
    }

    #[test]
    fn searches_go_on_until_the_evidence_is_overwhelming_and_they_agree() {
        assert_eq!(doubt(Some(STRONG), 1.0), Some(Doubt::NarrowEvidence));
        assert_eq!(doubt(Some(OVERWHELMING), 0.6), Some(Doubt::Disagreement));
        assert_eq!(doubt(Some(OVERWHELMING), 1.0), None);
    }
}
