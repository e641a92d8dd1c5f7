use std::collections::BTreeMap;

use ttsr_graph::Graph;
use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::substream;

use super::*;
use crate::counts::{Blocks, Grouping, Tree};
use crate::model::Model;
use crate::testing::{Case, OBJECTIVES};

/// Every way to give each side of these nodes all of `shape` roles.
fn assignments(nodes: usize, shape: [usize; 2]) -> Vec<Labels> {
    let [senders, receivers] = shape.map(|count| {
        let labels = |code: usize| {
            Vec::from_iter((0..nodes as u32).map(|node| (code / count.pow(node) % count) as Role))
        };
        let all = (0..count.pow(nodes as u32)).map(labels);
        all.filter(|labels| (0..count as Role).all(|role| labels.contains(&role)))
            .collect::<Vec<_>>()
    });
    senders
        .iter()
        .flat_map(|own| receivers.iter().map(|other| [own.clone(), other.clone()]))
        .collect()
}

/// Of two roles a side. The first node has the first, so that equal partitions are equal.
fn unnumbered(labels: &Labels) -> Labels {
    labels.each_ref().map(|labels| labels.iter().map(|role| role ^ labels[0]).collect())
}

/// For any two of the nodes' roles on one side, whether they are the same.
fn together(labels: &Labels) -> impl Iterator<Item = f64> {
    labels.iter().flat_map(|labels| {
        labels.iter().flat_map(move |a| labels.iter().map(move |b| f64::from(a == b)))
    })
}

/// The total variation between the sweeps' frequencies and the enumerated posterior, and the largest
/// error in the chance that two nodes share a role.
fn distance_from_posterior(graph: &Graph, model: &Model, start: &Labels, tree: Tree) -> (f64, f64) {
    const SWEEPS: u64 = 150_000;
    let (sides, shape, nodes) =
        (Sides::new(Observed::plain(graph)), tree.0[0].items(), graph.node_count());
    let description = model.describe(Blocks::new(&sides, start, shape), tree);
    let (mut labels, mut rests, mut seen) = (start.clone(), vec![0; nodes], BTreeMap::new());
    let mut sweeper = Sweeper::new(&sides, (&mut labels, &mut rests), &description, ByAspect::ONES);
    for sweep in 0..SWEEPS {
        // Sitting sweeps out is a short cut, and no part of the exact sampler.
        sweeper.rests.fill(0);
        sweeper.sweep((1.0, Visits::All), substream(0, sweep), None);
        *seen.entry(unnumbered(sweeper.labels())).or_insert(0.0) += 1.0 / SWEEPS as f64;
    }
    let mut odds = BTreeMap::new();
    for labels in assignments(nodes, shape) {
        let saving =
            description.length() - description.recounted(&sides, &labels, &Grouping::apart(shape));
        *odds.entry(unnumbered(&labels)).or_insert(0.0) += saving.exp();
    }
    let (total, mut variation, mut errors) =
        (odds.values().sum::<f64>(), 0.0, vec![0.0; 2 * nodes * nodes]);
    for (labels, odds) in &odds {
        let error = seen.get(labels).unwrap_or(&0.0) - odds / total;
        variation += error.abs() / 2.0;
        errors.iter_mut().zip(together(labels)).for_each(|(sum, is_same)| *sum += error * is_same);
    }
    (variation, errors.iter().fold(0.0, |most: f64, error| most.max(error.abs())))
}

#[test]
fn the_frequencies_of_the_samples_are_the_enumerated_posterior() {
    let pairs = [(0, 1), (1, 0), (0, 2), (2, 1), (2, 3), (3, 4), (4, 3), (4, 2), (1, 4)];
    let graph = Graph::from_edges(5, pairs.map(|(source, target)| (source, target, 1.0))).unwrap();
    let observed = Observed::plain(&graph);
    let nested = [Model::nested(observed), Model::given_strengths(observed)];
    let mut distances = Vec::new();
    for model in nested.iter().chain(&OBJECTIVES.map(|objective| objective.model())) {
        for start in
            [[vec![0, 0, 0, 1, 1], vec![0, 0, 0, 1, 1]], [vec![0, 1, 0, 1, 1], vec![0, 0, 1, 1, 0]]]
        {
            let (variation, error) =
                distance_from_posterior(&graph, model, &start, Tree::flat([2, 2]));
            distances.push((variation, error));
        }
    }
    assert!(
        distances.iter().all(|&(variation, error)| variation < 0.05 && error < 0.01),
        "{distances:?}"
    );
}

#[test]
fn batches_keep_the_totals_exact_and_no_role_empty() {
    const NODES: u64 = 20_000;
    let edge = |at: u64| {
        let [source, other] = [1, 2].map(|side| substream(side, at) % NODES);
        (source as u32, (other / 2 * 2 + source % 2) as u32, 1.0)
    };
    let graph = Graph::from_edges(NODES as usize, (0..550_000).map(edge)).unwrap();
    // Eight tiny roles, each within one batch, that every member would like to leave.
    let role = |node: u64| if node % 1024 < 8 { 2 + node % 1024 } else { node % 2 } as Role;
    let (observed, start) =
        (Observed::plain(&graph), Side::BOTH.map(|_| Vec::from_iter((0..NODES).map(role))));
    let (sides, mut labels, mut rests) =
        (Sides::new(observed), start.clone(), vec![0; NODES as usize]);
    let description = Model::nested(observed)
        .describe(Blocks::new(&sides, &labels, [10, 10]), Tree::flat([10, 10]));
    let mut sweeper = Sweeper::new(&sides, (&mut labels, &mut rests), &description, ByAspect::ONES);
    sweeper.sweep((1.0, Visits::All), 0, None);
    sweeper.sweep((0.0, Visits::All), 1, None);
    assert_ne!(sweeper.labels(), &start);
    let recounted = Blocks::new(&sides, sweeper.labels(), [10, 10]);
    for side in Side::BOTH {
        assert_eq!(sweeper.assignment.gains.roles(side), recounted.roles[side]);
        assert!(recounted.roles[side].iter().all(|role| role.size >= 1.0));
    }
}

#[test]
fn a_sweep_by_edges_passes_over_light_nodes_alone() {
    const CORE: u32 = 100;
    const NODES: u32 = 1100;
    // Two cliques, of the even and of the odd nodes, and leaves that each send to one member.
    let cliques = (0..CORE).flat_map(|i| (i % 2..CORE).step_by(2).map(move |j| (i, j, 1.0)));
    let leaves = (CORE..NODES).map(|leaf| (leaf, leaf % CORE, 1.0));
    let graph = Graph::from_edges(NODES as usize, cliques.chain(leaves)).unwrap();
    let sides = Sides::new(Observed::plain(&graph));
    let planted = Vec::from_iter((0..NODES).map(|node| (node % 2) as Role));
    let misplaced = |node: usize| if node < 10 || node >= CORE as usize { 1 } else { 0 };
    let senders = planted.iter().enumerate().map(|(node, role)| role ^ misplaced(node));
    let start = [senders.collect(), planted.clone()];
    let description = crate::Objective::Independent
        .model()
        .describe(Blocks::new(&sides, &start, [2, 2]), Tree::flat([2, 2]));
    let by_edges = f64::from(NODES) / graph.edge_count() as f64;
    for (visits, expected) in [(Visits::All, 1.0), (Visits::ByEdges, by_edges)] {
        let (mut labels, mut rests) = (start.clone(), vec![0; NODES as usize]);
        Sweeper::new(&sides, (&mut labels, &mut rests), &description, ByAspect::ONES).sweep(
            (0.0, visits),
            0,
            None,
        );
        let is_mended = |&node: &u32| labels[0][node as usize] == planted[node as usize];
        assert_eq!((0..CORE).filter(is_mended).count(), CORE as usize);
        let share = (CORE..NODES).filter(is_mended).count() as f64 / f64::from(NODES - CORE);
        assert!((share - expected).abs() < 0.04, "{visits:?} {share}");
    }
}

#[test]
fn greedy_sweeps_shorten_the_description_under_every_model() {
    let mut unmoved = 0;
    for case in (0..6).map(Case::new) {
        for model in case.models() {
            let (sides, description) = (case.sides(), case.describe(&model));
            let (mut labels, mut rests) = (case.labels.clone(), vec![0; 50]);
            Sweeper::new(&sides, (&mut labels, &mut rests), &description, ByAspect::ONES).sweep(
                (0.0, Visits::All),
                0,
                None,
            );
            let after = description.recounted(&sides, &labels, &Grouping::apart(case.shape()));
            unmoved += usize::from(labels == case.labels);
            assert!(labels == case.labels || after < description.length());
        }
    }
    // Where kinds and weights follow the blocks, the roles may be the best already.
    assert!(unmoved <= 2, "{unmoved}");
}

#[test]
fn roles_that_nothing_tells_apart_are_confused_by_all_their_entropy() {
    const NODES: u64 = 4000;
    let edges = (0..10 * NODES).map(|at| [1, 2].map(|side| (substream(side, at) % NODES) as u32));
    let graph =
        Graph::from_edges(NODES as usize, edges.map(|[source, target]| (source, target, 1.0)))
            .unwrap();
    let (observed, mut labels) = (
        Observed::plain(&graph),
        Side::BOTH.map(|_| Vec::from_iter((0..NODES).map(|node| (substream(3, node) % 2) as Role))),
    );
    let (sides, mut rests, mut confusion) =
        (Sides::new(observed), vec![0; NODES as usize], Confusion::default());
    let description = Model::given_strengths(observed)
        .describe(Blocks::new(&sides, &labels, [2, 2]), Tree::flat([2, 2]));
    let entropy = Sweeper::new(&sides, (&mut labels, &mut rests), &description, ByAspect::ONES)
        .sweep((1.0, Visits::All), 0, Some(&mut confusion));
    let of_both = confusion.of(Side::Sender, [0, 1])
        + confusion.of(Side::Receiver, [0, 1])
        + confusion.interplay([[0, 1]; 2]);
    // The tie is tight, so a node has one choice and not two.
    for nats in [entropy, of_both] {
        assert!((nats / (NODES as f64 * 2f64.ln()) - 1.0).abs() < 0.03, "{entropy} {of_both}");
    }
}
