//! The measures against recorded and brute-force values.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_eval::*;
use ttsr_graph::{Graph, Roles};

#[test]
fn agreement_matches_scikit_learn() {
    let cases: Vec<_> = include_str!("recorded.tsv").lines().skip(1).collect();
    assert_eq!(cases.len(), 12);
    for case in cases {
        let fields: Vec<_> = case.split('\t').collect();
        let found =
            Agreement::of(fields[0].bytes().map(u64::from).zip(fields[1].bytes().map(u64::from)))
                .unwrap();
        for (value, recorded) in
            [found.nmi, found.ari, found.dice, found.ami].into_iter().zip(&fields[2..])
        {
            assert!((value - recorded.parse::<f64>().unwrap()).abs() < 1e-12, "{case}: {found:?}");
        }
    }
    assert_eq!(Agreement::of([]), None);
}

#[test]
fn matching_equals_brute_force() {
    fn brute(rows: &[Vec<(usize, f64)>], used: u32) -> f64 {
        let Some((row, rest)) = rows.split_first() else { return 0.0 };
        let free = row.iter().filter(|entry| used >> entry.0 & 1 == 0);
        free.map(|entry| entry.1 + brute(rest, used | 1 << entry.0))
            .fold(brute(rest, used), f64::max)
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    for _ in 0..300 {
        let mut row = || {
            (0..6)
                .map(|column| (column, f64::from(rng.gen_range(-5..9))))
                .filter(|entry| entry.1 > 0.0)
                .collect()
        };
        let rows: Vec<Vec<(usize, f64)>> = (0..6).map(|_| row()).collect();
        let matching = best_matching(&rows);
        assert!(
            (0..6)
                .all(|column| matching.iter().filter(|&&taken| taken == Some(column)).count() <= 1)
        );
        let total: f64 = rows
            .iter()
            .zip(matching)
            .filter_map(|(row, column)| row.iter().find(|entry| Some(entry.0) == column))
            .map(|entry| entry.1)
            .sum();
        assert_eq!(total, brute(&rows, 0));
    }
}

#[test]
fn planted_roles_are_perfect_on_signal_edges_only() {
    let planted = Planted::new(&PlantedParams::new(Family::Coblock, 200, 4)).unwrap();
    let recovery = planted
        .truth()
        .compare(&planted.graph().unwrap(), &Clustering::Roles(planted.roles().clone()))
        .unwrap();
    assert_eq!(
        (
            recovery.edges.unwrap().nmi,
            recovery.senders.unwrap().ari,
            recovery.receivers.unwrap().dice
        ),
        (1.0, 1.0, 1.0)
    );
    assert!((0.92..0.96).contains(&recovery.all_edges.unwrap().nmi));
}

#[test]
fn edge_clusters_score_like_the_role_pairs_that_they_are() {
    let graph = Graph::from_edges(4, [(0, 2, 2.0), (1, 3, 1.0), (2, 0, 1.0), (3, 1, 4.0)]).unwrap();
    let roles = Clustering::Roles(Roles::from_labels(vec![0, 0, 1, 1], vec![0, 0, 1, 1]).unwrap());
    assert_eq!(
        Clustering::Edges(vec![0, 0, 1, 1]).leading(&graph).unwrap().max,
        roles.leading(&graph).unwrap().max
    );
    let score = score_edge_clusters(&graph, &[0, 0, 1, 1]).unwrap()[0];
    assert_eq!((score.observed, score.expected), (3.0, 9.0 / 8.0));
}
