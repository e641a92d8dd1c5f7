//! Goes on from an earlier result, and keeps its numbers for the roles.

use std::collections::BTreeMap;

use ttsr_graph::matching::best_matching;
use ttsr_graph::observed::Observed;
use ttsr_graph::{GraphError, Observer, Role, Roles, Side};
use ttsr_refine::{Driver, DriverSettings, Model, Samples};

use crate::{Answer, FitError, Gauge};

/// A node is sure of its role from this confidence.
pub const SURE: f32 = 0.9;
/// A fresh fit with a shorter description is taken if it keeps this share of the sure nodes' roles.
const HARMLESS: f64 = 0.98;
/// Otherwise it must be shorter by this share, which is more than another seed gains.
const WORTH_A_BREAK: f64 = 0.01;

/// An earlier result, on the nodes of the graph that is fitted now.
pub struct Earlier {
    /// A node that is new has a guess, unless it `lacks_guesses`.
    pub roles: Roles,
    /// Whether new nodes must get theirs from the fresh fit.
    pub lacks_guesses: bool,
    /// For each side and node, whether it had edges there in the earlier result.
    pub is_shared: [Vec<bool>; 2],
    /// For each side and node, if the earlier result has any confidence. It is 0 for a new node.
    pub confidence: Option<[Vec<f32>; 2]>,
}

/// A new number for each role, and how many numbers there are.
pub struct Numbering([Vec<Role>; 2], [usize; 2]);

impl Numbering {
    /// The same roles under the new numbers.
    pub fn apply(&self, roles: &Roles) -> Result<Roles, GraphError> {
        let new = |side: Side| {
            roles.labels(side).iter().map(|&role| self.0[side][usize::from(role)]).collect()
        };
        Roles::new(Side::BOTH.map(new), self.1)
    }
}

impl Earlier {
    /// These roles after sampling on this graph, unless the fresh ones are better or these are too many.
    pub(crate) fn keep_or_replace(
        &self,
        observed: Observed<'_>,
        fresh: Answer,
        (settings, seed): (&DriverSettings, u64),
        gauge: &Gauge<'_>,
    ) -> Result<Answer, FitError> {
        let used = |side: Side| self.roles.sizes(side).into_iter().filter(|&size| size > 0).count();
        if Side::BOTH.into_iter().any(|side| used(side) > settings.bounds[1][side]) {
            return Ok(fresh);
        }
        let roles = self.with_guesses(&fresh.roles)?;
        if fresh.has_structure == Some(false) {
            // These edges cannot say anything against the earlier roles.
            let unsure = || Side::BOTH.map(|_| vec![0.0; self.roles.node_count()]);
            let confidence = self.confidence.clone().unwrap_or_else(unsure);
            return Ok(Answer { roles, confidence, ..fresh });
        }
        gauge.stage("Going on from the earlier roles", 0);
        gauge.expect(0.5, 2 * settings.samples);
        let model = Model::given_strengths(observed);
        let mut sampler = Driver::new(observed, &model, settings.clone(), seed, gauge);
        let start = sampler.fit_returns(sampler.regroup(sampler.state(&roles)?)?);
        sampler.add_degrees();
        let sampled =
            sampler.sample(sampler.adopt(&start.roles()?, &start)?, 2 * settings.samples)?;
        // The sampler's returns are fitted to the earlier roles, and would favour them.
        let judge =
            Driver::new(observed, &model.with_degrees(observed), settings.clone(), seed, gauge);
        let length = |roles| Ok::<_, FitError>(judge.regroup(judge.state(roles)?)?.length());
        let saving = 1.0 - length(&fresh.roles)? / length(&sampled.roles)?;
        let is_harmless =
            self.sure_kept(&self.numbering(&fresh.roles).apply(&fresh.roles)?) >= HARMLESS;
        if saving > WORTH_A_BREAK || saving > 0.0 && is_harmless {
            return Ok(fresh);
        }
        self.keep_where_possible(&sampled, fresh)
    }

    /// A new node that lacks a guess gets the earlier role that is commonest in its fresh one.
    fn with_guesses(&self, fresh: &Roles) -> Result<Roles, GraphError> {
        let mut labels = self.roles.clone().into_labels();
        for side in Side::BOTH.into_iter().filter(|_| self.lacks_guesses) {
            let (overlaps, any) = (
                self.overlaps(side, fresh, |_, role| (role.into(), 1.0)),
                self.shared(side).next(),
            );
            let commonest = |overlaps: &BTreeMap<usize, f64>| {
                let best = overlaps.iter().max_by(|a, b| a.1.total_cmp(b.1));
                best.map_or(any.map_or(0, |own| own.1), |best| *best.0 as Role)
            };
            let guesses: Vec<Role> = overlaps.iter().map(commonest).collect();
            for node in (0..fresh.node_count()).filter(|&node| !self.is_shared[side][node]) {
                labels[side][node] = guesses[usize::from(fresh.labels(side)[node])];
            }
        }
        Roles::new(labels, self.roles.counts())
    }

    /// A node leaves its role only if the new edges outweigh how sure it was of that role.
    fn keep_where_possible(
        &self,
        sampled: &Samples,
        mut fresh: Answer,
    ) -> Result<Answer, FitError> {
        let numbering = self.numbering(&sampled.roles);
        let mut labels = sampled.roles.clone().into_labels();
        for side in Side::BOTH {
            let places: BTreeMap<Role, Role> = numbering.0[side].iter().copied().zip(0..).collect();
            for (node, before) in self.shared(side) {
                let Some(&before) = places.get(&before) else { continue };
                let Some(sure) = self.confidence(side, node) else { continue };
                let chance = |role: Role| sampled.chance(side, node, role);
                if chance(before) >= (1.0 - sure.min(SURE)) * chance(labels[side][node]) {
                    (labels[side][node], fresh.confidence[side][node]) = (before, sure);
                }
            }
            for (node, sure) in fresh.confidence[side].iter_mut().enumerate() {
                *sure = sure.min(sampled.chance(side, node, labels[side][node]));
            }
        }
        Ok(Answer { roles: Roles::new(labels, sampled.roles.counts())?, ..fresh })
    }

    fn confidence(&self, side: Side, node: usize) -> Option<f32> {
        Some(self.confidence.as_ref()?[side][node])
    }

    /// The nodes of both networks, each with its earlier role. One without edges on this side had only a guess.
    pub fn shared(&self, side: Side) -> impl Iterator<Item = (usize, Role)> {
        self.roles
            .labels(side)
            .iter()
            .copied()
            .enumerate()
            .filter(move |&(node, _)| self.is_shared[side][node])
    }

    /// A role gets the number of the earlier one that it shares most nodes with, one to one, or
    /// else a new number. The number of a role that has gone stays empty.
    pub fn numbering(&self, roles: &Roles) -> Numbering {
        // A side without any earlier role has no numbers to keep.
        let mut counts = Side::BOTH
            .map(|side| self.shared(side).next().map_or(0, |_| self.roles.counts()[side]));
        let matches = self.matches(roles, |_, role| role.into());
        let numbers = Side::BOTH.map(|side| {
            let sizes = roles.sizes(side);
            let number = |(matched, size): (Option<usize>, usize)| {
                // A role without nodes needs none.
                counts[side] += usize::from(matched.is_none() && size > 0);
                matched.unwrap_or(counts[side].saturating_sub(1)) as Role
            };
            matches[side].iter().copied().zip(sizes).map(number).collect()
        });
        Numbering(numbers, counts)
    }

    /// For each side and each of `roles`, the earlier group that it shares most nodes with, one to one.
    /// `group_of` gives an earlier role's group.
    pub fn matches(
        &self,
        roles: &Roles,
        group_of: impl Fn(Side, Role) -> usize,
    ) -> [Vec<Option<usize>>; 2] {
        let best = |overlaps: Vec<BTreeMap<usize, f64>>| {
            best_matching(&overlaps.into_iter().map(Vec::from_iter).collect::<Vec<_>>())
        };
        let as_sender = |_, before: Role| (group_of(Side::Sender, before), 1.0);
        let senders = best(self.overlaps(Side::Sender, roles, as_sender));
        // Where a community has split evenly, the same half should keep its number on both sides.
        let as_receiver = |node: usize, before: Role| {
            let [then, now] = [&self.roles, roles].map(|own| own.labels(Side::Sender)[node]);
            let is_kept = senders[usize::from(now)] == Some(group_of(Side::Sender, then));
            (group_of(Side::Receiver, before), 1.0 + f64::from(is_kept))
        };
        let receivers = best(self.overlaps(Side::Receiver, roles, as_receiver));
        [senders, receivers]
    }

    /// For each of `roles`, its nodes in each earlier group. `vote` gives the group and the weight of a
    /// node with its earlier role. A sure one counts double.
    fn overlaps(
        &self,
        side: Side,
        roles: &Roles,
        vote: impl Fn(usize, Role) -> (usize, f64),
    ) -> Vec<BTreeMap<usize, f64>> {
        let mut overlaps = vec![BTreeMap::new(); roles.counts()[side]];
        for (node, before) in self.shared(side) {
            let (group, weight) = vote(node, before);
            let sureness = 1.0 + f64::from(self.confidence(side, node).unwrap_or(0.0));
            *overlaps[usize::from(roles.labels(side)[node])].entry(group).or_insert(0.0) +=
                weight * sureness;
        }
        overlaps
    }

    /// The share of the shared nodes' roles that have the same number in `roles`.
    pub fn kept(&self, roles: &Roles) -> f64 {
        self.kept_from(0.0, roles)
    }

    /// The same among the roles that were sure.
    pub fn sure_kept(&self, roles: &Roles) -> f64 {
        self.kept_from(SURE, roles)
    }

    fn kept_from(&self, least_confidence: f32, roles: &Roles) -> f64 {
        let (mut kept, mut all) = (0, 0);
        for side in Side::BOTH {
            for (node, before) in self.shared(side) {
                if self.confidence(side, node).unwrap_or(1.0) >= least_confidence {
                    kept += usize::from(roles.labels(side)[node] == before);
                    all += 1;
                }
            }
        }
        kept as f64 / all.max(1) as f64
    }
}
