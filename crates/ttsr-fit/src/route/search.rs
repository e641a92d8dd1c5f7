//! One independent search, from its starts to its samples.

use ttsr_graph::kinds::Observed;
use ttsr_graph::{Observer, Roles};
use ttsr_refine::{Driver, DriverSettings, Model, Samples, State, propagate};

use crate::FitError;

/// What a search ended with.
pub(super) struct Search {
    pub samples: Samples,
    /// The start that it went on from.
    pub start: Roles,
    pub sweeps: usize,
}

/// There must be a start.
pub(super) fn search(
    observed: Observed<'_>,
    starts: Vec<Roles>,
    (settings, seed): (&DriverSettings, u64),
    observer: &dyn Observer,
) -> Result<Search, FitError> {
    let model = Model::given_strengths(observed);
    let mut driver = Driver::new(observed, &model, settings.clone(), seed, observer);
    let (start, mended) = best_start(&mut driver, starts)?;
    let settled = driver.prune(mended)?;
    observer.roles(settled.shape());
    let before = settled.score();
    let mut best = driver.double(settled)?;
    let may_be_many = driver.pays(before, best.score());
    if may_be_many {
        // Label propagation finds thousands of small roles at once, where they are plain.
        let small = driver.state(&propagate(
            observed,
            settings.bounds[1][0].max(settings.bounds[1][1]),
            seed,
            observer,
        )?)?;
        if driver.cost(small.score()) < driver.cost(best.score()) {
            best = driver.settle(small)?;
        }
    }
    let best = driver.improve(best, usize::from(!may_be_many))?;
    // Enough to predict hidden pairs by. The votes take more.
    let samples = driver.sample(best, settings.samples.div_ceil(2))?;
    Ok(Search { samples, start, sweeps: driver.sweeps() })
}

/// The start that is best once sweeps have mended it, and that state. No roles merge before then:
/// where they are faint, a start that fell to two roles would look best.
fn best_start(driver: &mut Driver<'_>, starts: Vec<Roles>) -> Result<(Roles, State), FitError> {
    driver.learn_trust(&driver.state(&starts[0])?);
    let mut mended = Vec::new();
    for start in starts {
        let state = driver.anneal(driver.state(&start)?, driver.settings().mending_sweeps, 1.0)?;
        mended.push((start, state));
    }
    let cost = |(_, state): &(Roles, State)| driver.cost(state.score());
    Ok(mended.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there is a start"))
}
