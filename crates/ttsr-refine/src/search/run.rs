//! The steps of a search, in order.

use std::collections::BTreeMap;

use rayon::prelude::*;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Cancelled, Graph, Observer, Roles, Side};

use super::chain::{Chain, Cooling, Descent, Goal, Scored, Setting};
use super::params::SearchParams;
use super::sample::Samples;
use super::schedule::{Depth, Schedule};
use crate::RefineError;
use crate::error::require;
use crate::state::{Level, State};

/// Chains take these multiples of the model's heat in turn: one keeps a start, one can leave it.
const HEATS: [f32; 2] = [1.0, 2.0];
/// Greedy sweeps after annealing, and the annealing sweeps that earn one more.
const GREEDY_SWEEPS: usize = 3;
const SWEEPS_PER_GREEDY: usize = 8;
/// The first descent may have far to go. Later ones start near the best counts.
const FIRST_DESCENT: Descent = Descent { pace: 0.15, patience: 3 };
const LATER_DESCENT: Descent = Descent { pace: 0.12, patience: 2 };
/// The shares of the roles that rounds split, in turn. Given counts need the larger shake.
const SHARES: [f64; 3] = [0.5, 0.5, 0.25];
const SHARES_WITH_COUNTS: [f64; 3] = [1.0, 0.5, 0.25];
/// Chains keep to their own valleys for this many fifths of the rounds, then all work on the best.
const FIFTHS_APART: usize = 2;
/// Past its schedule, a search goes on while a round adds this share to all that it has gained.
const WORTH_ANOTHER_ROUND: f64 = 0.005;
const EXTRA_ROUNDS: usize = 6;

/// What [`search`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Under the coupled and nested objectives each node's most frequent role in the samples; under the others,
    /// the best assignment met. A node without edges on a side gets the role that usually goes with
    /// its other one.
    pub roles: Roles,
    /// For each side and node, how often the samples gave it that role.
    pub confidence: [Vec<f32>; 2],
    /// For each `[k_out, k_in]` visited, the best value met: how much shorter the description is
    /// than with one role a side, or the profile score.
    pub curve: Vec<([usize; 2], f64)>,
}

/// Searches for the best roles from the given starts, best first, which may have any number of roles.
///
/// A few chains anneal by Gibbs sweeps, then take turns of splitting roles, merging them again and
/// annealing, keeping what is better. Sweeps at temperature 1 then give the confidence. A sweep
/// costs O(edges K) at most, and the result does not depend on the number of threads.
///
/// The description lengths read weights as numbers of events.
///
/// # Errors
/// If the graph has no edge, there is no start or one does not fit, a setting is out of range, or
/// the observer cancels.
pub fn search(
    graph: &Graph,
    starts: &[Roles],
    params: &SearchParams,
    observer: &dyn Observer,
) -> Result<Found, RefineError> {
    require(graph.edge_count() > 0 && !starts.is_empty(), "a search needs an edge and a start")?;
    params.check()?;
    let level = Level::of(graph);
    let model = params.objective.model(&level);
    model.check(&level, params.counts.is_some())?;
    let setting = Setting { level: &level, model: &model, goal: goal(&level, params), observer };
    let plan = Plan::new(setting, Schedule::new(&level, params, Depth::Full));
    starts.iter().take(plan.schedule.chains).try_for_each(|start| start.check_fits(graph))?;
    let mut chains = plan.chains(params.seed);
    let best = plan.optimise(&mut chains, starts)?;
    let curve = plan.curve(&chains);
    observer.stage("Sampling the confidence", 0);
    let samples = Samples::draw(setting, &mut chains, best, plan.schedule.samples)?;
    let (roles, confidence) = samples.decide()?;
    Ok(Found { roles, confidence, curve })
}

pub(super) fn goal(level: &Level<'_>, params: &SearchParams) -> Goal {
    let possible = |counts: [usize; 2]| {
        Side::BOTH.map(|side| counts[side].min(level.sides[side].active().count()))
    };
    params.counts.map_or(Goal::AtMost(params.max_roles), |counts| Goal::Exactly(possible(counts)))
}

pub(super) struct Plan<'a> {
    setting: Setting<'a>,
    schedule: Schedule,
    /// One role a side, against which gains are measured.
    single: Scored,
}

impl<'a> Plan<'a> {
    pub fn new(setting: Setting<'a>, schedule: Schedule) -> Self {
        let state = State::single(setting.level);
        let single = Scored { cost: setting.model.cost(&state.counts), state };
        Self { setting, schedule, single }
    }

    pub fn optimise(&self, chains: &mut [Chain<'_>], starts: &[Roles]) -> Result<State, Cancelled> {
        let states = self.leave_starts(chains, starts)?;
        let best = self.improve_in_rounds(chains, states)?;
        self.finish(chains, &best)
    }

    pub fn chains(&self, seed: u64) -> Vec<Chain<'a>> {
        let seeds = (0..self.schedule.chains).map(|at| substream(seed, at as u64));
        seeds.map(|seed| Chain::new(self.setting, seed)).collect()
    }

    fn has_counts(&self) -> bool {
        matches!(self.setting.goal, Goal::Exactly(_))
    }

    fn hot(&self, turn: usize) -> f32 {
        self.setting.model.heat(self.setting.level) * HEATS[turn % HEATS.len()]
    }

    /// Each chain anneals a start, splits roles until there are too many, and merges them again.
    fn leave_starts(
        &self,
        chains: &mut [Chain<'_>],
        starts: &[Roles],
    ) -> Result<Vec<Scored>, Cancelled> {
        self.setting.observer.stage("Searching", 0);
        let chains = chains.par_iter_mut().enumerate();
        chains.map(|(at, chain)| self.leave_start(chain, &starts[at % starts.len()], at)).collect()
    }

    fn leave_start(
        &self,
        chain: &mut Chain<'_>,
        start: &Roles,
        turn: usize,
    ) -> Result<Scored, Cancelled> {
        let Schedule { anneal_sweeps, split_sweeps, .. } = self.schedule;
        let mut state = State::of_roles(self.setting.level, start);
        state.drop_empty_roles();
        let sweeps = if self.has_counts() { anneal_sweeps } else { split_sweeps };
        let hot = self.hot(turn);
        let annealed = chain.anneal(state, Cooling { hot, sweeps, greedy: GREEDY_SWEEPS })?;
        let grown = chain.grow(annealed, split_sweeps)?;
        let shrunk = chain.shrink(grown, FIRST_DESCENT)?;
        if self.has_counts() { Ok(shrunk) } else { polish(chain, shrunk, hot, anneal_sweeps) }
    }

    /// Rounds of splitting, merging and annealing keep whatever is better.
    fn improve_in_rounds(
        &self,
        chains: &mut [Chain<'_>],
        mut states: Vec<Scored>,
    ) -> Result<Scored, Cancelled> {
        let rounds = self.schedule.rounds;
        self.setting.observer.stage("Improving the roles", 0);
        for round in 0..rounds + EXTRA_ROUNDS {
            self.setting.observer.roles(states[0].state.shape());
            if 5 * round >= FIFTHS_APART * rounds {
                states = vec![best_of(states); chains.len()];
            }
            let before = lowest_cost(&states);
            states = (chains.par_iter_mut().zip(states).enumerate())
                .map(|(at, (chain, state))| self.shake(chain, state, round + at))
                .collect::<Result<_, _>>()?;
            let enough = WORTH_ANOTHER_ROUND * (self.single.cost - before).abs();
            if round + 1 >= rounds && before - lowest_cost(&states) <= enough {
                break;
            }
        }
        Ok(best_of(states))
    }

    fn shake(&self, chain: &mut Chain<'_>, best: Scored, turn: usize) -> Result<Scored, Cancelled> {
        let shares = if self.has_counts() { SHARES_WITH_COUNTS } else { SHARES };
        let share = shares[turn % shares.len()];
        let split = chain.split(best.state.clone(), share, self.schedule.split_sweeps)?;
        let shrunk = chain.shrink(split, LATER_DESCENT)?;
        Ok(best.or_better(polish(chain, shrunk, self.hot(turn), self.schedule.anneal_sweeps / 2)?))
    }

    /// Every chain anneals the best state once more. With the counts free, one role a side competes.
    fn finish(&self, chains: &mut [Chain<'_>], best: &Scored) -> Result<State, Cancelled> {
        let sweeps = self.schedule.anneal_sweeps;
        let polished = chains.par_iter_mut().map(|chain| polish(chain, best.clone(), 1.0, sweeps));
        let best = best_of(polished.collect::<Result<_, _>>()?);
        let is_needless = !self.has_counts() && self.single.cost <= best.cost;
        Ok(if is_needless { self.single.state.clone() } else { best.state })
    }

    fn curve(&self, chains: &[Chain<'_>]) -> Vec<([usize; 2], f64)> {
        let mut curve = BTreeMap::from([([1, 1], 0.0)]);
        for (&shape, cost) in chains.iter().flat_map(|chain| &chain.visited) {
            let gain = curve.entry(shape).or_insert(f64::NEG_INFINITY);
            *gain = gain.max(self.single.cost - cost);
        }
        curve.into_iter().collect()
    }
}

/// Anneals a copy, and keeps the better of the two.
fn polish(
    chain: &mut Chain<'_>,
    before: Scored,
    hot: f32,
    sweeps: usize,
) -> Result<Scored, Cancelled> {
    let greedy = GREEDY_SWEEPS + sweeps / SWEEPS_PER_GREEDY;
    let after = chain.anneal(before.state.clone(), Cooling { hot, sweeps, greedy })?;
    Ok(before.or_better(after))
}

fn best_of(states: Vec<Scored>) -> Scored {
    states.into_iter().reduce(Scored::or_better).expect("a search has a chain")
}

fn lowest_cost(states: &[Scored]) -> f64 {
    states.iter().map(|scored| scored.cost).fold(f64::INFINITY, f64::min)
}
