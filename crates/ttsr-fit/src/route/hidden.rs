//! The pairs that are hidden from a search, and how well it predicts them.
//!
//! No start that saw those pairs reaches the search. Only the residuals of the weights come from all
//! pairs, since the hidden ones need residuals too.

use ttsr_graph::Side;
use ttsr_graph::kinds::MAX_KINDS;
use ttsr_graph::observed::{Observed, Subset};
use ttsr_refine::{Rates, Samples};
use ttsr_select::held_out::{Contests, Expected, Folds, Panel, Record};

use crate::input::WeightResiduals;
use crate::{FitError, HeldOutTest, Input};

pub(super) struct CrossValidation<'a> {
    input: &'a Input<'a>,
    folds: Folds,
    /// Roles may lie in the weights alone, also where the fit reads them as numbers of events.
    of_events: Option<WeightResiduals>,
    /// Of each search so far: the questions, and the chance that it gave to each right answer.
    contests: Vec<Contests>,
    record: Record,
}

/// The pairs that one search sees, and the questions that the others put to it.
pub(super) struct Fold {
    training: Subset,
    reads_events: bool,
    contests: Contests,
}

/// How a search did on its fold.
pub(super) struct Marks(Contests, Vec<f32>);

impl<'a> CrossValidation<'a> {
    pub fn new(input: &'a Input<'a>, seed: u64) -> Self {
        let (folds, of_events) =
            (Folds::new(input.graph.edge_count(), seed), WeightResiduals::new(&input.graph, None));
        Self { input, folds, of_events, contests: Vec::new(), record: Record(Vec::new()) }
    }

    /// `None` if it would hide every edge.
    pub fn fold(&self, number: usize) -> Result<Option<Fold>, FitError> {
        let Self { input, folds, .. } = *self;
        let weights = input.weights.as_ref().or(self.of_events.as_ref());
        let all = Observed { residuals: weights.map(|own| &own.residuals), ..input.observed() };
        let training =
            input.observed().subset(|source, target| !folds.hides(number, source, target))?;
        let graph = training.observed().graph;
        if graph.edge_count() == 0 {
            return Ok(None);
        }
        let activity = weights.map(|own| own.activity.each_ref().map(Vec::as_slice));
        let contests = Contests::new(all, graph, (folds, number), activity);
        Ok(Some(Fold { training, reads_events: self.of_events.is_some(), contests }))
    }

    pub fn add(&mut self, Marks(contests, chances): Marks) {
        self.contests.push(contests);
        self.record.0.extend(chances);
    }

    /// Of all folds so far.
    pub fn test(&self) -> HeldOutTest {
        let panel = Panel::new(self.contests.iter(), self.folds.coverage(self.contests.len()));
        HeldOutTest {
            hidden_pairs: panel.pairs(),
            share_right: self.record.share_won(),
            standard_errors: panel.z_score(&self.record),
        }
    }
}

impl Fold {
    pub fn observed(&self) -> Observed<'_> {
        self.training.observed()
    }

    /// The samples must be of this fold's pairs.
    pub fn mark(self, samples: &Samples) -> Marks {
        let rates = samples.last.rates();
        let chances = self.contests.play(&|source, target| {
            let expected = expected(samples, &rates, [source, target]);
            if self.reads_events { by_weight(expected.rates[0]) } else { expected }
        });
        Marks(self.contests, chances)
    }
}

/// The mean over the roles that the samples give to the two ends.
fn expected(samples: &Samples, rates: &Rates, [source, target]: [usize; 2]) -> Expected {
    let mut means = Expected { rates: [1.0; MAX_KINDS], slope: 0.0 };
    for &(sender, of_sender) in samples.chances(Side::Sender, source) {
        for &(receiver, of_receiver) in samples.chances(Side::Receiver, target) {
            let (block, chance) = ([sender.into(), receiver.into()], of_sender * of_receiver);
            for (mean, rate) in means.rates.iter_mut().zip(rates.of_kinds(block)) {
                *mean += chance * (rate - 1.0);
            }
            means.slope += chance * rates.slope(block) as f32;
        }
    }
    means
}

/// Where a fit reads weights as numbers of events, a block's rate also says how heavy a pair is.
fn by_weight(rate: f32) -> Expected {
    Expected { rates: [rate; MAX_KINDS], slope: rate.max(f32::MIN_POSITIVE).ln() }
}
