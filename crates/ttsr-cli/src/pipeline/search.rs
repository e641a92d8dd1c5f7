//! The default preset: the paper's algorithm, then the final search.

use ttsr_graph::{Graph, Observer, Roles};
use ttsr_refine::{SearchParams, search};
use ttsr_select::structure_evidence;

use super::nested::{self, MOST_SPECTRAL_ROLES};
use super::outcome::{Answer, Findings, Outcome};
use super::paper::Algorithm;
use crate::result::coupling;
use crate::weights::working::Working;
use crate::{Error, Objective, Options};

/// When K is not known, the paper's algorithm runs once, with this many roles.
const FIRST_GUESS: usize = 8;
/// From this many edges, weak candidates are dropped before they are refined in full.
const SCREENED_EDGES: usize = 100_000;
/// As many as the search has chains.
const STARTS: usize = 4;

pub(super) fn run(
    working: &Working<'_>,
    objective: Objective,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Outcome, Error> {
    let graph = &*working.graph;
    let (params, algorithm) =
        (options.for_search(objective), Algorithm::new(graph, options, observer));
    let may_be_brisk = objective == Objective::Nested
        && options.parameters == Options::default().parameters
        && nested::may_be_brisk(graph, &params);
    let brisk =
        may_be_brisk.then(|| briskly(working, &params, &algorithm, observer)).transpose()?;
    let (mut answer, of_paper) = match brisk.flatten() {
        Some(found) => found,
        None => {
            let keep = (graph.edge_count() >= SCREENED_EDGES).then_some(STARTS);
            let pool = algorithm.run(first_counts(graph, options), keep)?;
            let (starts, of_paper) = (pool.best_distinct(graph, STARTS), pool.into_winner(graph));
            let answer = match objective {
                Objective::Nested => nested::fit(working, starts, params.clone(), observer)?,
                _ => fit_once(graph, &starts, &params, observer)?,
            };
            (answer, of_paper)
        }
    };
    // With one role on either side, there is no table to test.
    if params.counts.unwrap_or([params.max_roles; 2]).contains(&1) {
        answer.has_structure = None;
        answer.evidence = None;
    }

    let roles = coupling::align(graph, &answer.roles.canonical(graph))?;
    let findings = Findings {
        confidence: Some(answer.confidence),
        has_structure: answer.has_structure,
        evidence: answer.evidence,
    };
    Ok(Outcome { roles, findings, ..of_paper })
}

/// The order score needs no roles, so it is worked out where the search leaves a thread idle.
fn briskly(
    working: &Working<'_>,
    params: &SearchParams,
    algorithm: &Algorithm<'_>,
    observer: &dyn Observer,
) -> Result<Option<(Answer, Outcome)>, Error> {
    let (found, order) =
        rayon::join(|| nested::brisk_fit(working, params, observer), || algorithm.order());
    let Some((answer, start)) = found? else { return Ok(None) };
    Ok(Some((answer, algorithm.of_one(start, order?)?)))
}

/// One search on all pairs, and for a description length a test of the roles that it found.
fn fit_once(
    graph: &Graph,
    starts: &[Roles],
    params: &SearchParams,
    observer: &dyn Observer,
) -> Result<Answer, Error> {
    let found = search(graph, starts, params, observer)?;
    let is_tested = params.objective != ttsr_refine::Objective::Profile;
    let nats = is_tested.then(|| structure_evidence(graph, &found.roles)).transpose()?;
    let has_structure = nats.map(|nats| nats > 0.0);
    if params.counts.is_none() && has_structure == Some(false) {
        return Ok(Answer::single(graph));
    }
    Ok(Answer { roles: found.roles, confidence: found.confidence, has_structure, evidence: None })
}

fn first_counts(graph: &Graph, options: &Options) -> [usize; 2] {
    let guess = FIRST_GUESS.min(options.max_k).min(graph.node_count().div_ceil(2));
    options.k.given().unwrap_or([guess; 2]).map(|count| count.min(MOST_SPECTRAL_ROLES))
}
