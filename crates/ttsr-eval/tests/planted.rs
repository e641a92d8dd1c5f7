//! The generators against their parameters, and the baselines on what they generate.

use ttsr_eval::*;
use ttsr_graph::{BlockTable, Side, Silent};

fn planted(family: Family, nodes: usize, k: usize, seed: u64) -> Planted {
    let mut params = PlantedParams::new(family, nodes, k);
    params.seed = seed;
    Planted::new(&params).unwrap()
}

#[test]
fn probabilities_follow_the_scaling_rules() {
    let (pair, noise) = (50.0 / 90.0, 200.0 / 540.0);
    let cases = [
        (Family::Cycle, [(2, 2, 0.12 * pair), (5, 0, 0.12 * pair), (1, 0, 0.005 * noise)]),
        (Family::Oriented, [(1, 2, 0.198 * pair), (2, 1, 0.022 * pair), (0, 3, 0.004 * noise)]),
        (Family::Coblock, [(1, 1, 0.22 * pair), (1, 2, 0.006 * noise), (4, 0, 0.006 * noise)]),
        (
            Family::Ordered,
            [
                (1, 1, 0.14 * pair + 0.001 * noise),
                (1, 4, 0.22 * pair * 0.6 + 0.001 * noise),
                (4, 1, 0.001 * (pair * 0.6 + noise)),
            ],
        ),
        (
            Family::OrientedHard,
            [(1, 1, 0.18 * pair), (0, 3, 0.198 * pair * 0.6), (3, 0, 0.022 * pair * 0.6)],
        ),
    ];
    for (family, blocks) in cases {
        let planted = planted(family, 540, 6, 0);
        for (a, b, expected) in blocks {
            let source =
                planted.roles().labels(Side::Sender).iter().position(|&role| role == a).unwrap();
            let target =
                planted.roles().labels(Side::Receiver).iter().rposition(|&role| role == b).unwrap();
            assert!(
                (planted.probability(source, target) - expected).abs() < 1e-12,
                "{family} {a} {b}"
            );
        }
    }
}

/// A chi-squared test of the edges in each block, over ten graphs, at the 0.1 % level.
#[test]
fn block_densities_match_the_probabilities() {
    for family in Family::WORDS.iter().map(|word| word.parse().unwrap()) {
        let (mut excess, mut variance) = ([0.0; 25], [0.0; 25]);
        for seed in 0..10 {
            let planted = planted(family, 352, 5, seed);
            let table = BlockTable::new(&planted.graph().unwrap(), planted.roles()).unwrap();
            excess.iter_mut().zip(table.cells()).for_each(|(sum, edges)| *sum += edges);
            for (i, j) in (0..352).flat_map(|i| (0..352).map(move |j| (i, j))) {
                let (block, p) = (planted.roles().edge_type(i, j), planted.probability(i, j));
                excess[block] -= p;
                variance[block] += p * (1.0 - p);
            }
        }
        let statistic: f64 =
            excess.iter().zip(variance).map(|(excess, variance)| excess * excess / variance).sum();
        assert!(statistic < 52.6, "{family}: {statistic}");
    }
}

#[test]
fn coblock_mismatch_activity_and_degree_are_as_stated() {
    let planted = planted(Family::DcCoblock, 20_000, 4, 0);
    let (roles, graph) = (planted.roles(), planted.graph().unwrap());
    let differ = roles
        .labels(Side::Sender)
        .iter()
        .zip(roles.labels(Side::Receiver))
        .filter(|(a, b)| a != b)
        .count();
    assert!((differ as f64 / 20_000.0 - 0.35).abs() < 0.012);
    let mean = graph.total_weight() / 20_000.0;
    assert!((mean / (0.18 * 50.0 + 0.004 * 150.0) - 1.0).abs() < 0.03);
    // Poisson noise on log-normal activity: E[d (d - 1)] = mean^2 exp(sigma^2).
    for side in Side::BOTH {
        let second =
            graph.side(side).strengths().iter().map(|d| d * (d - 1.0)).sum::<f64>() / 20_000.0;
        assert!(((second / (mean * mean)).ln().sqrt() - 0.8).abs() < 0.05);
    }
    let mut text = Vec::new();
    assert_eq!(planted.write_edges(&mut text).unwrap(), graph.edge_count());
}

#[test]
fn every_baseline_has_the_same_shape_and_finds_easy_blocks() {
    let planted = planted(Family::Coblock, 300, 3, 0);
    let graph = planted.graph().unwrap();
    for baseline in Baseline::WORDS.iter().map(|word| word.parse::<Baseline>().unwrap()) {
        let mut params =
            BaselineParams::new(if baseline == Baseline::BimodEdge { [4, 1] } else { [3, 3] });
        params.dimensions = if baseline == Baseline::BimodEdge { 2 } else { 3 };
        let run = |params: &BaselineParams| {
            baseline.run(&graph, params, &Silent).map(|fit| fit.clustering)
        };
        assert_eq!(run(&params), run(&params));
        assert!(
            planted.truth().compare(&graph, &run(&params).unwrap()).unwrap().edges.unwrap().nmi
                > 0.8,
            "{baseline}"
        );
        assert!(run(&BaselineParams::new([0, 3])).is_err());
    }
}
