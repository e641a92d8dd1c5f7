//! Large networks, and what is shown while they are fitted.

use std::sync::Mutex;

use ttsr::{Graph, Observer, Options, Side, detect};
use ttsr_eval::Agreement;
use ttsr_graph::parallel::substream;

/// A node's role is its number modulo `roles`. `step` gives the roles that an edge goes on, or `None` for noise.
fn planted(nodes: u64, edges: u64, roles: u64, step: impl Fn(u64) -> Option<u64>) -> Graph {
    let edge = |at: u64| {
        let [source, other] = [1, 2].map(|side| substream(side, at) % nodes);
        let target = step(at).map_or(other, |step| other / roles * roles + (source + step) % roles);
        (source as u32, target as u32, 1.0)
    };
    Graph::from_edges(nodes as usize, (0..edges).map(edge)).unwrap()
}

#[derive(Default)]
struct Log {
    shares: Mutex<Vec<f64>>,
    roles: Mutex<Vec<[usize; 2]>>,
}

impl Observer for Log {
    fn roles(&self, counts: [usize; 2]) {
        self.roles.lock().unwrap().push(counts);
    }

    fn progress(&self, share: f64) {
        self.shares.lock().unwrap().push(share);
    }
}

fn fit_plain_roles(graph: &Graph, planted: u64, threads: usize) -> ttsr::Fit {
    let (pool, log) = (rayon::ThreadPoolBuilder::new().num_threads(threads), Log::default());
    let fit = pool.build().unwrap().install(|| detect(graph, &Options::default(), &log)).unwrap();
    let search = fit.summary().search.as_ref().unwrap();
    assert!(search.searches == 2 && !search.budget_ran_out, "{search:?}");
    for side in Side::BOTH {
        let found = (0..).zip(fit.roles().labels(side));
        let pairs = found.map(|(node, &role)| (node % planted, u64::from(role)));
        assert!(Agreement::of(pairs).unwrap().ari > 0.98, "{:?}", fit.roles().counts());
    }
    assert_eq!(fit.summary().candidates.iter().filter(|candidate| candidate.winner).count(), 1);
    fit
}

#[test]
fn small_roles_that_send_to_others_are_found_alike_at_any_thread_count() {
    let graph = planted(36_000, 540_000, 300, |at| (at % 5 > 0).then_some(1));
    assert!(fit_plain_roles(&graph, 300, 1).roles() == fit_plain_roles(&graph, 300, 3).roles());
}

#[test]
fn searches_that_agree_on_groups_still_find_the_roles_within() {
    // Half the edges go to one role, and the others to either of two.
    let step = |at: u64| Some(1 + 8 * u64::from(at.is_multiple_of(4)));
    let fit = fit_plain_roles(&planted(32_000, 700_000, 16, step), 16, 2);
    assert_eq!(fit.roles().counts(), [16, 16]);
}

#[test]
fn progress_rises_to_its_end_and_tells_the_roles_so_far() {
    for edges in [4000, 160_000] {
        let (graph, log) = (planted(edges / 10, edges, 4, |_| Some(1)), Log::default());
        let fit = detect(&graph, &Options::default(), &log).unwrap();
        let (shares, roles) = (log.shares.lock().unwrap(), log.roles.lock().unwrap());
        assert!(shares.is_sorted() && shares[0] == 0.0 && shares.last() == Some(&1.0));
        assert!(shares.windows(2).all(|pair| pair[1] - pair[0] < 0.5), "{shares:?}");
        assert!(roles.len() > 1 && roles.last() == Some(&fit.roles().counts()));
    }
}
