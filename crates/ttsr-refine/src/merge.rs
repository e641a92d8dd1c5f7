//! Merges of whole roles, with their exact gains.

use rayon::prelude::*;
use ttsr_graph::{Role, Side};

use crate::Objective;
use crate::state::{State, Tally};

/// Two roles of one side, and what joining them takes off the cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merge {
    pub side: Side,
    pub roles: [usize; 2],
    pub gain: f64,
}

/// Each role's best merge, best first. It costs O(K^3) at most, and nothing for empty blocks.
pub(crate) fn best_merges(objective: Objective, tally: &Tally) -> Vec<Merge> {
    let mut merges: Vec<Merge> =
        Side::BOTH.into_iter().flat_map(|side| best_of_side(objective, tally, side)).collect();
    merges.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    merges
}

fn best_of_side(objective: Objective, tally: &Tally, side: Side) -> Vec<Merge> {
    let (count, partners) = (tally.counts()[side], tally.counts()[side.opposite()]);
    if count < 2 {
        return Vec::new();
    }
    // For each role of the other side: the roles that meet it, with the amount and its term.
    let columns = |table: &[f64], term: fn(Objective, f64) -> f64| -> Vec<Vec<(usize, f64, f64)>> {
        let entry = |role, partner| {
            Some(table[tally.cell(side, role, partner)])
                .filter(|&x| x > 0.0)
                .map(|x| (role, x, term(objective, x)))
        };
        (0..partners)
            .map(|partner| (0..count).filter_map(|role| entry(role, partner)).collect())
            .collect()
    };
    let (blocks, pairings) =
        (columns(&tally.mass, Objective::block), columns(&tally.joint, Objective::pairing));
    let (size, strength, lone) = (&tally.size[side], &tally.strength[side], &tally.lone[side]);
    let own = |size, strength, lone| objective.role(size, strength) - objective.pairing(lone);
    let alone: Vec<f64> =
        (0..count).map(|role| own(size[role], strength[role], lone[role])).collect();
    let fewer = objective.overhead(tally, tally.counts())
        - objective.overhead(tally, side.orient(count - 1, partners));
    let gains_with_earlier = |a: usize| {
        let joined =
            |b: usize| own(size[a] + size[b], strength[a] + strength[b], lone[a] + lone[b]);
        let mut gains: Vec<f64> = (0..a).map(|b| fewer + alone[a] + alone[b] - joined(b)).collect();
        for partner in 0..partners {
            let cell = tally.cell(side, a, partner);
            add_overlaps(&mut gains, tally.mass[cell], &blocks[partner], |x| objective.block(x));
            if objective == Objective::Coupled {
                add_overlaps(&mut gains, tally.joint[cell], &pairings[partner], |x| {
                    objective.pairing(x)
                });
            }
        }
        gains
    };
    let gains: Vec<Vec<f64>> =
        (0..count).into_par_iter().with_min_len(32).map(gains_with_earlier).collect();
    let best = |a: usize| {
        let merges = (0..count).filter(|&b| b != a).map(|b| Merge {
            side,
            roles: [a, b],
            gain: gains[a.max(b)][a.min(b)],
        });
        merges.max_by(|x, y| x.gain.total_cmp(&y.gain))
    };
    (0..count).filter_map(best).collect()
}

#[inline(always)]
fn add_overlaps(
    gains: &mut [f64],
    amount: f64,
    column: &[(usize, f64, f64)],
    term: impl Fn(f64) -> f64,
) {
    if amount > 0.0 {
        let (own_term, earlier) = (term(amount), gains.len());
        for &(role, other, other_term) in column.iter().take_while(|entry| entry.0 < earlier) {
            gains[role] += term(amount + other) - own_term - other_term;
        }
    }
}

impl State {
    /// Carries out, in order, the merges that share no role with an earlier one and that `accept`
    /// lets through. Returns how many.
    pub fn merge(&mut self, merges: &[Merge], mut accept: impl FnMut(&Merge) -> bool) -> usize {
        let mut into = self.tally.counts().map(|count| (0..count).collect::<Vec<_>>());
        let mut touched = self.tally.counts().map(|count| vec![false; count]);
        let mut done = 0;
        for merge in merges {
            let (side, [a, b]) = (merge.side, merge.roles);
            if !touched[side][a] && !touched[side][b] && accept(merge) {
                (touched[side][a], touched[side][b], into[side][a]) = (true, true, b);
                done += 1;
            }
        }
        if done > 0 {
            self.relabel(into);
        }
        done
    }

    /// Drops the roles in which no node has an edge.
    pub fn drop_empty_roles(&mut self) {
        self.relabel(self.tally.size.each_ref().map(|sizes| {
            let used = sizes.iter().position(|&size| size > 0.0).unwrap_or(0);
            (0..sizes.len()).map(|role| if sizes[role] > 0.0 { role } else { used }).collect()
        }));
    }

    /// Moves each role into another, or into itself, and closes the gaps in the numbers.
    fn relabel(&mut self, into: [Vec<usize>; 2]) {
        let kept = into
            .each_ref()
            .map(|into| (0..into.len()).filter(|&role| into[role] == role).collect::<Vec<_>>());
        let new = Side::BOTH.map(|side| {
            into[side]
                .iter()
                .map(|role| kept[side].partition_point(|other| other < role))
                .collect::<Vec<_>>()
        });
        let mut tally = Tally::zeros(kept.each_ref().map(Vec::len));
        for (a, b) in (0..new[0].len()).flat_map(|a| (0..new[1].len()).map(move |b| (a, b))) {
            let (from, to) = (
                self.tally.cell(Side::Sender, a, b),
                tally.cell(Side::Sender, new[0][a], new[1][b]),
            );
            tally.mass[to] += self.tally.mass[from];
            tally.joint[to] += self.tally.joint[from];
        }
        for side in Side::BOTH {
            for (old, &role) in new[side].iter().enumerate() {
                tally.strength[side][role] += self.tally.strength[side][old];
                tally.size[side][role] += self.tally.size[side][old];
                tally.lone[side][role] += self.tally.lone[side][old];
            }
            self.labels[side]
                .iter_mut()
                .for_each(|label| *label = new[side][usize::from(*label)] as Role);
            self.rest[side].fill(0);
        }
        self.joint_rest.fill(0);
        self.tally = tally;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{OBJECTIVES, random_case};

    #[test]
    fn merge_gains_and_totals_equal_a_full_recomputation() {
        for (seed, objective) in
            (0..6).flat_map(|seed| OBJECTIVES.map(|objective| (seed, objective)))
        {
            let (graph, roles) = random_case(seed);
            let state = State::new(&graph, roles).unwrap();
            let merges = best_merges(objective, &state.tally);
            assert_eq!(merges.len(), state.tally.counts().iter().sum::<usize>());
            for merge in merges {
                let mut merged = state.clone();
                assert_eq!(merged.merge(&[merge, merge], |_| true), 1);
                let updated = objective.cost(&merged.tally);
                let fresh =
                    objective.cost(&Tally::new(&graph, &merged.into_roles().unwrap()).unwrap());
                assert!(
                    (updated - fresh).abs() < 1e-7
                        && (objective.cost(&state.tally) - fresh - merge.gain).abs() < 1e-7
                );
            }
        }
    }
}
