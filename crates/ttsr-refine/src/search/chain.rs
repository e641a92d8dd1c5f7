//! One line of search: annealing, growing by splits and shrinking by merges.

use std::collections::BTreeMap;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::{Cancelled, MAX_DENSE_ROLES, Observer, Side};

use super::neighbourhood::log_of_neighbourhood;
use crate::model::Model;
use crate::moves::{Rests, Split, Sweep, best_merges, merge, sweep_pairs};
use crate::state::{Level, State};

/// Annealing ends here, where hardly any node still takes a worse role.
const COLD: f32 = 0.2;
/// Before this many sweeps, one without a move is no sign that annealing is over.
const LEAST_SWEEPS: usize = 8;
/// Pairs of roles are drawn in one sweep of this many, since that costs about three plain ones.
const PAIR_SWEEP_INTERVAL: usize = 3;
/// Up to this many roles, a tight tie draws pairs in every sweep, since little else moves a node.
const FEW_ROLES: usize = 16;
/// Below this the odds of pairs overflow.
const COLDEST_PAIR_SWEEP: f32 = 0.4;
/// Steps of power iteration for each sweep that mends a split. A step is the cheaper.
const STEPS_PER_SWEEP: usize = 2;
/// Loosens the misfits of a merge, but not the roles.
const AFTER_MERGES: Cooling = Cooling { hot: 0.7, sweeps: 1, greedy: 1 };
/// A merge may pay only with the next, on the other side.
const PATIENCE_OF_PRUNING: usize = 2;

/// The numbers of roles that a search may end with.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Exactly([usize; 2]),
    AtMost(usize),
}

/// Cools from `hot` in this many sweeps, then takes gains for at most `greedy` more.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub hot: f32,
    pub sweeps: usize,
    pub greedy: usize,
}

/// How roles are merged.
#[derive(Clone, Copy)]
pub(super) struct Descent {
    /// The share of the roles that merges in a step, whether or not that pays.
    pub pace: f64,
    /// It ends after this many steps without a better state.
    pub patience: usize,
}

/// What all chains of a search share.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub level: &'a Level<'a>,
    pub model: &'a Model,
    pub goal: Goal,
    pub observer: &'a dyn Observer,
}

#[derive(Clone)]
pub(super) struct Scored {
    pub state: State,
    pub cost: f64,
}

impl Scored {
    /// The one with the lower cost; this one if they are equal.
    pub fn or_better(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

pub(super) struct Chain<'a> {
    setting: Setting<'a>,
    rng: Xoshiro256PlusPlus,
    sweeps: usize,
    rests: Rests,
    /// The lowest cost met at each pair of counts.
    pub visited: BTreeMap<[usize; 2], f64>,
}

impl<'a> Chain<'a> {
    pub fn new(setting: Setting<'a>, seed: u64) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { setting, rng, sweeps: 0, rests: Rests::Apart, visited: BTreeMap::new() }
    }

    pub fn with_rests(self, rests: Rests) -> Self {
        Self { rests, ..self }
    }

    /// Returns the number of moves.
    pub fn sweep(&mut self, state: &mut State, temperature: f32) -> Result<usize, Cancelled> {
        let Setting { level, model, observer, .. } = self.setting;
        observer.proceed()?;
        let model = &model.tuned(&state.counts);
        let sweep = Sweep::new(level, model, temperature, self.rng.next_u64());
        self.sweeps += 1;
        let has_few_roles = state.shape().iter().all(|&count| count <= FEW_ROLES);
        let is_due = self.sweeps.is_multiple_of(PAIR_SWEEP_INTERVAL)
            || (has_few_roles && model.ties_tightly());
        let moves_pairs = model.ties_roles() && temperature >= COLDEST_PAIR_SWEEP && is_due;
        let pair_moves = if moves_pairs { sweep_pairs(&sweep, state) } else { 0 };
        if moves_pairs && self.rests == Rests::Shared {
            state.share_rests();
        }
        Ok(pair_moves + sweep.run(state))
    }

    fn score(&mut self, state: State) -> Scored {
        let Setting { level, model, goal, .. } = self.setting;
        let mut cost = model.cost(&state.counts);
        let lowest = self.visited.entry(state.shape()).or_insert(cost);
        *lowest = lowest.min(cost);
        // With the counts given, what matters is where the samples will lie, not the one best point.
        if model.answers_by_samples()
            && matches!(goal, Goal::Exactly(shape) if shape == state.shape())
        {
            cost -= log_of_neighbourhood(level, model, &state);
        }
        Scored { state, cost }
    }

    pub fn anneal(&mut self, mut state: State, cooling: Cooling) -> Result<Scored, Cancelled> {
        let Cooling { hot, sweeps, greedy } = cooling;
        for step in 0..sweeps {
            let temperature = hot + (COLD - hot) * step as f32 / sweeps as f32;
            if self.sweep(&mut state, temperature)? == 0 && step >= LEAST_SWEEPS {
                break;
            }
        }
        for _ in 0..greedy {
            if self.sweep(&mut state, 0.0)? == 0 {
                break;
            }
        }
        Ok(self.score(state))
    }

    /// Splits a share of the roles and lets the halves find their difference.
    pub fn split(&mut self, state: State, share: f64, sweeps: usize) -> Result<Scored, Cancelled> {
        // Overshooting the goal lets the merges choose which splits to keep.
        let most = match self.setting.goal {
            Goal::Exactly(shape) => shape.map(|count| 2 * count),
            Goal::AtMost(count) => [count + count / 2 + 2; 2],
        };
        let most = most.map(|count| count.min(MAX_DENSE_ROLES));
        let split = Split { share, most, steps: STEPS_PER_SWEEP * sweeps };
        let state = split.apply(self.setting.level, self.setting.model, state, &mut self.rng);
        self.anneal(state, Cooling { hot: 1.0, sweeps, greedy: 1 })
    }

    /// Doubles the roles until there are too many: as many as asked for, or more than pay their way.
    pub fn grow(&mut self, mut current: Scored, sweeps: usize) -> Result<Scored, Cancelled> {
        loop {
            let (shape, cost) = (current.state.shape(), current.cost);
            if let Goal::Exactly(goal) = self.setting.goal
                && shape[0] >= goal[0]
                && shape[1] >= goal[1]
            {
                return Ok(current);
            }
            current = self.split(current.state, 1.0, sweeps)?;
            if let Goal::AtMost(_) = self.setting.goal
                && (current.cost >= cost || current.state.shape() == shape)
            {
                return Ok(current);
            }
        }
    }

    /// Merges roles step by step, and returns the best state that meets the goal.
    pub fn shrink(&mut self, mut current: Scored, descent: Descent) -> Result<Scored, Cancelled> {
        let (floor, ceiling) = match self.setting.goal {
            Goal::Exactly(shape) => (shape, shape),
            Goal::AtMost(count) => ([1, 1], [count; 2]),
        };
        let (mut best, mut misses) = (None::<Scored>, 0);
        loop {
            let shape = current.state.shape();
            let too_many = Side::BOTH.map(|side| shape[side] > ceiling[side]);
            let spare = Side::BOTH.map(|side| shape[side].saturating_sub(floor[side]));
            let meets_goal = too_many == [false; 2];
            if meets_goal {
                if best.as_ref().is_none_or(|best| current.cost < best.cost) {
                    best = Some(current.clone());
                    misses = 0;
                } else {
                    misses += 1;
                }
                if misses == descent.patience || spare == [0, 0] {
                    return Ok(best.unwrap_or(current));
                }
            }
            // Some merges are forced, since one on each side may pay where neither does alone.
            // Under a tight tie each brings its mirror on the other side along.
            let is_mirrored = self.setting.model.tuned(&current.state.counts).ties_tightly();
            let pace = if is_mirrored { descent.pace / 2.0 } else { descent.pace };
            let forced = (pace * (shape[0] + shape[1]) as f64).ceil() as usize;
            let may_force = if meets_goal { [true; 2] } else { too_many };
            self.merge_step(&mut current.state, forced, may_force, spare)?;
            current = self.anneal(current.state, AFTER_MERGES)?;
        }
    }

    /// Merges roles without any sweep, and returns the best state on the way that is within the goal.
    pub fn prune(&mut self, mut current: Scored) -> Result<Scored, Cancelled> {
        let ceiling = match self.setting.goal {
            Goal::Exactly(shape) => shape,
            Goal::AtMost(count) => [count; 2],
        };
        let (mut best, mut misses) = (None::<Scored>, 0);
        loop {
            let shape = current.state.shape();
            let too_many = Side::BOTH.map(|side| shape[side] > ceiling[side]);
            let is_within = too_many == [false; 2];
            if is_within && best.as_ref().is_none_or(|best| current.cost < best.cost) {
                (best, misses) = (Some(current.clone()), 0);
            }
            if misses == PATIENCE_OF_PRUNING || shape == [1, 1] {
                return Ok(best.unwrap_or(current));
            }
            misses += usize::from(is_within);
            let may_force = if is_within { [true; 2] } else { too_many };
            self.merge_step(&mut current.state, 1, may_force, shape.map(|count| count - 1))?;
            current = self.score(current.state);
        }
    }

    /// Makes `forced` merges, and then all that pay, up to `spare` on each side.
    fn merge_step(
        &self,
        state: &mut State,
        mut forced: usize,
        may_force: [bool; 2],
        mut spare: [usize; 2],
    ) -> Result<(), Cancelled> {
        loop {
            self.setting.observer.proceed()?;
            let merges = best_merges(self.setting.model, &state.counts);
            let done = merge(state, &merges, |merge| {
                let is_due = forced > 0 && may_force[merge.side];
                let accepted = spare[merge.side] > 0 && (is_due || merge.gain > 0.0);
                if accepted {
                    spare[merge.side] -= 1;
                    forced = forced.saturating_sub(1);
                }
                accepted
            });
            if done == 0 {
                return Ok(());
            }
            forced = 0;
        }
    }
}
