//! From roles that are the same throughout to roles in each slice.

use ttsr_graph::kinds::Observed;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Observer, Presences, Role, Roles, Side};

use super::consensus::consensus;
use super::drift::Drift;
use super::merge::merges;
use super::sweep::Sweep;
use super::tables::Tables;
use crate::error::require;
use crate::nested::Margin;
use crate::state::Level;
use crate::{RefineError, SearchParams};

/// A presence costs about as much as this many edges.
const PRESENCE_WORK: usize = 4;
/// The work of a sweep at which the lengths below hold. Less work gets more sweeps, within limits.
const TYPICAL_WORK: f64 = 2e5;
const DEPTHS: [f64; 2] = [0.5, 2.0];
const SWEEPS_PER_ROUND: f64 = 5.0;
const SAMPLES: f64 = 20.0;
/// Samples begin after this many rounds in a row without a merge, and after the most at the latest.
const QUIET_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 10;

/// The roles of presences.
pub struct Followed {
    /// Each presence's roles. Some roles may be empty.
    pub roles: Roles,
    /// The share of the samples that agree.
    pub confidence: [Vec<f32>; 2],
    /// A rough description length, but for a constant: for comparing starts.
    pub length: f64,
}

struct Run<'a> {
    level: Level<'a>,
    presences: &'a Presences,
    labels: [Vec<Role>; 2],
    tables: Tables,
    drift: Drift,
    /// An edge and its return are one piece of evidence.
    trust: f64,
    seed: u64,
    observer: &'a dyn Observer,
}

/// `observed` has the edges between the presences, each of weight 1, and `start` roles for the
/// nodes. Unless the numbers of roles are given, they may fall.
pub fn follow(
    observed: Observed<'_>,
    presences: &Presences,
    start: &Roles,
    params: &SearchParams,
    observer: &dyn Observer,
) -> Result<Followed, RefineError> {
    let fits = observed.graph.node_count() == presences.count()
        && start.node_count() == presences.node_count();
    require(fits, "the roles and the graph must be those of the presences")?;
    let level = Level::observed(observed);
    let labels = Side::BOTH.map(|side| {
        (0..presences.count()).map(|at| start.labels(side)[presences.node(at)]).collect()
    });
    let mut run = Run {
        tables: Tables::new((&level, presences), &labels, start.counts(), None),
        drift: Drift::new(presences, &labels, start.counts(), None),
        trust: 1.0 / (1.0 + Margin::new(&level).reciprocity()),
        seed: params.seed,
        level,
        presences,
        labels,
        observer,
    };
    let work = (level.edge_count() + PRESENCE_WORK * presences.count()) as f64;
    let depth = params.effort * (TYPICAL_WORK / work).sqrt().clamp(DEPTHS[0], DEPTHS[1]);
    run.settle((depth * SWEEPS_PER_ROUND).ceil() as usize, params.counts.is_none())?;
    run.sample((depth * SAMPLES).ceil().min(10.0 * SAMPLES) as usize)
}

impl Run<'_> {
    fn count(&mut self, shape: [usize; 2]) {
        let Self { level, presences, labels, tables, drift, .. } = &*self;
        (self.tables, self.drift) = rayon::join(
            || Tables::new((level, presences), labels, shape, Some(tables)),
            || Drift::new(presences, labels, shape, Some(drift)),
        );
    }

    fn sweep(&mut self) -> Result<(), RefineError> {
        self.observer.proceed()?;
        self.seed = substream(self.seed, 0);
        let Self { level, presences, tables, drift, .. } = self;
        Sweep { level, presences, tables, drift, trust: self.trust as f32, seed: self.seed }
            .run(&mut self.labels);
        self.count(self.tables.blocks.shape());
        Ok(())
    }

    fn settle(&mut self, sweeps: usize, may_merge: bool) -> Result<(), RefineError> {
        let mut quiet = 0;
        for _ in 0..MOST_ROUNDS {
            (0..sweeps).try_for_each(|_| self.sweep())?;
            quiet += 1;
            while may_merge && let Some(merged) = merges(&self.tables, &self.drift, self.trust) {
                self.labels = Side::BOTH.map(|side| merged.relabelled(side, &self.labels[side]));
                self.count(merged.shape);
                quiet = 0;
            }
            if quiet == QUIET_ROUNDS {
                break;
            }
        }
        Ok(())
    }

    fn sample(mut self, count: usize) -> Result<Followed, RefineError> {
        let mut samples = Vec::new();
        for _ in 0..count {
            self.sweep()?;
            samples.push(self.labels.clone());
        }
        let (labels, confidence) = consensus(self.presences, &samples);
        let length =
            self.drift.cost(self.presences, &self.labels) - self.trust * self.tables.saving();
        Ok(Followed { roles: Roles::new(labels, self.tables.blocks.shape())?, confidence, length })
    }
}
