//! Begins from an earlier result, and keeps its numbers for the roles.

use std::collections::BTreeMap;

use ttsr_eval::best_matching;
use ttsr_graph::{GraphError, Network, Observer, Role, Roles, Side};
use ttsr_refine::{Ensemble, NestedSampler, SearchParams};

use super::nested;
use super::outcome::Outcome;
use crate::weights::working::Working;
use crate::{Continuation, Detection, Error};

/// A node is sure of its role from this confidence.
const SURE: f32 = 0.9;
/// A fresh fit with a shorter description is taken if it keeps this share of the sure nodes' roles.
const HARMLESS: f64 = 0.98;
/// Otherwise it must be shorter by this share, which is more than another seed gains.
const WORTH_A_BREAK: f64 = 0.01;

pub(super) struct Start<'a> {
    earlier: &'a Detection,
    network: &'a Network,
    /// For each node, its place in the earlier result.
    places: Vec<Option<usize>>,
}

/// A new number for each role, and how many numbers there are.
pub(super) struct Numbering([Vec<Role>; 2], [usize; 2]);

impl Numbering {
    pub fn apply(&self, roles: &Roles) -> Result<Roles, GraphError> {
        let new = |side: Side| {
            roles.labels(side).iter().map(|&role| self.0[side][usize::from(role)]).collect()
        };
        Roles::new(Side::BOTH.map(new), self.1)
    }
}

impl<'a> Start<'a> {
    pub fn new(earlier: &'a Detection, network: &'a Network) -> Result<Self, Error> {
        let known = |name| {
            earlier.network.find(name).filter(|&node| node < earlier.network.graph().node_count())
        };
        let places: Vec<_> =
            network.names().take(network.graph().node_count()).map(known).collect();
        if places.iter().all(Option::is_none) {
            return Err(Error::Graph(
                "no node of this network is in the result that --start names".to_owned(),
            ));
        }
        Ok(Self { earlier, network, places })
    }

    /// The earlier roles after sampling on this network, unless the fresh ones are better.
    pub fn choose(
        &self,
        working: &Working<'_>,
        mut fresh: Outcome,
        params: &SearchParams,
        observer: &dyn Observer,
    ) -> Result<Outcome, Error> {
        observer.stage("Going on from the earlier roles", 0);
        let start = self.roles()?;
        if fresh.findings.has_structure == Some(false) {
            // These edges cannot say anything against the earlier roles.
            fresh.findings.confidence = Some(Side::BOTH.map(|side| {
                (0..start.node_count())
                    .map(|node| self.confidence(side, node).unwrap_or(0.0))
                    .collect()
            }));
            return Ok(Outcome { roles: start, ..fresh });
        }
        let sampled = nested::resample(working, &start, params, observer)?;
        let code = NestedSampler::new(working.observed(), params.clone(), observer)?;
        let saving = 1.0 - code.length(&fresh.roles)? / code.length(&sampled.roles)?;
        let renumbered = self.numbering(&fresh.roles).apply(&fresh.roles)?;
        if saving > WORTH_A_BREAK
            || saving > 0.0 && self.describe(&renumbered).sure_kept >= HARMLESS
        {
            return Ok(fresh);
        }
        self.keep_where_possible(&sampled, fresh)
    }

    /// A node leaves its role only if the new edges outweigh how sure it was of that role.
    fn keep_where_possible(
        &self,
        sampled: &Ensemble,
        mut fresh: Outcome,
    ) -> Result<Outcome, Error> {
        let numbering = self.numbering(&sampled.roles);
        let mut labels = sampled.roles.clone().into_labels();
        let mut confidence = fresh.findings.confidence.take().unwrap_or_default();
        for side in Side::BOTH {
            let places: BTreeMap<Role, Role> = numbering.0[side].iter().copied().zip(0..).collect();
            for (node, before) in self.shared(side) {
                let Some(&before) = places.get(&before) else { continue };
                let sure = self.confidence(side, node).unwrap_or(0.0);
                let chance = |role: Role| sampled.chance(side, node, role);
                if chance(before) >= (1.0 - sure.min(SURE)) * chance(labels[side][node]) {
                    labels[side][node] = before;
                    confidence[side].get_mut(node).into_iter().for_each(|own| *own = sure);
                }
            }
            for (node, sure) in confidence[side].iter_mut().enumerate() {
                *sure = sure.min(sampled.chance(side, node, labels[side][node]));
            }
        }
        fresh.findings.confidence = Some(confidence);
        Ok(Outcome { roles: Roles::new(labels, sampled.roles.counts())?, ..fresh })
    }

    fn confidence(&self, side: Side, node: usize) -> Option<f32> {
        Some(self.earlier.fit.confidence(side)?[self.places[node]?])
    }

    /// New nodes get theirs from their edges.
    fn roles(&self) -> Result<Roles, Error> {
        let assigned = self.earlier.assign(self.network)?;
        let mut new = assigned
            .nodes()
            .iter()
            .map(|node| node.roles.map_or([0; 2], |roles| roles.map(|role| role.0)));
        let old =
            |place: usize| Side::BOTH.map(|side| self.earlier.fit.roles().labels(side)[place]);
        let pairs: Vec<[Role; 2]> = self
            .places
            .iter()
            .map(|place| place.map_or_else(|| new.next().unwrap_or_default(), old))
            .collect();
        Ok(Roles::new(
            Side::BOTH.map(|side| pairs.iter().map(|pair| pair[side]).collect()),
            self.earlier.fit.roles().counts(),
        )?)
    }

    /// The nodes of both networks, each with its earlier role.
    fn shared(&self, side: Side) -> impl Iterator<Item = (usize, Role)> {
        let labels = self.earlier.fit.roles().labels(side);
        self.places.iter().enumerate().filter_map(|(node, place)| Some((node, labels[(*place)?])))
    }

    /// A role gets the number of the earlier one that it shares most nodes with, one to one, or
    /// else a new number. The number of a role that has gone stays empty.
    pub fn numbering(&self, roles: &Roles) -> Numbering {
        let mut counts = self.earlier.fit.roles().counts();
        let numbers = Side::BOTH.map(|side| {
            let mut overlaps = vec![BTreeMap::new(); roles.counts()[side]];
            for (node, before) in self.shared(side) {
                let sureness = 1.0 + f64::from(self.confidence(side, node).unwrap_or(0.0));
                *overlaps[usize::from(roles.labels(side)[node])]
                    .entry(usize::from(before))
                    .or_insert(0.0) += sureness;
            }
            let matches =
                best_matching(&overlaps.into_iter().map(Vec::from_iter).collect::<Vec<_>>());
            let mut number = |matched: Option<usize>| {
                counts[side] += usize::from(matched.is_none());
                matched.unwrap_or(counts[side] - 1) as Role
            };
            matches.into_iter().map(&mut number).collect()
        });
        Numbering(numbers, counts)
    }

    /// Of roles that have their final numbers.
    pub fn describe(&self, roles: &Roles) -> Continuation {
        let kept = |least: f32| {
            let of_side = |side: Side| {
                let sure = self
                    .shared(side)
                    .filter(move |&(node, _)| self.confidence(side, node).unwrap_or(1.0) >= least);
                sure.map(move |(node, before)| roles.labels(side)[node] == before)
            };
            let all: Vec<bool> = Side::BOTH.into_iter().flat_map(of_side).collect();
            all.iter().filter(|&&is_kept| is_kept).count() as f64 / all.len().max(1) as f64
        };
        Continuation {
            earlier_roles: self.earlier.fit.roles().counts(),
            shared_nodes: self.places.iter().flatten().count(),
            kept: kept(0.0),
            sure_kept: kept(SURE),
        }
    }
}
