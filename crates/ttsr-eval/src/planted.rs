//! Draws planted graphs in time linear in their edges.

use std::io;
use std::ops::Range;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use ttsr_graph::parallel::{InParallel, substream};
use ttsr_graph::{EdgeList, Graph, MAX_DENSE_ROLES, MAX_SLICES, Role, Roles, Side};

use crate::error::require;
use crate::family::Scaling;
use crate::{EvalError, Family, Truth};

const MAX_NODES: usize = 200_000_000;
/// Sources in one task.
const CHUNK: usize = 2048;
/// The chance that a sign goes against the groups.
const WRONG_SIGN: f64 = 0.1;

/// Which graph to draw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlantedParams {
    /// The kind of structure.
    pub family: Family,
    /// The number of nodes, up to 200 million. Groups differ in size by at most one.
    pub nodes: usize,
    /// The number of groups.
    pub k: usize,
    /// Scales all probabilities to this mean out-degree. `None` keeps the paper's, 12 to 23.
    pub degree: Option<f64>,
    /// Multiplies the background's probability, or in `signed` that of a wrong sign. Default 1.
    pub noise: f64,
    /// The deviation of log activity, for `dc-coblock` only. Default 0.8.
    pub spread: f64,
    /// Default 0.
    pub seed: u64,
    /// The slices of time, for `dynamic` only. Default 10.
    #[serde(default = "usual_slices")]
    pub slices: usize,
    /// The chance that a node keeps its group from one to the next. Default 0.95.
    #[serde(default = "usual_stay")]
    pub stay: f64,
}

fn usual_slices() -> usize {
    10
}

fn usual_stay() -> f64 {
    0.95
}

impl PlantedParams {
    /// The paper's parameters, scaled to this size.
    pub fn new(family: Family, nodes: usize, k: usize) -> Self {
        Self {
            family,
            nodes,
            k,
            degree: None,
            noise: 1.0,
            spread: 0.8,
            seed: 0,
            slices: usual_slices(),
            stay: usual_stay(),
        }
    }

    /// The nodes and groups of the paper's scales I, II and III.
    pub const SCALES: [(usize, usize); 3] = [(200, 4), (350, 5), (540, 6)];
}

/// Planted roles, from which edges are drawn on demand. Node numbers tell nothing about roles.
#[derive(Clone, Debug)]
pub struct Planted {
    params: PlantedParams,
    roles: Roles,
    /// Sender role by sender role.
    probabilities: Vec<f64>,
    background: f64,
    /// Empty when all nodes are equally active.
    activity: [Vec<f64>; 2],
    /// Targets by falling activity, and the same sorted by receiver role.
    everyone: Vec<u32>,
    by_role: Vec<u32>,
    /// For each sender role, the stretches of `by_role` that are not background.
    bands: Vec<Vec<(Range<usize>, f64)>>,
}

impl Planted {
    /// Draws the roles and activities, in O(n log n + K^2).
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn new(params: &PlantedParams) -> Result<Self, EvalError> {
        let PlantedParams { family, nodes, k, spread, .. } = *params;
        require(
            (2..=MAX_NODES).contains(&nodes),
            "a planted graph has from 2 to 200 million nodes",
        )?;
        require(
            (1..=nodes.min(MAX_DENSE_ROLES)).contains(&k),
            "a planted graph has from 1 to 2048 groups, and no more than nodes",
        )?;
        require(
            params.degree.is_none_or(|degree| degree > 0.0 && degree < nodes as f64),
            "the degree must be positive and below the number of nodes",
        )?;
        require(
            (0.0..=1e6).contains(&params.noise) && (0.0..=10.0).contains(&spread),
            "the noise must be from 0 to a million, and the spread from 0 to 10",
        )?;
        require(
            (1..=MAX_SLICES).contains(&params.slices) && (0.0..=1.0).contains(&params.stay),
            "there must be from 1 to 10,000 slices, and the chance to stay must be from 0 to 1",
        )?;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(substream(params.seed, u64::MAX));
        let mut senders: Vec<Role> = (0..nodes).map(|node| (node % k) as Role).collect();
        senders.shuffle(&mut rng);
        let mut other_role = |role: Role| {
            if k > 1 && rng.gen_bool(family.mismatch()) {
                (role + rng.gen_range(1..k as Role)) % k as Role
            } else {
                role
            }
        };
        let receivers: Vec<Role> = senders.iter().map(|&role| other_role(role)).collect();
        let uneven = if family == Family::DcCoblock { nodes } else { 0 };
        let activity = Side::BOTH.map(|_| {
            let drawn: Vec<f64> = (0..uneven)
                .map(|_| (spread * rng.sample::<f64, _>(StandardNormal)).exp())
                .collect();
            // A mean of exactly 1 keeps the stated degree, however heavy the tail.
            let mean = drawn.iter().sum::<f64>() / uneven as f64;
            drawn.iter().map(|activity| activity / mean).collect::<Vec<_>>()
        });

        Self::with_roles(params, [senders, receivers], activity)
    }

    fn with_roles(
        params: &PlantedParams,
        [senders, receivers]: [Vec<Role>; 2],
        activity: [Vec<f64>; 2],
    ) -> Result<Self, EvalError> {
        let (nodes, k, uneven) = (params.nodes, params.k, activity[Side::Receiver].len());
        let mut everyone: Vec<u32> = (0..nodes as u32).collect();
        if uneven > 0 {
            everyone
                .par_sort_by(|&a, &b| activity[1][b as usize].total_cmp(&activity[1][a as usize]));
        }
        let mut by_role = everyone.clone();
        by_role.par_sort_by_key(|&node| receivers[node as usize]);
        let starts: Vec<usize> = (0..=k)
            .map(|role| {
                by_role.partition_point(|&node| usize::from(receivers[node as usize]) < role)
            })
            .collect();
        let (probabilities, background) = block_probabilities(params);
        let bands_of = |row: &[f64]| {
            let mut role = 0;
            let runs = row.chunk_by(|a, b| a == b && uneven == 0).map(|run| {
                role += run.len();
                (starts[role - run.len()]..starts[role], run[0])
            });
            runs.filter(|band| band.1 != background).collect()
        };
        let bands = probabilities.chunks(k).map(bands_of).collect();
        let roles = Roles::new([senders, receivers], [k, k])?;
        Ok(Self {
            params: params.clone(),
            roles,
            probabilities,
            background,
            activity,
            everyone,
            by_role,
            bands,
        })
    }

    /// This graph, which under `dynamic` is the first slice, and then the later slices.
    pub fn slices(&self) -> impl Iterator<Item = Self> {
        let count = if self.params.family == Family::Dynamic { self.params.slices } else { 1 };
        let mut made = 0;
        std::iter::successors(Some(self.clone()), move |before| {
            made += 1;
            (made < count).then(|| before.next_slice())
        })
    }

    fn next_slice(&self) -> Self {
        let params = PlantedParams { seed: substream(!self.params.seed, 0), ..self.params.clone() };
        let (mut rng, k) =
            (Xoshiro256PlusPlus::seed_from_u64(substream(params.seed, u64::MAX)), params.k as Role);
        let next = |&role: &Role| {
            if k == 1 || rng.gen_bool(params.stay) {
                role
            } else {
                (role + rng.gen_range(1..k)) % k
            }
        };
        let roles: Vec<Role> = self.roles.labels(Side::Sender).iter().map(next).collect();
        Self::with_roles(&params, [roles.clone(), roles], self.activity.clone())
            .expect("the roles are as many as before")
    }

    /// Whether the edge between two nodes is negative, as it can be under `signed`.
    pub fn is_negative(&self, source: usize, target: usize) -> bool {
        let lot = substream(substream(!self.params.seed, source as u64), target as u64) as f64
            / u64::MAX as f64;
        let are_apart =
            self.roles.labels(Side::Sender)[source] != self.roles.labels(Side::Receiver)[target];
        self.params.family == Family::Signed
            && are_apart != (lot < (WRONG_SIGN * self.params.noise).min(0.5))
    }

    /// The planted roles.
    pub fn roles(&self) -> &Roles {
        &self.roles
    }

    /// The planted roles and signal, for measuring a recovery.
    pub fn truth(&self) -> Truth {
        let labels = Side::BOTH.map(|side| {
            self.roles.labels(side).iter().map(|&role| Some(u32::from(role))).collect()
        });
        Truth::new(labels).planted(self.params.family, self.params.k)
    }

    /// The chance of an edge from one node to another.
    pub fn probability(&self, source: usize, target: usize) -> f64 {
        if source == target {
            0.0
        } else {
            (self.probabilities[self.roles.edge_type(source, target)]
                * self.activity(Side::Sender, source)
                * self.activity(Side::Receiver, target))
            .min(1.0)
        }
    }

    /// Draws the edges into a graph on all the nodes.
    ///
    /// # Errors
    /// None for parameters that [`new`](Self::new) accepts.
    pub fn graph(&self) -> Result<Graph, EvalError> {
        let draw = |chunk: usize| {
            let (mut list, mut result) = (EdgeList::new(), Ok(()));
            self.draw_chunk(chunk, |source, target| result = list.push(source, target, 1.0));
            result.map(|()| list)
        };
        let lists: Vec<_> = (0..self.params.nodes.div_ceil(CHUNK)).try_in_parallel(draw)?;
        Ok(Graph::from_lists(self.params.nodes, &lists)?)
    }

    /// Writes the same edges as tab-separated text, without holding them, and returns their number.
    /// A third column has the signs of `signed`, or the slice of `dynamic`, whose slices are all written.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_edges(&self, out: &mut dyn io::Write) -> io::Result<usize> {
        match self.params.family {
            Family::Signed => {
                out.write_all(b"source\ttarget\tweight\n")?;
                self.write_rows(out, |source, target| {
                    if self.is_negative(source, target) { "\t-1\n" } else { "\t1\n" }
                })
            }
            Family::Dynamic => {
                out.write_all(b"source\ttarget\ttime\n")?;
                let endings = (1..).map(|time| format!("\t{time}\n"));
                self.slices()
                    .zip(endings)
                    .map(|(slice, ending)| slice.write_rows(out, |_, _| &ending))
                    .sum()
            }
            _ => {
                out.write_all(b"source\ttarget\n")?;
                self.write_rows(out, |_, _| "\n")
            }
        }
    }

    fn write_rows<'e>(
        &self,
        out: &mut dyn io::Write,
        ending: impl Fn(usize, usize) -> &'e str + Sync,
    ) -> io::Result<usize> {
        let draw = |&chunk: &usize| {
            let (mut text, mut edges) = (String::new(), 0);
            self.draw_chunk(chunk, |source, target| {
                text.extend([
                    itoa::Buffer::new().format(source),
                    "\t",
                    itoa::Buffer::new().format(target),
                    ending(source as usize, target as usize),
                ]);
                edges += 1;
            });
            (text, edges)
        };
        let (chunks, mut total): (Vec<usize>, _) =
            ((0..self.params.nodes.div_ceil(CHUNK)).collect(), 0);
        for batch in chunks.chunks(64) {
            for (text, edges) in batch.iter().map_in_parallel(draw) {
                out.write_all(text.as_bytes())?;
                total += edges;
            }
        }
        Ok(total)
    }

    fn activity(&self, side: Side, node: usize) -> f64 {
        self.activity[side].get(node).copied().unwrap_or(1.0)
    }

    fn draw_chunk(&self, chunk: usize, mut emit: impl FnMut(u32, u32)) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(substream(self.params.seed, chunk as u64));
        for source in chunk * CHUNK..self.params.nodes.min((chunk + 1) * CHUNK) {
            let (role, activity) = (
                usize::from(self.roles.labels(Side::Sender)[source]),
                self.activity(Side::Sender, source),
            );
            let mut emit = |target: u32| {
                if target as usize != source {
                    emit(source as u32, target);
                }
            };
            for (band, probability) in &self.bands[role] {
                self.draw_targets(
                    &self.by_role[band.clone()],
                    activity * probability,
                    &mut rng,
                    &mut emit,
                );
            }
            self.draw_targets(&self.everyone, activity * self.background, &mut rng, |target| {
                if self.probabilities[self.roles.edge_type(source, target as usize)]
                    == self.background
                {
                    emit(target);
                }
            });
        }
    }

    /// Jumps over targets at the rate of the latest one, which bounds all later rates, and thins.
    fn draw_targets(
        &self,
        targets: &[u32],
        rate: f64,
        rng: &mut impl Rng,
        mut emit: impl FnMut(u32),
    ) {
        let chance = |target: u32| (rate * self.activity(Side::Receiver, target as usize)).min(1.0);
        let (mut at, mut bound) = (0usize, targets.first().map_or(0.0, |&first| chance(first)));
        while bound > 0.0 {
            at = at.saturating_add(((1.0 - rng.r#gen::<f64>()).ln() / (-bound).ln_1p()) as usize);
            let Some(&target) = targets.get(at) else { break };
            if rng.r#gen::<f64>() * bound < chance(target) {
                emit(target);
            }
            (at, bound) = (at + 1, chance(target));
        }
    }
}

/// Every block's probability, and the background's.
fn block_probabilities(params: &PlantedParams) -> (Vec<f64>, f64) {
    let PlantedParams { family, nodes, k, .. } = *params;
    let mut scale = Scaling::new(nodes, k);
    scale.noise *= params.noise;
    let blocks: Vec<f64> =
        (0..k * k).map(|cell| family.probability(cell / k, cell % k, k, scale)).collect();
    let degree = blocks.iter().sum::<f64>() / (k * k) as f64 * (nodes - 1) as f64;
    let factor = params.degree.map_or(1.0, |wanted| wanted / degree);
    (
        blocks.iter().map(|probability| probability * factor).collect(),
        family.background(scale) * factor,
    )
}
