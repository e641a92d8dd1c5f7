//! The graph against a map of pairs.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::substream;
use ttsr_graph::{BlockTable, Graph, GraphError, NetworkBuilder, Roles, Side};

const NAMES: [&str; 10] =
    ["0", "7", "07", "10", "999999999", "4294967296", "1234567890123456789012345", "a b", "#", "é"];

fn rows() -> impl Strategy<Value = Vec<(usize, usize, f64)>> {
    prop::collection::vec(
        (0..10usize, 0..10usize, prop::sample::select(vec![0.0, 1.0, 1.0, 0.1, 0.7])),
        0..60,
    )
}

fn builder(rows: &[(usize, usize, f64)]) -> NetworkBuilder {
    let mut builder = NetworkBuilder::new();
    rows.iter().for_each(|&(i, j, weight)| builder.add_edge(NAMES[i], NAMES[j], weight).unwrap());
    builder
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn both_directions_hold_the_summed_pairs(rows in rows()) {
        let mut expected = BTreeMap::new();
        for &(i, j, weight) in rows.iter().filter(|row| row.0 != row.1 && row.2 > 0.0) {
            *expected.entry([NAMES[i], NAMES[j]]).or_insert(0.0) += weight;
        }
        let network = builder(&rows).build().unwrap();
        let graph = network.graph();
        prop_assert_eq!(graph.edge_count(), expected.len());
        for side in Side::BOTH {
            prop_assert_eq!(graph.side(side).indices().len(), expected.len());
            for node in 0..graph.node_count() {
                prop_assert!(graph.has_edges(node));
                for (other, weight) in graph.side(side).edges(node) {
                    let pair = side.orient(network.name(node), network.name(other));
                    prop_assert!((expected[&pair] - weight).abs() < 1e-12);
                }
            }
        }
        let named: BTreeSet<_> = rows.iter().flat_map(|row| [NAMES[row.0], NAMES[row.1]]).collect();
        prop_assert_eq!(network.name_count(), named.len());
        for name in NAMES {
            prop_assert_eq!(network.find(name).map(|node| network.name(node)), named.get(name).copied());
        }
        prop_assert_eq!(network.self_loops() as usize, rows.iter().filter(|row| row.0 == row.1).count());
    }

    #[test]
    fn order_and_sharing_out_leave_no_trace(rows in rows(), cut in 0..60usize) {
        let reversed: Vec<_> = rows.iter().rev().copied().collect();
        let (left, right) = reversed.split_at(cut.min(rows.len()));
        let shared_out = NetworkBuilder::build_all(vec![builder(left), builder(right)]).unwrap();
        prop_assert_eq!(builder(&rows).build().unwrap(), shared_out);
    }
}

#[test]
fn bad_edges_are_refused() {
    assert!(matches!(Graph::from_edges(2, [(0, 1, f64::NAN)]), Err(GraphError::BadWeight(_))));
    assert_eq!(Graph::from_edges(2, [(0, 1, -1.0)]), Err(GraphError::BadWeight(-1.0)));
    assert_eq!(Graph::from_edges(2, [(0, 2, 1.0)]), Err(GraphError::NodeOutOfRange(2, 2)));
    assert_eq!(
        Graph::from_edges(2, [(0, 1, f64::MAX), (1, 0, f64::MAX)]),
        Err(GraphError::WeightOverflow)
    );
}

#[test]
fn block_table_holds_worked_values() {
    let graph = Graph::from_edges(3, [(0, 2, 3.0), (1, 2, 1.0), (2, 0, 2.0)]).unwrap();
    let roles = Roles::from_labels(vec![1, 1, 0], vec![0, 0, 2]).unwrap().canonical(&graph);
    assert_eq!(roles, Roles::from_labels(vec![0, 0, 1], vec![1, 1, 0]).unwrap());
    let table = BlockTable::new(&graph, &roles).unwrap();
    assert_eq!(table.cells(), [4.0, 0.0, 0.0, 2.0]);
    assert!((table.expected(0, 1) - 8.0 / 6.0).abs() < 1e-12);
    assert_eq!(BlockTable::of_support(&graph, &roles).unwrap().cells(), [2.0, 0.0, 0.0, 1.0]);
}

#[cfg(feature = "petgraph")]
#[test]
fn petgraph_round_trip() {
    let graph = Graph::from_edges(4, [(0, 2, 3.0), (2, 1, 1.5)]).unwrap();
    assert_eq!(Graph::from_petgraph(&graph.to_petgraph(), |&weight| weight).unwrap(), graph);
    let undirected = petgraph::graph::UnGraph::<(), ()>::from_edges([(0, 1)]);
    assert_eq!(Graph::from_petgraph(&undirected, |()| 1.0).unwrap().edge_count(), 2);
}

#[test]
fn a_subset_equals_the_graph_built_without_those_edges() {
    for seed in 0..20 {
        let node = |at: u64| (substream(seed, at) % 30) as u32;
        let edges =
            (0..200).map(|at| (node(2 * at), node(2 * at + 1), (1 + at % 3 * (seed % 2)) as f64));
        let graph = Graph::from_edges(30, edges).unwrap();
        let keep =
            |source: usize, target: usize| substream(!seed, (30 * source + target) as u64) % 4 != 3;
        let kept = graph.edges().filter(|edge| keep(edge.0, edge.1));
        let rebuilt =
            Graph::from_edges(30, kept.map(|(i, j, weight)| (i as u32, j as u32, weight))).unwrap();
        assert!(rebuilt.edge_count() < graph.edge_count());
        assert_eq!(Observed::plain(&graph).subset(keep).unwrap().observed().graph, &rebuilt);
    }
}

#[test]
fn gathering_gives_each_rows_values_up_to_the_last_edge() {
    let edges =
        (0..900).map(|at| ((substream(0, at) % 20) as u32, (substream(1, at) % 200) as u32, 1.0));
    let graph = Graph::from_edges(200, edges).unwrap();
    let values: Vec<u32> = (0..200).collect();
    for rows in Side::BOTH.map(|side| graph.side(side).rows()) {
        assert!((0..200).all(|row| rows.gather(row, &values).eq(rows.neighbours(row))));
    }
}
