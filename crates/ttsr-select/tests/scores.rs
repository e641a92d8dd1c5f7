//! Each score against a value worked out from its definition.

use ttsr_graph::{BlockTable, Graph, Roles};
use ttsr_select::*;

/// Rows [0,0,2,1], [0,0,1,1], [1,1,0,0], [1,0,0,0]. With roles 0,0,1,1: M = [[0,5],[3,0]].
fn example() -> (Graph, Roles) {
    let edges =
        [(0, 2, 2.0), (0, 3, 1.0), (1, 2, 1.0), (1, 3, 1.0), (2, 0, 1.0), (2, 1, 1.0), (3, 0, 1.0)];
    (
        Graph::from_edges(4, edges).unwrap(),
        Roles::from_labels(vec![0, 0, 1, 1], vec![0, 0, 1, 1]).unwrap(),
    )
}

#[track_caller]
fn assert_close(got: f64, expected: f64) {
    assert!((got - expected).abs() < 1e-6, "{got} is not {expected}");
}

#[test]
fn the_three_scores() {
    let (graph, roles) = example();
    let score = |tolerance| {
        Scorer::new(&graph, &[0.0, 0.0, 5.0, 5.0], 1.0, tolerance).unwrap().score(&roles).unwrap()
    };
    assert_close(
        score(0.1).dc,
        5.0 * f64::ln(5.0 / (25.0 / 8.0)) + 3.0 * f64::ln(3.0 / (9.0 / 8.0)),
    );
    // Two empty blocks of 2 pairs, a full block of 4, and 3 edges of 4.
    assert_close(
        score(0.1).bernoulli,
        4.0 * f64::ln(0.75)
            + 4.0 * f64::ln(5.0 / 6.0)
            + 3.0 * f64::ln(4.0 / 6.0)
            + f64::ln(2.0 / 6.0),
    );
    // Both pathways exceed by 15/8. The groups lie two deviations apart.
    assert_close(score(1.9).order, 0.0);
    assert_close(score(2.1).order, 2.0 * 15.0 / 64.0);
}

#[test]
fn order_score_is_signed_by_direction() {
    let graph = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)]).unwrap();
    let roles = Roles::from_labels(vec![0, 1, 2], vec![0, 1, 2]).unwrap();
    let order =
        |line: [f64; 3]| Scorer::new(&graph, &line, 1.0, 0.1).unwrap().score(&roles).unwrap().order;
    assert_close(order([0.0, 1.0, 2.0]), 0.5);
    assert_close(order([2.0, 1.0, 0.0]), -0.5);
}

#[test]
fn bicommunities_and_directed_modularity() {
    let (graph, roles) = example();
    let q = 15.0 / 64.0;
    let scores = bicommunity_scores(&BlockTable::new(&graph, &roles).unwrap());
    assert_eq!(scores, [-q, q, q, -q]);
    assert_eq!((Leading::of(&scores).max, Leading::of(&scores).top3), (q, q));
    assert_close(bicommunity_score(&graph, &[0, 1], &[2, 3]).unwrap(), q);
    assert_close(bicommunity_score(&graph, &[0, 2, 2], &[2]).unwrap(), 2.0 / 8.0 - 15.0 / 64.0);
    assert_close(directed_modularity(&graph, &[0, 0, 1, 1]).unwrap(), -2.0 * q);
}

#[test]
fn walk_modularities() {
    // 0 -> 1, and 1 dangles. With teleport 0.2, P = [[0.1, 0.9], [0.5, 0.5]] and phi = (5, 9) / 14.
    let graph = Graph::from_edges(2, [(0, 1, 3.0)]).unwrap();
    let phi = [5.0 / 14.0, 9.0 / 14.0];
    let walk = Walk::new(&graph, &phi, 0.2).unwrap();
    assert_close(
        walk.modularity(&[0, 1]).unwrap(),
        phi[0] * (0.1 - phi[0]) + phi[1] * (0.5 - phi[1]),
    );
    assert_close(walk.modularity(&[0, 0]).unwrap(), 0.0);
    let roles = Roles::from_labels(vec![0, 1], vec![1, 0]).unwrap();
    let omega = |a, b| if (a, b) == (0, 0) { 2.0 } else { 0.0 };
    assert_close(
        walk.sender_receiver_modularity(&roles, omega).unwrap(),
        2.0 * phi[0] * (0.9 - phi[1]),
    );
}

#[test]
fn description_lengths() {
    let (graph, roles) = example();
    let length = description_length(&graph, &roles).unwrap();
    assert_close(length.independent, 20.931676);
    assert_close(length.tied, 22.473097);
    // Each side's labels cost ln 4 + ln 3 + ln 6 apart. Together, the four nodes' cells have
    // the chances 0.5/2, 1.5/3, 0.5/4 and 1.5/5.
    assert_close(
        length.coupled,
        20.931676 - 2.0 * f64::ln(72.0) - f64::ln(0.25 * 0.5 * 0.125 * 0.3),
    );
}

#[test]
fn evidence_needs_more_than_differences_in_strength() {
    let pairs = || (0..40).flat_map(|i| (0..40).map(move |j| (i, j, 1.0)));
    let halves: Vec<u16> = (0..40).map(|node| node / 20).collect();
    let evidence = |graph: Graph| {
        structure_evidence(&graph, &Roles::from_labels(halves.clone(), halves.clone()).unwrap())
            .unwrap()
    };
    assert!(
        evidence(Graph::from_edges(40, pairs().filter(|&(i, j, _)| i / 20 != j / 20)).unwrap())
            > 100.0
    );
    let activity = |node| if node < 20 { 9.0 } else { 1.0 };
    assert!(
        evidence(
            Graph::from_edges(40, pairs().map(|(i, j, _)| (i, j, activity(i) * activity(j))))
                .unwrap()
        ) < 0.0
    );
}

#[test]
fn a_sparse_table_gives_the_scores_of_a_dense_one() {
    let edges = (0..3000u32).map(|at| (at * 7 % 1499, at * 13 % 1493, f64::from(1 + at % 3)));
    let graph = Graph::from_edges(1500, edges).unwrap();
    let labels = [701, 599].map(|count| (0..1500).map(|node| node % count).collect());
    let roles = Roles::new(labels, [701, 599]).unwrap();
    let mut cells = vec![0.0; 701 * 599];
    graph.edges().for_each(|(i, j, weight)| cells[roles.edge_type(i, j)] += weight);
    let (sparse, dense) = (
        BlockTable::new(&graph, &roles).unwrap(),
        BlockTable::from_cells(cells, [701, 599]).unwrap(),
    );
    assert!(sparse.is_sparse() && sparse == dense && sparse.cells() == dense.cells());
    assert_eq!(ttsr_select::Leading::of_table(&sparse), ttsr_select::Leading::of_table(&dense));

    let plain = graph.reweighted(|_| 1.0).unwrap();
    let order: Vec<f64> = (0..1500).map(f64::from).collect();
    let scorer = Scorer::new(&plain, &order, 1.0, 0.1).unwrap();
    let support = BlockTable::new(&plain, &roles).unwrap();
    let whole = BlockTable::from_cells(support.cells().to_vec(), [701, 599]).unwrap();
    let [fast, slow] =
        [support, whole].map(|table| scorer.score_with_table(&roles, &table).unwrap());
    assert!((fast.dc, fast.order) == (slow.dc, slow.order));
    assert!((fast.bernoulli / slow.bernoulli - 1.0).abs() < 1e-9);
}
