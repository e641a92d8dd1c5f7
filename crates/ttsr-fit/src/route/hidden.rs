//! The pairs that are hidden from a search, and how well it predicts them.
//!
//! No start that saw those pairs reaches the search. Only the classes of the weights come from all
//! pairs, since the hidden ones need classes too.

use ttsr_graph::Side;
use ttsr_graph::kinds::{KindRates, MAX_KINDS, Observed, Subset};
use ttsr_refine::{Rates, Samples};
use ttsr_select::held_out::{Contests, Folds, Panel, Record};

use crate::input::WeightClasses;
use crate::{FitError, HeldOutTest, Input};

pub(super) struct CrossValidation<'a> {
    input: &'a Input<'a>,
    folds: Folds,
    /// Roles may lie in the weights alone, also where the fit reads them as numbers of events.
    classes_of_events: Option<WeightClasses>,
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
        let (folds, classes_of_events) =
            (Folds::new(input.graph.edge_count(), seed), WeightClasses::new(&input.graph));
        Self { input, folds, classes_of_events, contests: Vec::new(), record: Record(Vec::new()) }
    }

    /// `None` if it would hide every edge.
    pub fn fold(&self, number: usize) -> Result<Option<Fold>, FitError> {
        let Self { input, folds, .. } = *self;
        let classes = input.classes.as_ref().or(self.classes_of_events.as_ref());
        let kinds = input.observed().kinds.or(classes.map(|classes| &classes.kinds));
        let all = Observed { graph: &input.graph, kinds };
        let training =
            input.observed().subset(|source, target| !folds.hides(number, source, target))?;
        let graph = training.observed().graph;
        if graph.edge_count() == 0 {
            return Ok(None);
        }
        let degrees = Side::BOTH.map(|side| all.graph.side(side).strengths());
        let activity =
            classes.map_or(degrees, |classes| classes.activity.each_ref().map(Vec::as_slice));
        let contests = Contests::new(all, graph, (folds, number), kinds.map(|_| activity));
        Ok(Some(Fold { training, reads_events: self.classes_of_events.is_some(), contests }))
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
            let rates = mean_rates(samples, &rates, [source, target]);
            if self.reads_events { by_weight(rates[0]) } else { rates }
        });
        Marks(self.contests, chances)
    }
}

/// For each kind, how much likelier an edge is than strengths alone make it.
fn mean_rates(samples: &Samples, rates: &Rates, [source, target]: [usize; 2]) -> KindRates {
    let mut means = [1.0; MAX_KINDS];
    for &(sender, of_sender) in samples.chances(Side::Sender, source) {
        for &(receiver, of_receiver) in samples.chances(Side::Receiver, target) {
            for (mean, rate) in
                means.iter_mut().zip(rates.of_kinds([sender.into(), receiver.into()]))
            {
                *mean += of_sender * of_receiver * (rate - 1.0);
            }
        }
    }
    means
}

/// Where a fit reads weights as numbers of events, a block's rate is also the odds that a pair is heavy.
fn by_weight(rate: f32) -> KindRates {
    let each = 2.0 * rate / (1.0 + rate);
    std::array::from_fn(|kind| if kind == 0 { each } else { each * rate })
}
