//! The search under an objective without levels: a few drivers from given starts, and the best of them.

use std::collections::BTreeMap;

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::{InParallel, substream};
use ttsr_graph::{Graph, Observer, Roles, Side};

use super::driver::Driver;
use super::params::SearchParams;
use super::settings::{Aim, DriverSettings, depth};
use super::state::State;
use crate::RefineError;
use crate::error::require;
use crate::model::MOST_EVENTS;

/// The drivers anneal from these multiples of the mean weight: one keeps a start, one can leave it.
const HEATS: [f32; 2] = [1.0, 2.0];
/// No independent searches vote here, so each goes this many times as deep as one of the default's.
const DEEPER: f64 = 4.0;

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
/// The first two are used.
///
/// Two chains anneal by Gibbs sweeps, then take turns of splitting roles, merging them again and
/// annealing, keeping what is better. Sweeps at temperature 1 then give the confidence. A sweep
/// costs O(edges), and the result does not depend on the number of threads.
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
    let (graph, unit) = params.objective.in_its_unit(graph)?;
    let graph = &*graph;
    require(
        graph.total_weight() <= MOST_EVENTS,
        "the weights are too large to be numbers of events",
    )?;
    let model = params.objective.model();

    observer.stage("Searching", 0);
    let run = |(turn, &heat): (usize, &f32)| {
        let (settings, seed) = (settings(graph, params, heat), substream(params.seed, turn as u64));
        let mut driver = Driver::new(Observed::plain(graph), &model, settings, seed, observer);
        let best = leave_start(&mut driver, &starts[turn % starts.len()])?;
        Ok((driver, best))
    };
    let ends: Vec<_> = HEATS.iter().enumerate().try_in_parallel::<_, RefineError>(run)?;
    let mut lengths = BTreeMap::new();
    let (mut driver, mut best) = (ends.into_iter())
        .inspect(|(driver, _)| keep_shortest(&mut lengths, driver))
        .reduce(|(driver, one), (_, other)| {
            let best = driver.better(one, other);
            (driver, best)
        })
        .expect("there is a driver");
    if params.counts.is_none() {
        best = driver.better(driver.state(&Roles::single(graph.node_count()))?, best);
    }

    observer.stage("Sampling the confidence", 0);
    let (roles, confidence) = answer(&mut driver, graph, best, params)?;
    driver.note(&driver.state(&roles)?);
    keep_shortest(&mut lengths, &driver);
    let single = lengths[&[1, 1]];
    let curve =
        lengths.into_iter().map(|(shape, length)| (shape, unit * (single - length))).collect();
    Ok(Found { roles, confidence, curve })
}

fn settings(graph: &Graph, params: &SearchParams, heat: f32) -> DriverSettings {
    let bounds = params.counts.map_or([[1; 2], [params.max_roles; 2]], |counts| [counts; 2]);
    let usual = DriverSettings::new(graph, DEEPER * depth(graph, params.effort), bounds);
    let mean_weight = (graph.total_weight() / graph.edge_count() as f64).max(1.0) as f32;
    // With the counts given, what matters is where the samples will lie, not the one best point.
    let aims_at_samples = params.objective.answers_by_samples() && params.counts.is_some();
    DriverSettings {
        aim: if aims_at_samples { Aim::Posterior } else { Aim::Optimum(heat * mean_weight) },
        role_margin: 0.0,
        loop_margin: 0.0,
        annealing_sweeps: 2 * usual.annealing_sweeps,
        ..usual
    }
}

fn leave_start(driver: &mut Driver<'_>, start: &Roles) -> Result<State, RefineError> {
    let annealed =
        driver.anneal(driver.state(start)?, driver.settings().annealing_sweeps, f32::INFINITY)?;
    let settled = driver.settle(annealed.clone())?;
    Ok(driver.improve(driver.better(annealed, settled), 0)?)
}

fn keep_shortest(lengths: &mut BTreeMap<[usize; 2], f64>, driver: &Driver<'_>) {
    for (&shape, &length) in driver.visited() {
        let shortest = lengths.entry(shape).or_insert(length);
        *shortest = shortest.min(length);
    }
}

/// The final roles, and how often the samples around the best state give each.
fn answer(
    driver: &mut Driver<'_>,
    graph: &Graph,
    best: State,
    params: &SearchParams,
) -> Result<(Roles, [Vec<f32>; 2]), RefineError> {
    let optimum = best.roles()?;
    let samples = driver.sample(best, 2 * driver.settings().samples)?;
    let labels = Side::BOTH.map(|side| {
        let role = |node: usize| {
            let is_optimised =
                !params.objective.answers_by_samples() && graph.side(side).strengths()[node] > 0.0;
            if is_optimised { optimum.labels(side)[node] } else { samples.roles.labels(side)[node] }
        };
        Vec::from_iter((0..graph.node_count()).map(role))
    });
    let confidence = Side::BOTH.map(|side| {
        labels[side]
            .iter()
            .enumerate()
            .map(|(node, &role)| samples.chance(side, node, role))
            .collect()
    });
    Ok((Roles::new(labels, optimum.counts())?, confidence))
}
