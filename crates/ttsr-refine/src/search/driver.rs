//! Anneals, splits, merges and samples, under any model.

mod cost;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Cancelled, MAX_ROLES, Observer, Roles, Side};

use self::cost::{Judgement, single_role};
use super::samples::Samples;
use super::settings::{Aim, DriverSettings};
use super::state::{Score, State};
use crate::RefineError;
use crate::counts::{Blocks, Grouping, Labels, Sides, Tree};
use crate::levels::choose_levels;
use crate::model::{Aspect, ByAspect, Description, Evidence, MergeGains, Model};
use crate::moves::{
    Carving, Confusion, DenseGroups, Merging, Neighbours, Splitting, Sweeper, Visits, propagate,
};

/// Annealing ends here, where hardly any node still takes a worse role.
const COLD: f32 = 0.2;

/// What a round tries. Each ends with the merges that pay.
#[derive(Clone, Copy, Debug)]
enum Round {
    /// Halves this share of the roles.
    Split(f32),
    Anneal,
    /// Some merges pay only together, or only once sweeps have mended them.
    Merge,
}

/// A round is repeated while it pays, and then the next is tried.
const ROUNDS: [Round; 4] = [Round::Split(1.0), Round::Merge, Round::Anneal, Round::Split(0.5)];

/// One line of search on one graph.
#[derive(Clone)]
pub struct Driver<'a> {
    graph: Sides<'a>,
    model: Model,
    observer: &'a dyn Observer,
    settings: DriverSettings,
    /// Every edge counts in full until returns are fitted.
    evidence: Arc<Evidence>,
    /// Of one role a side, once it has been asked for.
    single: OnceLock<Score>,
    seed: u64,
    sweeps: usize,
    /// The shortest length met at each pair of counts.
    visited: BTreeMap<[usize; 2], f64>,
}

impl<'a> Driver<'a> {
    /// The graph must have an edge, and be that of the model. A side gets no more roles than it has
    /// nodes with edges.
    pub fn new(
        observed: Observed<'a>,
        model: &Model,
        mut settings: DriverSettings,
        seed: u64,
        observer: &'a dyn Observer,
    ) -> Self {
        let sides = Sides::new(observed);
        let active = Side::BOTH.map(|side| sides[side].active().count());
        settings.bounds =
            settings.bounds.map(|counts| Side::BOTH.map(|side| counts[side].min(active[side])));
        let single = single_role(&sides, model);
        Self {
            graph: sides,
            model: model.clone(),
            observer,
            settings,
            evidence: Arc::new(Evidence::PLAIN),
            single: single.into(),
            seed,
            sweeps: 0,
            visited: BTreeMap::from([([1, 1], single.lengths.weighted(ByAspect::ONES))]),
        }
    }

    /// Another line of search from here, by whose costs this one's states may be compared.
    pub fn fork(&self, seed: u64) -> Self {
        Self { seed, sweeps: 0, ..self.clone() }
    }

    fn sides(&self) -> Sides<'_> {
        self.evidence.sides(&self.graph)
    }

    /// The sweeps so far.
    pub fn sweeps(&self) -> usize {
        self.sweeps
    }

    /// Its tuning.
    pub fn settings(&self) -> &DriverSettings {
        &self.settings
    }

    pub(super) fn visited(&self) -> &BTreeMap<[usize; 2], f64> {
        &self.visited
    }

    /// These roles without those that have no edges, and without levels.
    pub fn state(&self, roles: &Roles) -> Result<State, RefineError> {
        let blocks = Blocks::of_roles(&self.sides(), roles)?;
        let used = blocks.used_roles();
        let labels = Side::BOTH.map(|side| used.relabelled(side, roles.labels(side)));
        Ok(State::new(labels, self.model.describe(blocks.grouped(&used), Tree::flat(used.shape))))
    }

    /// Roles that are numbered as those of another state, under its levels. None may be empty.
    pub fn adopt(&self, roles: &Roles, like: &State) -> Result<State, RefineError> {
        let description = self
            .model
            .describe(Blocks::of_roles(&self.sides(), roles)?, like.description.tree.clone());
        Ok(State::new(roles.clone().into_labels(), description))
    }

    /// Mends a start or a split by sweeps, and prunes it.
    pub fn settle(&mut self, state: State) -> Result<State, Cancelled> {
        let mended = self.anneal(state, self.settings.mending_sweeps, 1.0)?;
        self.prune(mended)
    }

    /// Groups the roles anew, makes the merges that pay, and drops the first level unless it still pays.
    pub fn prune(&mut self, state: State) -> Result<State, Cancelled> {
        let grouped = self.regroup(state)?;
        let merged = self.merge(grouped, self.settings.bounds[1])?;
        if merged.description.tree.0.len() == 1 {
            return Ok(merged);
        }
        // A level that paired the halves of a split may be left with nothing to say.
        let flatter = self.without_first_level(&merged.description);
        Ok(merged.or_shorter(flatter))
    }

    /// Splits every role once, and keeps the halves that pay.
    pub fn double(&mut self, state: State) -> Result<State, Cancelled> {
        let next = self.try_round(state.clone(), Round::Split(1.0))?;
        Ok(self.better(state, next))
    }

    /// The groups that label propagation finds. They do not depend on any roles.
    pub fn dense_groups(&mut self, neighbours: Neighbours) -> Result<DenseGroups, Cancelled> {
        let plan = (self.settings.propagation_rounds, self.next_seed());
        propagate(&self.graph, neighbours, plan, self.observer)
    }

    /// Makes roles of the groups that these roles leave unexplained, if that pays.
    pub fn carve(&mut self, state: State, groups: &DenseGroups) -> Result<State, RefineError> {
        let (sides, trust) = (&self.sides(), self.evidence.trust.of(Aspect::Edges));
        let carving = Carving { sides, description: &state.description, groups, trust };
        let Some([senders, receivers]) =
            carving.apply(&state.labels, self.margin(), self.most_on_the_way())
        else {
            return Ok(state);
        };
        let carved = self.regroup(self.state(&Roles::from_labels(senders, receivers)?)?)?;
        let mended = self.anneal(carved, self.settings.mending_sweeps, 1.0)?;
        let settled = self.merge(mended, self.settings.bounds[1])?;
        Ok(self.better(state, settled))
    }

    /// Overshooting the bounds lets the merges choose what to keep.
    fn most_on_the_way(&self) -> [usize; 2] {
        self.settings.bounds[1].map(|count| (2 * count).min(MAX_ROLES))
    }

    /// Tries rounds until `patience` in a row have not paid, and returns the best state met.
    /// `misses` of them have been tried already.
    pub fn improve(&mut self, mut best: State, mut misses: usize) -> Result<State, Cancelled> {
        let mut turn = misses;
        best = self.fit_returns(best);
        let mut unsettled_split = None;
        while misses < self.settings.patience || self.has_too_few(&best) {
            let round = if self.has_too_few(&best) {
                Round::Split(1.0)
            } else {
                ROUNDS[turn % ROUNDS.len()]
            };
            let from = unsettled_split.take().unwrap_or_else(|| best.clone());
            let tried = self.try_round(from, round)?;
            let Judgement { gain, driver, state: next } = self.judge(&best, &tried);
            let has_paid = self.has_too_few(&best) || self.pays(gain, best.score());
            (misses, turn) = if has_paid { (0, turn) } else { (misses + 1, turn + 1) };
            if has_paid || self.prefers(&best, &next, gain) {
                (*self, best) = (driver, next);
            } else if matches!(round, Round::Split(_)) {
                // Its few sweeps leave good halves beside bad ones, so the next round may still make it pay.
                unsettled_split = Some(tried);
            }
            self.observer.roles(best.shape());
        }
        Ok(best)
    }

    /// Draws this many assignments at temperature 1, after a few sweeps to forget the start.
    pub fn sample(&mut self, state: State, count: usize) -> Result<Samples, RefineError> {
        let (burn_in, mut drawn) = (count / 4, Vec::with_capacity(count));
        let temperatures = vec![1.0; burn_in + count];
        let last =
            self.sweep(state, (&temperatures, Visits::All), |labels| drawn.push(labels.clone()))?;
        Ok(Samples::new(&self.sides(), &drawn[burn_in..], last)?)
    }

    /// Halves this share of the roles, as far as that leaves at most `most`.
    fn split(&mut self, state: State, share: f32, most: [usize; 2]) -> State {
        let (State { mut labels, description, .. }, seed) = (state, self.next_seed());
        let sides = self.sides();
        let splitting = Splitting::new(&sides, &description, share, most, seed);
        let origins = splitting.apply(&mut labels, self.settings.splitting_steps);
        let tree = description.tree.after_splits(&origins);
        let blocks = Blocks::new(&self.sides(), &labels, tree.0[0].items());
        State::new(labels, self.model.describe_like(blocks, tree, &description))
    }

    /// Splits until there are this many roles, whether or not they pay, or no more can split.
    pub fn grow(&mut self, mut state: State, counts: [usize; 2]) -> Result<State, Cancelled> {
        while Side::BOTH.iter().any(|&side| state.shape()[side] < counts[side]) {
            let before = state.shape();
            let split = self.split(state, 1.0, counts);
            state = self.anneal(split, self.settings.mending_sweeps, 1.0)?;
            state = self.regroup(state)?;
            if state.shape() == before {
                break;
            }
        }
        Ok(state)
    }

    /// Sweeps that cool from `heat` times the aim's temperature, or stay at 1 for the posterior.
    pub fn anneal(&mut self, state: State, sweeps: usize, heat: f32) -> Result<State, Cancelled> {
        let temperatures: Vec<f32> = match self.settings.aim {
            Aim::Posterior => vec![1.0; sweeps],
            Aim::Optimum(hot) => {
                let hot = hot.min(heat);
                let cooling =
                    (0..sweeps).map(|step| hot + (COLD - hot) * step as f32 / sweeps as f32);
                cooling.chain([0.0; 2]).collect()
            }
        };
        // Where weights are numbers of events, a few edges may count for much.
        let has_weights = self.graph[Side::Sender].weights.is_some();
        let visits = if has_weights { Visits::All } else { Visits::ByEdges };
        self.sweep(state, (&temperatures, visits), |_| {})
    }

    /// Builds the levels anew, and keeps the better tree.
    pub fn regroup(&self, state: State) -> Result<State, Cancelled> {
        let Some(strengths) = self.model.levels else { return Ok(state) };
        let blocks = &state.description.blocks;
        let description = self
            .model
            .describe(blocks.clone(), choose_levels(blocks, strengths, &[], self.observer)?);
        Ok(state.or_shorter(description))
    }

    fn try_round(&mut self, state: State, round: Round) -> Result<State, Cancelled> {
        let [floor, ceiling] = self.settings.bounds;
        // A first level that groups only a few roles is saved if all of those merge, and no others.
        let groups = state.description.tree.0[0].shape;
        let fewer = Side::BOTH.map(|side| {
            let kept = (self.settings.kept_by_force * state.shape()[side] as f64) as usize;
            kept.max(groups[side]).max(floor[side])
        });
        let changed = match round {
            Round::Split(share) => {
                let split = self.split(state, share, self.most_on_the_way());
                return self.settle(split);
            }
            Round::Anneal => self.anneal(state, self.settings.annealing_sweeps, f32::INFINITY)?,
            Round::Merge if fewer == state.shape() => state,
            Round::Merge => {
                let merged = self.merge(state, fewer)?;
                self.anneal(merged, self.settings.mending_sweeps / 2, 1.0)?
            }
        };
        self.merge(changed, ceiling)
    }

    /// Makes the merges that pay, and as many others as `ceiling` asks for. A sweep mends every large step.
    fn merge(&mut self, mut state: State, ceiling: [usize; 2]) -> Result<State, Cancelled> {
        let DriverSettings { aim, entropy_credit, bounds: [floor, _], mending_sweeps, .. } =
            self.settings;
        let count = |state: &State| state.shape().iter().sum::<usize>() as f64;
        let mut when_mended = count(&state);
        for step in 0.. {
            let has_too_many = Side::BOTH.iter().any(|&side| state.shape()[side] > ceiling[side]);
            if step > mending_sweeps && !has_too_many {
                break;
            }
            let gains =
                MergeGains { description: &state.description, weights: self.evidence.trust };
            let merging = Merging {
                gains,
                confusion: &state.confusion,
                entropy_credit,
                role_margin: self.margin(),
            };
            state = match merging.step([floor, ceiling]) {
                Some(merged) => self.merged(state, &merged),
                // Roles must merge, though each is alone in its group.
                None if has_too_many => {
                    State { description: self.without_first_level(&state.description), ..state }
                }
                None => break,
            };
            self.note(&state);
            // An optimum is answered as it stands, while more sweeps always follow for the posterior.
            if aim != Aim::Posterior || count(&state) <= self.settings.kept_unmended * when_mended {
                state = self.anneal(state, 1, COLD)?;
                when_mended = count(&state);
            }
        }
        Ok(state)
    }

    fn merged(&self, state: State, merged: &Grouping) -> State {
        let before = &state.description;
        let description = self.model.describe_like(
            before.blocks.grouped(merged),
            before.tree.above(merged),
            before,
        );
        let labels = Side::BOTH.map(|side| merged.relabelled(side, &state.labels[side]));
        let (confusion, lost) = state.confusion.grouped(merged);
        State { labels, description, confusion, entropy: (state.entropy - lost).max(0.0), ..state }
    }

    fn without_first_level(&self, before: &Description) -> Description {
        let tree = Tree::of_levels(before.shape(), before.tree.levels().into_iter().skip(2));
        self.model.describe_like(before.blocks.clone(), tree, before)
    }

    /// One sweep at each temperature. `look` sees the roles after each. The last measures the entropy,
    /// so it passes over no light node.
    fn sweep(
        &mut self,
        state: State,
        (temperatures, visits): (&[f32], Visits),
        mut look: impl FnMut(&Labels),
    ) -> Result<State, Cancelled> {
        let State { mut labels, mut description, mut rests, mut entropy, .. } = state;
        let (mut confusion, end) = (Confusion::default(), self.sweeps + temperatures.len());
        let evidence = Arc::clone(&self.evidence);
        let sides = evidence.sides(&self.graph);
        let mut temperatures = temperatures.iter();
        while self.sweeps < end {
            let mut sweeper =
                Sweeper::new(&sides, (&mut labels, &mut rests), &description, self.evidence.trust);
            for &temperature in temperatures.by_ref().take(self.settings.sweeps_per_fitting) {
                self.observer.proceed()?;
                self.sweeps += 1;
                let is_last = self.sweeps == end;
                entropy = sweeper.sweep(
                    (temperature, if is_last { Visits::All } else { visits }),
                    self.next_seed(),
                    is_last.then_some(&mut confusion),
                );
                look(sweeper.labels());
                if sweeper.drift(&description.blocks) > self.settings.most_drift {
                    break;
                }
            }
            let blocks = Blocks::new(&sides, &labels, description.shape());
            description = self.model.describe_like(blocks, description.tree.clone(), &description);
        }
        let state = State { labels, description, rests, entropy, confusion };
        self.note(&state);
        Ok(state)
    }

    pub(super) fn note(&mut self, state: &State) {
        let shortest = self.visited.entry(state.shape()).or_insert(f64::INFINITY);
        *shortest = shortest.min(state.description.length());
    }

    fn next_seed(&mut self) -> u64 {
        self.seed = substream(self.seed, 0);
        self.seed
    }
}
