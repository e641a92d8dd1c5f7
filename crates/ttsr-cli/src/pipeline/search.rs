//! The default preset: the paper's algorithm, then the final search.

use ttsr_graph::{Graph, Observer, Roles, Side};
use ttsr_refine::search;
use ttsr_select::structure_evidence;

use super::outcome::{Findings, Outcome};
use super::paper::Algorithm;
use crate::result::coupling;
use crate::{CurvePoint, Error, Objective, Options};

/// When K is not known, the paper's algorithm runs once, with this many roles.
const FIRST_GUESS: usize = 8;
/// Beyond this many roles, splitting is quicker and better than k-means on a few dimensions.
const MOST_SPECTRAL_ROLES: usize = 32;
/// From this many edges, weak candidates are dropped before they are refined in full.
const SCREENED_EDGES: usize = 100_000;
/// As many as the search has chains.
const STARTS: usize = 4;

pub(super) fn run(
    graph: &Graph,
    objective: Objective,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Outcome, Error> {
    let keep = (graph.edge_count() >= SCREENED_EDGES).then_some(STARTS);
    let pool = Algorithm::new(graph, options, observer).run(first_counts(graph, options), keep)?;
    let starts = pool.best_distinct(graph, STARTS);
    let of_paper = pool.into_winner(graph);

    let found = search(graph, &starts, &options.for_search(objective), observer)?;
    let (mut roles, mut confidence) = (found.roles, found.confidence);

    let (given, single) = (options.k.given(), Roles::single(graph.node_count()));
    let of_single = objective.length(graph, &single)?;
    let can_tell = of_single.is_some() && given.is_none_or(|counts| !counts.contains(&1));
    let evidence = can_tell.then(|| structure_evidence(graph, &roles)).transpose()?;
    let has_structure = evidence.map(|evidence| evidence > 0.0);
    if given.is_none() && has_structure == Some(false) {
        roles = single;
        confidence = Side::BOTH.map(|_| vec![1.0; graph.node_count()]);
    }

    let point = |&([k_out, k_in], saved): &([usize; 2], f64)| {
        Some(CurvePoint { k_out, k_in, description_length: of_single? - saved })
    };
    let roles = coupling::align(graph, &roles.canonical(graph))?;
    let findings = Findings {
        confidence: Some(confidence),
        description_length: objective.length(graph, &roles)?,
        curve: found.curve.iter().filter_map(point).collect(),
        has_structure,
    };
    Ok(Outcome { roles, findings, ..of_paper })
}

fn first_counts(graph: &Graph, options: &Options) -> [usize; 2] {
    let guess = FIRST_GUESS.min(options.max_k).min(graph.node_count().div_ceil(2));
    options.k.given().unwrap_or([guess; 2]).map(|count| count.min(MOST_SPECTRAL_ROLES))
}
