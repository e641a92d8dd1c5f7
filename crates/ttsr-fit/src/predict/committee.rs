//! The fits that a prediction averages over. One fit draws its borders too sharply.

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::{InParallel, substream};
use ttsr_graph::{Hierarchy, MAX_ROLES, Muted, Observer, Roles, Side};
use ttsr_refine::{Driver, DriverSettings, Model, State, depth};

use super::member::Member;
use crate::FitError;
use crate::route::{RouteSettings, Views};

/// Each fit is sampled with these multiples of the fitted roles, up to the limit. Roles too fine to
/// pay for themselves still predict, once enough of them are averaged.
const MULTIPLES: [usize; 3] = [1, 2, 4];
const MOST_FINER_ROLES: usize = 2048;

/// How many members there are. A large graph needs fewer.
struct CommitteeSettings {
    /// The fitted roles, and independent fits.
    chains: usize,
    /// Of each chain at each size.
    samples: usize,
    sweeps_per_sample: usize,
}

impl CommitteeSettings {
    fn new(depth: f64) -> Self {
        let grown = |typical: f64, most: usize| ((typical * depth).round() as usize).clamp(1, most);
        Self { chains: grown(6.0, 4), samples: grown(2.5, 3), sweeps_per_sample: 4 }
    }
}

/// The fitted roles alone.
pub fn of_one(
    observed: Observed<'_>,
    (roles, hierarchy): (&Roles, &Hierarchy),
) -> Result<Vec<Member>, FitError> {
    let state = State::finished(observed, &Model::given_strengths(observed), roles, hierarchy)?;
    Ok(vec![Member::new(observed.graph, &state, 0)?])
}

/// Samples around the fitted roles, and from independent fits, each at several numbers of roles.
pub fn of_many(
    observed: Observed<'_>,
    (roles, hierarchy): (&Roles, &Hierarchy),
    seed: u64,
    observer: &dyn Observer,
) -> Result<Vec<Member>, FitError> {
    // Further fits of noise would only find roles that are not there.
    if roles.counts() == [1, 1] {
        return of_one(observed, (roles, hierarchy));
    }
    let depth = depth(observed.graph, 1.0);
    let (settings, model, muted) = (
        CommitteeSettings::new(depth),
        Model::given_strengths(observed).with_degrees(observed),
        Muted(observer),
    );
    observer.stage("Fitting again, for an average", settings.chains);
    let chain = |number: usize| {
        let seed = substream(!seed, number as u64);
        let mut driver = Driver::new(
            observed,
            &model,
            DriverSettings::new(observed.graph, depth, [[1; 2], [MAX_ROLES; 2]]),
            seed,
            &muted,
        );
        let start = match number {
            0 => roles.clone(),
            _ => spectral_start(observed, number, roles.counts(), seed, &muted)?,
        };
        let (mut state, mut members) = (driver.regroup(driver.state(&start)?)?, Vec::new());
        for multiple in MULTIPLES {
            state = driver.grow(
                state,
                roles.counts().map(|count| (multiple * count).min(MOST_FINER_ROLES)),
            )?;
            for _ in 0..settings.samples {
                state = driver.anneal(state, settings.sweeps_per_sample, 1.0)?;
                members.push(Member::new(
                    observed.graph,
                    &state,
                    substream(seed, members.len() as u64),
                )?);
            }
        }
        observer.step();
        Ok(members)
    };
    let chains: Result<_, FitError> = (0..settings.chains).try_in_parallel(chain);
    Ok(chains?.into_iter().flatten().collect())
}

fn spectral_start(
    observed: Observed<'_>,
    view: usize,
    most: [usize; 2],
    seed: u64,
    observer: &dyn Observer,
) -> Result<Roles, FitError> {
    let settings = RouteSettings::new(observed.graph, &Default::default());
    let counts = Side::BOTH.map(|side| settings.start_roles[side].min(most[side]));
    Views::new(observed).start((view, counts), &settings, seed, observer)
}
