//! The tables on planted graphs.

use ttsr_graph::parallel::InParallel;

use super::plan::{Case, Method, Plan};
use super::{Experiment, Outcome, Variant};
use crate::{Agreement, Clustering, EvalError, Family, Planted, PlantedParams, Recovery};

const SCALES: [&str; 3] = ["I", "II", "III"];

struct Trial {
    recovery: Recovery,
    found_k: bool,
}

pub(super) fn run(plan: &Plan<'_>, outcome: &mut Outcome) -> Result<(), EvalError> {
    let families = Family::WORDS
        .iter()
        .filter_map(|word| word.parse::<Family>().ok())
        .filter(|family| !family.has_details());
    for (family, scale) in families
        .flat_map(|family| (0..if plan.quick { 1 } else { 3 }).map(move |scale| (family, scale)))
    {
        let graph = format!("{family} {}", SCALES[scale]);
        let for_roles =
            plan.wants(Experiment::Roles) && matches!(family, Family::Coblock | Family::DcCoblock);
        let wanted = |method: &Method| {
            plan.wants(Experiment::Synthetic) || (for_roles && matches!(method, Method::Ttsr(_)))
        };
        for method in Method::all(true).into_iter().filter(wanted) {
            let trials = run_trials(plan, family, scale, method, &graph)?;
            let mut add = |table, measure, pick: &dyn Fn(&Trial) -> Option<f64>| {
                outcome.add(
                    table,
                    &graph,
                    &method.name(),
                    measure,
                    &trials.iter().filter_map(pick).collect::<Vec<_>>(),
                );
            };
            if plan.wants(Experiment::Synthetic) {
                add(Experiment::Synthetic, "edge NMI", &|trial| Some(trial.recovery.edges?.nmi));
                add(Experiment::Synthetic, "edge ARI", &|trial| Some(trial.recovery.edges?.ari));
                add(Experiment::Synthetic, "edge Dice", &|trial| Some(trial.recovery.edges?.dice));
                add(Experiment::Synthetic, "NMI of all edges", &|trial| {
                    Some(trial.recovery.all_edges?.nmi)
                });
                add(Experiment::Synthetic, "K found", &|trial| {
                    (method == Method::Ttsr(Variant::Auto)).then_some(f64::from(trial.found_k))
                });
            }
            if for_roles && matches!(method, Method::Ttsr(_)) {
                add(Experiment::Roles, "sender ARI", &|trial| Some(trial.recovery.senders?.ari));
                add(Experiment::Roles, "receiver ARI", &|trial| {
                    Some(trial.recovery.receivers?.ari)
                });
            }
        }
        for method in Method::ablations(true)
            .into_iter()
            .filter(|_| plan.wants(Experiment::Ablation) && scale == 0)
        {
            let trials = run_trials(plan, family, scale, method, &graph)?;
            let values: Vec<f64> =
                trials.iter().filter_map(|trial| Some(trial.recovery.edges?.nmi)).collect();
            outcome.add(Experiment::Ablation, &graph, &method.name(), "edge NMI", &values);
        }
    }
    Ok(())
}

fn run_trials(
    plan: &Plan<'_>,
    family: Family,
    scale: usize,
    method: Method,
    name: &str,
) -> Result<Vec<Trial>, EvalError> {
    plan.observer.stage(&format!("{name}, {}", method.name()), plan.trials);
    let (nodes, k) = PlantedParams::SCALES[scale];
    let edge_dimensions: &[usize] =
        if scale == 0 { &[2, 3, 4, 6, 8, 10] } else { &[2, 3, 4, 5, 6, 8, 10, 12] };
    let trial = |trial: usize| {
        let seed = plan.seed.wrapping_add(trial as u64);
        let planted =
            Planted::new(&PlantedParams { seed, ..PlantedParams::new(family, nodes, k) })?;
        let (graph, truth) = (planted.graph()?, planted.truth());
        let case = Case {
            graph: &graph,
            k,
            edge_clusters: truth.edge_class_count(&graph),
            edge_dimensions,
            kmeans_starts: 50,
            seed,
        };
        let measure = |found: &Clustering| {
            Ok(Trial {
                recovery: truth.compare(&graph, found)?,
                found_k: matches!(found, Clustering::Roles(roles) if roles.counts() == [k, k]),
            })
        };
        let results = plan
            .apply(method, &case)?
            .iter()
            .map(measure)
            .collect::<Result<Vec<_>, EvalError>>()?;
        plan.observer.step();
        let nmi = |trial: &Trial| trial.recovery.edges.map_or(0.0, |edges: Agreement| edges.nmi);
        Ok(results.into_iter().max_by(|a, b| nmi(a).total_cmp(&nmi(b))))
    };
    (0..plan.trials).map_in_parallel(trial).into_iter().filter_map(Result::transpose).collect()
}
