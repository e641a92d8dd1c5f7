//! A few groups a side that keep much of the profile score. A group holds only related roles, and
//! those that are left over make up one group, the rest.

mod kinship;
mod merging;
mod witnesses;

use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Graph, OVERVIEW_GROUPS, Roles, Side};

use self::kinship::Kinship;
use self::merging::Merging;
pub use self::witnesses::{Witness, Witnesses};
use crate::counts::Grouping;
use crate::levels::Agglomeration;

/// Fewer groups than this say too little, however plain they are.
const FEWEST: usize = 4;
/// A number of groups is natural if one less loses this many times what one more gains.
const NATURAL: f64 = 2.5;

/// Whether these roles are their own overview.
pub fn are_few(roles: &Roles) -> bool {
    roles.counts().iter().all(|&count| count <= OVERVIEW_GROUPS)
}

#[derive(Clone, Debug)]
pub(crate) struct Overview {
    pub groups: Grouping,
    /// For each side, the group of unrelated leftovers.
    pub rest: [Option<usize>; 2],
}

impl Overview {
    /// Each role is a group.
    pub fn of_roles(counts: [usize; 2]) -> Self {
        Self { groups: Grouping::apart(counts), rest: [None; 2] }
    }

    /// A natural number of groups, or else the most.
    pub fn of_profile(profile: &SparseTable) -> Self {
        let mut merging = Merging::new(profile, None);
        let mut steps = Vec::new();
        for groups in (FEWEST - 1..=OVERVIEW_GROUPS + 1).rev() {
            merging.down_to(shape(profile.shape(), [groups; 2]));
            steps.push(merging.clone());
        }
        let score = |step: &Merging| Agglomeration::new(profile, step.groups().clone()).score();
        let scores: Vec<f64> = steps.iter().map(score).collect();
        let chosen = natural(&scores).next().unwrap_or(1);
        steps.swap_remove(chosen).finish()
    }

    /// The groups that keep the most of what the witnesses say of the roles' nodes, and as many as the
    /// middle one has. There must be one.
    pub fn of_votes(
        profile: &SparseTable,
        graph: &Graph,
        roles: &Roles,
        witnesses: &Witnesses,
    ) -> Self {
        let votes = Side::BOTH.map(|side| witnesses.votes(graph, side, roles));
        let mut merging = Merging::new(profile, Some(votes));
        merging.down_to(shape(profile.shape(), Side::BOTH.map(|side| witnesses.usual_count(side))));
        merging.finish()
    }
}

/// A side with few roles keeps them.
fn shape(roles: [usize; 2], groups: [usize; 2]) -> [usize; 2] {
    Side::BOTH.map(|side| if roles[side] <= OVERVIEW_GROUPS { roles[side] } else { groups[side] })
}

/// The natural numbers of groups below those of the overview, such as two camps. A reader wants
/// them as levels, though so small a table saves too little to pay for one.
pub(crate) fn natural_levels(profile: &SparseTable, overview: &Grouping) -> Vec<Grouping> {
    let top = Grouping::together(profile.shape());
    let mut merging = Agglomeration::new(profile, overview.clone());
    let (mut steps, mut scores) = (Vec::new(), Vec::new());
    for groups in (1..=overview.shape[0].max(overview.shape[1])).rev() {
        merging.down_to(&top, overview.shape.map(|count| count.min(groups)));
        steps.push(merging.groups.clone());
        scores.push(merging.score());
    }
    let levels = natural(&scores).map(|step| steps[step].clone());
    levels.filter(|level| joins_alike(profile, overview, level)).collect()
}

/// Whether each group of a level joins groups of the overview that share partners, on the whole.
/// An elbow alone may come from unrelated groups of uneven sizes.
fn joins_alike(profile: &SparseTable, overview: &Grouping, level: &Grouping) -> bool {
    let step = overview.towards(level);
    Side::BOTH.into_iter().all(|side| {
        let [finer, coarser] =
            [overview, level].map(|groups| Kinship::of_groups(profile, side, groups));
        (0..level.shape[side]).all(|parent| {
            let children =
                (0..overview.shape[side]).filter(|&own| step.parent(side, own) == parent);
            let apart: Vec<f64> = children.map(|child| finer.excess(child)).collect();
            apart.len() == 1 || coarser.excess(parent) > apart.iter().sum()
        })
    })
}

/// Among the profile scores of ever fewer groups, the places of the natural ones.
fn natural(scores: &[f64]) -> impl Iterator<Item = usize> {
    (1..scores.len().saturating_sub(1))
        .filter(|&at| scores[at] - scores[at + 1] > NATURAL * (scores[at - 1] - scores[at]))
}
