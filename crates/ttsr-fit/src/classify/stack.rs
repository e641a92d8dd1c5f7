//! Pools the evidence: a class's log odds are a weighted sum of what each kind says of it, and the
//! weights are those that best predict the hidden nodes of the folds.

use super::scores::{Class, Scores};
use super::validation::{Case, Fold};
use super::{EVIDENCE, Verdict};

/// Each kind of evidence enters by its score, and by the logarithm of that.
const FEATURES: usize = 2 * EVIDENCE.len();
/// The power of the classes' shares, and the chance that a label has nothing to do with the edges.
const SHARES: usize = FEATURES;
const STRAYS: usize = FEATURES + 1;
const PARAMETERS: usize = FEATURES + 2;

/// The centre and the deviation of each parameter's normal prior. None is negative.
const PRIORS: [[f64; 2]; PARAMETERS] = [
    [0.25, 0.3],
    [0.0, 1.0],
    [0.25, 0.3],
    [0.0, 1.0],
    [0.25, 0.5],
    [0.0, 1.5],
    [2.0, 8.0],
    [0.0, 8.0],
    [1.0, 0.3],
    [0.02, 0.05],
];
/// A chance counts from about this much of its class's share.
const LEAST_LIFT: f64 = 0.05;
const MOST_STRAYS: f64 = 0.5;
/// The search halves its step this often, from half a deviation.
const HALVINGS: usize = 5;
const MOST_PASSES: usize = 6;
/// So few parameters need no more cases than this.
const MOST_CASES: usize = 1500;

/// The classes that any evidence speaks for at one node, each with its features.
pub(super) struct Ballot(Vec<(Class, [f32; FEATURES])>);

impl Ballot {
    pub fn new(scores: &[Scores; EVIDENCE.len()], shares: &[f64]) -> Self {
        let mut ballot: Vec<(Class, [f32; FEATURES])> = Vec::new();
        for (kind, scores) in scores.iter().enumerate() {
            for (class, score) in scores.entries() {
                let at = ballot.iter().position(|own| own.0 == class).unwrap_or_else(|| {
                    ballot.push((class, [0.0; FEATURES]));
                    ballot.len() - 1
                });
                // The last kind is a similarity, and the others are chances.
                let features = if kind + 1 == EVIDENCE.len() {
                    [score, score * score]
                } else {
                    [(score / (LEAST_LIFT * shares[usize::from(class)]) as f32).ln_1p(), score]
                };
                ballot[at].1[2 * kind..][..2].copy_from_slice(&features);
            }
        }
        Self(ballot)
    }
}

/// Each class's odds where no evidence speaks for it.
pub(super) struct Prior<'a> {
    shares: &'a [f64],
    odds: Vec<f64>,
    total: f64,
    commonest: Class,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stack([f64; PARAMETERS]);

impl Stack {
    /// By a search along one parameter at a time.
    pub fn fit(folds: &[&Fold]) -> Self {
        let mut best = Self(PRIORS.map(|prior| prior[0]));
        let mut least = best.loss(folds);
        for step in (1..=HALVINGS as i32).map(|halvings| 0.5f64.powi(halvings)) {
            for _ in 0..MOST_PASSES {
                let before = least;
                for (at, change) in (0..PARAMETERS).flat_map(|at| [(at, step), (at, -step)]) {
                    let mut next = best;
                    next.0[at] += change * PRIORS[at][1];
                    next.0[at] = next.0[at].max(0.0);
                    next.0[STRAYS] = next.0[STRAYS].min(MOST_STRAYS);
                    let loss = if next.0 == best.0 { least } else { next.loss(folds) };
                    if loss < least {
                        (best, least) = (next, loss);
                    }
                }
                if least == before {
                    break;
                }
            }
        }
        best
    }

    pub fn prior<'a>(&self, shares: &'a [f64]) -> Prior<'a> {
        let power = |&share: &f64| if share > 0.0 { share.powf(self.0[SHARES]) } else { 0.0 };
        let odds: Vec<f64> = shares.iter().map(power).collect();
        Prior { shares, total: odds.iter().sum(), odds, commonest: commonest(shares) }
    }

    /// The odds of a class on the ballot.
    fn odds(&self, (class, features): &(Class, [f32; FEATURES]), prior: &Prior<'_>) -> f64 {
        let sum = features.iter().zip(self.0).map(|(&feature, weight)| f64::from(feature) * weight);
        prior.odds[usize::from(*class)] * sum.sum::<f64>().exp()
    }

    /// The odds of all classes together.
    fn total(&self, ballot: &Ballot, prior: &Prior<'_>) -> f64 {
        let gain = |entry: &(Class, _)| self.odds(entry, prior) - prior.odds[usize::from(entry.0)];
        prior.total + ballot.0.iter().map(gain).sum::<f64>()
    }

    fn chance(&self, ballot: &Ballot, prior: &Prior<'_>, class: Class, total: f64) -> f64 {
        let (entry, class) = (ballot.0.iter().find(|entry| entry.0 == class), usize::from(class));
        let odds = entry.map_or(prior.odds[class], |entry| self.odds(entry, prior));
        (1.0 - self.0[STRAYS]) * odds / total + self.0[STRAYS] * prior.shares[class]
    }

    pub fn judge(&self, ballot: &Ballot, prior: &Prior<'_>, known: Option<Class>) -> Verdict {
        let total = self.total(ballot, prior);
        let chance = |class: Class| self.chance(ballot, prior, class, total) as f32;
        let mut best = (prior.commonest, chance(prior.commonest));
        for rival in ballot.0.iter().map(|entry| (entry.0, chance(entry.0))) {
            best = if rival.1 > best.1 { rival } else { best };
        }
        Verdict { best, of_known: known.map(chance) }
    }

    /// Minus the log of the posterior.
    fn loss(&self, folds: &[&Fold]) -> f64 {
        let deviation = |(value, [centre, spread]): (f64, [f64; 2])| (value - centre) / spread;
        let mut loss: f64 =
            self.0.into_iter().zip(PRIORS).map(|own| deviation(own).powi(2) / 2.0).sum();
        let step = folds.iter().map(|fold| fold.cases.len()).sum::<usize>().div_ceil(MOST_CASES);
        let mut novelty = Novelty::default();
        for fold in folds {
            let prior = self.prior(&fold.shares);
            for case @ Case { ballot, class, .. } in fold.cases.iter().step_by(step) {
                let total = self.total(ballot, &prior);
                if fold.can_check(case) {
                    loss -= self.chance(ballot, &prior, *class, total).max(f64::MIN_POSITIVE).ln();
                } else {
                    novelty.of_novel.push(total);
                }
            }
            novelty.of_unknown.extend(fold.unknown.iter().map(|own| self.total(own, &prior)));
            novelty.share += fold.novel_share / folds.len() as f64;
        }
        loss + novelty.loss()
    }
}

/// The first among equals.
pub(super) fn commonest(shares: &[f64]) -> Class {
    let first = |best: usize, class: usize| if shares[class] > shares[best] { class } else { best };
    (0..shares.len()).fold(0, first) as Class
}

/// A hidden node that is its class's only known one cannot be predicted. It still tells good evidence
/// from bad: good evidence gives it lower odds for the other classes than it gives to unknown nodes.
#[derive(Default)]
struct Novelty {
    /// The odds of all classes together, at those hidden nodes and at a sample of the unknown ones.
    of_novel: Vec<f64>,
    of_unknown: Vec<f64>,
    /// The share of all nodes that is of such classes.
    share: f64,
}

impl Novelty {
    /// Minus the log of the chance of "none of these". Its odds are such that it gets its share of the
    /// unknown nodes.
    fn loss(&self) -> f64 {
        const BISECTIONS: usize = 24;
        const WIDEST_LOG_ODDS: f64 = 200.0;
        if self.of_novel.is_empty() || self.of_unknown.is_empty() {
            return 0.0;
        }
        let (mut low, mut high) = (-WIDEST_LOG_ODDS, WIDEST_LOG_ODDS);
        for _ in 0..BISECTIONS {
            let middle = low.midpoint(high);
            let odds = middle.exp();
            let nodes: f64 = self.of_unknown.iter().map(|total| odds / (odds + total)).sum();
            let is_low = nodes < self.share * self.of_unknown.len() as f64;
            *(if is_low { &mut low } else { &mut high }) = middle;
        }
        self.of_novel.iter().map(|total| (total / low.exp()).ln_1p()).sum()
    }
}
