//! The default preset: the paper's algorithm, then the final search.

use ttsr_graph::{Graph, Observer, Roles, Side};
use ttsr_refine::{SearchParams, search};
use ttsr_select::{description_length, structure_evidence};

use crate::fit::Found;
use crate::paper::{self, Pool};
use crate::{CurvePoint, Error, Objective, Options, coupling};

/// When K is not known, the paper's algorithm runs once, with this many roles.
const FIRST_GUESS: usize = 8;
/// Beyond this many roles, splitting is quicker and better than k-means on a few dimensions.
const MOST_SPECTRAL_ROLES: usize = 32;
/// From this many edges, weak candidates are dropped before they are refined in full.
const SCREENED_EDGES: usize = 100_000;
const STARTS: usize = 4;

/// What the final search adds to a result.
pub(crate) struct Search {
    pub confidence: [Vec<f32>; 2],
    pub description_length: Option<f64>,
    pub curve: Vec<CurvePoint>,
    pub has_structure: Option<bool>,
}

impl Objective {
    pub(crate) fn for_search(self) -> ttsr_refine::Objective {
        match self {
            Self::Coupled => ttsr_refine::Objective::Coupled,
            Self::Independent => ttsr_refine::Objective::Independent,
            Self::Profile => ttsr_refine::Objective::Profile,
        }
    }

    fn description_length(self, graph: &Graph, roles: &Roles) -> Result<Option<f64>, Error> {
        Ok(match self {
            Self::Coupled => Some(description_length(graph, roles)?.coupled),
            Self::Independent => Some(description_length(graph, roles)?.independent),
            Self::Profile => None,
        })
    }
}

pub(crate) fn run(
    graph: &Graph,
    objective: Objective,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Found, Error> {
    let (given, nodes) = (options.k.given(), graph.node_count());
    let first_counts = given
        .unwrap_or([FIRST_GUESS.min(options.max_k).min(nodes.div_ceil(2)); 2])
        .map(|count| count.min(MOST_SPECTRAL_ROLES));
    let pool = paper::run(
        graph,
        first_counts,
        (graph.edge_count() >= SCREENED_EDGES).then_some(STARTS),
        &options.parameters,
        options.seed,
        observer,
    )?;
    let starts = distinct_starts(graph, &pool);
    let Pool { candidates, order_score, solvers, .. } = { pool };

    let mut params = SearchParams::default();
    (params.objective, params.counts, params.max_roles) =
        (objective.for_search(), given, options.max_k);
    (params.effort, params.seed) = (options.effort, options.seed);
    let found = search(graph, &starts, &params, observer)?;
    let (mut roles, mut confidence) = (found.roles, found.confidence);

    let single = Roles::single(nodes);
    let of_single = objective.description_length(graph, &single)?;
    let can_tell =
        of_single.is_some() && given.is_none_or(|counts| counts.iter().all(|&count| count > 1));
    let has_structure = can_tell
        .then(|| structure_evidence(graph, &roles))
        .transpose()?
        .map(|evidence| evidence > 0.0);
    if given.is_none() && has_structure == Some(false) {
        (roles, confidence) = (single, Side::BOTH.map(|_| vec![1.0; nodes]));
    }
    let point = |&([k_out, k_in], saved): &([usize; 2], f64)| {
        Some(CurvePoint { k_out, k_in, description_length: of_single? - saved })
    };
    let roles = coupling::align(graph, &roles.canonical(graph))?;
    let description_length = objective.description_length(graph, &roles)?;
    let search = Search {
        confidence,
        description_length,
        curve: found.curve.iter().filter_map(point).collect(),
        has_structure,
    };
    Ok(Found { roles, order_score, solvers, candidates, search: Some(search) })
}

/// The winner, then the candidates with the best profile scores that differ from all before them.
fn distinct_starts(graph: &Graph, pool: &Pool) -> Vec<Roles> {
    let mut order: Vec<usize> = (0..pool.roles.len()).collect();
    order.sort_by(|&a, &b| pool.candidates[b].scores.dc.total_cmp(&pool.candidates[a].scores.dc));
    let mut starts = Vec::new();
    for at in [pool.winner].into_iter().chain(order) {
        let roles = pool.roles[at].canonical(graph);
        if !starts.contains(&roles) {
            starts.push(roles);
        }
        if starts.len() == STARTS {
            break;
        }
    }
    starts
}
