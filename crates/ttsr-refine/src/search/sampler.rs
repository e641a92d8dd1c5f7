//! The steps of a search one by one, for a pipeline that runs and compares several.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::kinds::Observed;
use ttsr_graph::parallel::substream;
use ttsr_graph::{MAX_DENSE_ROLES, Observer, Roles};

use super::chain::{Chain, Cooling, Goal, Setting};
use super::ensemble::Ensemble;
use super::params::SearchParams;
use super::run::{Plan, goal};
use super::sample::Samples;
use super::schedule::{Depth, Schedule};
use crate::RefineError;
use crate::error::require;
use crate::model::Model;
use crate::moves::{Split, best_merges, merge};
use crate::state::{Level, State};

/// The share of the roles that merges between two points of a curve.
const CURVE_PACE: f64 = 0.15;
/// The shares of the roles that are split for its finer points.
const CURVE_SPLITS: [f64; 2] = [0.25, 1.0];
const CURVE_SPLIT_STEPS: usize = 4;
const PROBING_STEPS: usize = 6;

/// A graph with an objective.
pub struct Sampler<'a> {
    observed: Observed<'a>,
    level: Level<'a>,
    model: Model,
    params: SearchParams,
    observer: &'a dyn Observer,
}

impl<'a> Sampler<'a> {
    /// Fails as [`search`](crate::search) does.
    pub fn new(
        observed: Observed<'a>,
        params: SearchParams,
        observer: &'a dyn Observer,
    ) -> Result<Self, RefineError> {
        require(observed.graph.edge_count() > 0, "a search needs an edge and a start")?;
        params.check()?;
        let level = Level::observed(observed);
        let model = params.objective.model(&level);
        model.check(&level, params.counts.is_some())?;
        Ok(Self { observed, level, model, params, observer })
    }

    fn setting(&self, goal: Goal) -> Setting<'_> {
        Setting { level: &self.level, model: &self.model, goal, observer: self.observer }
    }

    fn state(&self, roles: &Roles) -> Result<State, RefineError> {
        roles.check_fits(self.observed.graph)?;
        let mut state = State::of_roles(&self.level, roles);
        state.drop_empty_roles();
        Ok(state)
    }

    /// The description length of these roles, but for a constant of the graph.
    pub fn cost(&self, roles: &Roles) -> Result<f64, RefineError> {
        Ok(self.model.cost(&self.state(roles)?.counts))
    }

    /// The same without the part that codes the strengths.
    pub fn cost_given_strengths(&self, roles: &Roles) -> Result<f64, RefineError> {
        Ok(self.model.cost_given_strengths(&self.state(roles)?.counts))
    }

    /// The best assignment that a search from these starts meets.
    pub fn optimise(
        &self,
        starts: &[Roles],
        depth: Depth,
        seed: u64,
    ) -> Result<Roles, RefineError> {
        require(!starts.is_empty(), "a search needs an edge and a start")?;
        starts.iter().try_for_each(|start| start.check_fits(self.observed.graph))?;
        let schedule = Schedule::new(&self.level, &self.params, depth);
        let plan = Plan::new(self.setting(goal(&self.level, &self.params)), schedule);
        Ok(plan.optimise(&mut plan.chains(seed), starts)?.into_roles()?)
    }

    /// These roles after a few sweeps, less those that do not pay.
    pub fn mend(&self, start: &Roles) -> Result<Roles, RefineError> {
        let (mut chain, sweeps) = self.brisk_chain(0);
        let mended = chain.anneal(self.state(start)?, Cooling { hot: 1.0, sweeps, greedy: 0 })?;
        Ok(chain.prune(mended)?.state.into_roles()?)
    }

    /// Splits all roles and keeps the halves that pay. `None` unless that leaves more roles, which
    /// do more than sort the nodes by strength.
    pub fn double(&self, roles: &Roles) -> Result<Option<Roles>, RefineError> {
        let before = self.state(roles)?;
        let size = |state: &State| state.shape().iter().sum::<usize>();
        let (mut chain, sweeps) = self.brisk_chain(size(&before) as u64);
        let split = chain.split(before.clone(), 1.0, sweeps)?;
        let after = chain.prune(split)?.state;
        let pays = [Model::cost, Model::cost_given_strengths]
            .iter()
            .all(|cost| cost(&self.model, &after.counts) < cost(&self.model, &before.counts));
        Ok((pays && size(&after) > size(&before)).then(|| after.into_roles()).transpose()?)
    }

    /// Every role split in two, and no node moved.
    pub fn halves(&self, roles: &Roles) -> Result<Roles, RefineError> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.params.seed);
        let split = Split { share: 1.0, most: [MAX_DENSE_ROLES; 2], steps: PROBING_STEPS };
        Ok(split.apply(&self.level, &self.model, self.state(roles)?, &mut rng).into_roles()?)
    }

    fn brisk_chain(&self, stream: u64) -> (Chain<'_>, usize) {
        let setting = self.setting(goal(&self.level, &self.params));
        let schedule = Schedule::new(&self.level, &self.params, Depth::Brisk);
        let chain = Chain::new(setting, substream(self.params.seed, stream));
        (chain.with_rests(schedule.rests), schedule.split_sweeps)
    }

    /// Sweeps at temperature 1 from these roles, and keeps their numbers.
    pub fn sample(&self, start: &Roles, depth: Depth, seed: u64) -> Result<Ensemble, RefineError> {
        let state = self.state(start)?;
        let setting = self.setting(Goal::Exactly(state.shape()));
        let schedule = Schedule::new(&self.level, &self.params, depth);
        Samples::of_one_chain(
            setting,
            Chain::new(setting, seed).with_rests(schedule.rests),
            state,
            &schedule,
        )
    }

    /// These roles after the cheapest merges, one at a time, down to these counts.
    pub fn coarsen(&self, roles: &Roles, counts: [usize; 2]) -> Result<Roles, RefineError> {
        let mut state = self.state(roles)?;
        loop {
            let (shape, merges) = (state.shape(), best_merges(&self.model, &state.counts));
            match merges.iter().find(|merge| shape[merge.side] > counts[merge.side]) {
                Some(&cheapest) => merge(&mut state, &[cheapest], |_| true),
                None => return Ok(state.into_roles()?),
            };
        }
    }

    /// For coarser and finer versions of these roles, by their counts: how much longer the
    /// description is. Roles merge step by step, cheapest first, or split; no node moves alone.
    pub fn curve(&self, roles: &Roles) -> Result<Vec<([usize; 2], f64)>, RefineError> {
        let mut state = self.state(roles)?;
        let own = self.model.cost(&state.counts);
        let point = |state: &State| (state.shape(), self.model.cost(&state.counts) - own);
        let mut curve = vec![(state.shape(), 0.0)];
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.params.seed);
        for share in CURVE_SPLITS {
            self.observer.proceed()?;
            let split = Split { share, most: [MAX_DENSE_ROLES; 2], steps: CURVE_SPLIT_STEPS };
            curve.push(point(&split.apply(&self.level, &self.model, state.clone(), &mut rng)));
        }
        while state.shape() != [1, 1] {
            self.observer.proceed()?;
            let mut left =
                (CURVE_PACE * state.shape().iter().sum::<usize>() as f64).ceil() as usize;
            let merges = best_merges(&self.model, &state.counts);
            merge(&mut state, &merges, |_| left.checked_sub(1).map(|fewer| left = fewer).is_some());
            curve.push(point(&state));
        }
        curve.sort_by_key(|point| point.0);
        curve.dedup_by_key(|point| point.0);
        Ok(curve)
    }
}
