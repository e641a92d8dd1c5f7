//! From roles that are the same throughout to roles in each slice.

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::{join, substream};
use ttsr_graph::{Observer, Presences, Role, Roles, Side};

use super::consensus::{consensus, share};
use super::drift::Drift;
use super::merge::merges;
use super::steady::Holders;
use super::sweep::Sweep;
use super::tables::Tables;
use crate::counts::{Blocks, Sides};
use crate::error::require;
use crate::model::Evidence;
use crate::{DriverSettings, RefineError};

/// The rounds that may merge roles. Samples begin after this many in a row without a merge, and after the most at the latest.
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
    sides: Sides<'a>,
    presences: &'a Presences,
    labels: [Vec<Role>; 2],
    tables: Tables,
    drift: Drift,
    /// Whether the numbers of roles are given.
    keeps_counts: bool,
    seed: u64,
    observer: &'a dyn Observer,
}

/// `observed` has the edges between the presences, each of weight 1, and `start` roles for the
/// nodes. Unless the bounds fix the numbers of roles, they may fall.
pub fn follow(
    observed: Observed<'_>,
    presences: &Presences,
    start: &Roles,
    (settings, seed): (&DriverSettings, u64),
    observer: &dyn Observer,
) -> Result<Followed, RefineError> {
    let fits = observed.graph.node_count() == presences.count()
        && start.node_count() == presences.node_count();
    require(fits, "the roles and the graph must be those of the presences")?;
    let sides = Sides::new(observed);
    let labels = Side::BOTH.map(|side| {
        (0..presences.count()).map(|at| start.labels(side)[presences.node(at)]).collect()
    });
    let blocks = Blocks::new(&sides, &labels, start.counts());
    let evidence = Evidence::PLAIN.refitted(&sides, (&labels, &blocks), 0.0);
    let (sides, trust) = (evidence.sides(&sides), evidence.trust);
    let mut run = Run {
        tables: Tables::new((&sides, presences), &labels, start.counts(), trust, None),
        drift: Drift::new(presences, &labels, start.counts(), None),
        keeps_counts: settings.bounds[0] == settings.bounds[1],
        seed,
        sides,
        presences,
        labels,
        observer,
    };
    run.settle(settings.mending_sweeps)?;
    run.sample(settings.samples)
}

impl<'a> Run<'a> {
    fn holders(&self, labels: &[Vec<Role>; 2]) -> Holders<'a> {
        Holders::new(&self.sides, self.presences, labels, self.tables.carried.shape())
    }

    fn count(&mut self, shape: [usize; 2]) {
        let Self { sides, presences, labels, tables, drift, .. } = &*self;
        (self.tables, self.drift) = join(
            || Tables::new((sides, presences), labels, shape, tables.trust, Some(tables)),
            || Drift::new(presences, labels, shape, Some(drift)),
        );
    }

    fn sweep(&mut self) -> Result<(), RefineError> {
        self.observer.proceed()?;
        self.seed = substream(self.seed, 0);
        let holders = self.keeps_counts.then(|| self.holders(&self.labels));
        let Self { sides, presences, tables, drift, .. } = self;
        Sweep { sides, presences, tables, drift, seed: self.seed }.run(&mut self.labels, holders);
        self.count(self.tables.carried.shape());
        Ok(())
    }

    fn settle(&mut self, sweeps: usize) -> Result<(), RefineError> {
        let mut quiet = 0;
        for _ in 0..MOST_ROUNDS {
            (0..sweeps).try_for_each(|_| self.sweep())?;
            quiet += 1;
            while !self.keeps_counts
                && let Some(merged) = merges(&self.tables, &self.drift)
            {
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
        let mut labels = consensus(self.presences, &samples);
        if self.keeps_counts {
            self.holders(&labels).restore(&self.holders(&self.labels), &mut labels);
        }
        let confidence = Side::BOTH.map(|side| {
            labels[side]
                .iter()
                .enumerate()
                .map(|(at, &role)| share(&samples, side, at, role))
                .collect()
        });
        let length = self.drift.cost(self.presences, &self.labels) - self.tables.saving();
        Ok(Followed { roles: Roles::new(labels, self.tables.carried.shape())?, confidence, length })
    }
}
