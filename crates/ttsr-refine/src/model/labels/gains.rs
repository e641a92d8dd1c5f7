//! What a move gains from the company that a node joins, for any code.

use std::array::from_fn;
use std::sync::Arc;

use ttsr_graph::Side;

use super::code::Labels;
use crate::model::edges::Edges;
use crate::model::lanes::{LANES, Lanes, add};
use crate::state::{BlockCounts, Mover, RoleTotals};

/// The log odds that a count gives a node that joins it, and one that is already counted in it.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct LogOdds {
    join: Lanes,
    stay: Lanes,
}

impl LogOdds {
    fn splat(value: f32) -> Self {
        Self { join: [value; LANES], stay: [value; LANES] }
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, count: f32, odds: impl Fn(f32) -> f32) {
        self.join[lane] = odds(count).ln();
        self.stay[lane] = odds((count - 1.0).max(0.0)).ln();
    }

    #[inline(always)]
    fn select(&self, sign: &Lanes) -> Lanes {
        from_fn(|lane| if sign[lane] < 0.0 { self.stay[lane] } else { self.join[lane] })
    }
}

/// Log odds for [`LANES`] roles at once. They include the edges' term for a role's size.
#[derive(Clone)]
pub(crate) struct LabelGains {
    labels: Arc<dyn Labels>,
    edges: Edges,
    side: Side,
    /// For each group of roles.
    sizes: Vec<LogOdds>,
    /// The same for nodes with edges on both sides. Empty if the code has no such term.
    two_sided: Vec<LogOdds>,
    /// For each role of the other side and then for none, all groups. Empty without a tie.
    pairings: Vec<LogOdds>,
    /// Roles of the other side.
    others: usize,
}

impl LabelGains {
    pub(in crate::model) fn new(
        labels: Arc<dyn Labels>,
        edges: Edges,
        counts: &BlockCounts,
        side: Side,
        with_pairings: bool,
    ) -> Self {
        let (own, others) = (counts.shape()[side], counts.shape()[side.opposite()]);
        let groups = own.div_ceil(LANES);
        let rows = if with_pairings && labels.ties_roles() { others + 1 } else { 0 };
        let mut gains = Self {
            sizes: vec![LogOdds::splat(f32::NEG_INFINITY); groups],
            two_sided: vec![
                LogOdds::splat(0.0);
                labels.two_sided_odds(side, 0.0).map_or(0, |_| groups)
            ],
            pairings: vec![LogOdds::splat(labels.pairing_odds(0.0).ln()); rows * groups],
            labels,
            edges,
            side,
            others,
        };
        for role in 0..own {
            gains.refresh(counts, role, None);
            if rows > 0 {
                for partner in (0..others).filter(|&other| counts.pairing(side, role, other) > 0.0)
                {
                    gains.refresh_pairing(counts, role, Some(partner));
                }
            }
        }
        gains
    }

    /// Adds what a node of size 1 gains in each role of a group. `sign` is -1 for its own role.
    #[inline(always)]
    pub fn add_to(&self, sum: Lanes, node: &Mover<'_>, group: usize, sign: &Lanes) -> Lanes {
        let mut sum = add(sum, self.sizes[group].select(sign));
        if let (Some(two_sided), Some(_)) = (self.two_sided.get(group), node.partner) {
            sum = add(sum, two_sided.select(sign));
        }
        match self.pairings.get(self.pairing_row(node.partner) + group) {
            Some(pairing) => add(sum, pairing.select(sign)),
            None => sum,
        }
    }

    /// What a node of any size gains in each role of a group, from the terms themselves.
    #[cold]
    pub fn of_any_size(&self, counts: &BlockCounts, node: &Mover<'_>, group: usize) -> Lanes {
        let (side, labels) = (self.side, &self.labels);
        let moved = RoleTotals::of_node(node.size, 0.0, node.partner.is_some());
        let saving = |totals: RoleTotals, pairing: f64| {
            self.edges.size_saving(totals.size) - labels.role_cost(side, totals)
                + labels.one_sided_saving(side, totals.one_sided)
                + labels.pairing_saving(pairing)
        };
        from_fn(|lane| {
            let role = group * LANES + lane;
            let Some(&(mut totals)) = counts.roles(side).get(role) else {
                return f32::NEG_INFINITY;
            };
            let paired = moved.two_sided();
            let mut pairing = node.partner.map_or(0.0, |other| counts.pairing(side, role, other));
            if role == node.role {
                (totals, pairing) = (totals - moved, pairing - paired);
            }
            (saving(totals + moved, pairing + paired) - saving(totals, pairing)) as f32
        })
    }

    /// Follows the counts after a node with this partner has joined or left a role.
    #[inline(always)]
    pub fn refresh(&mut self, counts: &BlockCounts, role: usize, partner: Option<usize>) {
        let (side, labels, edges) = (self.side, &self.labels, self.edges);
        let size = counts.roles(side)[role].size as f32;
        self.sizes[role / LANES].set(role % LANES, size, |size| {
            edges.size_odds(size.max(1.0)) * labels.size_odds(side, size.max(1.0))
        });
        if let Some(two_sided) = self.two_sided.get_mut(role / LANES) {
            let nodes = counts.roles(side)[role].two_sided() as f32;
            two_sided.set(role % LANES, nodes, |nodes| {
                labels.two_sided_odds(side, nodes).unwrap_or(1.0)
            });
        }
        if !self.pairings.is_empty() {
            self.refresh_pairing(counts, role, partner);
        }
    }

    #[inline(always)]
    fn refresh_pairing(&mut self, counts: &BlockCounts, role: usize, partner: Option<usize>) {
        let (side, labels, at) =
            (self.side, &self.labels, self.pairing_row(partner) + role / LANES);
        match partner {
            Some(partner) => {
                let nodes = counts.pairing(side, role, partner) as f32;
                self.pairings[at].set(role % LANES, nodes, |nodes| labels.pairing_odds(nodes));
            }
            None => {
                let nodes = counts.roles(side)[role].one_sided as f32;
                self.pairings[at]
                    .set(role % LANES, nodes, |nodes| labels.one_sided_odds(side, nodes));
            }
        }
    }

    #[inline(always)]
    fn pairing_row(&self, partner: Option<usize>) -> usize {
        partner.unwrap_or(self.others) * self.sizes.len()
    }
}
