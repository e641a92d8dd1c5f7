use ttsr_graph::{Graph, Role, Silent};

use super::*;
use crate::search::settings::depth;

#[test]
fn a_split_that_mostly_merges_back_keeps_no_level_for_its_halves() {
    const CLIQUES: u32 = 40;
    const SIZE: u32 = 4;
    let of_node = |i: u32| (0..SIZE).map(move |j| (i, i / SIZE * SIZE + j, 1.0));
    let nodes = 0..CLIQUES * SIZE;
    let graph = Graph::from_edges(nodes.len(), nodes.clone().flat_map(of_node)).unwrap();
    let observed = Observed::plain(&graph);
    // The first and the last clique share a role.
    let labels: Vec<Role> = nodes.map(|node| (node / SIZE % (CLIQUES - 1)) as Role).collect();
    let start = Roles::from_labels(labels.clone(), labels).unwrap();
    let settings = DriverSettings::new(&graph, depth(&graph, 1.0), [[1; 2], [MAX_ROLES; 2]]);
    let model = Model::given_strengths(observed);
    for seed in 0..8 {
        let mut driver = Driver::new(observed, &model, settings.clone(), seed, &Silent);
        let state = driver.fit_returns_afresh(driver.state(&start).unwrap());
        let next = driver.try_round(state, Round::Split(1.0)).unwrap();
        assert!(next.shape().iter().all(|count| (39..=40).contains(count)), "{seed}");
        assert_eq!(next.description.tree, Tree::flat(next.shape()), "{seed}");
    }
}
