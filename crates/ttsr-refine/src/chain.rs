//! One line of search: annealing, growing by splits and shrinking by merges. It knows no formula.

use std::collections::BTreeMap;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::{Graph, MAX_ROLES, Observer, Side};

use crate::merge::best_merges;
use crate::slack::slack;
use crate::state::State;
use crate::sweep::Sweep;
use crate::{Objective, RefineError};

/// Annealing ends here, where hardly any node still takes a worse role.
const COLD: f32 = 0.2;

/// The numbers of roles that a search may end with.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Exactly([usize; 2]),
    AtMost(usize),
}

/// What all chains of a search share.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub graph: &'a Graph,
    pub objective: Objective,
    pub goal: Goal,
    pub observer: &'a dyn Observer,
}

#[derive(Clone)]
pub(crate) struct Scored {
    pub state: State,
    pub cost: f64,
}

pub(crate) struct Chain<'a> {
    setting: Setting<'a>,
    rng: Xoshiro256PlusPlus,
    sweeps: usize,
    /// The lowest cost met at each pair of counts.
    pub visited: BTreeMap<[usize; 2], f64>,
}

impl<'a> Chain<'a> {
    pub fn new(setting: Setting<'a>, seed: u64) -> Self {
        Self {
            setting,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            sweeps: 0,
            visited: BTreeMap::new(),
        }
    }

    pub fn sweep(&mut self, state: &mut State, temperature: f32) -> Result<usize, RefineError> {
        let Setting { graph, objective, observer, .. } = self.setting;
        observer.proceed()?;
        let sweep = Sweep {
            graph,
            objective,
            temperature,
            resting: true,
            sharded: true,
            floors: None,
            seed: self.rng.next_u64(),
        };
        self.sweeps += 1;

        let moves_both =
            objective.ties_roles() && temperature >= 0.4 && self.sweeps.is_multiple_of(3);
        Ok(if moves_both { sweep.run_joint(state) } else { 0 } + sweep.run(state))
    }

    fn score(&mut self, state: State) -> Scored {
        let Setting { graph, objective, goal, .. } = self.setting;
        let mut cost = objective.cost(&state.tally);
        let lowest = self.visited.entry(state.tally.counts()).or_insert(cost);
        *lowest = lowest.min(cost);
        // With the counts given, what matters is where the samples will lie, not the one best point.
        if objective.answers_by_samples()
            && matches!(goal, Goal::Exactly(counts) if counts == state.tally.counts())
        {
            cost -= slack(graph, objective, &state);
        }
        Scored { state, cost }
    }

    /// Cools from `hot` in this many sweeps, then takes gains for at most `greedy` more.
    pub fn anneal(
        &mut self,
        mut state: State,
        hot: f32,
        sweeps: usize,
        greedy: usize,
    ) -> Result<Scored, RefineError> {
        for step in 0..sweeps {
            if self.sweep(&mut state, hot + (COLD - hot) * step as f32 / sweeps as f32)? == 0
                && step >= 8
            {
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
    pub fn split(
        &mut self,
        state: State,
        share: f64,
        sweeps: usize,
    ) -> Result<Scored, RefineError> {
        let most = match self.setting.goal {
            Goal::Exactly(counts) => counts.map(|count| 2 * count),
            Goal::AtMost(count) => [count + count / 2 + 2; 2],
        };
        let state = state.split(
            self.setting.graph,
            share,
            most.map(|count| count.min(MAX_ROLES)),
            2 * sweeps,
            &mut self.rng,
        )?;
        self.anneal(state, 1.0, sweeps, 1)
    }

    /// Doubles the roles until there are too many: as many as asked for, or more than pay their way.
    pub fn grow(&mut self, mut current: Scored, sweeps: usize) -> Result<Scored, RefineError> {
        loop {
            let (counts, cost) = (current.state.tally.counts(), current.cost);
            if matches!(self.setting.goal, Goal::Exactly(goal) if counts[0] >= goal[0] && counts[1] >= goal[1])
            {
                return Ok(current);
            }
            current = self.split(current.state, 1.0, sweeps)?;
            if let Goal::AtMost(_) = self.setting.goal
                && (current.cost >= cost || current.state.tally.counts() == counts)
            {
                return Ok(current);
            }
        }
    }

    /// Merges roles, a share `pace` of them at a time, and returns the best state that meets the goal.
    pub fn shrink(
        &mut self,
        mut current: Scored,
        pace: f64,
        patience: usize,
    ) -> Result<Scored, RefineError> {
        let (floor, ceiling) = match self.setting.goal {
            Goal::Exactly(counts) => (counts, counts),
            Goal::AtMost(count) => ([1, 1], [count; 2]),
        };
        let (mut best, mut misses) = (None::<Scored>, 0);
        loop {
            let counts = current.state.tally.counts();
            let too_many = Side::BOTH.map(|side| counts[side] > ceiling[side]);
            let mut spare = Side::BOTH.map(|side| counts[side].saturating_sub(floor[side]));
            if too_many == [false; 2] {
                if best.as_ref().is_none_or(|best| current.cost < best.cost) {
                    (best, misses) = (Some(current.clone()), 0);
                } else {
                    misses += 1;
                }
                if misses == patience || spare == [0, 0] {
                    return Ok(best.unwrap_or(current));
                }
            }
            // Some merges are forced, since one on each side may pay where neither does alone.
            let mut forced = (pace * (counts[0] + counts[1]) as f64).ceil() as usize;
            loop {
                self.setting.observer.proceed()?;
                let merges = best_merges(self.setting.objective, &current.state.tally);
                let done = current.state.merge(&merges, |merge| {
                    let is_due = forced > 0 && (too_many == [false; 2] || too_many[merge.side]);
                    let accepted = spare[merge.side] > 0 && (is_due || merge.gain > 0.0);
                    if accepted {
                        (spare[merge.side], forced) =
                            (spare[merge.side] - 1, forced.saturating_sub(1));
                    }
                    accepted
                });
                forced = 0;
                if done == 0 {
                    break;
                }
            }
            current = self.anneal(current.state, 0.7, 1, 1)?;
        }
    }
}
