//! The fit of a large graph whose roles are plain: two brisk searches, and nothing else.
//!
//! One search sees all pairs and gives the answer. The other sees a trial's and gives the evidence.
//! Where they agree gives the confidence.

use ttsr_graph::kinds::Observed;
use ttsr_graph::{Graph, Muted, Observer, Roles};
use ttsr_refine::{Depth, Ensemble, NestedSampler, Sampler, SearchParams, SmallRoles};
use ttsr_select::held_out::Record;
use ttsr_spectral::Embedding;

use super::agreement::{confidence, overlap};
use super::finer::is_held_back;
use super::judge::{Judge, MANY_ROLES, OPENING};
use super::trial::{MOST_FLAT_ROLES, Trial, flat};
use crate::Error;
use crate::pipeline::outcome::Answer;
use crate::result::evidence::OVERWHELMING;
use crate::weights::working::Working;

/// The fewest edges, at the usual effort.
const LARGE: f64 = 150_000.0;
/// Two searches that have this share of the roles in common have found the same.
const AGREED: f64 = 0.9;
/// From this share of the most roles without levels, too few halves could be kept.
const FULL: f64 = 0.75;
/// Halves also fit the noise. Trusted this little, they gain from any truth that they hold.
const TRUST_IN_HALVES: f64 = 0.05;

/// Whether a brisk search is worth trying.
pub(in crate::pipeline) fn may_be_brisk(graph: &Graph, params: &SearchParams) -> bool {
    let is_large = graph.edge_count() as f64 >= LARGE * params.effort.max(1.0).powi(2);
    is_large && params.counts.is_none() && params.max_roles >= OPENING
}

/// The answer, and the spectral start that it came from. `None` if the roles are too faint for so
/// quick a search to be trusted.
pub(in crate::pipeline) fn brisk_fit(
    working: &Working<'_>,
    params: &SearchParams,
    observer: &dyn Observer,
) -> Result<Option<(Answer, Roles)>, Error> {
    let graph = &*working.graph;
    observer.stage("Finding a start", 0);
    let (of_all, muted) =
        (Search { observed: working.observed(), params, observer }, Muted(observer));
    let (start, judge) =
        rayon::join(|| of_all.start(), || Judge::with_trials(1, working, params, observer));
    let judge = judge?;
    let [trial] = judge.trials() else { return Ok(None) };
    let searches =
        [of_all, Search { observed: trial.observed(), params: &trial.params, observer: &muted }];
    // One after the other, since an embedding takes more memory than anything else.
    let starts = [start?, searches[1].start()?];
    let Some(ends) = search_from(&starts, &searches, (&judge, trial))? else { return Ok(None) };
    let evidence = judge.evidence(&Record(trial.chances(&ends[1])));
    if evidence.standard_errors < OVERWHELMING
        || !are_plain(graph, [&ends[0].roles, &ends[1].roles])
    {
        return Ok(None);
    }
    let confidence = confidence(graph, &ends[0], &ends);
    let ([start, _], [Ensemble { roles, .. }, _]) = (starts, ends);
    let answer = Answer { roles, confidence, has_structure: Some(true), evidence: Some(evidence) };
    Ok(Some((answer, start)))
}

fn search_from(
    starts: &[Roles; 2],
    searches: &[Search<'_>; 2],
    (judge, trial): (&Judge<'_>, &Trial<'_>),
) -> Result<Option<[Ensemble; 2]>, Error> {
    let Search { observed, observer, .. } = searches[0];
    let mut roles = both(|at| Ok(searches[at].sampler()?.mend(&starts[at])?))?;
    observer.roles(roles[0].counts());
    // Halves are judged by their pairs alone, so they could not show roles in the kinds.
    let may_be_all = observed.kinds.is_none()
        && !searches[0].needs_levels(&roles[0])
        && overlap(observed.graph, &roles[0], &roles[1]) >= AGREED;
    let is_all = may_be_all && {
        observer.stage("Looking for more roles", 0);
        let [coarse, halved] = trial.with_halves(&roles[1], TRUST_IN_HALVES)?;
        !judge.lead(&halved, &coarse).is_clear()
    };
    let mut small = [None, None];
    if !is_all {
        observer.stage("Splitting the roles", 0);
        let grown = both(|at| searches[at].grow(roles[at].clone()))?;
        let [(first, of_first), (second, of_second)] = grown;
        (roles, small) = ([first, second], [Some(of_first), Some(of_second)]);
    }
    if !are_plain(observed.graph, roles.each_ref()) {
        return Ok(None);
    }
    let [of_first, of_second] = small;
    let (first, second) = rayon::join(
        || searches[0].finish(&roles[0], of_first),
        || searches[1].finish(&roles[1], of_second),
    );
    Ok(Some([first?, second?]))
}

/// Searches seldom agree on many roles. But where they differ on a few, those are faint or absent.
fn are_plain(graph: &Graph, roles: [&Roles; 2]) -> bool {
    let size = roles.map(|roles| roles.counts().iter().sum::<usize>()).into_iter().min();
    size > Some(2 * MANY_ROLES) || size > Some(2) && overlap(graph, roles[0], roles[1]) >= AGREED
}

fn both<T: Send>(work: impl Fn(usize) -> Result<T, Error> + Sync) -> Result<[T; 2], Error> {
    let (first, second) = rayon::join(|| work(0), || work(1));
    Ok([first?, second?])
}

#[derive(Clone, Copy)]
struct Search<'a> {
    observed: Observed<'a>,
    params: &'a SearchParams,
    observer: &'a dyn Observer,
}

impl Search<'_> {
    fn start(self) -> Result<Roles, Error> {
        let embedding = Embedding::rough(self.observed.graph, self.params.seed, self.observer)?;
        Ok(embedding.roles([OPENING; 2], self.params.seed, self.observer)?)
    }

    fn sampler(&self) -> Result<Sampler<'_>, Error> {
        Ok(Sampler::new(self.observed, flat(self.params), self.observer)?)
    }

    fn needs_levels(self, roles: &Roles) -> bool {
        is_full(roles) || is_held_back(roles, self.observed.graph.edge_count())
    }

    fn nested(&self) -> Result<NestedSampler<'_>, Error> {
        Ok(NestedSampler::new(self.observed, self.params.clone(), self.observer)?)
    }

    /// More roles, and the small roles that compete with them.
    fn grow(self, roles: Roles) -> Result<(Roles, SmallRoles), Error> {
        let small = self.nested()?.small_roles()?;
        // K roles save at most ln K an edge, so no doubling could catch up.
        let is_ahead = small.saving > (MOST_FLAT_ROLES as f64).ln();
        Ok((if is_ahead { small.roles.clone() } else { self.double(roles)? }, small))
    }

    /// Doubles the roles, without levels, for as long as that pays.
    fn double(self, mut roles: Roles) -> Result<Roles, Error> {
        let sampler = self.sampler()?;
        while !is_full(&roles)
            && let Some(more) = sampler.double(&roles)?
        {
            self.observer.roles(more.counts());
            roles = more;
        }
        Ok(roles)
    }

    fn finish(self, roles: &Roles, small: Option<SmallRoles>) -> Result<Ensemble, Error> {
        let Self { params, observer, .. } = self;
        if let Some(small) = small.filter(|_| self.needs_levels(roles)) {
            observer.stage("Searching with levels", 0);
            return Ok(self.nested()?.climb(roles, small)?);
        }
        observer.stage("Sampling the confidence", 0);
        Ok(self.sampler()?.sample(roles, Depth::Brisk, params.seed)?)
    }
}

fn is_full(roles: &Roles) -> bool {
    roles.counts().iter().any(|&count| count as f64 > FULL * MOST_FLAT_ROLES as f64)
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Silent;
    use ttsr_graph::parallel::substream;

    use super::*;
    use crate::{Objective, Options, Treatment};

    /// Of four planted roles, each sending to the next but for this many edges in a hundred.
    fn counts(nodes: u64, noise: u64) -> Option<[usize; 2]> {
        let edge = |at: u64| {
            let [source, other] = [1, 2].map(|side| substream(side, at) % nodes);
            let target = if at % 100 < noise { other } else { other / 4 * 4 + (source + 1) % 4 };
            (source as u32, target as u32, 1.0)
        };
        let graph = Graph::from_edges(nodes as usize, (0..160_000).map(edge)).unwrap();
        let working = Working::new(&graph, Treatment::Pairs, None).unwrap();
        let params = Options::default().for_search(Objective::Nested);
        brisk_fit(&working, &params, &Silent).unwrap().map(|found| found.0.roles.counts())
    }

    #[test]
    fn plain_roles_are_answered_and_faint_ones_left_to_the_full_search() {
        assert_eq!(counts(16_000, 30), Some([4, 4]));
        assert_eq!(counts(80_000, 20), None);
        assert_eq!(counts(16_000, 100), None);
    }
}
