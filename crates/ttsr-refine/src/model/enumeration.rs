//! The code is a true one: on tiny graphs, its probabilities are added up over all that it can say.

use ttsr_graph::observed::Observed;
use ttsr_graph::{Graph, Role};

use super::Model;
use super::oracle::{self, Edge, Settings, Table};
use super::parts::DegreePrior;
use crate::counts::{Blocks, Grouping, Sides, Tree};

/// Every way to put this many like items in this many cells.
fn spreads(items: usize, cells: usize) -> Vec<Vec<f64>> {
    if cells == 1 {
        return vec![vec![items as f64]];
    }
    let with_last = |last: usize| {
        spreads(items - last, cells - 1)
            .into_iter()
            .map(move |rest| [rest, vec![last as f64]].concat())
    };
    (0..=items).flat_map(with_last).collect()
}

/// Every multigraph, self-loops included.
fn graphs(nodes: usize, edges: usize) -> Vec<Vec<Edge>> {
    let edges_of = |weights: Vec<f64>| {
        let filled = weights.into_iter().enumerate().filter(|cell| cell.1 > 0.0);
        filled.map(|(cell, weight)| (cell / nodes, cell % nodes, weight, 0)).collect()
    };
    spreads(edges, nodes * nodes).into_iter().map(edges_of).collect()
}

/// Every partition of the nodes that are in, each once. The others have the label 0.
fn partitions(is_in: &[bool]) -> Vec<Vec<Role>> {
    let Some((&last, earlier)) = is_in.split_last() else { return vec![Vec::new()] };
    let extended = |labels: Vec<Role>| {
        let used = if earlier.contains(&true) { labels.iter().max().unwrap() + 1 } else { 0 };
        (0..=if last { used } else { 0 }).map(move |label| [labels.clone(), vec![label]].concat())
    };
    partitions(earlier).into_iter().flat_map(extended).collect()
}

fn groupings(is_in: [Vec<bool>; 2]) -> Vec<Grouping> {
    let [senders, receivers] = is_in.map(|is_in| partitions(&is_in));
    let with = |senders: Vec<Role>| {
        receivers.iter().map(move |receivers| Grouping::new([senders.clone(), receivers.clone()]))
    };
    senders.into_iter().flat_map(with).collect()
}

fn trees(roles: [usize; 2]) -> Vec<Tree> {
    let mut all = vec![Tree::flat(roles)];
    for step in groupings(roles.map(|count| vec![true; count])) {
        if step.shape != roles && step.shape != [1, 1] {
            all.extend(
                trees(step.shape)
                    .into_iter()
                    .map(|upper| Tree([vec![step.clone()], upper.0].concat())),
            );
        }
    }
    all
}

fn has_edges(nodes: usize, edges: &[Edge]) -> [Vec<bool>; 2] {
    oracle::strengths(nodes, edges).map(|strengths| strengths.iter().map(|&x| x > 0.0).collect())
}

fn total(lengths: impl IntoIterator<Item = f64>) -> f64 {
    lengths.into_iter().map(|length| (-length).exp()).sum()
}

fn settings([k_out, k_in]: [usize; 2]) -> Settings {
    Settings {
        degrees: [0.0, 0.5].map(|slope| DegreePrior { base: 0.75, slope, least: 1.0 }),
        per_pair: 0.3,
        shares: [k_out, k_in]
            .map(|count| (0..count).map(|role| 0.5f64.powi(role as i32)).collect()),
        concentrations: vec![7.0, 2.0, 0.6, 3.0, 1.0],
        pathways: None,
        kind_prior: None,
        palette: ttsr_graph::kinds::Palette::NONE,
    }
}

#[test]
fn the_reported_lengths_of_all_graphs_roles_and_trees_leave_probability_to_spare() {
    for (nodes, edges) in [(2, 3), (3, 2), (3, 3)] {
        let mut lengths = Vec::new();
        for edges in graphs(nodes, edges) {
            let graph = Graph::from_edges(
                nodes,
                edges.iter().map(|edge| (edge.0 as u32, edge.1 as u32, edge.2)),
            )
            .unwrap();
            if graph.edge_count() < edges.len() || (0..nodes).any(|node| !graph.has_edges(node)) {
                continue;
            }
            let (sides, code) =
                (Sides::new(Observed::plain(&graph)), Model::nested(Observed::plain(&graph)));
            for roles in groupings(has_edges(nodes, &edges)) {
                let blocks = Blocks::new(&sides, &roles.parents, roles.shape);
                lengths.extend(
                    trees(roles.shape)
                        .into_iter()
                        .map(|tree| code.describe(blocks.clone(), tree).length()),
                );
            }
        }
        assert!(lengths.len() > 3 && total(lengths) <= 1.0);
    }
}

// The choice of the settings costs so much that the sum above is far below 1. So each message is
// also added up alone, with the settings given.

#[test]
fn the_edges_and_tables_add_up_to_one_but_for_tables_that_leave_a_node_without_edges() {
    let (nodes, edges) = (3, 4);
    let all = graphs(nodes, edges);
    for sides in
        [[vec![true; 3], vec![true; 3]], [vec![true, true, false], vec![false, true, true]]]
    {
        let fitting: Vec<_> = all.iter().filter(|edges| has_edges(nodes, edges) == sides).collect();
        for roles in groupings(sides.clone()) {
            let (labels, shape, settings) = (&roles.parents, roles.shape, settings(roles.shape));
            let possible: Vec<Table> =
                fitting.iter().map(|edges| oracle::table(edges, labels, shape)).collect();
            let tables = spreads(edges, shape[0] * shape[1])
                .into_iter()
                .map(|cells| cells.chunks(shape[1]).map(Vec::from).collect::<Table>());
            let impossible: Vec<Table> = tables.filter(|table| !possible.contains(table)).collect();
            for (tree, has_pathways) in
                trees(shape).into_iter().flat_map(|tree| [(tree.clone(), false), (tree, true)])
            {
                let [rows, columns] = tree.0[tree.0.len() - 1].items();
                let pathways =
                    has_pathways.then(|| ((0..rows).map(|row| (row + 1) % columns).collect(), 2.5));
                let settings = Settings { pathways, ..settings.clone() };
                let of_table = |table: &Table| oracle::tables(table.clone(), &tree, &settings);
                let of_graphs = fitting.iter().zip(&possible).map(|(edges, table)| {
                    of_table(table) + oracle::edges(edges, labels, shape, settings.degrees)
                });
                let sum = total(of_graphs) + total(impossible.iter().map(of_table));
                assert!((sum - 1.0).abs() < 1e-9, "{sum}");
            }
        }
    }
}

#[test]
fn the_sides_roles_and_trees_add_up_to_at_most_one() {
    let each = [[true, false], [false, true], [true, true]];
    let all_sides: Vec<Vec<[bool; 2]>> = (0..81)
        .map(|code| (0..4).map(|node| each[code / 3usize.pow(node) % 3]).collect())
        .collect();
    assert!((total(all_sides.iter().map(|sides| oracle::sides(sides))) - 1.0).abs() < 1e-9);
    assert!(
        (total(partitions(&[true; 6]).iter().map(|labels| oracle::partition(labels))) - 1.0).abs()
            < 1e-9
    );
    for sides in all_sides {
        let is_in = [0, 1].map(|side| sides.iter().map(|node| node[side]).collect::<Vec<_>>());
        if is_in.iter().all(|is_in| is_in.contains(&true)) {
            let length =
                |roles: Grouping| oracle::roles(&sides, &roles.parents, roles.shape[1], 0.3);
            // What is missing goes to receiver roles that would have no member.
            let sum = total(groupings(is_in).into_iter().map(length));
            assert!((0.25..=1.0 + 1e-9).contains(&sum), "{sum}");
        }
    }
    let sum = total(trees([4, 3]).iter().map(oracle::tree));
    assert!((0.5..=1.0).contains(&sum), "{sum}");
}
