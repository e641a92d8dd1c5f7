//! Cross-validation on the known nodes.

use ttsr_graph::Cancelled;
use ttsr_graph::parallel::{InParallel, substream};

use super::known::Known;
use super::scores::Class;
use super::stack::{Ballot, Stack, commonest};
use super::{EVIDENCE, Verdict, Witnesses};

/// The unknown nodes that a fold is asked about, where it hides a whole class.
const UNKNOWN_SAMPLE: usize = 200;

/// What the evidence says of some known nodes, having learned from the others.
pub(super) struct Fold {
    pub cases: Vec<Case>,
    /// Of the classes among the others.
    pub shares: Vec<f64>,
    /// The share of the known nodes in classes that the others lack. Only then are there `unknown` ballots.
    pub novel_share: f64,
    pub unknown: Vec<Ballot>,
}

/// A hidden node.
pub(super) struct Case {
    node: usize,
    pub class: Class,
    pub ballot: Ballot,
    /// The best class of each kind of evidence alone.
    favourites: [Option<Class>; EVIDENCE.len()],
}

/// How many known nodes were predicted rightly, each with its class hidden.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Check {
    /// Those whose class has another known node. No other can be right.
    pub nodes: usize,
    pub right: usize,
    /// By always naming the commonest class, and by each kind of evidence alone.
    pub by_commonest: usize,
    pub by_evidence: [usize; EVIDENCE.len()],
}

impl Fold {
    pub fn new(
        witnesses: &Witnesses<'_>,
        known: &Known,
        [number, count]: [usize; 2],
    ) -> Result<Self, Cancelled> {
        let (hidden, classes): (Vec<usize>, Vec<Class>) =
            known.members().skip(number).step_by(count).unzip();
        let others = known.hiding(&hidden);
        let (testimony, shares) = (witnesses.learn(&others)?, others.shares().to_vec());
        let case = |(at, scores): (usize, &[_; EVIDENCE.len()])| Case {
            node: hidden[at],
            class: classes[at],
            ballot: Ballot::new(scores, &shares),
            favourites: scores.map(|scores| scores.best().map(|best| best.0)),
        };
        let cases = testimony.scores(&hidden).iter().enumerate().map(case).collect();
        let novel = classes.iter().filter(|&&class| shares[usize::from(class)] == 0.0).count();
        let sample = if novel > 0 { some_unknown(known, number) } else { Vec::new() };
        let unknown =
            testimony.scores(&sample).iter().map(|own| Ballot::new(own, &shares)).collect();
        Ok(Self { cases, shares, novel_share: novel as f64 / known.nodes().len() as f64, unknown })
    }

    pub fn can_check(&self, case: &Case) -> bool {
        self.shares[usize::from(case.class)] > 0.0
    }
}

fn some_unknown(known: &Known, fold: usize) -> Vec<usize> {
    let mut nodes: Vec<usize> =
        (0..known.classes().len()).filter(|&node| known.classes()[node].is_none()).collect();
    let seed = substream(known.seed, fold as u64);
    nodes.sort_by_cached_key(|&node| substream(seed, node as u64));
    nodes.truncate(UNKNOWN_SAMPLE);
    nodes
}

/// The verdict on each known node, under weights that were fitted to the other folds alone.
pub(super) fn cross_validate(folds: &[Fold], known: &Known) -> (Vec<(usize, Verdict)>, Check) {
    let without = |own: usize| {
        let others = folds.iter().enumerate().filter(|fold| fold.0 != own);
        Stack::fit(&others.map(|fold| fold.1).collect::<Vec<_>>())
    };
    let stacks: Vec<Stack> = (0..folds.len()).map_in_parallel(without);
    let (mut verdicts, mut check) = (Vec::new(), Check::default());
    let usual = commonest(known.shares());
    for (fold, stack) in folds.iter().zip(stacks) {
        let prior = stack.prior(&fold.shares);
        for case in &fold.cases {
            let class = Some(case.class).filter(|_| fold.can_check(case));
            let verdict = stack.judge(&case.ballot, &prior, class);
            verdicts.push((case.node, verdict));
            check.nodes += usize::from(class.is_some());
            check.right += usize::from(verdict.best.0 == case.class);
            check.by_commonest += usize::from(class == Some(usual));
            for (right, favourite) in check.by_evidence.iter_mut().zip(case.favourites) {
                *right += usize::from(class == Some(favourite.unwrap_or(usual)));
            }
        }
    }
    (verdicts, check)
}
