//! Fits to a graph from which some pairs are hidden. No start that saw those pairs reaches them.
//! Only the classes of the weights come from all pairs, since the hidden ones need classes too.

use ttsr_graph::kinds::{KindRates, MAX_KINDS, Observed, Subset};
use ttsr_graph::parallel::substream;
use ttsr_graph::{BlockTable, Muted, Observer, Roles, Side};
use ttsr_refine::{Depth, Ensemble, NestedSampler, Sampler, SearchParams};
use ttsr_select::held_out::{Contests, Folds, Record};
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
    pub params: SearchParams,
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
        let training = all.subset(|source, target| !folds.hides(number, source, target))?;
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

    /// How these roles do, and how they do with so much `trust` in their halves. No node moves.
    pub fn with_halves(&self, roles: &Roles, trust: f64) -> Result<[Record; 2], Error> {
        let (graph, halves) = (self.observed().graph, self.sampler()?.halves(roles)?);
        let (coarse, fine) = (BlockTable::new(graph, roles)?, BlockTable::new(graph, &halves)?);
        let record = |trust: f64| {
            let forecast = |source: usize, target: usize| {
                let rate = block_rate(&coarse, roles, [source, target]);
                let of_halves = block_rate(&fine, &halves, [source, target]);
                [(rate * (of_halves / rate).powf(trust)) as f32; MAX_KINDS]
            };
            Record(self.contests.play(&forecast))
        };
        Ok([record(0.0), record(trust)])
    }

    fn attempt(&self, start: &Roles, seed: u64) -> Result<Attempt, Error> {
        let sampler = self.sampler()?;
        let ensemble = sampler.sample(start, Depth::Trial, seed)?;
        let cost = sampler.cost_given_strengths(&ensemble.roles)?;
        Ok(self.play(ensemble, cost))
    }

    fn play(&self, ensemble: Ensemble, cost: f64) -> Attempt {
        Attempt { chances: self.chances(&ensemble), roles: ensemble.roles, cost }
    }

    /// For each contest, the chance that a fit to the training pairs gives its truth.
    pub fn chances(&self, ensemble: &Ensemble) -> Vec<f32> {
        self.contests.play(&|source, target| match ensemble.rates(source, target) {
            rates if self.reads_weights => by_weight(rates[0]),
            rates => rates,
        })
    }

    fn sampler(&self) -> Result<Sampler<'_>, Error> {
        Ok(Sampler::new(self.observed(), flat(&self.params), &self.observer)?)
    }

    pub fn observed(&self) -> Observed<'_> {
        let observed = self.training.observed();
        if self.reads_weights { Observed::plain(observed.graph) } else { observed }
    }
}

fn block_rate(table: &BlockTable, roles: &Roles, ends: [usize; 2]) -> f64 {
    let [a, b] = Side::BOTH.map(|side| usize::from(roles.labels(side)[ends[side]]));
    (table.observed(a, b) + 1.0) / (table.expected(a, b) + 1.0)
}

/// Where a fit reads weights as they are, a block's rate is also the odds that a pair is heavy.
fn by_weight(rate: f32) -> KindRates {
    let each = 2.0 * rate / (1.0 + rate);
    std::array::from_fn(|kind| if kind == 0 { each } else { each * rate })
}
