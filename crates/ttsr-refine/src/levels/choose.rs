//! Chooses the levels: of all the groupings that merges pass through, those that code the table best.

use ttsr_graph::{Cancelled, OVERVIEW_GROUPS, Observer};

use super::agglomerate::Agglomeration;
use super::profile::profile;
use crate::counts::{Blocks, Grouping, Tree};
use crate::model::{LevelTable, Strengths, grouping_cost};

/// Above `FEW` groups, a grouping is a candidate only if it has at most this share of the last one's.
const SHRINK: f64 = 0.8;
const FEW: usize = 80;
/// A level has at most this share of the groups of the one below it, or it would add little for a reader.
const LEVEL_SHRINK: f64 = 0.55;

struct Candidate {
    groups: Grouping,
    table: LevelTable,
    /// Of the best levels up to this one, and the level below it.
    cost: f64,
    below: usize,
}

/// The `fixed` groupings are levels in any case. The first is the overview, so no finer level has
/// so few groups.
pub(crate) fn choose_levels(
    blocks: &Blocks,
    strengths: Strengths,
    fixed: &[Grouping],
    observer: &dyn Observer,
) -> Result<Tree, Cancelled> {
    let (roles, table) = (blocks.shape(), strengths.level_of_roles(&blocks.masses));
    let mut candidates =
        vec![Candidate { groups: Grouping::apart(roles), table, cost: 0.0, below: 0 }];
    let mut merging = Agglomeration::new(&profile(blocks), Grouping::apart(roles));
    let top = Grouping::together(roles);
    for goal in fixed.iter().chain([&top]) {
        let lowest = candidates.len() - 1;
        while merging.step(goal, goal.shape) {
            observer.proceed()?;
            let (shape, last) =
                (merging.groups.shape, candidates[candidates.len() - 1].groups.shape);
            let passes_for_overview =
                Some(goal) == fixed.first() && shape.iter().all(|&count| count <= OVERVIEW_GROUPS);
            let is_goal = shape == goal.shape;
            if is_goal || (is_far_enough(shape, last) && !passes_for_overview) {
                add_candidate(&mut candidates, merging.groups.clone(), lowest, is_goal);
            }
        }
    }
    let (mut levels, mut at) = (Vec::new(), candidates.len() - 1);
    while at > 0 {
        levels.push(candidates[at].groups.clone());
        at = candidates[at].below;
    }
    Ok(Tree::of_levels(roles, levels.into_iter().rev()))
}

fn is_far_enough(shape: [usize; 2], last: [usize; 2]) -> bool {
    shape[0] + shape[1] <= FEW || share_left(shape, last) <= SHRINK
}

/// On the side that shrinks more.
fn share_left(shape: [usize; 2], finer: [usize; 2]) -> f64 {
    (shape[0] as f64 / finer[0] as f64).min(shape[1] as f64 / finer[1] as f64)
}

/// Puts it on the best of the candidates from `lowest` on. A goal may stand on that one however near it is.
fn add_candidate(candidates: &mut Vec<Candidate>, groups: Grouping, lowest: usize, is_goal: bool) {
    let last = &candidates[candidates.len() - 1];
    let mut table = last.table.grouped(&last.groups.towards(&groups));
    let (mut cost, mut below) = (f64::INFINITY, lowest);
    for (at, finer) in candidates.iter_mut().enumerate().skip(lowest) {
        if share_left(groups.shape, finer.groups.shape) > LEVEL_SHRINK && !(is_goal && at == lowest)
        {
            continue;
        }
        let of_level =
            finer.table.code_given(&mut table).cost + grouping_cost(&finer.groups.towards(&groups));
        if finer.cost + of_level < cost {
            (cost, below) = (finer.cost + of_level, at);
        }
    }
    candidates.push(Candidate { groups, table, cost, below });
}
