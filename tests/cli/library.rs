//! What only the library shows, and what holds between its crates.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ttsr::{Cancelled, Detection, Error, Observer, Options, Roles, Silent};
use ttsr_refine::{Objective, SearchParams, search};
use ttsr_select::description_length;

use super::*;

fn sample() -> (ttsr::Network, ttsr::io::Reading) {
    ttsr::io::read_path(repository().join("examples/office.csv"), &Default::default()).unwrap()
}

#[test]
fn a_saved_result_loads_back_equal() {
    let (sandbox, (network, reading)) = (Sandbox::new(), sample());
    let detection = Detection::new(network, Some(reading), &Options::default(), &Silent).unwrap();
    let summary = detection.save(sandbox.path("out"), &Default::default(), &Silent).unwrap();
    let loaded = Detection::load(sandbox.path("out")).unwrap();
    assert!(
        loaded.network().graph().edges().eq(detection.network().graph().edges())
            && loaded.summary() == &summary
    );
    assert_eq!(
        (loaded.fit().roles(), loaded.fit().order_score()),
        (detection.fit().roles(), detection.fit().order_score())
    );
    assert!(
        ttsr::Side::BOTH
            .iter()
            .all(|&side| loaded.fit().confidence(side) == detection.fit().confidence(side))
    );
}

#[test]
fn the_search_minimises_the_length_that_is_reported() {
    let network = sample().0;
    let (graph, single) = (network.graph(), Roles::single(62));
    for objective in [Objective::Independent, Objective::Coupled, Objective::Nested] {
        let mut params = SearchParams::default();
        (params.objective, params.counts) = (objective, Some([3, 3]));
        let found = search(graph, std::slice::from_ref(&single), &params, &Silent).unwrap();
        let length = |roles| {
            let lengths = description_length(graph, roles).unwrap();
            match objective {
                Objective::Coupled => lengths.coupled,
                Objective::Nested => lengths.tied,
                _ => lengths.independent,
            }
        };
        let claimed = found.curve.iter().find(|point| point.0 == [3, 3]).unwrap().1;
        assert!((length(&single) - length(&found.roles) - claimed).abs() < 1e-6, "{objective:?}");
    }
}

#[test]
fn an_observer_can_cancel_at_any_point() {
    struct Countdown(AtomicUsize);
    impl Observer for Countdown {
        fn proceed(&self) -> Result<(), Cancelled> {
            self.0
                .fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1))
                .map(drop)
                .map_err(|_| Cancelled)
        }
    }
    let (network, counter) = (sample().0, Countdown(AtomicUsize::new(usize::MAX)));
    ttsr::detect(network.graph(), &Options::default(), &counter).unwrap();
    let polls = usize::MAX - counter.0.into_inner();
    for tenth in 0..10 {
        let result = ttsr::detect(
            network.graph(),
            &Options::default(),
            &Countdown(AtomicUsize::new(polls * tenth / 10)),
        );
        assert!(matches!(result, Err(Error::Cancelled(_))));
    }
}
