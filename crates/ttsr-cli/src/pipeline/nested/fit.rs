//! The final fit to all pairs, as the verdict directs.

use rayon::prelude::*;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Graph, Observer, Roles};
use ttsr_refine::{Depth, Ensemble, NestedSampler, RefineError, Sampler, SearchParams};

use super::agreement;
use super::finer::{finer_roles, may_be_finer};
use super::judge::{Choice, Judge, Verdict};
use super::trial::{MOST_FLAT_ROLES, flat};
use crate::Error;
use crate::pipeline::outcome::Answer;
use crate::weights::working::Working;

/// The independent searches that vote. More would add little to the confidence.
const MOST_SEARCHES: usize = 4;
/// A search that explains less than this share of what the best does has failed.
const LEAST_INFORMATION: f64 = 0.8;

/// `starts` have seen every pair, so only the final search uses them.
pub(in crate::pipeline) fn fit(
    working: &Working<'_>,
    starts: Vec<Roles>,
    params: SearchParams,
    observer: &dyn Observer,
) -> Result<Answer, Error> {
    observer.stage("Trying roles on hidden pairs", 0);
    let (judge, verdict) = Judge::hear(working, &params, observer)?;
    let (evidence, has_structure) = (Some(verdict.evidence), Some(verdict.has_structure));
    if params.counts.is_none() && !verdict.has_structure {
        return Ok(Answer { evidence, has_structure, ..Answer::single(&working.graph) });
    }
    // The trials hold copies of the graph, so they are kept only if they are needed again.
    let judge = may_be_finer(&verdict, &params, working.graph.edge_count()).then_some(judge);
    let flat_params = flat(&params);
    let sampler = Sampler::new(working.observed(), flat_params.clone(), observer)?;
    let mut origins = verdict.roles.clone();
    if !is_too_faint_to_search(&sampler, working, &verdict, &flat_params)? {
        origins
            .insert(0, final_search(&sampler, working, starts, &verdict, &flat_params, observer)?);
    }
    let is_given = params.counts.is_some();
    if let Some(judge) = judge {
        observer.stage("Searching with levels", 0);
        let nested = NestedSampler::new(working.observed(), params.clone(), observer)?;
        let finer = finer_roles((&judge, &verdict), &nested, &origins[0], is_given)?;
        drop(judge);
        if let Some(origins) = finer {
            let sample = |start: &Roles, seed| nested.sample(start, seed);
            return Ok(Answer {
                has_structure,
                evidence,
                ..vote(&working.graph, &origins, sample, is_given, &params, observer)?
            });
        }
    }
    let sample = |start: &Roles, seed| sampler.sample(start, Depth::Full, seed);
    let is_fixed = is_given || verdict.choice != Choice::Keep;
    Ok(Answer {
        has_structure,
        evidence,
        ..vote(&working.graph, &origins, sample, is_fixed, &params, observer)?
    })
}

/// Samples from given roles, and keeps their count but perhaps not their numbers.
pub(in crate::pipeline) fn resample(
    working: &Working<'_>,
    start: &Roles,
    params: &SearchParams,
    observer: &dyn Observer,
) -> Result<Ensemble, Error> {
    Ok(if start.counts().iter().all(|&count| count <= MOST_FLAT_ROLES) {
        Sampler::new(working.observed(), flat(params), observer)?.sample(
            start,
            Depth::Full,
            params.seed,
        )?
    } else {
        NestedSampler::new(working.observed(), params.clone(), observer)?
            .sample(start, params.seed)?
    })
}

/// Samples from the origins, and gives each node the role that most of them agree on.
fn vote(
    graph: &Graph,
    origins: &[Roles],
    sample: impl Fn(&Roles, u64) -> Result<Ensemble, RefineError> + Sync,
    is_fixed: bool,
    params: &SearchParams,
    observer: &dyn Observer,
) -> Result<Answer, Error> {
    observer.stage("Sampling the confidence", 0);
    // A lone origin is sampled twice, so that there is a vote.
    let each = (0..origins.len().clamp(2, MOST_SEARCHES)).into_par_iter().with_max_len(1);
    let searches =
        each.map(|at| sample(&origins[at % origins.len()], substream(!params.seed, at as u64)));
    let searches = without_failures(searches.collect::<Result<_, _>>()?, is_fixed);
    let lead = &searches[0];
    let agreed = agreement::consensus(graph, &lead.roles, &searches)?;
    // Votes are node by node, so sweeps must make neighbours fit each other again.
    let settled = (agreed != lead.roles).then(|| sample(&agreed, params.seed)).transpose()?;
    let answer = settled.as_ref().unwrap_or(lead);
    let confidence = agreement::confidence(graph, answer, &searches);
    Ok(Answer { roles: answer.roles.clone(), confidence, has_structure: None, evidence: None })
}

/// Whether the trials' roles lengthen the description. A search for the shortest would lose them.
fn is_too_faint_to_search(
    sampler: &Sampler<'_>,
    working: &Working<'_>,
    verdict: &Verdict,
    params: &SearchParams,
) -> Result<bool, Error> {
    let Some(roles) = verdict.roles.first() else { return Ok(false) };
    let single = Roles::single(working.graph.node_count());
    Ok(verdict.has_structure
        && params.counts.is_none_or(|counts| counts == roles.counts())
        && sampler.cost(roles)? >= sampler.cost(&single)?)
}

/// The shortest description, with other counts than its own if the verdict overrules those.
fn final_search(
    sampler: &Sampler<'_>,
    working: &Working<'_>,
    starts: Vec<Roles>,
    verdict: &Verdict,
    params: &SearchParams,
    observer: &dyn Observer,
) -> Result<Roles, Error> {
    let shortest = || {
        let starts = cheapest_first(sampler, starts.into_iter().chain(verdict.start.clone()))?;
        Ok(sampler.optimise(&starts, Depth::Full, params.seed)?)
    };
    let rung = match verdict.choice {
        Choice::Keep => return shortest(),
        Choice::AtLeast(rung) => {
            let roles = shortest()?;
            if roles.counts().iter().all(|&count| count >= rung) {
                return Ok(roles);
            }
            rung
        }
        Choice::Exactly(rung) => rung,
    };
    let mut params = params.clone();
    params.counts = Some([rung; 2]);
    let starts = cheapest_first(sampler, verdict.roles.iter().cloned())?;
    let fixed = Sampler::new(working.observed(), params.clone(), observer)?;
    Ok(fixed.optimise(&starts, Depth::Trial, params.seed)?)
}

fn cheapest_first(
    sampler: &Sampler<'_>,
    starts: impl Iterator<Item = Roles>,
) -> Result<Vec<Roles>, Error> {
    let with_cost = |start: Roles| Ok((sampler.cost(&start)?, start));
    let mut starts: Vec<(f64, Roles)> = starts.map(with_cost).collect::<Result<_, Error>>()?;
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(starts.into_iter().map(|start| start.1).collect())
}

/// Where roles are faint, a search can lose them: it drifts to nearly all nodes in one role, which
/// has the shortest description. Such a search is left out. The first that remains leads, and has
/// the same counts as the first of all if those are fixed.
fn without_failures(mut searches: Vec<Ensemble>, is_fixed: bool) -> Vec<Ensemble> {
    let counts = searches[0].roles.counts();
    let may_lead = |search: &Ensemble| !is_fixed || search.roles.counts() == counts;
    let leaders = searches.iter().filter(|search| may_lead(search));
    let most = leaders.map(|search| search.information).fold(f64::NEG_INFINITY, f64::max);
    searches.retain(|search| search.information >= most.min(LEAST_INFORMATION * most));
    searches.sort_by_key(|search| !may_lead(search));
    searches
}
