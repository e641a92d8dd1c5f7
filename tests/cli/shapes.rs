//! With no flags, networks of many shapes come near what can be recovered of them.

use ttsr_eval::Agreement;

use super::hard_cases::{Draw, as_text};
use super::*;

type Edges = Vec<[usize; 2]>;

/// The summary, and each node with its sender role.
fn fit(edges: &[[usize; 2]], flags: &str) -> (Value, Vec<(usize, u64)>) {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", as_text(edges));
    let summary = sandbox.json(&format!("detect in.txt -o out {flags}"));
    let [nodes, roles] = ["node", "sender_role"].map(|name| sandbox.numbers("out/nodes.csv", name));
    (summary, nodes.iter().zip(roles).map(|(&node, role)| (node as usize, role as u64)).collect())
}

/// With the roles `node % k`.
fn ari(roles: &[(usize, u64)], k: usize) -> f64 {
    Agreement::of(roles.iter().map(|&(node, role)| ((node % k) as u64, role))).unwrap().ari
}

/// Each node's likeliest role, were the true roles of all others and the ends that began the pairs known.
/// No fit can expect to do better.
fn best_guess(begun: &[[usize; 2]], [nodes, k, step]: [usize; 3]) -> Vec<(usize, u64)> {
    let mut votes = vec![vec![0; k]; nodes];
    for &[source, target] in begun.iter().filter(|edge| edge[0] != edge[1]) {
        votes[source][(target + k - step) % k] += 1;
        votes[target][(source + step) % k] += 1;
    }
    let likeliest = |votes: &Vec<u32>| (0..k).max_by_key(|&role| votes[role]).unwrap() as u64;
    votes.iter().map(likeliest).enumerate().collect()
}

/// A quick form of the scoreboard in `benches/peers`.
/// A pair that recurs would have a weight.
fn each_pair_once(mut edges: Vec<[usize; 2]>) -> Vec<[usize; 2]> {
    edges.sort_unstable_by_key(|&[i, j]| [i.min(j), i.max(j)]);
    edges.dedup_by_key(|&mut [i, j]| [i.min(j), i.max(j)]);
    edges
}

#[test]
fn planted_networks_come_near_their_limit() {
    let mut regrets = Vec::new();
    for (k, members, degree, noise) in [(3, 30, 5.0, 0.35), (8, 60, 4.0, 0.35), (30, 20, 6.0, 0.45)]
    {
        for (step, returned) in [(0, 0.0), (0, 0.6), (0, 1.0), (1, 0.0), (1, 0.3), (1, 0.6)] {
            let (mut draw, shape) = (Draw::new(regrets.len() as u64), [k * members, k, step]);
            let begun = draw.planted(shape, degree, noise);
            let (_, roles) = fit(&draw.with_returns(&begun, returned), "");
            regrets.push((ari(&best_guess(&begun, shape), k) - ari(&roles, k)).max(0.0));
        }
    }
    // With most edges returned, a short cycle of roles is often missed altogether.
    regrets.sort_by(f64::total_cmp);
    let rest = &regrets[..regrets.len() - 3];
    assert!(rest.iter().sum::<f64>() / rest.len() as f64 <= 0.04, "{regrets:.2?}");
}

#[test]
fn a_ring_among_many_nodes_is_a_role_of_its_own() {
    const RING: usize = 30;
    for seed in 0..2 {
        let mut draw = Draw::new(seed);
        let mut edges = draw.planted([16_000, 4, 1], 10.0, 0.3);
        edges.extend(
            draw.planted([RING, 1, 0], 6.0, 1.0).iter().map(|edge| edge.map(|end| 4 * end)),
        );
        let (summary, roles) = fit(&edges, "");
        let in_ring = |node: usize| node.is_multiple_of(4) && node < 4 * RING;
        let members: Vec<_> =
            roles.iter().filter(|entry| entry.1 == 5).map(|entry| entry.0).collect();
        let shared = members.iter().filter(|&&node| in_ring(node)).count();
        assert_eq!(counts(&summary), [5, 5]);
        assert!(shared as f64 >= 0.8 * (members.len() + RING - shared) as f64, "{members:?}");
    }
}

#[test]
fn small_cliques_each_get_a_role() {
    let edges: Edges = (0..160).flat_map(|i| (0..4).map(move |j| [i, i % 40 + 40 * j])).collect();
    assert!(ari(&fit(&edges, "").1, 40) >= 0.95);
}

#[test]
fn the_verdict_on_a_tiny_network_does_not_hang_on_the_seed() {
    for seed in 0..4 {
        for (noise, expected) in [(0.2, [2, 2]), (1.0, [1, 1])] {
            let edges = each_pair_once(Draw::new(0).planted([30, 2, 0], 3.0, noise));
            let (summary, _) = fit(&edges, &format!("--undirected --seed {seed}"));
            assert_eq!(counts(&summary), expected, "{seed}: {}", summary["evidence"]);
        }
    }
}

#[test]
fn a_returned_edge_adds_little_to_the_description() {
    let mut draw = Draw::new(0);
    let begun = each_pair_once(draw.planted([800, 4, 0], 5.0, 0.2));
    let [one_way, both_ways] = [0.0, 1.0].map(|returned| {
        at(&fit(&draw.with_returns(&begun, returned), "").0, "/description_length")
    });
    // Saying which end began a pair wastes ln 2, where an edge of its own takes over 6 nats.
    assert!(
        (0.0..1.0).contains(&((both_ways - one_way) / begun.len() as f64)),
        "{one_way} {both_ways}"
    );
}

#[test]
fn one_role_has_the_same_length_on_any_curve() {
    let mut draw = Draw::new(0);
    let begun = draw.planted([60, 4, 0], 7.0, 0.1);
    for returned in [0.0, 0.3, 0.6] {
        let edges = draw.with_returns(&begun, returned);
        let [on_curve, alone] =
            ["", "-k 1"].map(|flags| at(&fit(&edges, flags).0, "/curve/0/description_length"));
        assert!((on_curve - alone).abs() < 1e-6, "{returned}: {on_curve} {alone}");
    }
}

#[test]
fn roles_whose_edges_are_all_returns_have_a_length() {
    let path: Edges = (0..5).map(|node| [node, node + 1]).collect();
    let (summary, _) = fit(&path, "--undirected -k 6");
    let points = summary["curve"].as_array().unwrap();
    assert!(points.len() > 1 && points.iter().all(|point| at(point, "/description_length") > 0.0));
}
