//! How readily nodes change their roles, and into which.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Presences, Role, Side};

use super::dirichlet::Draws;
use crate::counts::Lookup;

/// A sender role and a receiver role.
pub(super) type RolePair = [Role; 2];

/// Changes are first taken to be this frequent from one presence of a node to its next.
const FIRST_HAZARD: f64 = 0.1;
const HAZARDS: [f64; 2] = [1e-6, 3.0];
/// A slice is taken to have seen this many changes beforehand, at the rate of all slices.
const PRIOR_CHANGES: f64 = 3.0;
const TIE_POWERS: RangeInclusive<i32> = -2..=20;
/// Every node is offered the commonest states, if they have this share.
const COMMON_SHARE: f64 = 0.05;
const MOST_COMMON: usize = 8;

pub(super) fn state(labels: &[Vec<Role>; 2], presence: usize) -> RolePair {
    [labels[0][presence], labels[1][presence]]
}

/// The state of each run of a node's presences in which it does not change.
pub(super) fn runs<'a>(
    presences: &Presences,
    labels: &'a [Vec<Role>; 2],
    node: usize,
) -> impl Iterator<Item = RolePair> + use<'a> {
    let own = presences.of_node(node);
    let first = own.start;
    own.filter(move |&at| at == first || state(labels, at) != state(labels, at - 1))
        .map(|at| state(labels, at))
}

/// 0 for a change of both roles, 1 of the sender role alone, and 2 of the receiver role alone.
fn way(from: RolePair, to: RolePair) -> usize {
    usize::from(from[1] == to[1]) + 2 * usize::from(from[0] == to[0])
}

/// The slices from one presence of a node to its next.
fn mean_gap(presences: &Presences) -> f64 {
    let spans =
        (0..presences.node_count()).map(|node| presences.of_node(node)).filter(|own| own.len() > 1);
    let (slices, gaps) = spans.fold((1, 1), |(slices, gaps), own| {
        (slices + presences.slice(own.end - 1) - presences.slice(own.start), gaps + own.len() - 1)
    });
    slices as f64 / gaps as f64
}

pub(super) struct Drift {
    /// The runs in each state, and in each role.
    pairs: Lookup,
    pub runs: [Vec<f64>; 2],
    total: f64,
    /// The runs that are taken to have unrelated roles beforehand.
    tie: f64,
    pub common: Vec<RolePair>,
    /// For each slice, the sum of the hazards up to it.
    hazards: Vec<f64>,
    /// The share of the changes that goes each way.
    ways: [f64; 3],
}

impl Drift {
    /// Without `before`, the labels' own changes are not counted, since a start has none.
    pub fn new(
        presences: &Presences,
        labels: &[Vec<Role>; 2],
        shape: [usize; 2],
        before: Option<&Self>,
    ) -> Self {
        let (mut pairs, mut of_roles) =
            (Lookup::empty(shape, presences.node_count()), shape.map(|count| vec![0.5; count]));
        for [sender, receiver] in
            (0..presences.node_count()).flat_map(|node| runs(presences, labels, node))
        {
            pairs.add(Side::Sender, sender, receiver, 1.0);
            of_roles[0][usize::from(sender)] += 1.0;
            of_roles[1][usize::from(receiver)] += 1.0;
        }
        let mut filled = pairs.filled();
        let total: f64 = filled.iter().map(|cell| cell.1).sum();
        let unrelated = |[a, b]: [usize; 2]| of_roles[0][a] * of_roles[1][b] / (total * total);
        let draw = Draws {
            cells: filled.iter().map(|&(pair, count)| (unrelated(pair), count)).collect(),
            totals: vec![total],
        };
        filled.retain(|cell| cell.1 >= COMMON_SHARE * total);
        filled.order_by_key(|cell| (Reverse(cell.1 as usize), cell.0));
        let per_slice = FIRST_HAZARD / mean_gap(presences);
        let mut drift = Self {
            tie: draw.best_concentration(before.map_or(1.0, |before| before.tie), TIE_POWERS),
            common: filled
                .iter()
                .take(MOST_COMMON)
                .map(|cell| cell.0.map(|role| role as Role))
                .collect(),
            hazards: (0..presences.slice_count()).map(|slice| per_slice * slice as f64).collect(),
            ways: [1.0 / 3.0; 3],
            runs: of_roles,
            pairs,
            total,
        };
        if let Some(before) = before {
            drift.learn(presences, labels, &before.hazards);
        }
        drift
    }

    /// Scales each slice's hazard so that it expects the changes that there are. A change across
    /// a gap is shared among its slices.
    fn learn(&mut self, presences: &Presences, labels: &[Vec<Role>; 2], before: &[f64]) {
        let (mut steps, mut ways) = (vec![[0.0; 2]; before.len() + 1], [0.5; 3]);
        for at in (1..presences.count()).filter(|&at| presences.node(at) == presences.node(at - 1))
        {
            let ([from, to], [start, end]) = (
                [at - 1, at].map(|at| state(labels, at)),
                [at - 1, at].map(|at| presences.slice(at)),
            );
            let hazard = before[end] - before[start];
            let chance = -(-hazard).exp_m1() * self.freedom(from);
            for (part, amount) in [f64::from(from != to), chance].into_iter().enumerate() {
                steps[start + 1][part] += amount / hazard;
                steps[end + 1][part] -= amount / hazard;
            }
            if from != to {
                ways[way(from, to)] += 1.0;
            }
        }
        let (mut sums, mut slices) = ([0.0f64; 2], Vec::new());
        for slice in 1..before.len() {
            sums = [sums[0] + steps[slice][0], sums[1] + steps[slice][1]];
            slices.push(((before[slice] - before[slice - 1]) * sums[0].max(0.0), sums[1].max(0.0)));
        }
        let (changes, exposure) =
            slices.iter().fold((0.5, 1.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        for (slice, own) in slices.into_iter().enumerate() {
            let hazard = (own.0 + PRIOR_CHANGES) / (own.1 + PRIOR_CHANGES * exposure / changes);
            self.hazards[slice + 1] = self.hazards[slice] + hazard.clamp(HAZARDS[0], HAZARDS[1]);
        }
        self.ways = ways.map(|count| count / ways.iter().sum::<f64>());
    }

    fn share_of_role(&self, side: Side, state: RolePair) -> f64 {
        self.runs[side][usize::from(state[side])] / self.total
    }

    /// The chance that a run has this state, with a node's own runs in it left out.
    pub fn share(&self, state: RolePair, own: f64) -> f64 {
        let unrelated =
            self.share_of_role(Side::Sender, state) * self.share_of_role(Side::Receiver, state);
        let others = (f64::from(self.pairs.at(Side::Sender, state[0], state[1])) - own).max(0.0);
        (others + self.tie * unrelated) / (self.total + self.tie)
    }

    /// The chance that a node which forgets its state gets another.
    pub fn freedom(&self, state: RolePair) -> f64 {
        (1.0 - self.share(state, 0.0)).max(0.0)
    }

    /// The chance that a node forgets its state between two slices.
    pub fn forgetting(&self, start: usize, end: usize) -> f64 {
        -(self.hazards[start] - self.hazards[end]).exp_m1()
    }

    /// For each way of leaving a state, what turns another state's share into its chance.
    pub fn leaving(&self, from: RolePair) -> impl Fn(RolePair) -> f64 + use<> {
        let [sender, receiver] = Side::BOTH.map(|side| self.share_of_role(side, from));
        let (own, least) = (self.share(from, 0.0), 0.5 / self.total);
        let open = [1.0 - sender - receiver + own, receiver - own, sender - own];
        let factors: [f64; 3] = std::array::from_fn(|way| self.ways[way] / open[way].max(least));
        move |to| if to == from { 0.0 } else { factors[way(from, to)] }
    }

    /// The nats that all paths take.
    pub fn cost(&self, presences: &Presences, labels: &[Vec<Role>; 2]) -> f64 {
        let chance = |at: usize| {
            let to = state(labels, at);
            if at == 0 || presences.node(at) != presences.node(at - 1) {
                return self.share(to, 0.0);
            }
            let from = state(labels, at - 1);
            let change =
                self.forgetting(presences.slice(at - 1), presences.slice(at)) * self.freedom(from);
            if from == to {
                1.0 - change
            } else {
                change * self.leaving(from)(to) * self.share(to, 0.0)
            }
        };
        -(0..presences.count()).map(|at| chance(at).max(f64::MIN_POSITIVE).ln()).sum::<f64>()
    }
}
