//! The one call: a graph and options in, roles and their summary out.

use ttsr_graph::{BlockTable, Graph, MAX_ROLES, Observer, Roles, Side};
use ttsr_select::{Leading, Scorer, bicommunity_scores};

use crate::tables::rounded_confidence;
use crate::{
    Candidate, Coupling, Error, FORMAT_VERSION, Method, Options, RoleCount, Scores, Solver,
    Summary, Treatment, WeightModel, baseline, deeper, paper,
};

/// The roles of a graph's nodes, and how they were found.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub(crate) roles: Roles,
    pub(crate) order_score: Vec<f64>,
    pub(crate) confidence: Option<[Vec<f32>; 2]>,
    pub(crate) summary: Summary,
}

impl Fit {
    /// Each node's two roles, counted from 0. Sender roles are numbered by falling strength.
    pub fn roles(&self) -> &Roles {
        &self.roles
    }

    /// Each node's place on the line along which edges tend to lead upwards.
    pub fn order_score(&self) -> &[f64] {
        &self.order_score
    }

    /// For each node, the chance that its role on this side is right. Only the default preset has it.
    pub fn confidence(&self, side: Side) -> Option<&[f32]> {
        self.confidence.as_ref().map(|confidence| confidence[side].as_slice())
    }

    /// The counts, scores, options and solvers.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

/// What a method hands back.
pub(crate) struct Found {
    pub roles: Roles,
    pub order_score: Vec<f64>,
    pub search: Option<deeper::Search>,
    pub solvers: Vec<Solver>,
    pub candidates: Vec<Candidate>,
}

/// Finds a sender role and a receiver role for every node.
///
/// It runs on the current rayon pool, and the result does not depend on the pool's size. Time and
/// memory grow about linearly with the edges. Nodes without any edge get a role that means nothing;
/// [`Detection`](crate::Detection) leaves them out. The crate's front page has an example.
///
/// # Errors
/// If the graph has no edge or fewer nodes than roles, an option is out of range, or the observer cancels.
pub fn detect(graph: &Graph, options: &Options, observer: &dyn Observer) -> Result<Fit, Error> {
    check(graph, options)?;
    let treatment = Treatment::choose(graph, options)?;
    let working = treatment.apply(graph)?;
    let found = match (options.search_objective(), options.k.given()) {
        (Some(objective), _) => deeper::run(&working, objective, options, observer)?,
        (None, Some(counts)) if options.method == Method::Ttsr => {
            let mut pool =
                paper::run(&working, counts, None, &options.parameters, options.seed, observer)?;
            let roles = pool.roles.swap_remove(pool.winner).canonical(&working);
            Found {
                roles,
                order_score: pool.order_score,
                search: None,
                solvers: pool.solvers,
                candidates: pool.candidates,
            }
        }
        (None, _) => baseline::run(&working, options, observer)?,
    };
    summarise(graph, options, treatment, found)
}

pub(crate) fn check(graph: &Graph, options: &Options) -> Result<(), Error> {
    options.check()?;
    let (nodes, most) = (graph.node_count(), graph.node_count().min(MAX_ROLES));
    match options.k {
        _ if graph.edge_count() == 0 => Err(Error::Graph(
            "no edges found; an edge needs a source and a different target".to_owned(),
        )),
        RoleCount::Given(senders, receivers) if senders.max(receivers) > most => {
            Err(Error::Graph(format!(
                "K = {} is too large: the network has {nodes} nodes with edges and the limit is {MAX_ROLES} roles; give at most -k {most}",
                senders.max(receivers)
            )))
        }
        _ => Ok(()),
    }
}

fn summarise(
    graph: &Graph,
    options: &Options,
    treatment: Treatment,
    found: Found,
) -> Result<Fit, Error> {
    let Found { roles, order_score, search, solvers, mut candidates } = found;
    candidates.iter_mut().for_each(|candidate| candidate.scores.dc *= treatment.score_unit());
    let scorer = Scorer::new(
        graph,
        &order_score,
        options.parameters.bernoulli_smoothing,
        options.parameters.forward_tolerance,
    )?;
    let leading = Leading::of(&bicommunity_scores(&BlockTable::new(graph, &roles)?));
    let [k_out, k_in] = roles.counts();
    let mut warnings = Vec::new();
    if let RoleCount::Given(senders, receivers) = options.k
        && [senders, receivers] != [k_out, k_in]
    {
        warnings.push(format!("the network has too few distinct nodes for {senders} x {receivers} roles, so there are {k_out} x {k_in}"));
    }
    let has_structure = search.as_ref().and_then(|search| search.has_structure);
    if has_structure == Some(false) {
        let outcome = if options.k == RoleCount::Auto {
            "there is one role on each side; -k fits more all the same"
        } else {
            "these roles may be noise"
        };
        warnings.push(format!("no structure found: the edges show too little pattern beyond what chance gives nodes this active, so {outcome}"));
    }
    if options.k == RoleCount::Auto && k_out.max(k_in) == options.max_k {
        warnings.push(format!(
            "the search reached its limit of {} roles; --max-k raises it",
            options.max_k
        ));
    }
    let rows_per_edge = graph.total_weight() / treatment.score_unit() / graph.edge_count() as f64;
    if options.k == RoleCount::Auto
        && options.weights == WeightModel::Auto
        && matches!(treatment, Treatment::Counts { .. })
        && rows_per_edge >= 2.0
        && k_out.max(k_in) > 20
    {
        warnings.push(format!("each pair has {rows_per_edge:.1} rows on average and each row counts as evidence, which makes for many roles; --weights log gives fewer"));
    }
    let unfinished = solvers.iter().filter(|solver| !solver.converged);
    warnings.extend(unfinished.map(|solver| format!("a solver did not converge ({}: residual {:.1e} after {} iterations), so its result is rough", solver.name, solver.residual, solver.iterations)));
    let summary = Summary {
        format_version: FORMAT_VERSION,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        nodes: (0..graph.node_count()).filter(|&node| graph.has_edges(node)).count(),
        edges: graph.edge_count(),
        total_weight: graph.total_weight(),
        k_out,
        k_in,
        scores: Scores::new(scorer.score(&roles)?),
        q_max: leading.max,
        q_top3: leading.top3,
        description_length: search.as_ref().and_then(|search| search.description_length),
        has_structure,
        coupling: Coupling::of(graph, &roles),
        curve: search.as_ref().map_or_else(Vec::new, |search| search.curve.clone()),
        warnings,
        seed: options.seed,
        options: Options { objective: options.search_objective(), ..options.clone() },
        weights: treatment,
        input: None,
        solvers,
        candidates,
        class_column: None,
        files: Vec::new(),
        guarded_names: None,
    };
    // Rounded as in the files, so that a saved result loads back equal.
    let rounded =
        |all: Vec<f32>| all.into_iter().map(|sure| rounded_confidence(sure) as f32).collect();
    let confidence = search.map(|search| search.confidence.map(rounded));
    Ok(Fit { roles, order_score, confidence, summary })
}
