//! Anneals, splits, merges and samples, under any model.

use std::collections::BTreeMap;

use ttsr_graph::kinds::Observed;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Cancelled, MAX_ROLES, Observer, Roles, Side};

use super::samples::Samples;
use super::settings::{Aim, DriverSettings};
use super::state::{Score, State};
use crate::RefineError;
use crate::counts::{Blocks, Grouping, Labels, Sides, Tree};
use crate::levels::choose_levels;
use crate::model::{ByAspect, MergeGains, Model, trust};
use crate::moves::{Confusion, Merging, Splitting, Sweeper};

/// Annealing ends here, where hardly any node still takes a worse role.
const COLD: f32 = 0.2;
/// The model's settings and the shortlists are made anew after this many sweeps.
const SWEEPS_PER_FITTING: usize = 4;
/// A round that merges by force leaves this share of the roles.
const KEPT_BY_FORCE: f64 = 0.9;
/// Where all nodes are sure, the tolerance is measured against this share of what the roles save.
const LEAST_SCALE: f64 = 0.25;
/// A smaller gain may be rounding error.
const ROUNDING: f64 = 1e-6;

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
pub struct Driver<'a> {
    sides: Sides<'a>,
    model: &'a Model,
    observer: &'a dyn Observer,
    settings: DriverSettings,
    /// How much each aspect of a description counts. All count in full until it is learned.
    trust: ByAspect,
    /// Of one role a side.
    single: Score,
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
        model: &'a Model,
        mut settings: DriverSettings,
        seed: u64,
        observer: &'a dyn Observer,
    ) -> Self {
        let sides = Sides::new(observed);
        let active = Side::BOTH.map(|side| sides[side].active().count());
        settings.bounds =
            settings.bounds.map(|counts| Side::BOTH.map(|side| counts[side].min(active[side])));
        let labels = Roles::single(sides.node_count()).into_labels();
        let single = model.describe(Blocks::new(&sides, &labels, [1, 1]), Tree::flat([1, 1]));
        let visited = BTreeMap::from([([1, 1], single.length())]);
        let single = Score { lengths: single.lengths, entropy: 0.0, shape: [1, 1] };
        Self {
            sides,
            model,
            observer,
            settings,
            trust: ByAspect::ONES,
            single,
            seed,
            sweeps: 0,
            visited,
        }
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

    /// What the search makes small.
    pub fn cost(&self, score: Score) -> f64 {
        score.lengths.weighted(self.trust) - score.entropy
            + self.margin() * (score.shape[0] + score.shape[1]) as f64
    }

    /// For each role.
    fn margin(&self) -> f64 {
        let DriverSettings { role_margin, loop_margin, hidden_share, .. } = self.settings;
        // Where pairs are hidden, heavy ones count less, and so do the loops.
        role_margin + loop_margin / (1.0 + hidden_share * loop_margin)
    }

    /// How much more briefly than one role these give the edges, whatever the roles themselves cost.
    pub fn information(&self, score: Score) -> f64 {
        self.single.lengths.of_data() - score.lengths.of_data()
    }

    /// These roles without those that have no edges, and without levels.
    pub fn state(&self, roles: &Roles) -> Result<State, RefineError> {
        let blocks = Blocks::of_roles(&self.sides, roles)?;
        let used = blocks.used_roles();
        let labels = Side::BOTH.map(|side| used.relabelled(side, roles.labels(side)));
        Ok(State::new(labels, self.model.describe(blocks.grouped(&used), Tree::flat(used.shape))))
    }

    /// Roles that are numbered as those of another state, under its levels. None may be empty.
    pub fn adopt(&self, roles: &Roles, like: &State) -> Result<State, RefineError> {
        let description = self
            .model
            .describe(Blocks::of_roles(&self.sides, roles)?, like.description.tree.clone());
        Ok(State::new(roles.clone().into_labels(), description))
    }

    /// The better of two states; the first if they are equal. One within the bounds beats one outside.
    pub fn better(&self, one: State, other: State) -> State {
        let key = |state: &State| (!self.is_within_bounds(state), self.cost(state.score()));
        if key(&other) < key(&one) { other } else { one }
    }

    /// Mends a start or a split by sweeps, and prunes it.
    pub fn settle(&mut self, state: State) -> Result<State, Cancelled> {
        let mended = self.anneal(state, self.settings.mending_sweeps, 1.0)?;
        self.prune(mended)
    }

    /// Groups the roles anew, and makes the merges that pay.
    pub fn prune(&mut self, state: State) -> Result<State, Cancelled> {
        let grouped = self.regroup(state)?;
        self.merge(grouped, self.settings.bounds[1])
    }

    /// Splits every role once, and keeps the halves that pay.
    pub fn double(&mut self, state: State) -> Result<State, Cancelled> {
        self.learn_trust(&state);
        let next = self.try_round(state.clone(), Round::Split(1.0))?;
        Ok(self.better(state, next))
    }

    /// Tries rounds until `patience` in a row have not paid, and returns the best state met.
    /// `misses` of them have been tried already.
    pub fn improve(&mut self, mut best: State, mut misses: usize) -> Result<State, Cancelled> {
        let mut turn = misses;
        while misses < self.settings.patience || self.has_too_few(&best) {
            self.learn_trust(&best);
            let round = if self.has_too_few(&best) {
                Round::Split(1.0)
            } else {
                ROUNDS[turn % ROUNDS.len()]
            };
            let next = self.try_round(best.clone(), round)?;
            if self.has_too_few(&best) || self.pays(best.score(), next.score()) {
                (best, misses) = (next, 0);
            } else {
                (best, misses, turn) = (self.better(best, next), misses + 1, turn + 1);
            }
            self.observer.roles(best.shape());
        }
        Ok(best)
    }

    /// Whether the step between two states gains enough to go on. The surer the nodes are, the less
    /// that takes: plain roles hide plain splits, while vague ones could be refined for ever.
    pub fn pays(&self, before: Score, after: Score) -> bool {
        let saving = (self.cost(self.single) - self.cost(before)).abs();
        let scale = saving.min(LEAST_SCALE * saving + after.entropy);
        self.cost(before) - self.cost(after)
            > self.settings.tolerance * scale + self.margin() + ROUNDING
    }

    /// Draws this many assignments at temperature 1, after a few sweeps to forget the start.
    pub fn sample(&mut self, state: State, count: usize) -> Result<Samples, RefineError> {
        let (burn_in, mut drawn) = (count / 4, Vec::with_capacity(count));
        let temperatures = vec![1.0; burn_in + count];
        let last = self.sweep(state, &temperatures, |labels| drawn.push(labels.clone()))?;
        Ok(Samples::new(&self.sides, &drawn[burn_in..], last)?)
    }

    /// Halves this share of the roles, as far as that leaves at most `most`.
    fn split(&mut self, state: State, share: f32, most: [usize; 2]) -> State {
        let (State { mut labels, description, .. }, seed) = (state, self.next_seed());
        let splitting = Splitting::new(&self.sides, &description, share, most, seed);
        let origins = splitting.apply(&mut labels, self.settings.splitting_steps);
        let tree = description.tree.after_splits(&origins);
        let blocks = Blocks::new(&self.sides, &labels, tree.0[0].items());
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
        self.sweep(state, &temperatures, |_| {})
    }

    /// Builds the levels anew, and keeps the better tree.
    pub fn regroup(&self, state: State) -> Result<State, Cancelled> {
        let Some(strengths) = self.model.levels else { return Ok(state) };
        let blocks = &state.description.blocks;
        let description = self
            .model
            .describe(blocks.clone(), choose_levels(blocks, strengths, &[], self.observer)?);
        Ok(if description.length() < state.description.length() {
            State { description, ..state }
        } else {
            state
        })
    }

    fn try_round(&mut self, state: State, round: Round) -> Result<State, Cancelled> {
        let [floor, ceiling] = self.settings.bounds;
        let fewer = Side::BOTH
            .map(|side| ((KEPT_BY_FORCE * state.shape()[side] as f64) as usize).max(floor[side]));
        let changed = match round {
            Round::Split(share) => {
                // Overshooting the bounds lets the merges choose what to keep.
                let split =
                    self.split(state, share, ceiling.map(|count| (2 * count).min(MAX_ROLES)));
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

    /// Makes the merges that pay, and as many others as `ceiling` asks for. A sweep mends each step.
    fn merge(&mut self, mut state: State, ceiling: [usize; 2]) -> Result<State, Cancelled> {
        let DriverSettings { entropy_credit, bounds: [floor, _], mending_sweeps, .. } =
            self.settings;
        for step in 0.. {
            let has_too_many = Side::BOTH.iter().any(|&side| state.shape()[side] > ceiling[side]);
            if step > mending_sweeps && !has_too_many {
                break;
            }
            let gains = MergeGains { description: &state.description, weights: self.trust };
            let merging = Merging {
                gains,
                confusion: &state.confusion,
                entropy_credit,
                role_margin: self.margin(),
            };
            state = match merging.step([floor, ceiling]) {
                Some(merged) => self.anneal(self.merged(state, &merged), 1, COLD)?,
                None if has_too_many => self.without_first_level(state),
                None => break,
            };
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
        State { labels, description, ..state }
    }

    /// For roles that must merge, though each is alone in its group.
    fn without_first_level(&self, state: State) -> State {
        let before = &state.description;
        let tree = Tree::of_levels(before.shape(), before.tree.levels().into_iter().skip(2));
        State {
            description: self.model.describe_like(before.blocks.clone(), tree, before),
            ..state
        }
    }

    /// One sweep at each temperature. `look` sees the roles after each.
    fn sweep(
        &mut self,
        state: State,
        temperatures: &[f32],
        mut look: impl FnMut(&Labels),
    ) -> Result<State, Cancelled> {
        let State { mut labels, mut description, mut rests, mut entropy, .. } = state;
        let (mut confusion, end, sides) =
            (Confusion::default(), self.sweeps + temperatures.len(), self.sides);
        for temperatures in temperatures.chunks(SWEEPS_PER_FITTING) {
            let mut sweeper =
                Sweeper::new(&sides, (&mut labels, &mut rests), &description, self.trust);
            for &temperature in temperatures {
                self.observer.proceed()?;
                self.sweeps += 1;
                entropy = sweeper.sweep(
                    temperature,
                    self.next_seed(),
                    (self.sweeps == end).then_some(&mut confusion),
                );
                look(sweeper.labels());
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

    /// Sets how much returned edges count, by these roles. A flat objective is a length as it stands.
    pub fn learn_trust(&mut self, state: &State) {
        if self.model.levels.is_some() {
            self.trust = trust(
                &self.sides,
                &state.labels,
                &state.description.blocks,
                self.settings.hidden_share,
            );
        }
    }

    fn has_too_few(&self, state: &State) -> bool {
        Side::BOTH.iter().any(|&side| state.shape()[side] < self.settings.bounds[0][side])
    }

    fn is_within_bounds(&self, state: &State) -> bool {
        !self.has_too_few(state)
            && Side::BOTH.iter().all(|&side| state.shape()[side] <= self.settings.bounds[1][side])
    }

    fn next_seed(&mut self) -> u64 {
        self.seed = substream(self.seed, 0);
        self.seed
    }
}
