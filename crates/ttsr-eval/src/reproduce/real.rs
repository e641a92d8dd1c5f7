//! The tables on real networks.

use ttsr_graph::Graph;
use ttsr_graph::parallel::InParallel;

use super::networks::{EMAIL, UNLABELLED};
use super::plan::{Case, Method, Plan};
use super::{Experiment, Outcome, Variant};
use crate::{Baseline, Clustering, EvalError, Truth};

/// The quick mode leaves out networks with more edges.
const QUICK_EDGES: usize = 25_000;

pub(super) fn run(plan: &Plan<'_>, outcome: &mut Outcome) -> Result<(), EvalError> {
    if plan.wants(Experiment::Email) || plan.wants(Experiment::Ablation) {
        match EMAIL.load_labelled(plan.data.as_deref()) {
            Ok((network, truth)) => email(plan, network.graph(), &truth, outcome)?,
            Err(missing) => outcome.missing.push(missing),
        }
    }
    for source in UNLABELLED.iter().filter(|_| plan.wants(Experiment::Networks)) {
        match source.load(plan.data.as_deref()) {
            Ok(network) if plan.quick && network.graph().edge_count() > QUICK_EDGES => {}
            Ok(network) => unlabelled(plan, source.name, network.graph(), outcome)?,
            Err(missing) => outcome.missing.push(missing),
        }
    }
    Ok(())
}

/// The method's results at each K, with that K.
fn over_k(
    plan: &Plan<'_>,
    name: &str,
    graph: &Graph,
    method: Method,
    grid: &[usize],
) -> Result<Vec<(usize, Clustering)>, EvalError> {
    let grid = if method == Method::Ttsr(Variant::Auto) { &grid[..1] } else { grid };
    plan.observer.stage(&format!("{name}, {}", method.name()), grid.len());
    let edge_dimensions: &[usize] = if plan.quick { &[4] } else { &[2, 3, 4, 6, 8, 10] };
    let at = |&k: &usize| {
        let found = plan.apply(
            method,
            &Case {
                graph,
                k,
                edge_clusters: k * k,
                edge_dimensions,
                kmeans_starts: 20,
                seed: plan.seed,
            },
        )?;
        plan.observer.step();
        Ok(found.into_iter().map(|found| (k, found)).collect::<Vec<_>>())
    };
    Ok(grid.iter().try_in_parallel::<_, EvalError>(at)?.concat())
}

fn email(
    plan: &Plan<'_>,
    graph: &Graph,
    truth: &Truth,
    outcome: &mut Outcome,
) -> Result<(), EvalError> {
    let grid: Vec<usize> = (if plan.quick { 12 } else { 2 }..=12).collect();
    let tables = [
        (Experiment::Email, Method::all(false), &grid[..]),
        (Experiment::Ablation, Method::ablations(false), &[12]),
    ];
    for (table, methods, grid) in tables.into_iter().filter(|table| plan.wants(table.0)) {
        for method in methods {
            let mut results = Vec::new();
            for (k, found) in over_k(plan, EMAIL.name, graph, method, grid)? {
                let recovery = truth.compare(graph, &found)?;
                let k = if let Clustering::Roles(roles) = &found { roles.counts()[0] } else { k };
                results.extend(recovery.edges.map(|edges| (k, edges, recovery.node_nmi)));
            }
            let Some((k, edges, node_nmi)) =
                results.into_iter().max_by(|a, b| a.1.nmi.total_cmp(&b.1.nmi))
            else {
                continue;
            };
            let measures = [
                ("edge NMI", Some(edges.nmi)),
                ("edge ARI", Some(edges.ari)),
                ("node NMI", node_nmi),
                ("K", Some(k as f64)),
            ];
            for (measure, value) in
                measures.into_iter().take(if table == Experiment::Email { 4 } else { 1 })
            {
                outcome.add(table, EMAIL.name, &method.name(), measure, value.as_slice());
            }
        }
    }
    Ok(())
}

fn unlabelled(
    plan: &Plan<'_>,
    name: &str,
    graph: &Graph,
    outcome: &mut Outcome,
) -> Result<(), EvalError> {
    let mut best_baseline = [0.0f64; 2];
    for method in
        Method::all(false).into_iter().filter(|&method| method != Method::Ttsr(Variant::Auto))
    {
        let mut best = [0.0f64; 2];
        for (_, found) in
            over_k(plan, name, graph, method, if plan.quick { &[4] } else { &[4, 6, 8] })?
        {
            let leading = found.leading(graph)?;
            best = if leading.top3 > best[0] { [leading.top3, leading.max] } else { best };
        }
        let mut label = method.name();
        if matches!(method, Method::Baseline(baseline) if baseline != Baseline::BimodEdge) {
            best_baseline = if best[0] > best_baseline[0] { best } else { best_baseline };
            if method != Method::Baseline(Baseline::DscoreRp) {
                continue;
            }
            (label, best) = ("best rp".to_owned(), best_baseline);
        }
        outcome.add(Experiment::Networks, name, &label, "Q top 3", &best[..1]);
        outcome.add(Experiment::Networks, name, &label, "Q max", &best[1..]);
    }
    Ok(())
}
