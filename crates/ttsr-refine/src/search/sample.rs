//! Sweeps at temperature 1, and the roles and chances that they give.

use std::sync::Arc;

use rayon::prelude::*;
use ttsr_graph::parallel::on_both_sides;
use ttsr_graph::{Cancelled, GraphError, Role, Roles, Side};

use super::chain::{Chain, Setting};
use super::ensemble::{Chances, Ensemble, restore_lost_roles};
use super::schedule::Schedule;
use crate::RefineError;
use crate::model::{Rates, companion_chances, likeliest};
use crate::state::{BlockCounts, State};

/// Sweeps between two looks at whether the cost is still rising.
const BURN_IN_STEP: usize = 3;
const NODES_PER_TASK: usize = 4096;

/// Assignments drawn around an optimum.
pub(super) struct Samples<'a> {
    setting: Setting<'a>,
    /// An assignment in which no role is empty. It is the answer where the model asks for that.
    optimum: State,
    drawn: Vec<[Vec<Role>; 2]>,
    /// For each side and role of the other side, the chance of each role going with it.
    companions: [Vec<Vec<f32>>; 2],
}

impl<'a> Samples<'a> {
    /// Draws about `count` in all.
    pub fn draw(
        setting: Setting<'a>,
        chains: &mut [Chain<'_>],
        optimum: State,
        count: usize,
    ) -> Result<Self, Cancelled> {
        let each = count.div_ceil(chains.len());
        let run = |chain: &mut Chain<'_>| {
            let mut state = burn_in(setting, chain, optimum.clone(), count / 2)?;
            let drawn =
                (0..each).map(|_| chain.sweep(&mut state, 1.0).map(|_| state.labels.clone()));
            Ok((drawn.collect::<Result<Vec<_>, _>>()?, state.counts))
        };
        let runs: Vec<(_, BlockCounts)> =
            chains.par_iter_mut().map(run).collect::<Result<_, Cancelled>>()?;
        let ends: Vec<_> = runs.iter().map(|run| &run.1).collect();
        let typical = optimum.counts.with_mean_pairings(&ends);
        let companions =
            Side::BOTH.map(|side| companion_chances(&setting.model.tuned(ends[0]), &typical, side));
        let drawn = runs.into_iter().flat_map(|run| run.0).collect();
        Ok(Self { setting, optimum, drawn, companions })
    }

    /// Draws after up to half as many sweeps to forget the start, which need be no optimum.
    pub fn of_one_chain(
        setting: Setting<'a>,
        mut chain: Chain<'_>,
        mut state: State,
        schedule: &Schedule,
    ) -> Result<Ensemble, RefineError> {
        let count = schedule.samples_of_one_chain;
        let quiet = schedule.quiet_share * setting.level.node_count() as f64;
        for _ in 0..count / 2 {
            if (chain.sweep(&mut state, 1.0)? as f64) < quiet {
                break;
            }
        }
        let mut drawn = Vec::with_capacity(count);
        for _ in 0..count {
            chain.sweep(&mut state, 1.0)?;
            drawn.push(state.labels.clone());
        }
        let model = setting.model.tuned(&state.counts);
        let companions = Side::BOTH.map(|side| companion_chances(&model, &state.counts, side));
        let rates = Rates::new(&model, &state.counts);
        let samples = Self { setting, optimum: state, drawn, companions };
        let information = rates.information(&samples.optimum.counts);
        let chances = on_both_sides(|side| samples.all_chances(side));
        Ok(Ensemble::new(samples.decide()?.0, information, chances, Arc::new(rates)))
    }

    /// Each node's chances. One without any edge has none.
    fn all_chances(&self, side: Side) -> Chances {
        let level = self.setting.level;
        let of_nodes = |first: usize| {
            let (mut all, mut chances) =
                (Chances::default(), vec![0.0; self.optimum.shape()[side]]);
            for node in first..level.sides[side].count().min(first + NODES_PER_TASK) {
                self.chances(side, node, &mut chances);
                let is_seen = level.sides[side].has_edges(node) || level.has_twin(side, node);
                all.push((0..).zip(chances.iter().copied()).filter(|_| is_seen));
            }
            all
        };
        let firsts = (0..level.sides[side].count()).into_par_iter().step_by(NODES_PER_TASK);
        let mut all = Chances::default();
        firsts.map(of_nodes).collect::<Vec<_>>().into_iter().for_each(|part| all.append(part));
        all
    }

    /// The final roles and their confidence.
    pub fn decide(&self) -> Result<(Roles, [Vec<f32>; 2]), GraphError> {
        let [senders, receivers] = on_both_sides(|side| self.decide_side(side));
        let roles = Roles::new([senders.0, receivers.0], self.optimum.shape())?;
        Ok((roles, [senders.1, receivers.1]))
    }

    fn decide_side(&self, side: Side) -> (Vec<Role>, Vec<f32>) {
        let (mut labels, mut confidence): (Vec<Role>, Vec<f32>) =
            (0..self.setting.level.sides[side].count())
                .into_par_iter()
                .with_min_len(NODES_PER_TASK)
                .map_init(
                    || vec![0.0; self.optimum.shape()[side]],
                    |chances, node| self.decide_node(side, node, chances),
                )
                .unzip();
        let likeliest = labels.clone();
        let strengths = self.setting.level.sides[side].strengths;
        restore_lost_roles(strengths, &self.optimum.labels[side], &mut labels);
        for node in (0..labels.len()).filter(|&node| labels[node] != likeliest[node]) {
            confidence[node] = self.frequency(side, node, labels[node]);
        }
        (labels, confidence)
    }

    fn decide_node(&self, side: Side, node: usize, chances: &mut [f32]) -> (Role, f32) {
        if self.setting.level.sides[side].has_edges(node) {
            let role = self.optimum.labels[side][node];
            let held = self.frequency(side, node, role);
            if held >= 0.5 || !self.setting.model.answers_by_samples() {
                return (role, held);
            }
        }
        self.chances(side, node, chances);
        likeliest(chances)
    }

    /// Writes the chance of each role. Without edges on this side, it follows from the other role.
    fn chances(&self, side: Side, node: usize, chances: &mut [f32]) {
        let (share, other) = (1.0 / self.drawn.len() as f32, side.opposite());
        chances.fill(0.0);
        if self.setting.level.sides[side].has_edges(node) {
            self.drawn.iter().for_each(|labels| chances[usize::from(labels[side][node])] += share);
            return;
        }
        if node >= self.setting.level.twins {
            return;
        }
        for run in self.drawn.chunk_by(|a, b| a[other][node] == b[other][node]) {
            let given = &self.companions[side][usize::from(run[0][other][node])];
            for (chance, given) in chances.iter_mut().zip(given) {
                *chance += share * run.len() as f32 * given;
            }
        }
    }

    fn frequency(&self, side: Side, node: usize, role: Role) -> f32 {
        let held = self.drawn.iter().filter(|labels| labels[side][node] == role);
        held.count() as f32 / self.drawn.len() as f32
    }
}

/// An optimum is surer of itself than it should be, so this sweeps until the cost stops rising.
fn burn_in(
    setting: Setting<'_>,
    chain: &mut Chain<'_>,
    mut state: State,
    most_steps: usize,
) -> Result<State, Cancelled> {
    let mut before = f64::NEG_INFINITY;
    for _ in 0..most_steps {
        let cost = setting.model.cost(&state.counts);
        if cost <= before {
            break;
        }
        before = cost;
        for _ in 0..BURN_IN_STEP {
            chain.sweep(&mut state, 1.0)?;
        }
    }
    Ok(state)
}
