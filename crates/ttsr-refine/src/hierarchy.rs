//! Levels for any roles, however they were found, and coarser versions of them.

use ttsr_graph::observed::Observed;
use ttsr_graph::{GraphError, Hierarchy, OVERVIEW_GROUPS, Observer, Role, Roles, Side};

use crate::RefineError;
use crate::counts::{Blocks, Grouping, Sides, Tree};
use crate::error::require;
use crate::levels::{choose_levels, cut, profile};
use crate::model::Strengths;
use crate::overview::{Overview, Witnesses, are_few, natural_levels};

/// The levels above some roles.
#[derive(Clone, Debug)]
pub struct Nesting {
    /// One of its levels is the overview.
    pub hierarchy: Hierarchy,
    /// For each side, a role in the overview's group of unrelated leftovers, if there is one.
    pub in_rest: [Option<Role>; 2],
}

impl Nesting {
    /// `rest` has each side's group of leftovers in the overview.
    pub fn with_rest(hierarchy: Hierarchy, rest: [Option<Role>; 2]) -> Self {
        let in_rest = Side::BOTH.map(|side| {
            let groups = hierarchy.groups(side, hierarchy.overview());
            groups.iter().position(|&group| Some(group) == rest[side]).map(|role| role as Role)
        });
        Self { hierarchy, in_rest }
    }

    /// The number of that group.
    pub fn rest_group(&self, side: Side) -> Option<Role> {
        let groups = self.hierarchy.groups(side, self.hierarchy.overview());
        self.in_rest[side].map(|role| groups[usize::from(role)])
    }
}

/// An overview of the roles, and the levels below and above it that shorten the description.
/// Where there are `witnesses`, it follows those.
pub fn nest(
    observed: Observed<'_>,
    roles: &Roles,
    witnesses: &Witnesses,
    observer: &dyn Observer,
) -> Result<Nesting, RefineError> {
    let blocks = Blocks::of_roles(&Sides::new(observed), roles)?;
    let profile = profile(&blocks);
    let Overview { groups, rest } = if are_few(roles) {
        Overview::of_roles(roles.counts())
    } else if witnesses.is_empty() {
        Overview::of_profile(&profile)
    } else {
        Overview::of_votes(&profile, observed.graph, roles, witnesses)
    };
    let in_rest = Side::BOTH.map(|side| {
        let is_rest = |&group: &Role| Some(usize::from(group)) == rest[side];
        groups.parents[side].iter().position(is_rest).map(|role| role as Role)
    });
    let mut fixed = natural_levels(&profile, &groups);
    fixed.insert(0, groups);
    let hierarchy = choose_levels(&blocks, Strengths::Unknown, &fixed, observer)?.hierarchy()?;
    Ok(Nesting { hierarchy, in_rest })
}

fn grouped(roles: &Roles, groups: &Grouping) -> Result<Roles, GraphError> {
    Roles::new(Side::BOTH.map(|side| groups.relabelled(side, roles.labels(side))), groups.shape)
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
    Ok((grouped(roles, &groups)?, with_few_roles_apart(&tree.above(&groups)).hierarchy()?))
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
