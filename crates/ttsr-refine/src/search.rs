//! The final search: how many chains run, for how long, and which result is kept.

use std::collections::BTreeMap;

use rayon::prelude::*;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Graph, MAX_ROLES, Observer, Roles, Side};

use crate::chain::{Chain, Goal, Scored, Setting};
use crate::confidence::sample;
use crate::error::require;
use crate::state::State;
use crate::{Objective, RefineError};

/// Past its schedule, a search goes on while a round adds this share to all that it has gained.
const WORTH_ANOTHER_ROUND: f64 = 0.005;
const EXTRA_ROUNDS: usize = 6;

/// Settings of [`search`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchParams {
    /// What to optimise. Default: coupled.
    pub objective: Objective,
    /// `[k_out, k_in]`, or `None`, the default, to choose them. A side gets no more roles than it
    /// has nodes with edges.
    pub counts: Option<[usize; 2]>,
    /// The most roles to choose on a side. Default 512.
    pub max_roles: usize,
    /// Scales the number of sweeps, from 0.01 to 1000. Default 1.
    pub effort: f64,
    /// Default 0.
    pub seed: u64,
}

impl Default for SearchParams {
    fn default() -> Self {
        Self { objective: Objective::Coupled, counts: None, max_roles: 512, effort: 1.0, seed: 0 }
    }
}

/// What [`search`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Under the coupled objective each node's most frequent role in the samples; under the others,
    /// the best assignment met. A node without edges on a side gets the role that usually goes with
    /// its other one.
    pub roles: Roles,
    /// For each side and node, how often the samples gave it that role.
    pub confidence: [Vec<f32>; 2],
    /// For each `[k_out, k_in]` visited, the best value met: how much shorter the description is
    /// than with one role a side, or the profile score.
    pub curve: Vec<([usize; 2], f64)>,
}

/// How long each part of a search runs. It follows from the graph's size, never from the clock.
struct Schedule {
    chains: usize,
    anneal_sweeps: usize,
    split_sweeps: usize,
    rounds: usize,
    samples: usize,
}

impl Schedule {
    fn new(graph: &Graph, params: &SearchParams) -> Self {
        let work = (graph.edge_count() + 8 * graph.node_count()) as f64;
        // Small graphs can afford more sweeps, and large ones average over more edges.
        let depth = params.effort * (1.8e5 / work).powf(0.65).clamp(0.1, 2.5);
        let scaled = |base: f64, power: f64, least: usize| {
            ((base * depth.powf(power)).round() as usize).max(least)
        };
        // With K given there is no climb and descent to shake a start loose, so annealing is longer.
        let anneal_sweeps = if params.counts.is_some() { 40.0 } else { 24.0 };
        Self {
            chains: match depth {
                ..0.6 => 1,
                ..2.0 => 2,
                _ => 4,
            },
            anneal_sweeps: scaled(anneal_sweeps, 0.65, 6),
            split_sweeps: scaled(6.0, 0.25, 4),
            rounds: scaled(3.0, 0.75, 1),
            samples: scaled(48.0, 2.2, 20).min(1000),
        }
    }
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
    let SearchParams { objective, counts, max_roles, effort, seed } = *params;
    require(graph.edge_count() > 0 && !starts.is_empty(), "a search needs an edge and a start")?;
    require(
        counts.unwrap_or([max_roles; 2]).iter().all(|count| (1..=MAX_ROLES).contains(count)),
        "there must be from 1 to 2048 roles",
    )?;
    require(
        counts.is_some() || objective != Objective::Profile,
        "the profile objective needs the numbers of roles",
    )?;
    require((0.01..=1000.0).contains(&effort), "the effort must be from 0.01 to 1000")?;
    require(
        objective == Objective::Profile || graph.total_weight() <= 1e15,
        "the weights are too large to be numbers of events",
    )?;
    let possible = |counts: [usize; 2]| {
        Side::BOTH.map(|side| counts[side].min(graph.side(side).active_count()))
    };
    let goal = counts.map_or(Goal::AtMost(max_roles), |counts| Goal::Exactly(possible(counts)));
    let (setting, schedule) =
        (Setting { graph, objective, goal, observer }, Schedule::new(graph, params));
    let mut chains: Vec<Chain<'_>> =
        (0..schedule.chains).map(|at| Chain::new(setting, substream(seed, at as u64))).collect();
    // A repeated pair moves as one, so heavier edges need more heat to loosen.
    let heat = if objective == Objective::Profile {
        1.0
    } else {
        (graph.total_weight() / graph.edge_count() as f64).max(1.0) as f32
    };
    let hot = |at: usize| heat * [1.0, 2.0][at % 2];

    observer.stage("Searching", 0);
    let first = |(at, chain): (usize, &mut Chain<'_>)| {
        let mut state = State::new(graph, starts[at % starts.len()].clone())?;
        state.drop_empty_roles();
        let sweeps = if counts.is_some() { schedule.anneal_sweeps } else { schedule.split_sweeps };
        let start = chain.anneal(state, hot(at), sweeps, 3)?;
        let grown = chain.grow(start, schedule.split_sweeps)?;
        let shrunk = chain.shrink(grown, 0.15, 3)?;
        if counts.is_some() {
            Ok(shrunk)
        } else {
            polish(chain, shrunk, hot(at), schedule.anneal_sweeps)
        }
    };
    let mut states: Vec<Scored> =
        chains.par_iter_mut().enumerate().map(first).collect::<Result<_, RefineError>>()?;
    let single = State::new(graph, Roles::single(graph.node_count()))?;
    let baseline = objective.cost(&single.tally);
    for round in 0..schedule.rounds + EXTRA_ROUNDS {
        observer.stage(
            &format!("Searching, round {} of about {}", round + 1, schedule.rounds.max(round + 1)),
            0,
        );
        // Chains keep to their own valleys at first, and later all work on the best.
        if 5 * round >= 2 * schedule.rounds {
            states = vec![lowest(states); schedule.chains];
        }
        let turn = |(at, (chain, best)): (usize, (&mut Chain<'_>, Scored))| {
            let share = [if counts.is_some() { 1.0 } else { 0.5 }, 0.5, 0.25][(round + at) % 3];
            let split = chain.split(best.state.clone(), share, schedule.split_sweeps)?;
            let shrunk = chain.shrink(split, 0.12, 2)?;
            let tried = polish(chain, shrunk, hot(at + round), schedule.anneal_sweeps / 2)?;
            Ok(lowest(vec![best, tried]))
        };
        let least = |states: &[Scored]| {
            states.iter().map(|scored| scored.cost).fold(f64::INFINITY, f64::min)
        };
        let before = least(&states);
        states = chains
            .par_iter_mut()
            .zip(states)
            .enumerate()
            .map(turn)
            .collect::<Result<_, RefineError>>()?;
        if round + 1 >= schedule.rounds
            && before - least(&states) <= WORTH_ANOTHER_ROUND * (baseline - before).abs()
        {
            break;
        }
    }
    let best = lowest(states);
    let finish = |chain: &mut Chain<'_>| polish(chain, best.clone(), 1.0, schedule.anneal_sweeps);
    let best = lowest(chains.par_iter_mut().map(finish).collect::<Result<_, _>>()?);

    let best = if counts.is_none() && baseline <= best.cost { single } else { best.state };
    let mut curve = BTreeMap::from([([1, 1], 0.0)]);
    for (&counts, cost) in chains.iter().flat_map(|chain| &chain.visited) {
        let gain = curve.entry(counts).or_insert(f64::NEG_INFINITY);
        *gain = gain.max(baseline - cost);
    }
    observer.stage("Sampling the confidence", 0);
    let (roles, confidence) = sample(setting, &mut chains, best, schedule.samples)?;
    Ok(Found { roles, confidence, curve: curve.into_iter().collect() })
}

/// Anneals a copy, and keeps the better of the two.
fn polish(
    chain: &mut Chain<'_>,
    before: Scored,
    hot: f32,
    sweeps: usize,
) -> Result<Scored, RefineError> {
    let after = chain.anneal(before.state.clone(), hot, sweeps, 3 + sweeps / 8)?;
    Ok(lowest(vec![before, after]))
}

fn lowest(mut states: Vec<Scored>) -> Scored {
    let best = (1..states.len())
        .fold(0, |best, at| if states[at].cost < states[best].cost { at } else { best });
    states.swap_remove(best)
}
