//! The gain of moving a node, to every role of one side at once.

use std::array::from_fn;

use ttsr_graph::Side;

use super::cost::Model;
use super::edges::EdgeGains;
use super::kinds::KindGains;
use super::labels::LabelGains;
use super::lanes::{LANES, Lanes, add, highest, max};
use crate::state::{BlockCounts, Histogram, Mover};

/// With no more groups of roles or blocks to visit than this, a bound saves no work.
const TOO_FEW_TO_SCREEN: usize = 2;

/// Counts, with what each part of a model keeps of them to score the moves of one side.
#[derive(Clone)]
pub(crate) struct MoveGains {
    counts: BlockCounts,
    side: Side,
    groups: usize,
    edges: EdgeGains,
    labels: LabelGains,
    kinds: Option<KindGains>,
}

impl MoveGains {
    /// The model must be tuned.
    pub fn new(model: &Model, counts: BlockCounts, side: Side) -> Self {
        Self::build(model, counts, side, true)
    }

    /// Leaves out what a node gains from its pair of roles, which `PairOdds` then supplies.
    pub fn without_pairings(model: &Model, counts: BlockCounts, side: Side) -> Self {
        Self::build(model, counts, side, false)
    }

    fn build(model: &Model, counts: BlockCounts, side: Side, with_pairings: bool) -> Self {
        Self {
            edges: EdgeGains::new(model.edges, &counts, side),
            labels: LabelGains::new(
                model.labels.clone(),
                model.edges,
                &counts,
                side,
                with_pairings,
            ),
            kinds: model.kinds.map(|code| KindGains::new(code, &counts, side)),
            groups: counts.shape()[side].div_ceil(LANES),
            counts,
            side,
        }
    }

    pub fn counts(&self) -> &BlockCounts {
        &self.counts
    }

    pub fn into_counts(self) -> BlockCounts {
        self.counts
    }

    /// Room for a node's edges.
    pub fn histogram(&self) -> Histogram {
        Histogram::new(self.counts.shape()[self.side.opposite()], self.edges.scale())
    }

    /// Room for a node's scores.
    pub fn scores(&self) -> Vec<Lanes> {
        vec![[0.0; LANES]; self.groups]
    }

    /// A difference of scores below this may be rounding error.
    #[inline(always)]
    pub fn noise(&self, node: &Mover<'_>) -> f32 {
        self.edges.noise(node)
    }

    /// Writes a score for each role. A move lowers the cost by the rise in score.
    ///
    /// With many roles, those sure to lie more than `reach` below the best may get minus infinity.
    /// Returns a bound on their scores.
    #[inline(always)]
    pub fn score(&self, node: &Mover<'_>, reach: f32, scores: &mut [Lanes]) -> f32 {
        let (own_group, own_lane) = (node.role / LANES, node.role % LANES);
        let sign = from_fn(|lane| if lane as i32 == own_lane as i32 { -1.0 } else { 1.0 });
        scores[own_group] = self.score_group(node, own_group, &sign);
        let screens = self.groups > TOO_FEW_TO_SCREEN
            && node.histogram.len() > TOO_FEW_TO_SCREEN
            && node.size == 1;
        let (mut best, mut unscored) = (scores[own_group][own_lane], f32::NEG_INFINITY);
        for (group, out) in scores.iter_mut().enumerate().filter(|group| group.0 != own_group) {
            if screens {
                let bound = self.bound(node, group);
                if bound < best - reach {
                    (*out, unscored) = ([f32::NEG_INFINITY; LANES], max(unscored, bound));
                    continue;
                }
            }
            *out = self.score_group(node, group, &[1.0; LANES]);
            if screens {
                best = max(best, highest(*out));
            }
        }
        unscored
    }

    #[inline(always)]
    fn score_group(&self, node: &Mover<'_>, group: usize, sign: &Lanes) -> Lanes {
        let mut of_edges = self.edges.of_group(node, group, sign);
        if let Some(kinds) = &self.kinds {
            of_edges = add(of_edges, kinds.of_group(node, group, sign));
        }
        if node.size == 1 {
            self.labels.add_to(of_edges, node, group, sign)
        } else {
            add(of_edges, self.labels.of_any_size(&self.counts, node, group))
        }
    }

    /// An upper bound on the scores of a group that the node is not in. Kinds only lower them.
    #[inline(always)]
    fn bound(&self, node: &Mover<'_>, group: usize) -> f32 {
        let of_roles =
            self.labels.add_to(self.edges.role_bound(node, group), node, group, &[1.0; LANES]);
        highest(self.edges.add_block_bounds(of_roles, node, group))
    }

    /// Moves the node to another role.
    #[inline]
    pub fn shift(&mut self, node: &Mover<'_>, to: usize) {
        let edges = &mut self.edges;
        self.counts.shift_and_tell(self.side, node, to, |role, other, mass| {
            edges.set_block(role, other, mass)
        });
        for role in [node.role, to] {
            self.edges.refresh_role(&self.counts, role);
            self.labels.refresh(&self.counts, role, node.partner);
            if let Some(kinds) = &mut self.kinds {
                kinds.refresh(&self.counts, node, role);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Role;

    use super::*;
    use crate::Objective;
    use crate::state::{Level, State};
    use crate::testing::{Case, OBJECTIVES};

    /// Checks every move of one side, and returns how many scores were screened out.
    fn check_side(objective: Objective, level: &Level<'_>, state: &mut State, side: Side) -> usize {
        let (model, shape) = (objective.model(level).tuned(&state.counts), state.shape());
        let mut gains = MoveGains::new(&model, state.counts.clone(), side);
        let (mut histogram, mut scores, mut skipped) = (gains.histogram(), gains.scores(), 0);
        let cost = |labels: &[Vec<Role>; 2]| {
            model.cost_as_tuned(&State::new(level, labels.clone(), shape).counts, shape)
                / model.edges.unit()
        };
        for node in level.sides[side].active() {
            let (labels, role) = (state.labels.clone(), state.labels[side][node]);
            let mover =
                Mover::new(level, side, node, role, &labels[side.opposite()], &mut histogram);
            if gains.counts.roles(side)[mover.role].size == mover.size as f64 {
                continue;
            }
            let mut screened = scores.clone();
            let unscored = gains.score(&mover, 0.5, &mut screened);
            gains.score(&mover, f32::INFINITY, &mut scores);
            let top = scores.iter().copied().map(highest).fold(f32::MIN, max);
            for (&quick, &full) in screened.as_flattened().iter().zip(scores.as_flattened()) {
                assert!(quick == full || (full <= unscored + 0.01 && unscored < top - 0.5));
                skipped += usize::from(quick != full);
            }
            let scores = scores.as_flattened();
            let allowed = if objective == Objective::Profile { gains.noise(&mover) } else { 0.01 };
            for to in 0..shape[side] {
                let mut moved = labels.clone();
                moved[side][node] = to as Role;
                let exact = (cost(&labels) - cost(&moved)) as f32;
                let quick = scores[to] - scores[mover.role];
                assert!((quick - exact).abs() < allowed, "{objective:?} {node}: {quick} {exact}");
            }
            // Moving on tests the updates too.
            gains.shift(&mover, node % shape[side]);
            state.labels[side][node] = (node % shape[side]) as Role;
        }
        state.counts = gains.into_counts();
        skipped
    }

    #[test]
    fn every_gain_equals_a_full_recomputation() {
        let mut skipped = 0;
        for case in (0..8).map(Case::new) {
            for level in [case.level(), case.coarse_level()] {
                for objective in OBJECTIVES {
                    let mut state = case.state(&level);
                    for side in Side::BOTH {
                        skipped += check_side(objective, &level, &mut state, side);
                    }
                }
            }
        }
        assert!(skipped > 0);
    }
}
