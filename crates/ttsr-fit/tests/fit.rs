//! The public call.

use ttsr_fit::{Ending, FitError, FitOptions, fit};
use ttsr_graph::parallel::substream;
use ttsr_graph::{Graph, Silent};

/// Four roles, each sending to the next but for this many edges in a hundred.
fn planted(nodes: u64, edges: u64, noise: u64, seed: u64) -> Graph {
    let edge = |at: u64| {
        let [source, other] = [1, 2].map(|side| substream(2 * seed + side, at) % nodes);
        let target = if at % 100 < noise { other } else { other / 4 * 4 + (source + 1) % 4 };
        (source as u32, target as u32, 1.0)
    };
    Graph::from_edges(nodes as usize, (0..edges).map(edge)).unwrap()
}

#[test]
fn plain_roles_take_two_searches_and_doubt_takes_the_budget() {
    for seed in 0..2 {
        let [plain, faint, noise] = [(10, 30), (2, 20), (10, 100)].map(|(degree, noise)| {
            fit(&planted(2000, degree * 2000, noise, seed), &FitOptions::default(), &Silent)
                .unwrap()
        });
        assert_eq!(
            (plain.report().ending, &plain.report().found[..]),
            (Ending::Settled, &[[4, 4]; 2][..])
        );
        assert!(faint.has_structure() && faint.roles().counts() == [4, 4]);
        assert!(!noise.has_structure() && noise.roles().counts() == [1, 1]);
        assert_eq!(noise.report().ending, Ending::NarrowEvidence);
        for report in [faint.report(), noise.report()] {
            assert!(
                report.found.len() > 2 && report.found.len() == report.most_searches,
                "{report:?}"
            );
        }
    }
}

#[test]
fn effort_buys_more_searches() {
    let graph = planted(300, 1500, 100, 0);
    let reports = [0.05, 1.0, 3.0].map(|effort| {
        let mut options = FitOptions::default();
        options.effort = effort;
        fit(&graph, &options, &Silent).unwrap().report().clone()
    });
    assert!(reports.is_sorted_by(
        |less, more| less.found.len() < more.found.len() && less.sweeps < more.sweeps
    ));
}

#[test]
fn bad_options_and_graphs_are_refused() {
    let (graph, empty) = (planted(40, 300, 10, 0), Graph::from_edges(3, []).unwrap());
    for (counts, max_roles, effort) in
        [(Some([0, 2]), 8, 1.0), (None, 20_000, 1.0), (None, 8, f64::NAN)]
    {
        let mut options = FitOptions::default();
        (options.counts, options.max_roles, options.effort) = (counts, max_roles, effort);
        assert!(matches!(fit(&graph, &options, &Silent), Err(FitError::Parameter(_))));
    }
    assert!(matches!(fit(&empty, &FitOptions::default(), &Silent), Err(FitError::Graph(_))));
    let fitted = fit(&graph, &FitOptions::default(), &Silent).unwrap();
    for other in [empty, planted(44, 300, 10, 0)] {
        assert!(matches!(fitted.edge_chances(&other, &Silent), Err(FitError::Graph(_))));
    }
}
