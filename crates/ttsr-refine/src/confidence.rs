//! How sure each role is, from sweeps at temperature 1.

use rayon::prelude::*;
use ttsr_graph::{Role, Roles, Side};

use crate::chain::{Chain, Setting};
use crate::state::{State, Tally};
use crate::{Objective, RefineError};

const BURN_IN_STEP: usize = 3;

/// For each role of the other side, the chance of each role of `side` going with it.
pub(crate) fn coupling(tally: &Tally, side: Side) -> Vec<Vec<f32>> {
    let chances = |partner| {
        let odds = (0..tally.counts()[side]).map(|role| {
            Objective::pull_of_pairing(tally.joint[tally.cell(side, role, partner)] as f32).exp()
        });
        let total: f32 = odds.clone().sum();
        odds.map(|odds| odds / total).collect()
    };
    (0..tally.counts()[side.opposite()]).map(chances).collect()
}

/// The likeliest role, the first among equals, and its chance.
pub(crate) fn likeliest(chances: &[f32]) -> (Role, f32) {
    let best = (1..chances.len())
        .fold(0, |best, role| if chances[role] > chances[best] { role } else { best });
    (best as Role, chances[best].min(1.0))
}

/// The final roles and their confidence, from about `samples` sweeps in all, starting at `best`.
pub(crate) fn sample(
    setting: Setting<'_>,
    chains: &mut [Chain<'_>],
    best: State,
    samples: usize,
) -> Result<(Roles, [Vec<f32>; 2]), RefineError> {
    let each = samples.div_ceil(chains.len());
    let draw = |chain: &mut Chain<'_>| {
        let mut state = best.clone();
        // The optimum is surer of itself than it should be, so sweep until the cost stops rising.
        let mut cost = f64::NEG_INFINITY;
        for _ in 0..samples / 2 {
            let before = std::mem::replace(&mut cost, setting.objective.cost(&state.tally));
            if cost <= before {
                break;
            }
            (0..BURN_IN_STEP).try_for_each(|_| chain.sweep(&mut state, 1.0).map(drop))?;
        }
        let drawn = (0..each).map(|_| chain.sweep(&mut state, 1.0).map(|_| state.labels.clone()));
        Ok((drawn.collect::<Result<Vec<_>, _>>()?, state.tally))
    };
    let (drawn, tallies): (Vec<_>, Vec<_>) = chains
        .par_iter_mut()
        .map(draw)
        .collect::<Result<Vec<_>, RefineError>>()?
        .into_iter()
        .unzip();
    let drawn: Vec<[Vec<Role>; 2]> = drawn.into_iter().flatten().collect();
    let mut typical = Tally::zeros(best.tally.counts());
    for tally in &tallies {
        typical
            .joint
            .iter_mut()
            .zip(&tally.joint)
            .for_each(|(mean, nodes)| *mean += nodes / tallies.len() as f64);
    }
    let [senders, receivers] =
        Side::BOTH.map(|side| decide(setting, side, &best, &coupling(&typical, side), &drawn));
    Ok((Roles::new([senders.0, receivers.0], best.tally.counts())?, [senders.1, receivers.1]))
}

fn decide(
    setting: Setting<'_>,
    side: Side,
    best: &State,
    coupling: &[Vec<f32>],
    drawn: &[[Vec<Role>; 2]],
) -> (Vec<Role>, Vec<f32>) {
    let (count, share) = (best.tally.counts()[side], 1.0 / drawn.len() as f32);
    let has_edges = |node: usize| setting.graph.side(side).strengths()[node] > 0.0;
    let frequency = |node: usize, role: Role| {
        drawn.iter().filter(|labels| labels[side][node] == role).count() as f32 / drawn.len() as f32
    };
    let choose = |chances: &mut Vec<f32>, node: usize| {
        let optimum = best.labels[side][node];
        if has_edges(node) {
            let held = frequency(node, optimum);
            if held >= 0.5 || !setting.objective.answers_by_samples() {
                return (optimum, held);
            }
            chances.fill(0.0);
            drawn.iter().for_each(|labels| chances[usize::from(labels[side][node])] += share);
        } else {
            chances.fill(0.0);
            for run in drawn.chunk_by(|a, b| a[side.opposite()][node] == b[side.opposite()][node]) {
                let given = &coupling[usize::from(run[0][side.opposite()][node])];
                chances
                    .iter_mut()
                    .zip(given)
                    .for_each(|(chance, given)| *chance += share * run.len() as f32 * given);
            }
        }
        likeliest(chances)
    };
    let nodes = 0..setting.graph.node_count();
    let (mut labels, mut confidence): (Vec<Role>, Vec<f32>) = nodes
        .clone()
        .into_par_iter()
        .with_min_len(4096)
        .map_init(|| vec![0.0; count], choose)
        .unzip();
    // A role that is nobody's likeliest keeps its members of the optimum, so that none is lost.
    loop {
        let mut lost = vec![true; count];
        nodes
            .clone()
            .filter(|&node| has_edges(node))
            .for_each(|node| lost[usize::from(labels[node])] = false);
        if !lost.contains(&true) {
            return (labels, confidence);
        }
        for node in nodes
            .clone()
            .filter(|&node| has_edges(node) && lost[usize::from(best.labels[side][node])])
        {
            (labels[node], confidence[node]) =
                (best.labels[side][node], frequency(node, best.labels[side][node]));
        }
    }
}
