//! The fits that a prediction averages over. One fit draws its borders too sharply.

use rayon::prelude::*;
use ttsr_graph::kinds::Observed;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Hierarchy, Muted, Observer, Roles};
use ttsr_refine::{Member, NestedSampler, SearchParams};
use ttsr_spectral::{Embedding, Likeness};

use crate::Error;

/// Up to this many edges: the fits, and the samples of each at each size. A large graph needs fewer.
const EFFORTS: [(usize, [usize; 2]); 3] =
    [(60_000, [4, 3]), (400_000, [4, 2]), (usize::MAX, [1, 1])];
/// Each fit is sampled with these multiples of the fitted roles, up to the limit. Roles too fine to
/// pay for themselves still predict, once enough of them are averaged.
const MULTIPLES: [usize; 3] = [1, 2, 4];
const MOST_FINER_ROLES: usize = 2048;
/// The roles of an independent fit's spectral start.
const FIRST_ROLES: usize = 8;
const LIKENESSES: [Likeness; 3] = [Likeness::BothWays, Likeness::Undirected, Likeness::EachSide];

/// The fitted roles alone.
pub(crate) fn of_one(
    observed: Observed<'_>,
    (roles, hierarchy): (&Roles, &Hierarchy),
    observer: &dyn Observer,
) -> Result<Vec<Member>, Error> {
    Ok(vec![
        NestedSampler::new(observed, SearchParams::default(), observer)?
            .member(roles, hierarchy)?,
    ])
}

/// Samples around the fitted roles, and from independent fits, each at several numbers of roles.
pub(crate) fn of_many(
    observed: Observed<'_>,
    roles: &Roles,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Vec<Member>, Error> {
    let [chains, samples] = EFFORTS
        .iter()
        .find(|effort| observed.graph.edge_count() <= effort.0)
        .map_or([1; 2], |effort| effort.1);
    let sizes = MULTIPLES.map(|multiple| {
        roles.counts().map(|count| (multiple * count).min(MOST_FINER_ROLES).max(count))
    });
    observer.stage("Fitting again, for an average", chains);
    let muted = Muted(observer);
    let sampler = NestedSampler::new(observed, SearchParams::default(), &muted)?;
    let chain = |number: usize| {
        let seed = substream(!seed, number as u64);
        let members = match number.checked_sub(1) {
            None => sampler.members(roles, &sizes, samples, seed)?,
            Some(other) => {
                let counts = sizes[0].map(|count| count.clamp(2, FIRST_ROLES));
                let embedding = Embedding::new(
                    observed.graph,
                    LIKENESSES[other % LIKENESSES.len()],
                    counts[0].max(counts[1]) - 1,
                    seed,
                    &muted,
                )?;
                sampler.members(&embedding.roles(counts, seed, &muted)?, &sizes, samples, seed)?
            }
        };
        observer.step();
        Ok(members)
    };
    let chains: Vec<Vec<Member>> =
        (0..chains).into_par_iter().with_max_len(1).map(chain).collect::<Result<_, Error>>()?;
    Ok(chains.into_iter().flatten().collect())
}
