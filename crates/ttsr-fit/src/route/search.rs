//! One independent search, from its starts to its samples.

use ttsr_graph::observed::Observed;
use ttsr_graph::{Observer, Roles};
use ttsr_refine::{Driver, DriverSettings, Model, Neighbours, Samples, State};

use crate::FitError;

/// What a search ended with.
pub(super) struct Search {
    pub samples: Samples,
    /// The start that it went on from.
    pub start: Start,
    pub sweeps: usize,
}

/// One of a search's starts.
pub(super) struct Start {
    pub place: usize,
    pub roles: Roles,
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
    let in_full = driver.clone();
    let (start, mended) = best_start(&mut driver, starts)?;
    let settled = driver.prune(mended)?;
    let settled = driver.fit_returns(settled);
    observer.roles(settled.shape());
    let doubled = driver.double(settled.clone())?;
    let may_be_many = driver.pays(driver.gain(&settled, &doubled), settled.score());
    // Many small groups that send to others are sought only where more roles pay at all.
    let mut groups = vec![driver.dense_groups(Neighbours::Undirected)?];
    if may_be_many {
        groups.push(driver.dense_groups(Neighbours::EachSide)?);
    }
    // The wrong groups would stand in the way of the right ones, so each kind starts from the same roles.
    let mut best = doubled.clone();
    for groups in &groups {
        let carved = driver.carve(doubled.clone(), groups)?;
        best = driver.better(best, carved);
    }
    best = driver.improve(best, usize::from(!may_be_many))?;
    // A group that the first roles blurred may stand out against the last, and a forced merge may have lost one.
    for groups in &groups {
        best = driver.carve(best, groups)?;
    }
    // Enough to predict hidden pairs by. The votes take more.
    let mut samples = driver.sample(best, settings.samples.div_ceil(2))?;
    // A hidden edge may as well be a return.
    samples.last = in_full.recount(samples.last);
    Ok(Search { samples, start, sweeps: driver.sweeps() })
}

/// The start that is best once sweeps have mended it, and that state. No roles merge before then:
/// where they are faint, a start that fell to two roles would look best.
fn best_start(driver: &mut Driver<'_>, starts: Vec<Roles>) -> Result<(Start, State), FitError> {
    let mut best: Option<(Start, State)> = None;
    for (place, roles) in starts.into_iter().enumerate() {
        // Each has its own returns, since they sharpen the directions that it sees.
        let state = driver.fit_returns_afresh(driver.state(&roles)?);
        let mended = driver.anneal(state, driver.settings().mending_sweeps, 1.0)?;
        best = match best.map(|(start, state)| (start, driver.recount(state))) {
            Some(best) if driver.gain(&mended, &best.1) >= 0.0 => Some(best),
            _ => Some((Start { place, roles }, mended)),
        };
    }
    let (start, mended) = best.expect("there is a start");
    Ok((start, driver.fit_returns(mended)))
}
