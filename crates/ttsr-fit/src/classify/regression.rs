//! The evidence of a multinomial logistic regression: on a node's roles, its neighbours, the roots of
//! its edges' shares by role, and its log strengths and degrees.

use std::cmp::Reverse;

use ttsr_graph::parallel::{InParallel, substream};
use ttsr_graph::sort::ShortSort;
use ttsr_graph::sparse::Tally;
use ttsr_graph::{Cancelled, Observer, Roles, Side};

use super::known::Known;
use super::links::Links;
use super::scores::{Class, Scores};

/// The variance of the normal prior on each weight.
const PRIOR_VARIANCE: f32 = 1.0;
const PASSES: usize = 40;
/// More known nodes than this add little to so plain a model.
const MOST_CASES: usize = 20_000;
/// Of features times classes, and of cases times classes. The rarest features give way.
const MOST_WEIGHTS: usize = 1 << 24;
/// A constant, and each side's log strength and log degree.
const DENSE_FEATURES: usize = 5;
const UNUSED: u32 = u32::MAX;

/// Each feature that is not 0, with its value.
type Row = Vec<(usize, f32)>;

struct Features<'a> {
    links: &'a Links<'a>,
    roles: &'a Roles,
    /// Of the dense features over the known nodes; 0 for the constant.
    means: [f32; DENSE_FEATURES],
}

impl<'a> Features<'a> {
    fn new(links: &'a Links<'a>, roles: &'a Roles, known: &[usize]) -> Self {
        let mut features = Self { links, roles, means: [0.0; DENSE_FEATURES] };
        let mean = |at: usize| {
            known.iter().map(|&node| features.dense(node)[at]).sum::<f32>() / known.len() as f32
        };
        features.means = std::array::from_fn(|at| if at == 0 { 0.0 } else { mean(at) });
        features
    }

    fn dense(&self, node: usize) -> [f32; DENSE_FEATURES] {
        let [sent, received] =
            Side::BOTH.map(|side| self.links.strength(side, node).ln_1p() as f32);
        let [out, into] =
            Side::BOTH.map(|side| (self.links.graph.side(side).span(node).len() as f32).ln_1p());
        [1.0, sent, received, out, into]
    }

    /// A side has a feature for each of its roles, each node, and each kind and role at the other end.
    fn of_side(&self, side: Side) -> usize {
        let counts = self.roles.counts();
        counts[side] + self.roles.node_count() + self.links.kind_count() * counts[side.opposite()]
    }

    fn count(&self) -> usize {
        DENSE_FEATURES + self.of_side(Side::Sender) + self.of_side(Side::Receiver)
    }

    fn scratch(&self) -> Vec<Tally> {
        let [senders, receivers] = self.roles.counts();
        vec![Tally::new(senders.max(receivers)); self.links.kind_count()]
    }

    fn row(&self, node: usize, by_role: &mut [Tally]) -> Row {
        let centred = self.dense(node).into_iter().zip(self.means).map(|(own, mean)| own - mean);
        let (mut row, counts): (Row, _) = (centred.enumerate().collect(), self.roles.counts());
        for side in Side::BOTH.into_iter().filter(|&side| self.links.strength(side, node) > 0.0) {
            let of_roles = DENSE_FEATURES + side as usize * self.of_side(Side::Sender);
            let of_nodes = of_roles + counts[side];
            let root = |weight: f64| (weight / self.links.strength(side, node)).sqrt() as f32;
            row.push((of_roles + usize::from(self.roles.labels(side)[node]), 1.0));
            by_role.iter_mut().for_each(Tally::clear);
            for link in self.links.of(side, node) {
                row.push((of_nodes + link.other, root(link.weight)));
                by_role[link.kind].add(self.roles.labels(side.opposite())[link.other], link.weight);
            }
            for (kind, tally) in by_role.iter().enumerate() {
                let first = of_nodes + self.roles.node_count() + kind * counts[side.opposite()];
                row.extend(
                    tally.entries().map(|(role, sum)| (first + usize::from(role), root(sum))),
                );
            }
        }
        row
    }
}

pub(super) struct Regression<'a> {
    features: Features<'a>,
    /// For each feature, which of the rows of `weights` is its own.
    places: Vec<u32>,
    /// A row of classes for each feature that is used.
    weights: Vec<f32>,
    /// Minus infinity for a class without a known node, and else 0.
    offsets: Vec<f32>,
}

impl<'a> Regression<'a> {
    pub fn fit(
        links: &'a Links<'a>,
        roles: &'a Roles,
        known: &Known,
        observer: &dyn Observer,
    ) -> Result<Self, Cancelled> {
        let (features, classes) = (Features::new(links, roles, known.nodes()), known.class_count());
        let step = known.nodes().len().div_ceil(MOST_CASES.min(MOST_WEIGHTS / classes));
        let mut members: Vec<_> = known.members().step_by(step).collect();
        members.sort_by_key(|member| substream(!known.seed, member.0 as u64));
        let mut scratch = features.scratch();
        let rows: Vec<Row> = members.iter().map(|own| features.row(own.0, &mut scratch)).collect();
        let (places, used) = commonest(&rows, features.count(), MOST_WEIGHTS / classes);
        let offset = |&share: &f64| if share > 0.0 { 0.0 } else { f32::NEG_INFINITY };
        let offsets = known.shares().iter().map(offset).collect();
        let mut model = Self { features, places, weights: vec![0.0; used * classes], offsets };
        let rows: Vec<Row> = rows.into_iter().map(|row| model.placed(row)).collect();
        let mut duals = vec![0.0; rows.len() * classes];
        for _ in 0..PASSES {
            observer.proceed()?;
            for ((row, member), dual) in rows.iter().zip(&members).zip(duals.chunks_mut(classes)) {
                model.ascend(row, member.1, dual);
            }
        }
        Ok(model)
    }

    /// The features that are used, by their places.
    fn placed(&self, row: Row) -> Row {
        let used = row.into_iter().filter(|entry| self.places[entry.0] != UNUSED);
        used.map(|(feature, value)| (self.places[feature] as usize, value)).collect()
    }

    /// One step of stochastic dual coordinate ascent (Shalev-Shwartz and Zhang, 2013). The weights are
    /// the sum over the cases of each one's row times its `dual`, which nears its residual.
    fn ascend(&mut self, row: &Row, class: Class, dual: &mut [f32]) {
        let squares: f32 = row.iter().map(|entry| entry.1 * entry.1).sum();
        let step = 1.0 / (1.0 + 0.5 * PRIOR_VARIANCE * squares);
        let mut changes = self.chances(row);
        for (own, (change, dual)) in (0..).zip(changes.iter_mut().zip(dual)) {
            *change = step * (f32::from(own == class) - *change - *dual);
            *dual += *change;
        }
        for &(place, value) in row {
            let weights = &mut self.weights[place * changes.len()..];
            let factor = PRIOR_VARIANCE * value;
            weights
                .iter_mut()
                .zip(&changes)
                .for_each(|(weight, change)| *weight += factor * change);
        }
    }

    fn chances(&self, row: &Row) -> Vec<f32> {
        let mut sums = self.offsets.clone();
        for &(place, value) in row {
            let weights = &self.weights[place * sums.len()..];
            sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += value * weight);
        }
        let top = sums.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        sums.iter_mut().for_each(|sum| *sum = (*sum - top).exp());
        let total: f32 = sums.iter().sum();
        sums.iter_mut().for_each(|odds| *odds /= total);
        sums
    }

    pub fn scores(&self, nodes: &[usize]) -> Vec<Scores> {
        let of_node = |scratch: &mut Vec<Tally>, &node: &usize| {
            Scores::best_of((0..).zip(self.chances(&self.placed(self.features.row(node, scratch)))))
        };
        nodes.iter().map_with_scratch(|| self.features.scratch(), of_node)
    }
}

/// A place for each of the `most` features that most rows have, and how many got one.
fn commonest(rows: &[Row], features: usize, most: usize) -> (Vec<u32>, usize) {
    let mut counts = vec![0u32; features];
    rows.iter().flatten().for_each(|entry| counts[entry.0] += 1);
    let mut used: Vec<usize> = (0..features).filter(|&feature| counts[feature] > 0).collect();
    used.order_by_key(|&feature| Reverse(counts[feature]));
    used.truncate(most);
    let mut places = vec![UNUSED; features];
    (0..).zip(&used).for_each(|(place, &feature)| places[feature] = place);
    (places, used.len())
}
