//! The search with levels, and whether the smaller roles that it finds are worth having.

use ttsr_graph::{OVERVIEW_GROUPS, Roles};
use ttsr_refine::{NestedSampler, SearchParams};
use ttsr_select::held_out::CLEAR_LEAD;

use super::judge::{Choice, Judge, Verdict};
use super::trial::needs_levels;
use crate::Error;

/// With this many edges for each pair of roles, the table costs so little that it holds no role back.
const AMPLE_EDGES: usize = 10_000;
/// Up to this many times the roles are the same roles, fitted to the levels.
const ABOUT_AS_MANY: f64 = 1.15;

/// Whether a search with levels could add anything to the verdict.
pub(super) fn may_be_finer(verdict: &Verdict, params: &SearchParams, edges: usize) -> bool {
    if let Some(counts) = params.counts {
        return needs_levels(counts);
    }
    has_many_roles(verdict) || verdict.roles.iter().any(|roles| is_held_back(roles, edges))
}

/// Whether the cost of a table without levels may have kept these roles from being more.
pub(super) fn is_held_back(roles: &Roles, edges: usize) -> bool {
    edges < AMPLE_EDGES * roles.counts().iter().product::<usize>()
}

/// Whether the shortest description was judged right, and has roles enough for levels.
fn has_many_roles(verdict: &Verdict) -> bool {
    verdict.choice == Choice::Keep
        && verdict.roles.iter().flat_map(Roles::counts).any(|count| count > OVERVIEW_GROUPS)
}

/// The roles after the search with levels: from `start` on all pairs, and then in each trial.
/// `None` if they are no better than the verdict's.
pub(super) fn finer_roles(
    (judge, verdict): (&Judge<'_>, &Verdict),
    sampler: &NestedSampler<'_>,
    start: &Roles,
    is_given: bool,
) -> Result<Option<Vec<Roles>>, Error> {
    if !is_given && !has_many_roles(verdict) && !sampler.finds_more(start)? {
        return Ok(None);
    }
    let (of_all, of_trials) = rayon::join(|| sampler.optimise(start), || judge.deepen(verdict));
    let (of_all, finer) = (of_all?, of_trials?);
    let size = |roles: &[Roles]| roles.iter().flat_map(Roles::counts).sum::<usize>() as f64;
    let growth = size(&finer.roles) / size(&verdict.roles);
    // More roles must do more than sort the nodes by strength.
    let are_real = growth > 1.0 && finer.cost < 0.0;
    let are_the_same = has_many_roles(verdict) && growth <= ABOUT_AS_MANY;
    let lead = judge.lead(&finer.record, &verdict.record);
    let is_better = (are_real || are_the_same) && lead.standard_errors > -CLEAR_LEAD;
    Ok((is_given || is_better).then(|| [of_all].into_iter().chain(finer.roles).collect()))
}
