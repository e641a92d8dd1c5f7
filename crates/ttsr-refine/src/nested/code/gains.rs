//! What a node saves in each of a few roles. The cost does not grow with the number of roles.

use std::array::from_fn;

use ttsr_graph::kinds::Palette;
use ttsr_graph::sparse::Tally;
use ttsr_graph::{Role, Side};

use super::labels::Tie;
use super::length::Fitted;
use super::strengths::Claim;
use crate::model::lanes::{LANES, Lanes, add, ln, ln_rising, max, subtract};
use crate::model::lookup::Lookup;
use crate::nested::counts::{Grouping, Totals};

/// Keeps a claim from rounding to zero.
const LEAST_CLAIM: f32 = 1e-30;

/// The roles that are scored together.
pub(crate) type Candidates = [Role; LANES];

/// A node's edges on one side.
pub(crate) struct Edges {
    side: Side,
    pub totals: Totals,
    /// The role that it is counted in, if it is in the fit.
    role: Option<Role>,
    /// Its mass towards each group of the other side, level by level.
    levels: Vec<Tally>,
    kinds: Vec<Tally>,
}

impl Edges {
    /// Takes each edge's role at the other end, its weight and its kind.
    #[inline(always)]
    pub fn fill(
        &mut self,
        gains: &Gains,
        own: (Totals, Option<Role>),
        edges: impl Iterator<Item = (Role, f64, u8)>,
    ) {
        self.fill_roles(own, edges);
        self.fill_groups(gains);
    }

    #[inline(always)]
    pub fn fill_roles(
        &mut self,
        (totals, role): (Totals, Option<Role>),
        edges: impl Iterator<Item = (Role, f64, u8)>,
    ) {
        (self.totals, self.role) = (totals, role);
        self.levels.iter_mut().chain(&mut self.kinds).for_each(Tally::clear);
        for (other, weight, kind) in edges {
            self.levels[0].add(other, weight);
            if let Some(tally) = self.kinds.get_mut(usize::from(kind)) {
                tally.add(other, weight);
            }
        }
    }

    #[inline(always)]
    pub fn fill_groups(&mut self, gains: &Gains) {
        for (level, step) in gains.steps.iter().enumerate() {
            let (finer, coarser) = self.levels.split_at_mut(level + 1);
            for (other, mass) in finer[level].entries() {
                coarser[0].add(step.parents[self.side.opposite()][usize::from(other)], mass);
            }
        }
    }
}

#[derive(Clone, Debug)]
struct Tier {
    masses: Lookup,
    shares: [Vec<f32>; 2],
    concentration: f32,
}

/// A copy of the totals that follows the moves.
#[derive(Clone, Debug)]
pub(crate) struct Gains {
    /// Each level but the top, which no move changes.
    tiers: Vec<Tier>,
    /// From each tier to the next.
    steps: Vec<Grouping>,
    /// Empty unless the roles say something about the kinds.
    kinds: Vec<Lookup>,
    kind_prior: f32,
    palette: Palette,
    pairings: Lookup,
    roles: [Vec<Totals>; 2],
    claims: [Claim; 2],
    tie: Tie,
}

impl Gains {
    pub fn new(fitted: &Fitted) -> Self {
        let Fitted { blocks, tree, urns, .. } = fitted;
        let levels = urns.levels.iter().zip(&urns.concentrations);
        let tiers = levels.map(|(urn, &concentration)| Tier {
            masses: Lookup::new(&urn.table),
            shares: urn.shares.each_ref().map(|shares| shares.iter().map(|&x| x as f32).collect()),
            concentration: concentration as f32,
        });
        Self {
            tiers: tiers.collect(),
            steps: tree.0[..tree.0.len() - 1].to_vec(),
            kinds: blocks.kinds.iter().filter(|_| fitted.uses_kinds()).map(Lookup::new).collect(),
            kind_prior: fitted.kind_prior.unwrap_or(0.0) as f32,
            palette: blocks.palette,
            pairings: Lookup::new(&blocks.pairings),
            roles: blocks.roles.clone(),
            claims: fitted.claims,
            tie: fitted.tie,
        }
    }

    /// Room for one node at a time.
    pub fn edges(&self, side: Side) -> Edges {
        let tally = |tier: &Tier| Tally::new(tier.shares[side.opposite()].len());
        Edges {
            side,
            totals: Totals::default(),
            role: None,
            levels: self.tiers.iter().map(tally).collect(),
            kinds: self.kinds.iter().map(|_| tally(&self.tiers[0])).collect(),
        }
    }

    #[inline(always)]
    pub fn roles(&self, side: Side) -> &[Totals] {
        &self.roles[side]
    }

    /// What the node saves in each role, but for its pair of roles and a constant. Also gives the
    /// share of its neighbours' roles' other edges that each role has. The node must not be alone
    /// in its role.
    #[inline(always)]
    pub fn scores(&self, node: &Edges, candidates: &Candidates) -> (Lanes, Lanes) {
        let (scores, affinity) = self.without_groups(node, candidates);
        (add(scores, self.of_groups(node, candidates)), affinity)
    }

    /// The same but for the levels above the roles, which take most of the time and say least.
    #[inline(always)]
    pub fn without_groups(&self, node: &Edges, candidates: &Candidates) -> (Lanes, Lanes) {
        let is_own = candidates.map(|role| f32::from(Some(role) == node.role));
        let (of_blocks, affinity) = self.of_blocks(node, candidates, &is_own);
        let scores = add(of_blocks, self.of_roles(node, candidates));
        (add(scores, self.of_kinds(node, candidates, &is_own)), affinity)
    }

    #[inline(always)]
    fn of_roles(&self, node: &Edges, candidates: &Candidates) -> Lanes {
        let mut roles = [Totals::default(); LANES];
        let mut odds = [0.0; LANES];
        for (lane, &role) in candidates.iter().enumerate() {
            let totals = self.roles[node.side][usize::from(role)];
            roles[lane] = if Some(role) == node.role { totals - node.totals } else { totals };
            odds[lane] = self.tie.role_odds(node.side, roles[lane].own, node.totals.opposite > 0.0);
        }
        subtract(ln(odds), self.claims[node.side].joining_costs(&roles, node.totals))
    }

    #[inline(always)]
    fn of_blocks(&self, node: &Edges, candidates: &Candidates, is_own: &Lanes) -> (Lanes, Lanes) {
        let (tier, side) = (&self.tiers[0], node.side);
        let shares = candidates.map(|role| tier.shares[side][usize::from(role)]);
        let (mut sum, mut affinity) = ([0.0; LANES], [0.0; LANES]);
        for (other, mass) in node.levels[0].entries() {
            let rest = without(tier.masses.get(side, candidates, &[other; LANES]), is_own, mass);
            let claim = tier.concentration * tier.shares[side.opposite()][usize::from(other)];
            sum = add(sum, ln_rising(claimed(&rest, &shares, claim), mass as f32));
            let strength = self.roles[side.opposite()][usize::from(other)].own.strength;
            let part = (mass / (strength * node.totals.own.strength)) as f32;
            affinity = from_fn(|lane| affinity[lane] + part * rest[lane]);
        }
        (sum, affinity)
    }

    #[inline(always)]
    fn of_kinds(&self, node: &Edges, candidates: &Candidates, is_own: &Lanes) -> Lanes {
        let mut sum = [0.0; LANES];
        if !self.kinds.is_empty() {
            let all = (&self.tiers[0].masses, &node.levels[0]);
            sum = subtract(sum, rising(node.side, all, candidates, is_own, self.kind_prior));
        }
        for (of_kind, &share) in self.kinds.iter().zip(&node.kinds).zip(self.palette.shares()) {
            let prior = self.kind_prior * share as f32;
            sum = add(sum, rising(node.side, of_kind, candidates, is_own, prior));
        }
        sum
    }

    /// A block of groups is first claimed from the level above, and then shared out below.
    #[inline(always)]
    pub fn of_groups(&self, node: &Edges, candidates: &Candidates) -> Lanes {
        let (side, mut sum) = (node.side, [0.0; LANES]);
        let (mut groups, mut own) = (*candidates, node.role);
        for (below, step) in self.steps.iter().enumerate() {
            let parent = |group: Role| step.parents[side][usize::from(group)];
            (groups, own) = (groups.map(parent), own.map(parent));
            if own.is_some_and(|own| groups == [own; LANES]) {
                break;
            }
            let (tier, inner) = (&self.tiers[below + 1], self.tiers[below].concentration);
            let is_own = groups.map(|group| f32::from(Some(group) == own));
            let shares = groups.map(|group| tier.shares[side][usize::from(group)]);
            for (other, mass) in node.levels[below + 1].entries() {
                let rest = without(tier.masses.get(side, &groups, &[other; LANES]), &is_own, mass);
                let share = tier.shares[side.opposite()][usize::from(other)];
                let from_above = claimed(&rest, &shares, tier.concentration * share);
                let for_parts = claimed(&rest, &shares, inner * share);
                let gain = if mass == 1.0 {
                    ln(from_fn(|lane| from_above[lane] / for_parts[lane]))
                } else {
                    subtract(ln_rising(from_above, mass as f32), ln_rising(for_parts, mass as f32))
                };
                sum = add(sum, gain);
            }
        }
        sum
    }

    /// For each pair of a sender role and a receiver role, the nodes that have it, with the prior.
    /// A node with the pair `own` is left out.
    #[inline(always)]
    pub fn pair_odds(&self, pairs: [&Candidates; 2], own: [Role; 2]) -> Lanes {
        let nodes = self.pairings.get(Side::Sender, pairs[0], pairs[1]);
        let is_own = |lane: usize| f32::from([pairs[0][lane], pairs[1][lane]] == own);
        from_fn(|lane| nodes[lane] - is_own(lane) + self.tie.per_pair as f32)
    }

    /// Moves a node of the fit. `partner` is its role on the other side, if it has edges there.
    #[inline(always)]
    pub fn shift(&mut self, node: &Edges, partner: Option<Role>, to: Role) {
        let Some(from) = node.role else { return };
        let side = node.side;
        let roles = &mut self.roles[side];
        roles[usize::from(from)] = roles[usize::from(from)] - node.totals;
        roles[usize::from(to)] = roles[usize::from(to)] + node.totals;
        if let Some(partner) = partner {
            self.pairings.add(side, from, partner, -1.0);
            self.pairings.add(side, to, partner, 1.0);
        }
        for (table, tally) in self.kinds.iter_mut().zip(&node.kinds) {
            carry(table, side, tally, [from, to]);
        }
        let mut ends = [from, to];
        for (level, (tier, tally)) in self.tiers.iter_mut().zip(&node.levels).enumerate() {
            carry(&mut tier.masses, side, tally, ends);
            let Some(step) = self.steps.get(level) else { break };
            ends = ends.map(|group| step.parents[side][usize::from(group)]);
            if ends[0] == ends[1] {
                break;
            }
        }
    }
}

#[inline(always)]
fn without(masses: Lanes, is_own: &Lanes, mass: f64) -> Lanes {
    from_fn(|lane| max(masses[lane] - is_own[lane] * mass as f32, 0.0))
}

#[inline(always)]
fn claimed(masses: &Lanes, shares: &Lanes, claim: f32) -> Lanes {
    from_fn(|lane| max(masses[lane] + claim * shares[lane], LEAST_CLAIM))
}

/// What the node's masses add to a Dirichlet code with the same prior in every block.
#[inline(always)]
fn rising(
    side: Side,
    (table, tally): (&Lookup, &Tally),
    candidates: &Candidates,
    is_own: &Lanes,
    prior: f32,
) -> Lanes {
    let mut sum = [0.0; LANES];
    for (other, mass) in tally.entries() {
        let rest = without(table.get(side, candidates, &[other; LANES]), is_own, mass);
        sum = add(sum, ln_rising(add(rest, [prior; LANES]), mass as f32));
    }
    sum
}

#[inline(always)]
fn carry(table: &mut Lookup, side: Side, tally: &Tally, [from, to]: [Role; 2]) {
    for (other, mass) in tally.entries() {
        table.add(side, from, other, -mass as f32);
        table.add(side, to, other, mass as f32);
    }
}
