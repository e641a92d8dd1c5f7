//! The judge, given forecasts whose worth is known.

use ttsr_graph::Graph;
use ttsr_graph::kinds::MAX_KINDS;
use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::substream;
use ttsr_select::held_out::{Contests, Expected, Folds, Forecast, Panel, Record};
use ttsr_select::searches::shows_structure;

const NODES: u64 = 400;

/// Node `i` is as active as `i^-1/2`. With `roles`, edges stay among the nodes `i % 4`.
fn graph(seed: u64, roles: bool) -> Graph {
    let node = |draw| ((substream(seed, draw) % NODES).pow(2) / NODES) as u32;
    let edge = |at: u64| {
        let (source, target) = (node(2 * at), node(2 * at + 1));
        (source, if roles { target / 4 * 4 + source % 4 } else { target }, 1.0)
    };
    Graph::from_edges(NODES as usize, (0..6000).map(edge)).unwrap()
}

fn play<const N: usize>(
    graph: &Graph,
    seed: u64,
    forecasts: [Forecast<'_>; N],
) -> (Panel, [Record; N]) {
    let (all, folds) = (Observed::plain(graph), Folds::new(graph.edge_count(), seed));
    let training = all.subset(|source, target| !folds.hides(0, source, target)).unwrap();
    let contests = Contests::new(all, training.observed().graph, (folds, 0), None);
    let records = forecasts.map(|forecast| Record(contests.play(forecast)));
    (Panel::new([&contests].into_iter(), 0.0), records)
}

fn at_rate(rate: f32) -> Expected {
    Expected { rates: [rate; MAX_KINDS], slope: 0.0 }
}

fn by_roles(k: usize, odds: f32) -> impl Fn(usize, usize) -> Expected {
    move |source, target| at_rate(if source % k == target % k { odds } else { 1.0 })
}

#[test]
fn each_pair_is_hidden_once_in_ten_folds_in_both_directions() {
    let folds = Folds::new(5000, 3);
    for (i, j) in (0..500).map(|at| (at % 37, at)) {
        assert_eq!((0..10).filter(|&fold| folds.hides(fold, i, j)).count(), 1);
        assert!((0..10).all(|fold| folds.hides(fold, i, j) == folds.hides(fold, j, i)));
    }
}

#[test]
fn the_standard_error_is_the_spread_that_noise_gives() {
    let leads: Vec<f64> = (0..200)
        .map(|seed| {
            let (panel, [record]) = play(&graph(seed, false), seed, [&by_roles(4, 1.01)]);
            panel.z_score(&record)
        })
        .collect();
    let mean = leads.iter().sum::<f64>() / 200.0;
    let deviation = (leads.iter().map(|lead| (lead - mean).powi(2)).sum::<f64>() / 200.0).sqrt();
    assert!(mean.abs() < 0.3 && (0.8..1.15).contains(&deviation), "{mean} {deviation}");
}

#[test]
fn only_roles_that_are_there_show_structure() {
    let by_activity =
        |source: usize, target: usize| at_rate(1.0 / ((1 + source) * (1 + target)) as f32);
    let forecasts: [Forecast<'_>; 3] = [&by_activity, &by_roles(2, 20.0), &by_roles(4, 20.0)];
    let (panel, records) = play(&graph(0, true), 0, forecasts);
    assert_eq!(records[0].share_won(), 0.5);
    let z_scores = records.map(|record| panel.z_score(&record));
    assert!(
        z_scores.is_sorted() && z_scores.map(shows_structure) == [false, true, true],
        "{z_scores:?}"
    );
    let (panel, records) = play(&graph(0, false), 0, forecasts);
    assert!(!records.iter().any(|record| shows_structure(panel.z_score(record))));
}
