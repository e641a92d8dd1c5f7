//! Fits to a graph from which some pairs are hidden. No start that saw those pairs reaches them.
//! Only the classes of the weights come from all pairs, since the hidden ones need classes too.

use ttsr_graph::kinds::{KindRates, Observed, Subset};
use ttsr_graph::parallel::substream;
use ttsr_graph::{Muted, Observer, Roles, Side};
use ttsr_refine::{Depth, Ensemble, NestedSampler, Sampler, SearchParams};
use ttsr_select::held_out::{Contests, Folds};
use ttsr_spectral::Embedding;

use super::view::View;
use crate::Error;

/// A search without levels stops at this many roles. The search with levels goes on from there.
pub(super) const MOST_FLAT_ROLES: usize = 32;
/// Up to this many given roles, it does all the work. Where some of them are faint it keeps them
/// even, while the search with levels would fill the count with roles of one node.
const MOST_GIVEN_FLAT_ROLES: usize = 128;

pub(super) fn needs_levels(counts: [usize; 2]) -> bool {
    counts.iter().any(|&count| count > MOST_GIVEN_FLAT_ROLES)
}

/// The same settings for a search without levels.
pub(super) fn flat(params: &SearchParams) -> SearchParams {
    let mut flat = params.clone();
    flat.max_roles = params.max_roles.min(MOST_FLAT_ROLES);
    if let Some(counts) = params.counts.filter(|&counts| needs_levels(counts)) {
        flat.counts = Some(counts.map(|count| count.min(MOST_FLAT_ROLES)));
    }
    flat
}

/// The roles of a candidate in one trial, and the chance that they gave each contest's truth.
pub(super) struct Attempt {
    pub roles: Roles,
    pub chances: Vec<f32>,
    /// Their description length, were the strengths known.
    pub cost: f64,
}

pub(super) struct Trial<'a> {
    training: Subset,
    /// Whether the fits take the weights as they are, and not their classes.
    reads_weights: bool,
    pub contests: Contests,
    params: SearchParams,
    observer: Muted<'a>,
}

impl<'a> Trial<'a> {
    /// `None` if it would hide every edge.
    pub fn new(
        all: Observed<'_>,
        activity: Option<&[Vec<f64>; 2]>,
        folds: Folds,
        number: usize,
        mut params: SearchParams,
        observer: &'a dyn Observer,
    ) -> Result<Option<Self>, Error> {
        let training = all.subset(|source, target, _| !folds.hides(number, source, target))?;
        let graph = training.observed().graph;
        if graph.edge_count() == 0 {
            return Ok(None);
        }
        let contests = Contests::new(all, graph, (folds, number), activity);
        let reads_weights = all.graph.side(Side::Sender).weights().is_some();
        params.seed = substream(params.seed, number as u64);
        Ok(Some(Self { training, reads_weights, contests, params, observer: Muted(observer) }))
    }

    pub fn embed(&self, view: View, rank: usize) -> Result<Embedding, Error> {
        let part = view.pairs.graph(self.training.observed())?;
        let graph =
            part.as_ref().filter(|part| part.edge_count() > 0).unwrap_or(self.observed().graph);
        Ok(Embedding::new(graph, view.likeness, rank, self.params.seed, &self.observer)?)
    }

    /// Samples from a spectral start. That finds roles too faint for any one assignment to pay.
    pub fn sample(&self, embedding: &Embedding, counts: [usize; 2]) -> Result<Attempt, Error> {
        let seed = substream(self.params.seed, counts[0] as u64);
        self.attempt(&embedding.roles(counts, seed, &self.observer)?, seed)
    }

    /// Samples from a merger of more roles. Spare roles let samples find faint ones sooner.
    pub fn sample_fewer(&self, finer: &Roles, counts: [usize; 2]) -> Result<Attempt, Error> {
        let seed = substream(!self.params.seed, counts[0] as u64);
        self.attempt(&self.sampler()?.coarsen(finer, counts)?, seed)
    }

    /// Searches for the shortest description, and samples around it.
    pub fn search(&self, start: &Roles) -> Result<Attempt, Error> {
        let (starts, seed) = (std::slice::from_ref(start), self.params.seed);
        self.attempt(&self.sampler()?.optimise(starts, Depth::Trial, seed)?, seed)
    }

    /// Searches with levels from these roles. The cost is counted from theirs.
    pub fn deepen(&self, start: &Roles) -> Result<Attempt, Error> {
        let sampler = NestedSampler::new(self.observed(), self.params.clone(), &self.observer)?;
        let (ensemble, cost) = sampler.trial(start)?;
        Ok(self.play(ensemble, cost))
    }

    fn attempt(&self, start: &Roles, seed: u64) -> Result<Attempt, Error> {
        let sampler = self.sampler()?;
        let ensemble = sampler.sample(start, Depth::Trial, seed)?;
        let cost = sampler.cost_given_strengths(&ensemble.roles)?;
        Ok(self.play(ensemble, cost))
    }

    fn play(&self, ensemble: Ensemble, cost: f64) -> Attempt {
        let chances = self.contests.play(&|source, target| match ensemble.rates(source, target) {
            rates if self.reads_weights => by_weight(rates[0]),
            rates => rates,
        });
        Attempt { roles: ensemble.roles, chances, cost }
    }

    fn sampler(&self) -> Result<Sampler<'_>, Error> {
        Ok(Sampler::new(self.observed(), flat(&self.params), &self.observer)?)
    }

    fn observed(&self) -> Observed<'_> {
        let observed = self.training.observed();
        if self.reads_weights { Observed::plain(observed.graph) } else { observed }
    }
}

/// Where a fit reads weights as they are, a block's rate is also the odds that a pair is heavy.
fn by_weight(rate: f32) -> KindRates {
    let each = 2.0 * rate / (1.0 + rate);
    std::array::from_fn(|kind| if kind == 0 { each } else { each * rate })
}
