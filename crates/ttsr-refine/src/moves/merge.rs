//! Merges of whole roles.

use ttsr_graph::Side;

use crate::model::{MergeGains, Model};
use crate::state::{BlockCounts, State};

/// Two roles of one side, and what joining them takes off the cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merge {
    pub side: Side,
    pub roles: [usize; 2],
    pub gain: f64,
}

/// Each role's best merge, best first.
pub(crate) fn best_merges(model: &Model, counts: &BlockCounts) -> Vec<Merge> {
    let mut merges = Vec::new();
    for side in Side::BOTH.into_iter().filter(|&side| counts.shape()[side] > 1) {
        let (gains, roles) = (MergeGains::new(model, counts, side), counts.shape()[side]);
        for a in 0..roles {
            let with = |b: usize| Merge { side, roles: [a, b], gain: gains.of(a, b) };
            let all = (0..roles).filter(|&b| b != a).map(with);
            merges.extend(all.max_by(|x, y| x.gain.total_cmp(&y.gain)));
        }
    }
    merges.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    merges
}

/// Carries out, in order, the merges that share no role with an earlier one and that `accept`
/// lets through. Returns how many.
pub(crate) fn merge(
    state: &mut State,
    merges: &[Merge],
    mut accept: impl FnMut(&Merge) -> bool,
) -> usize {
    let mut into = state.shape().map(|count| (0..count).collect::<Vec<_>>());
    let mut touched = state.shape().map(|count| vec![false; count]);
    let mut done = 0;
    for merge in merges {
        let (side, [a, b]) = (merge.side, merge.roles);
        if !touched[side][a] && !touched[side][b] && accept(merge) {
            touched[side][a] = true;
            touched[side][b] = true;
            into[side][a] = b;
            done += 1;
        }
    }
    if done > 0 {
        state.relabel(into);
    }
    done
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Objective;
    use crate::testing::{Case, OBJECTIVES};

    #[test]
    fn merge_gains_and_totals_equal_a_full_recomputation() {
        for case in (0..6).map(Case::new) {
            for level in [case.level(), case.coarse_level()] {
                for objective in OBJECTIVES {
                    let (model, state) = (objective.model(&level), case.state(&level));
                    let merges = best_merges(&model, &state.counts);
                    assert_eq!(merges.len(), state.shape().iter().sum::<usize>());
                    let mut exact = Vec::new();
                    for one in merges {
                        let mut merged = state.clone();
                        assert_eq!(merge(&mut merged, &[one, one], |_| true), 1);
                        let fresh = State::new(&level, merged.labels.clone(), merged.shape());
                        let fresh = model.cost(&fresh.counts);
                        assert!((model.cost(&merged.counts) - fresh).abs() < 1e-7);
                        let from_tuning = model.cost(&state.counts) - fresh - one.gain;
                        let is_tuned =
                            objective == Objective::Nested || level.sides[0].kinds.is_some();
                        assert!(from_tuning > -1e-7 && (is_tuned || from_tuning < 1e-7));
                        exact.push(from_tuning < 1e-7);
                    }
                    assert!(exact.contains(&true), "{objective:?}");
                }
            }
        }
    }
}
