//! The default preset: the default fit, or under a flat objective the paper's algorithm and a search.

use ttsr_fit::{Answer, Earlier, Gauge, Input};
use ttsr_graph::parallel::join;
use ttsr_graph::{Graph, Roles, Side};
use ttsr_refine::search;
use ttsr_select::structure_evidence;

use super::outcome::{Findings, Origin, Outcome};
use super::paper::Algorithm;
use crate::result::coupling;
use crate::{Error, Objective, Options};

/// From this many edges, weak candidates are dropped before they are refined in full.
const SCREENED_EDGES: usize = 100_000;
/// The candidates that are refined in full then. A search starts from the best of them.
const STARTS: usize = 4;

/// The default fit, and the record of where it started. The paper's algorithm adds starts only where
/// its parameters were set, since the fit has its own.
pub(super) fn default_fit(
    input: &Input<'_>,
    earlier: Option<&Earlier>,
    options: &Options,
    gauge: &Gauge<'_>,
) -> Result<(Answer, Origin), Error> {
    let fit =
        |starts: &[Roles]| ttsr_fit::find_roles(input, starts, earlier, &options.for_fit(), gauge);
    if options.parameters != Options::default().parameters {
        let (starts, origin) = starts_of_paper(&input.graph, options, gauge)?;
        return Ok((fit(&starts)?, origin));
    }
    // The order score needs no roles, so it is worked out where the search leaves a thread idle.
    let algorithm = Algorithm::new(&input.graph, options, gauge);
    let (answer, order) = join(|| fit(&[]), || algorithm.order());
    let answer = answer?;
    let origin = algorithm.of_one(answer.start.clone(), order?)?;
    Ok((answer, origin))
}

/// One search on all pairs, and for a description length a test of the roles that it found.
pub(super) fn flat_fit(
    graph: &Graph,
    objective: Objective,
    options: &Options,
    gauge: &Gauge<'_>,
) -> Result<Outcome, Error> {
    let (starts, origin) = starts_of_paper(graph, options, gauge)?;
    let params = options.for_search(objective);
    gauge.expect(0.8, 500);
    let found = search(graph, &starts, &params, gauge)?;
    // With one role on either side, there is no table to test.
    let is_tested = objective != Objective::Profile
        && !params.counts.unwrap_or([params.max_roles; 2]).contains(&1);
    let has_structure = is_tested
        .then(|| structure_evidence(graph, &found.roles))
        .transpose()?
        .map(|nats| nats > 0.0);
    let (roles, confidence) = if params.counts.is_none() && has_structure == Some(false) {
        (Roles::single(graph.node_count()), Side::BOTH.map(|_| vec![1.0; graph.node_count()]))
    } else {
        (coupling::align(graph, &found.roles.canonical(graph))?, found.confidence)
    };
    let findings = Findings { confidence: Some(confidence), has_structure, ..Findings::default() };
    Ok(Outcome { roles, origin, findings })
}

fn starts_of_paper(
    graph: &Graph,
    options: &Options,
    gauge: &Gauge<'_>,
) -> Result<(Vec<Roles>, Origin), Error> {
    let counts = options.for_fit().start_counts(graph.node_count());
    gauge.expect(0.2, 700);
    let keep = (graph.edge_count() >= SCREENED_EDGES).then_some(STARTS);
    let pool = Algorithm::new(graph, options, gauge).run(counts, keep)?;
    Ok((pool.best_distinct(graph, STARTS), pool.into_winner(graph).origin))
}
