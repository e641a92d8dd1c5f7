//! Levels for any roles, however they were found, and coarser versions of them.

use ttsr_graph::observed::Observed;
use ttsr_graph::{Hierarchy, OVERVIEW_GROUPS, Observer, Roles, Side};

use crate::RefineError;
use crate::counts::{Blocks, Sides, Tree};
use crate::error::require;
use crate::levels::{choose_levels, cut, profile};
use crate::model::Strengths;
use crate::overview::{natural_levels, overview};

/// An overview of the roles, and the levels below and above it that shorten the description.
pub fn nest(
    observed: Observed<'_>,
    roles: &Roles,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Hierarchy, RefineError> {
    let blocks = Blocks::of_roles(&Sides::new(observed), roles)?;
    let profile = profile(&blocks);
    let mut fixed = vec![overview(&profile, seed, observer)?];
    fixed.extend(natural_levels(&profile, &fixed[0]));
    Ok(choose_levels(&blocks, Strengths::Unknown, &fixed, observer)?.hierarchy()?)
}

/// These many groups as roles, with the levels that are left above them.
pub fn cut_hierarchy(
    observed: Observed<'_>,
    (roles, hierarchy): (&Roles, &Hierarchy),
    counts: [usize; 2],
) -> Result<(Roles, Hierarchy), RefineError> {
    hierarchy.check_fits(roles)?;
    let is_coarser =
        Side::BOTH.iter().all(|&side| (1..=roles.counts()[side]).contains(&counts[side]));
    require(is_coarser, "a cut has at least one role a side, and no more than the fit")?;
    let tree = Tree::of_hierarchy(hierarchy);
    let groups = cut(&profile(&Blocks::of_roles(&Sides::new(observed), roles)?), &tree, counts);
    let labels = Side::BOTH.map(|side| groups.relabelled(side, roles.labels(side)));
    Ok((Roles::new(labels, groups.shape)?, with_few_roles_apart(&tree.above(&groups)).hierarchy()?))
}

/// A side with few roles keeps them up to the overview, whatever the other side needs.
fn with_few_roles_apart(tree: &Tree) -> Tree {
    let mut levels = tree.levels();
    let roles = levels[0].clone();
    let is_few = |count: usize| count <= OVERVIEW_GROUPS;
    let overview = levels.iter().position(|level| level.shape.into_iter().all(is_few)).unwrap_or(0);
    levels.insert(overview, levels[overview].clone());
    for level in &mut levels[..=overview] {
        for side in Side::BOTH.into_iter().filter(|&side| is_few(roles.shape[side])) {
            level.parents[side].clone_from(&roles.parents[side]);
            level.shape[side] = roles.shape[side];
        }
    }
    Tree::of_levels(roles.shape, levels)
}
