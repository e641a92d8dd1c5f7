//! Logistic regression with a few features, and perhaps a term for each source and each target.

use ttsr_graph::parallel::InParallel;

const PASSES: usize = 30;
const CASES_PER_TASK: usize = 4096;
/// No step goes further, so that a pass cannot overshoot where nearly all outcomes agree.
const LONGEST_STEP: f64 = 1.0;
/// The precision of the normal prior on each feature's weight.
const RIDGE: f64 = 1.0;

pub(super) fn sigmoid(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// Of a share that starts from `usual`, as if from `prior` cases.
pub(super) fn shrunk_log_odds(hits: f64, cases: f64, usual: f64, prior: f64) -> f64 {
    ((hits + prior * usual) / (cases - hits + prior * (1.0 - usual))).ln()
}

pub(super) struct Case<const N: usize> {
    pub features: [f64; N],
    pub ends: [usize; 2],
    pub outcome: bool,
}

pub(super) struct Logistic<const N: usize> {
    constant: f64,
    means: [f64; N],
    weights: [f64; N],
    /// For each side, empty or a term for each node.
    terms: [Vec<f64>; 2],
}

/// How many nodes get terms, and the precision of the normal prior on those.
#[derive(Clone, Copy)]
pub(super) struct NodeTerms(pub usize, pub f64);

impl<const N: usize> Logistic<N> {
    /// By Newton's steps on one weight at a time.
    pub fn fit(cases: &[Case<N>], nodes: Option<NodeTerms>) -> Self {
        let count = cases.len() as f64;
        let hits = cases.iter().filter(|case| case.outcome).count() as f64;
        let mut model = Self {
            constant: shrunk_log_odds(hits, count, 0.5, 1.0),
            means: std::array::from_fn(|at| {
                cases.iter().map(|case| case.features[at]).sum::<f64>() / count.max(1.0)
            }),
            weights: [0.0; N],
            terms: [(); 2].map(|()| vec![0.0; nodes.map_or(0, |nodes| nodes.0)]),
        };
        let mut scores = vec![model.constant; cases.len()];
        for _ in 0..PASSES {
            let pull = 0.5 - sigmoid(model.constant);
            model.constant += step(cases, &mut scores, |_| 1.0, [pull, 0.25]);
            for (at, (weight, mean)) in model.weights.iter_mut().zip(model.means).enumerate() {
                *weight += step(
                    cases,
                    &mut scores,
                    |case| case.features[at] - mean,
                    [-RIDGE * *weight, RIDGE],
                );
            }
            if let Some(NodeTerms(_, ridge)) = nodes {
                (0..2).for_each(|side| {
                    step_terms(cases, &mut scores, side, &mut model.terms[side], ridge)
                });
            }
        }
        model
    }

    pub fn log_odds(&self, features: [f64; N], ends: [usize; 2]) -> f64 {
        let of_features = (0..N).map(|at| self.weights[at] * (features[at] - self.means[at]));
        let of_nodes = self.terms.iter().zip(ends).filter_map(|(terms, end)| terms.get(end));
        self.constant + of_features.sum::<f64>() + of_nodes.sum::<f64>()
    }
}

/// `prior` is the slope and the curvature that the prior adds. The scores follow the step.
fn step<const N: usize>(
    cases: &[Case<N>],
    scores: &mut [f64],
    value: impl Fn(&Case<N>) -> f64 + Sync,
    prior: [f64; 2],
) -> f64 {
    let of_some = |(cases, scores): (&[Case<N>], &[f64])| {
        let [mut slope, mut curvature] = [0.0; 2];
        for (case, &score) in cases.iter().zip(scores) {
            let (chance, value) = (sigmoid(score), value(case));
            slope += (f64::from(case.outcome) - chance) * value;
            curvature += chance * (1.0 - chance) * value * value;
        }
        [slope, curvature]
    };
    let tasks = cases.chunks(CASES_PER_TASK).zip(scores.chunks(CASES_PER_TASK));
    let parts: Vec<[f64; 2]> = tasks.map_in_parallel(of_some);
    let [slope, curvature] =
        [0, 1].map(|at| parts.iter().fold(prior[at], |sum, part| sum + part[at]));
    let step = (slope / curvature).clamp(-LONGEST_STEP, LONGEST_STEP);
    cases.iter().zip(scores).for_each(|(case, score)| *score += step * value(case));
    step
}

fn step_terms<const N: usize>(
    cases: &[Case<N>],
    scores: &mut [f64],
    side: usize,
    terms: &mut [f64],
    ridge: f64,
) {
    let mut sums: Vec<[f64; 2]> = terms.iter().map(|term| [-ridge * term, ridge]).collect();
    for (case, &score) in cases.iter().zip(&*scores) {
        let (chance, [slope, curvature]) = (sigmoid(score), &mut sums[case.ends[side]]);
        *slope += f64::from(case.outcome) - chance;
        *curvature += chance * (1.0 - chance);
    }
    let steps: Vec<f64> = sums
        .iter()
        .map(|[slope, curvature]| (slope / curvature).clamp(-LONGEST_STEP, LONGEST_STEP))
        .collect();
    terms.iter_mut().zip(&steps).for_each(|(term, step)| *term += step);
    cases.iter().zip(scores).for_each(|(case, score)| *score += steps[case.ends[side]]);
}

#[cfg(test)]
mod tests {
    use ttsr_graph::parallel::substream;

    use super::*;

    #[test]
    fn it_finds_the_weights_that_made_the_outcomes() {
        let lot = |stream: u64, at: u64| substream(stream, at) as f64 / u64::MAX as f64;
        let truth = |[x, y]: [f64; 2], source: usize| -1.0 + 2.0 * x - y + [0.5, -0.5][source];
        let case = |at: u64| {
            let (features, source) =
                ([2.0 * lot(0, at), lot(0, at) + 2.0 * lot(1, at)], at as usize % 2);
            Case {
                features,
                ends: [source, 0],
                outcome: lot(2, at) < sigmoid(truth(features, source)),
            }
        };
        let model =
            Logistic::fit(&(0..40_000).map(case).collect::<Vec<_>>(), Some(NodeTerms(2, 1.0)));
        for Case { features, ends, .. } in (0..50).map(case) {
            assert!((model.log_odds(features, ends) - truth(features, ends[0])).abs() < 0.1);
        }
    }
}
