//! The questions that one fold's hidden edges put to a fit.

use ttsr_graph::kinds::{KindRates, Palette};
use ttsr_graph::observed::{Marks, Observed};
use ttsr_graph::parallel::{InParallel, substream};
use ttsr_graph::{Graph, Side};

use super::folds::{Folds, pair_key};

/// Each hidden edge meets at least this many of the next in each order, and at most that many.
const OPPONENTS: [usize; 2] = [4, 16];
/// Between those, a fold has about this many meetings. With few hidden edges, few would add noise.
const MEETINGS: usize = 600;
/// For a contest of kinds or weights, edges are sorted into cells of about this many by both ends' activity.
const EDGES_PER_CELL: usize = 4;

/// What some roles expect of a pair.
#[derive(Clone, Copy, Debug)]
pub struct Expected {
    /// How much likelier an edge of each kind is than strengths make it.
    pub rates: KindRates,
    /// By how much its log odds rise with each unit of its residual.
    pub slope: f32,
}

/// For a source and a target.
pub type Forecast<'a> = &'a (dyn Fn(usize, usize) -> Expected + Sync);

#[derive(Clone, Copy)]
struct Hidden {
    ends: [usize; 2],
    marks: Marks,
    /// Orders edges that are otherwise equal.
    tiebreak: u64,
}

/// What the two edges of a contest may have exchanged.
#[derive(Clone, Copy)]
enum Swap {
    Targets,
    Kinds,
    Residuals,
}

/// Pairs of hidden edges, each to be told from the same two with something exchanged.
pub struct Contests {
    hidden: Vec<Hidden>,
    palette: Palette,
    contests: Vec<([u32; 2], Swap)>,
}

impl Contests {
    /// `training` is `all` without what the fold hides. With residuals, `activity` ranks each
    /// side's nodes by how heavy their edges are in all.
    pub fn new(
        all: Observed<'_>,
        training: &Graph,
        (folds, fold): (Folds, usize),
        activity: Option<[&[f64]; 2]>,
    ) -> Self {
        let hidden =
            (all.graph.find_edges(|source| move |target| folds.hides(fold, source, target)))
                .into_iter()
                .map(|(edge, ends)| Hidden {
                    ends: ends.map(|end| end as usize),
                    marks: all.marks(edge),
                    tiebreak: substream(fold as u64, edge as u64),
                });
        let mut contests =
            Self { hidden: hidden.collect(), palette: *all.palette(), contests: Vec::new() };
        for side in Side::BOTH {
            contests.add_of_targets(all.graph, side, training.side(side).strengths());
        }
        if all.kinds.is_some() {
            let degrees = Side::BOTH.map(|side| all.graph.side(side).strengths());
            contests.add_of_marks(degrees, Swap::Kinds, |a, b| a.kind != b.kind);
        }
        if let Some(activity) = activity {
            contests.add_of_marks(activity, Swap::Residuals, |a, b| a.residual != b.residual);
        }
        contests
    }

    /// Between edges whose ends on one side are about equally strong. Neither decoy may be an edge,
    /// so that it could as well have been the hidden one.
    fn add_of_targets(&mut self, graph: &Graph, side: Side, strengths: &[f64]) {
        let order = self.sorted_by(|edge| strengths[edge.ends[side]]);
        let is_decoy = |source: usize, target: usize| {
            let targets = graph.side(Side::Sender).neighbours(source);
            source != target && targets.binary_search(&(target as u32)).is_err()
        };
        self.add(&order, Swap::Targets, |a, b| {
            is_decoy(a.ends[0], b.ends[1]) && is_decoy(b.ends[0], a.ends[1])
        });
    }

    /// Between edges that differ, and whose sources and targets are about equally active.
    fn add_of_marks(
        &mut self,
        activity: [&[f64]; 2],
        swap: Swap,
        differ: fn(Marks, Marks) -> bool,
    ) {
        let bands = (self.hidden.len() / EDGES_PER_CELL).isqrt().max(1);
        let mut order = self.sorted_by(|edge| activity[0][edge.ends[0]]);
        for band in order.chunks_mut(self.hidden.len().div_ceil(bands).max(1)) {
            self.sort(band, |edge| activity[1][edge.ends[1]]);
            self.add(band, swap, |a, b| differ(a.marks, b.marks));
        }
    }

    fn sorted_by(&self, key: impl Fn(&Hidden) -> f64) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.hidden.len() as u32).collect();
        self.sort(&mut order, key);
        order
    }

    fn sort(&self, order: &mut [u32], key: impl Fn(&Hidden) -> f64) {
        order.sort_by(|&a, &b| {
            let (a, b) = (&self.hidden[a as usize], &self.hidden[b as usize]);
            key(a).total_cmp(&key(b)).then(a.tiebreak.cmp(&b.tiebreak))
        });
    }

    fn add(&mut self, order: &[u32], swap: Swap, is_fair: impl Fn(&Hidden, &Hidden) -> bool) {
        let opponents = (MEETINGS / self.hidden.len().max(1)).clamp(OPPONENTS[0], OPPONENTS[1]);
        for (at, &first) in order.iter().enumerate() {
            for &second in order[at + 1..].iter().take(opponents) {
                let (a, b) = (&self.hidden[first as usize], &self.hidden[second as usize]);
                if a.key() != b.key() && is_fair(a, b) {
                    self.contests.push(([first, second], swap));
                }
            }
        }
    }

    /// For each contest, the chance that a forecast gives to the truth.
    pub fn play(&self, forecast: Forecast<'_>) -> Vec<f32> {
        let rates: Vec<_> =
            self.hidden.iter().map_in_parallel(|edge| forecast(edge.ends[0], edge.ends[1]));
        let any_kind = |expected: Expected| self.palette.any_kind(&expected.rates);
        let play = |&(edges, swap): &([u32; 2], Swap)| {
            let [a, b] = edges.map(|edge| self.hidden[edge as usize]);
            let [of_a, of_b] = edges.map(|edge| rates[edge as usize]);
            let [kind_a, kind_b] = [a.marks.kind, b.marks.kind].map(usize::from);
            let (truth, decoy) = match swap {
                Swap::Targets => (
                    any_kind(of_a) * any_kind(of_b),
                    any_kind(forecast(a.ends[0], b.ends[1]))
                        * any_kind(forecast(b.ends[0], a.ends[1])),
                ),
                Swap::Kinds => (
                    of_a.rates[kind_a] * of_b.rates[kind_b],
                    of_a.rates[kind_b] * of_b.rates[kind_a],
                ),
                Swap::Residuals => {
                    let lead = (a.marks.residual.value() - b.marks.residual.value()) as f32;
                    (1.0, (lead * (of_b.slope - of_a.slope)).exp())
                }
            };
            let (truth, decoy) = (truth.max(f32::MIN_POSITIVE), decoy.max(f32::MIN_POSITIVE));
            truth / (truth + decoy)
        };
        self.contests.iter().map_in_parallel(play)
    }

    /// For each contest, the two pairs of nodes that it rests on.
    pub(super) fn pairs(&self) -> impl Iterator<Item = [u64; 2]> {
        self.contests.iter().map(|(edges, _)| edges.map(|edge| self.hidden[edge as usize].key()))
    }
}

impl Hidden {
    fn key(&self) -> u64 {
        pair_key(self.ends[0], self.ends[1])
    }
}
