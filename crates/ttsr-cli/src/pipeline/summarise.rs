//! Scores a method's roles on the user's weights, and says what to know about them.

use ttsr_graph::parallel::join;
use ttsr_graph::{Graph, Observer};
use ttsr_refine::{Nesting, runners_up};
use ttsr_select::Leading;

use super::measure;
use super::outcome::{Origin, Outcome};
use crate::result::fit::{FittedModel, rounded_confidence};
use crate::result::summary::NO_STRUCTURE;
use crate::treatment::Working;
use crate::{
    Coupling, Direction, Error, FORMAT_VERSION, Fit, Options, RoleCount, Scores, Summary,
    Treatment, WeightModel,
};

/// From this many rows a pair, and above this many roles, repeats are the likely cause.
const MANY_REPEATS: f64 = 2.0;
const MANY_ROLES: usize = 20;
/// A search that merges down to its limit ends a little under it, by up to one part in this many.
const NEAR_LIMIT: usize = 40;

pub(super) fn summarise(
    graph: &Graph,
    working: &Working<'_>,
    options: &Options,
    (outcome, nesting): (Outcome, Nesting),
    cut_from: Option<[usize; 2]>,
    observer: &dyn Observer,
) -> Result<Fit, Error> {
    let Outcome { roles, origin: Origin { order_score, solvers, candidates }, findings } = outcome;
    let treatment = working.treatment;
    let seconds = runners_up(working.input.observed(), (&roles, &nesting.hierarchy))?;
    let mut model = FittedModel::new(
        graph,
        (roles, nesting.hierarchy.clone()),
        (findings.confidence, seconds),
        (treatment, working.input.categories.clone()),
        options.objective,
    )?;
    model.residuals.0 = working.input.observed().residuals.cloned();
    let score = || {
        let scorer = options.parameters.scorer(graph, &order_score)?;
        let scores = Scores::new(scorer.score_with_table(&model.roles, &model.blocks)?);
        Ok::<_, Error>((
            scores,
            Leading::of_table(&model.blocks),
            Coupling::of(graph, &model.roles),
        ))
    };
    let (curve, scored) = join(
        || measure::curve(working, (&model.roles, &model.hierarchy), options, observer),
        score,
    );
    let (curve, (scores, leading, coupling)) = (curve?, scored?);
    let direction =
        findings.direction.map_or_else(|| Direction::of(graph, options.seed, observer), Ok)?;
    let own = curve.iter().find(|point| [point.k_out, point.k_in] == model.roles.counts());
    let [k_out, k_in] = model.roles.counts();
    let mut summary = Summary {
        format_version: FORMAT_VERSION,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        nodes: (0..graph.node_count()).filter(|&node| graph.has_edges(node)).count(),
        edges: graph.edge_count(),
        total_weight: graph.total_weight(),
        k_out,
        k_in,
        levels: Vec::new(),
        overview_level: 0,
        rest_groups: [None; 2],
        group_confidence: None,
        sides_agree: false,
        undirected: false,
        direction: Some(direction),
        cut_from,
        kinds: Vec::new(),
        time: None,
        start: None,
        scores,
        q_max: leading.max,
        q_top3: leading.top3,
        description_length: own.map(|point| point.description_length),
        has_structure: findings.has_structure,
        evidence: findings.evidence,
        search: findings.search,
        coupling,
        curve,
        warnings: Vec::new(),
        seed: options.seed,
        options: options.clone(),
        weights: treatment,
        input: None,
        solvers,
        candidates,
        class_column: None,
        columns: Vec::new(),
        files: Vec::new(),
        guarded_names: None,
    };
    summary.set_levels(&nesting);
    summary.warnings = warnings(&summary);
    let mut fit = Fit { model, order_score, summary };
    let rounded =
        |shares: Vec<f64>| shares.into_iter().map(|own| rounded_confidence(own as f32)).collect();
    let sureness = findings.witnesses.group_confidence(graph, &fit.overview());
    fit.summary.group_confidence = sureness.map(|sides| sides.map(rounded));
    Ok(fit)
}

fn warnings(summary: &Summary) -> Vec<String> {
    let checks = [too_few_nodes, no_structure, limit_reached, repeats_counted];
    let mut warnings: Vec<String> = checks.iter().filter_map(|check| check(summary)).collect();
    for solver in summary.solvers.iter().filter(|solver| !solver.converged) {
        warnings.push(format!(
            "a solver did not converge ({}: residual {:.1e} after {} iterations), so its result is rough",
            solver.name, solver.residual, solver.iterations
        ));
    }
    warnings
}

fn too_few_nodes(summary: &Summary) -> Option<String> {
    let ([senders, receivers], Summary { k_out, k_in, .. }) = (summary.options.k.given()?, summary);
    let cause = if summary.cut_from.is_some() {
        "the fit has too few roles"
    } else {
        "the network has too few distinct nodes"
    };
    ([senders, receivers] != [*k_out, *k_in]).then(|| {
        format!("{cause} for {senders} x {receivers} roles, so there are {k_out} x {k_in}")
    })
}

fn no_structure(summary: &Summary) -> Option<String> {
    let outcome = match summary.options.k {
        RoleCount::Auto => "there is one role on each side; -k fits more all the same",
        RoleCount::Given(..) => "these roles may be noise",
    };
    (summary.has_structure == Some(false)).then(|| {
        format!("{NO_STRUCTURE}: the edges show too little pattern beyond what chance gives nodes this active, so {outcome}")
    })
}

fn limit_reached(summary: &Summary) -> Option<String> {
    let Options { k, max_k, .. } = summary.options;
    (k == RoleCount::Auto && summary.k_out.max(summary.k_in) + max_k / NEAR_LIMIT >= max_k)
        .then(|| format!("the search reached its limit of {max_k} on the roles; --max-k raises it"))
}

fn repeats_counted(summary: &Summary) -> Option<String> {
    let Treatment::Counts { unit } = summary.weights else { return None };
    let rows_per_edge = summary.total_weight / unit / summary.edges as f64;
    let is_likely_cause = summary.options.k == RoleCount::Auto
        && summary.options.weights == WeightModel::Auto
        && rows_per_edge >= MANY_REPEATS
        && summary.k_out.max(summary.k_in) > MANY_ROLES;
    is_likely_cause.then(|| {
        format!("each pair has {rows_per_edge:.1} rows on average and each row counts as evidence, which makes for many roles; --weights log gives fewer")
    })
}
