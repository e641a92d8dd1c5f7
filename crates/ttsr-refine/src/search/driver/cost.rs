//! How a driver counts the edges, and by what it prefers one state to another.

use std::sync::Arc;

use ttsr_graph::{Roles, Side};

use super::Driver;
use crate::counts::{Blocks, Sides, Tree};
use crate::model::{Description, Model};
use crate::search::settings::DriverSettings;
use crate::search::state::{Score, State};

/// Where all nodes are sure, the tolerance is measured against this share of what the roles save.
const LEAST_SCALE: f64 = 0.25;
/// A smaller gain may be rounding error.
const ROUNDING: f64 = 1e-6;

pub(super) fn single_role(sides: &Sides<'_>, model: &Model) -> Score {
    let labels = Roles::single(sides.node_count()).into_labels();
    let single = model.describe(Blocks::new(sides, &labels, [1, 1]), Tree::flat([1, 1]));
    Score { lengths: single.lengths, entropy: 0.0, shape: [1, 1] }
}

/// The [gain](Driver::gain) of a state, and that state and its driver once the returns are fitted to it.
pub(super) struct Judgement<'a> {
    pub gain: f64,
    pub driver: Driver<'a>,
    pub state: State,
}

impl<'a> Driver<'a> {
    /// What the search makes small.
    pub fn cost(&self, score: Score) -> f64 {
        score.lengths.weighted(self.evidence.trust) - score.entropy
            + self.margin() * (score.shape[0] + score.shape[1]) as f64
    }

    fn single(&self) -> Score {
        *self.single.get_or_init(|| single_role(&self.sides(), &self.model))
    }

    /// For each role.
    pub(super) fn margin(&self) -> f64 {
        let DriverSettings { role_margin, loop_margin, hidden_share, .. } = self.settings;
        // Where pairs are hidden, heavy ones count less, and so do the loops.
        role_margin + loop_margin / (1.0 + hidden_share * loop_margin)
    }

    /// How much more briefly than one role these give the edges, whatever the roles themselves cost.
    pub fn information(&self, score: Score) -> f64 {
        self.single().lengths.of_data() - score.lengths.of_data()
    }

    /// By how much the cost falls from the state that the returns were fitted to, to another. Returns favour
    /// their own state, so this is the mean under them and under those of the other.
    pub fn gain(&self, before: &State, after: &State) -> f64 {
        if !self.evidence.is_weighted() || before.labels == after.labels {
            return self.cost(before.score()) - self.cost(after.score());
        }
        self.judge(before, after).gain
    }

    pub(super) fn judge(&self, before: &State, after: &State) -> Judgement<'a> {
        let mut gain = self.cost(before.score()) - self.cost(after.score());
        let mut driver = self.clone();
        let state = driver.fit_returns(after.clone());
        if self.evidence.is_weighted() {
            let before = Score { lengths: driver.described_anew(before).lengths, ..before.score() };
            gain = gain.midpoint(driver.cost(before) - driver.cost(state.score()));
        }
        Judgement { gain, driver, state }
    }

    /// The better of two states; the first if they are equal. One within the bounds beats one outside.
    pub fn better(&self, one: State, other: State) -> State {
        if self.prefers(&one, &other, self.gain(&one, &other)) { other } else { one }
    }

    pub(super) fn prefers(&self, before: &State, after: &State, gain: f64) -> bool {
        (self.is_within_bounds(after), gain) > (self.is_within_bounds(before), 0.0)
    }

    /// Whether a gain over a state is enough to go on. The surer the nodes are, the less that takes:
    /// plain roles hide plain splits, while vague ones could be refined for ever.
    pub fn pays(&self, gain: f64, before: Score) -> bool {
        let saving = (self.cost(self.single()) - self.cost(before)).abs();
        let scale = saving.min(LEAST_SCALE * saving + before.entropy);
        gain > self.settings.tolerance * scale + self.margin() + ROUNDING
    }

    /// Fits the chance of a return to these roles. The state must be counted as the edges count now, and
    /// others anew before they are searched from. A flat objective is a length as it stands.
    pub fn fit_returns(&mut self, state: State) -> State {
        if self.model.levels.is_none() {
            return state;
        }
        let was_weighted = self.evidence.is_weighted();
        let roles = (&state.labels, &state.description.blocks);
        self.evidence =
            Arc::new(self.evidence.refitted(&self.graph, roles, self.settings.hidden_share));
        if !was_weighted && !self.evidence.is_weighted() {
            return state;
        }
        self.single.take();
        self.recount(state)
    }

    /// For roles that are new to it. The first step starts from counts in which the returns still blur
    /// the directions.
    pub fn fit_returns_afresh(&mut self, state: State) -> State {
        let state = self.fit_returns(state);
        self.fit_returns(state)
    }

    /// The same state, with the edges as they count now.
    pub fn recount(&self, state: State) -> State {
        State { description: self.described_anew(&state), ..state }
    }

    fn described_anew(&self, state: &State) -> Description {
        let blocks = Blocks::new(&self.sides(), &state.labels, state.shape());
        self.model.describe_like(blocks, state.description.tree.clone(), &state.description)
    }

    /// A node's strength is from now on also a sign of its role. Earlier states must be adopted, and
    /// the returns not fitted again.
    pub fn add_degrees(&mut self) {
        self.model = self.model.clone().with_degrees_of(&self.sides());
        self.single.take();
    }

    pub(super) fn has_too_few(&self, state: &State) -> bool {
        Side::BOTH.iter().any(|&side| state.shape()[side] < self.settings.bounds[0][side])
    }

    fn is_within_bounds(&self, state: &State) -> bool {
        !self.has_too_few(state)
            && Side::BOTH.iter().all(|&side| state.shape()[side] <= self.settings.bounds[1][side])
    }
}
