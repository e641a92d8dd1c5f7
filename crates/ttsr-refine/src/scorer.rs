//! The gain of moving a node, to every role of one side at once.

use std::array::from_fn;

use ttsr_graph::{Graph, Side};

use crate::Objective;
use crate::histogram::Histogram;
use crate::lanes::{LANES, Lanes, Masses, add, highest, max};
use crate::state::Tally;

/// A node about to be scored.
pub(crate) struct Mover<'a> {
    pub role: usize,
    pub strength: f64,
    /// Its role on the other side, if it has edges there.
    pub partner: Option<usize>,
    pub histogram: &'a Histogram,
}

/// What a count saves a node that joins it, and one that is already counted in it.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Pull {
    join: Lanes,
    stay: Lanes,
}

/// A tally with 32-bit copies of its entries, laid out for the roles of one side.
#[derive(Clone)]
pub(crate) struct Scorer {
    pub tally: Tally,
    objective: Objective,
    side: Side,
    /// Turns masses into the unit of scores.
    scale: f64,
    /// Groups of [`LANES`] roles.
    groups: usize,
    /// Roles of the other side.
    partners: usize,
    /// For each group, all roles of the other side.
    blocks: Vec<Masses>,
    totals: Vec<Masses>,
    sizes: Vec<Pull>,
    /// For each role of the other side and then for none, all groups. Coupled only.
    pairings: Vec<Pull>,
}

/// Stands in for a mass of zero under the profile objective.
const TINY: f32 = 1e-9;

/// The cost that a score of 1 stands for: the mean edge weight for the profile, else one nat.
pub(crate) fn score_unit(graph: &Graph, objective: Objective) -> f64 {
    if objective == Objective::Profile {
        graph.total_weight() / graph.edge_count() as f64
    } else {
        1.0
    }
}

impl Scorer {
    pub fn new(graph: &Graph, objective: Objective, side: Side, tally: Tally) -> Self {
        let (own, other) = (tally.counts()[side], tally.counts()[side.opposite()]);
        let groups = own.div_ceil(LANES);
        let empty = Masses::splat(if objective == Objective::Profile { TINY } else { 0.5 });
        let pull = |value| Pull { join: [value; LANES], stay: [value; LANES] };
        let coupled = objective == Objective::Coupled;
        let mut scorer = Self {
            tally,
            objective,
            side,
            scale: 1.0 / score_unit(graph, objective),
            groups,
            partners: other,
            blocks: vec![empty; other * groups],
            totals: vec![empty; groups],
            sizes: vec![pull(f32::NEG_INFINITY); groups],
            pairings: vec![
                pull(Objective::pull_of_pairing(0.0));
                if coupled { (other + 1) * groups } else { 0 }
            ],
        };
        for role in 0..own {
            scorer.refresh_role(role);
            for partner in 0..other {
                let cell = scorer.tally.cell(side, role, partner);
                if scorer.tally.mass[cell] > 0.0 {
                    scorer.refresh_block(role, partner);
                }
                if coupled && scorer.tally.joint[cell] > 0.0 {
                    scorer.refresh_pairing(role, Some(partner));
                }
            }
            if coupled {
                scorer.refresh_pairing(role, None);
            }
        }
        scorer
    }

    /// Leaves the tie between a node's two roles out of the scores.
    pub fn without_pairings(self) -> Self {
        Self { pairings: Vec::new(), ..self }
    }

    pub fn histogram(&self) -> Histogram {
        Histogram::new(self.partners, self.scale)
    }

    pub fn groups(&self) -> usize {
        self.groups
    }

    /// A difference of scores below this may be rounding error.
    #[inline(always)]
    pub fn noise(&self, node: &Mover<'_>) -> f32 {
        2e-5 * (node.strength * self.scale) as f32
            + if self.objective == Objective::Profile { 1e-7 } else { 2e-3 }
    }

    /// Writes a score for each role. A move lowers the cost by the rise in score.
    ///
    /// With many roles, those sure to lie more than `reach` below the best may get minus infinity.
    /// Returns a bound on their scores.
    #[inline(always)]
    pub fn score(&self, node: &Mover<'_>, reach: f32, scores: &mut [Lanes]) -> f32 {
        let own_group = node.role / LANES;
        scores[own_group] = self.score_group(node, own_group, Some(node.role % LANES));
        let screens = self.groups > 2 && node.histogram.len() > 2;
        let (mut best, mut unscored) = (scores[own_group][node.role % LANES], f32::NEG_INFINITY);
        for (group, out) in scores.iter_mut().enumerate().filter(|group| group.0 != own_group) {
            if screens {
                let bound = self.bound(node, group);
                if bound < best - reach {
                    (*out, unscored) = ([f32::NEG_INFINITY; LANES], max(unscored, bound));
                    continue;
                }
            }
            *out = self.score_group(node, group, None);
            if screens {
                best = max(best, highest(*out));
            }
        }
        unscored
    }

    #[inline(always)]
    fn score_group(&self, node: &Mover<'_>, group: usize, own_lane: Option<usize>) -> Lanes {
        if self.objective == Objective::Profile {
            self.score_with::<false>(node, group, own_lane)
        } else {
            self.score_with::<true>(node, group, own_lane)
        }
    }

    #[inline(always)]
    fn score_with<const FACTORIAL: bool>(
        &self,
        node: &Mover<'_>,
        group: usize,
        own_lane: Option<usize>,
    ) -> Lanes {
        let floor = if FACTORIAL { 0.5 } else { TINY };
        // The node is already counted in its own role, so there it shrinks the masses instead.
        let own_lane = own_lane.map_or(-1, |lane| lane as i32);
        let sign: Lanes = from_fn(|lane| if lane as i32 == own_lane { -1.0 } else { 1.0 });
        let total = self.total_step(node);
        let mut sum = self.totals[group]
            .growth::<FACTORIAL>(&sign.map(|sign| sign * total), floor)
            .map(|x| -x);
        let blocks = self.blocks_of(group);
        for (partner, mass) in node.histogram.steps() {
            sum =
                add(sum, blocks[partner].growth::<FACTORIAL>(&sign.map(|sign| sign * mass), floor));
        }
        let pulled = |pull: &Pull| -> Lanes {
            from_fn(|lane| if sign[lane] < 0.0 { pull.stay[lane] } else { pull.join[lane] })
        };
        sum = add(from_fn(|lane| sum[lane] * sign[lane]), pulled(&self.sizes[group]));
        match self.pairings.get(self.pairing_row(node.partner) + group) {
            Some(pairing) => add(sum, pulled(pairing)),
            None => sum,
        }
    }

    /// An upper bound on the scores of a group that the node is not in.
    #[inline(always)]
    fn bound(&self, node: &Mover<'_>, group: usize) -> f32 {
        let mut sum = add(
            self.sizes[group].join,
            self.totals[group].growth_at_least(self.total_step(node)).map(|x| -x),
        );
        if let Some(pairing) = self.pairings.get(self.pairing_row(node.partner) + group) {
            sum = add(sum, pairing.join);
        }
        let blocks = self.blocks_of(group);
        for (partner, mass) in node.histogram.steps() {
            sum = add(sum, blocks[partner].growth_at_most(mass));
        }
        highest(sum)
    }

    #[inline(always)]
    fn blocks_of(&self, group: usize) -> &[Masses] {
        &self.blocks[group * self.partners..]
    }

    /// What the node adds to its role's total: its strength, and itself where sizes count.
    #[inline(always)]
    fn total_step(&self, node: &Mover<'_>) -> f32 {
        (node.strength * self.scale) as f32 + f32::from(self.objective != Objective::Profile)
    }

    /// Moves the node to another role.
    #[inline]
    pub fn shift(&mut self, node: &Mover<'_>, to: usize) {
        let side = self.side;
        for (role, sign) in [(node.role, -1.0), (to, 1.0)] {
            for (partner, mass) in node.histogram.entries() {
                let cell = self.tally.cell(side, role, partner);
                self.tally.mass[cell] = (self.tally.mass[cell] + sign * mass).max(0.0);
                self.refresh_block(role, partner);
            }
            self.tally.strength[side][role] =
                (self.tally.strength[side][role] + sign * node.strength).max(0.0);
            self.tally.size[side][role] += sign;
            self.refresh_role(role);
            match node.partner.map(|partner| self.tally.cell(side, role, partner)) {
                Some(cell) => self.tally.joint[cell] += sign,
                None => self.tally.lone[side][role] += sign,
            }
            if !self.pairings.is_empty() {
                self.refresh_pairing(role, node.partner);
            }
        }
    }

    #[inline(always)]
    fn refresh_block(&mut self, role: usize, partner: usize) {
        let mass = (self.tally.mass[self.tally.cell(self.side, role, partner)] * self.scale) as f32;
        let value = if self.objective == Objective::Profile { mass.max(TINY) } else { mass + 0.5 };
        self.blocks[role / LANES * self.partners + partner].set(role % LANES, value);
    }

    #[inline(always)]
    fn refresh_role(&mut self, role: usize) {
        let (group, lane) = (role / LANES, role % LANES);
        let (size, strength) =
            (self.tally.size[self.side][role], self.tally.strength[self.side][role] * self.scale);
        let value = if self.objective == Objective::Profile {
            (strength as f32).max(TINY)
        } else {
            ((size + strength) as f32 - 0.5).max(0.5)
        };
        self.totals[group].set(lane, value);
        self.sizes[group].join[lane] = self.objective.pull_of_size(size as f32);
        self.sizes[group].stay[lane] = self.objective.pull_of_size(size as f32 - 1.0);
    }

    #[inline(always)]
    fn refresh_pairing(&mut self, role: usize, partner: Option<usize>) {
        let nodes = match partner {
            Some(partner) => self.tally.joint[self.tally.cell(self.side, role, partner)],
            None => self.tally.lone[self.side][role],
        } as f32;
        let at = self.pairing_row(partner) + role / LANES;
        self.pairings[at].join[role % LANES] = Objective::pull_of_pairing(nodes);
        self.pairings[at].stay[role % LANES] = Objective::pull_of_pairing(nodes - 1.0);
    }

    #[inline(always)]
    fn pairing_row(&self, partner: Option<usize>) -> usize {
        partner.map_or(self.blocks.len(), |partner| partner * self.groups)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{OBJECTIVES, moved, random_case};

    #[test]
    fn every_gain_equals_a_full_recomputation() {
        let mut skipped = 0;
        for (seed, objective) in
            (0..8).flat_map(|seed| OBJECTIVES.map(|objective| (seed, objective)))
        {
            let (graph, mut roles) = random_case(seed);
            let cost = |roles: &_| {
                objective.cost(&Tally::new(&graph, roles).unwrap()) / score_unit(&graph, objective)
            };
            for side in Side::BOTH {
                let (count, other) = (roles.counts()[side], side.opposite());
                let mut scorer =
                    Scorer::new(&graph, objective, side, Tally::new(&graph, &roles).unwrap());
                let mut histogram = scorer.histogram();
                let mut scores = vec![[0.0; LANES]; scorer.groups()];
                for node in 0..graph.node_count() {
                    let (role, strength) =
                        (usize::from(roles.labels(side)[node]), graph.side(side).strengths()[node]);
                    if strength == 0.0 || scorer.tally.size[side][role] < 2.0 {
                        continue;
                    }
                    histogram.fill(graph.side(side), node, roles.labels(other));
                    let partner = (graph.side(other).strengths()[node] > 0.0)
                        .then(|| usize::from(roles.labels(other)[node]));
                    let mover = Mover { role, strength, partner, histogram: &histogram };
                    let mut screened = scores.clone();
                    let unscored = scorer.score(&mover, 0.5, &mut screened);
                    scorer.score(&mover, f32::INFINITY, &mut scores);
                    for (&quick, &full) in screened.as_flattened().iter().zip(scores.as_flattened())
                    {
                        assert!(
                            quick == full
                                || (full <= unscored + 0.01
                                    && unscored
                                        < scores.iter().copied().map(highest).fold(f32::MIN, max)
                                            - 0.5)
                        );
                        skipped += usize::from(quick != full);
                    }
                    let scores = scores.as_flattened();
                    let allowed =
                        if objective == Objective::Profile { scorer.noise(&mover) } else { 0.01 };
                    for to in 0..count {
                        let exact = cost(&roles) - cost(&moved(&roles, side, node, to));
                        assert!(
                            (scores[to] - scores[role] - exact as f32).abs() < allowed,
                            "{objective:?} {seed} {node}"
                        );
                    }
                    // Moving on tests the updates too.
                    scorer.shift(&mover, node % count);
                    roles = moved(&roles, side, node, node % count);
                }
            }
        }
        assert!(skipped > 0);
    }
}
