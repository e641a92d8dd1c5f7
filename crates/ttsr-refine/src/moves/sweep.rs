//! One pass over the nodes, each moving to its best role or to one drawn at a temperature.
//!
//! While one side moves, the other is fixed, so nodes meet only in the totals. A large graph is
//! therefore cut into shards, by its size alone. Each shard works on its own copy of the totals,
//! and the changes are added up in order afterwards.

use std::ops::Range;

use multiversion::multiversion;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use ttsr_graph::fetch::fetch;
use ttsr_graph::parallel::{balanced_ranges, split_lengths, substream};
use ttsr_graph::{Role, Side};

use super::visit::{Visits, windows};
use crate::model::lanes::{LANES, Lanes, add, exp, highest, max};
use crate::model::{Model, MoveGains};
use crate::state::{Level, Mover, RoleTotals, State};

/// The fewest edges in a shard, a node counting as [`NODE_EDGES`].
const SHARD_EDGES: usize = 1 << 17;
const NODE_EDGES: usize = 4;
/// A shard copies the table, so it needs this many edges for each cell to be worth it.
const EDGES_PER_CELL: usize = 2;
const MAX_SHARDS: usize = 32;
/// The roles of a node's neighbours are asked for this many visits before its own.
const VISITS_AHEAD: usize = 2;
/// Colder sweeps let nodes rest no longer than at this temperature.
const COLDEST_REST: f32 = 0.5;
/// A node sits out one sweep for each this many temperatures that its role leads by.
const LEAD_PER_REST: f32 = 5.0;
/// A role this many temperatures behind would be drawn once in 3000 times, and is not drawn.
pub(crate) const REACH: f32 = 8.0;
const MAX_REST: f32 = 7.0;

/// Whether a node that is far from changing its pair of roles also sits out the sweeps of one side.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rests {
    Apart,
    Shared,
}

/// How many sweeps a node sits out when its role leads by this many temperatures.
#[inline(always)]
pub(crate) fn rest_for(lead: f32) -> u8 {
    (lead * (1.0 / LEAD_PER_REST)).clamp(0.0, MAX_REST) as u8
}

#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a> {
    pub level: &'a Level<'a>,
    /// Tuned to the state that is swept.
    pub model: &'a Model,
    /// At 0, nodes take only the best strictly positive gain.
    pub temperature: f32,
    /// Whether nodes that are far from moving may sit sweeps out.
    pub resting: bool,
    /// Whether a large graph is cut into shards. Without, every gain is against exact totals.
    pub sharded: bool,
    /// For each side and role, how many nodes with edges must stay. One, if not given.
    pub floors: Option<&'a [Vec<usize>; 2]>,
    pub seed: u64,
}

/// The nodes that one task moves.
struct Shard<'a> {
    nodes: Range<usize>,
    labels: &'a mut [Role],
    rest: &'a mut [u8],
    /// How many more nodes this shard may take out of each role than it puts in.
    spare: Vec<usize>,
}

impl<'a> Sweep<'a> {
    /// A sweep as the search runs it: in shards, with rests, and leaving no role empty.
    pub fn new(level: &'a Level<'a>, model: &'a Model, temperature: f32, seed: u64) -> Self {
        Self { level, model, temperature, resting: true, sharded: true, floors: None, seed }
    }

    /// Sweeps the senders and then the receivers, and returns the number of moves.
    pub fn run(&self, state: &mut State) -> usize {
        Side::BOTH.into_iter().map(|side| self.run_side(state, side)).sum()
    }

    pub fn run_side(&self, state: &mut State, side: Side) -> usize {
        if state.shape()[side] == 1 {
            return 0;
        }
        let ranges = balanced_ranges(self.level.sides[side].offsets, self.shards(state.shape()));
        let [senders, receivers] = &mut state.labels;
        let [own, other] = side.orient(senders, receivers);
        let spares = self.spares(side, &ranges, own, state.counts.roles(side));
        let lengths = || ranges.iter().map(Range::len);
        let shards = (
            ranges.clone(),
            split_lengths(own, lengths()),
            split_lengths(&mut state.rest[side], lengths()),
            spares,
        );
        let base = MoveGains::new(self.model, state.counts.clone(), side);
        let run_shard = |(nodes, labels, rest, spare)| {
            let (mut gains, shard) = (base.clone(), Shard { nodes, labels, rest, spare });
            (move_nodes(self, side, other, &mut gains, shard), gains.into_counts())
        };
        let results: Vec<_> = shards.into_par_iter().with_max_len(1).map(run_shard).collect();
        results.iter().for_each(|(_, counts)| state.counts.add_changes(base.counts(), counts));
        results.iter().map(|(moves, _)| moves).sum()
    }

    fn shards(&self, shape: [usize; 2]) -> usize {
        let work = self.level.edge_count() + NODE_EDGES * self.level.node_count();
        let worthwhile = work / SHARD_EDGES.max(EDGES_PER_CELL * shape[0] * shape[1]);
        if self.sharded { 1 << worthwhile.clamp(1, MAX_SHARDS).ilog2() } else { 1 }
    }

    /// Shares out what each role can lose, so that the shards together cannot break its floor.
    fn spares(
        &self,
        side: Side,
        ranges: &[Range<usize>],
        labels: &[Role],
        roles: &[RoleTotals],
    ) -> Vec<Vec<usize>> {
        let nodes = &self.level.sides[side];
        let count = |range: &Range<usize>| {
            let mut members = vec![0; roles.len()];
            for node in range.clone() {
                members[usize::from(labels[node])] +=
                    usize::from(nodes.has_edges(node)) * nodes.size(node);
            }
            members
        };
        let mut spares = match ranges {
            [_] => vec![roles.iter().map(|role| role.size as usize).collect()],
            _ => ranges.par_iter().map(count).collect::<Vec<_>>(),
        };
        for (role, totals) in roles.iter().enumerate() {
            let floor = self.floors.map_or(1, |floors| floors[side][role]);
            for _ in 0..floor.min(totals.size as usize) {
                if let Some(fullest) = spares.iter_mut().max_by_key(|spare| spare[role]) {
                    fullest[role] -= 1;
                }
            }
        }
        spares
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn move_nodes(
    sweep: &Sweep<'_>,
    side: Side,
    other_labels: &[Role],
    gains: &mut MoveGains,
    mut shard: Shard<'_>,
) -> usize {
    let (level, first) = (*sweep.level, shard.nodes.start);
    let (nodes, stream) = (&level.sides[side], 2 * first as u64 + side as u64);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(substream(sweep.seed, stream));
    let (mut histogram, mut scores, mut visits) =
        (gains.histogram(), gains.scores(), Visits::new());
    let per_temperature =
        if sweep.resting { 1.0 / sweep.temperature.max(COLDEST_REST) } else { 0.0 };
    let (reach, mut moves) = (REACH * sweep.temperature, 0);
    for window in windows(shard.nodes) {
        let is_awake = |node: usize| {
            let rest = shard.rest[node - first];
            shard.rest[node - first] = rest.saturating_sub(1);
            rest == 0
        };
        let awake = visits.of(nodes, window, is_awake);
        for (turn, node) in awake.iter().map(|&node| node as usize).enumerate() {
            if let Some(&later) = awake.get(turn + VISITS_AHEAD) {
                fetch(other_labels, nodes.neighbours(later as usize));
            }
            let (label, rest) = (&mut shard.labels[node - first], &mut shard.rest[node - first]);
            let role = usize::from(*label);
            if shard.spare[role] < nodes.size(node) {
                continue;
            }
            let mover = Mover::new(&level, side, node, *label, other_labels, &mut histogram);
            let unscored = gains.score(&mover, reach, &mut scores);
            let own = scores.as_flattened()[role];
            let rival = highest_but(&scores, role);
            let to = if sweep.temperature > 0.0 && own - rival < reach {
                draw(&mut scores, max(own, rival), sweep.temperature, rng.r#gen()).unwrap_or(role)
            } else if rival - own > gains.noise(&mover) {
                scores.as_flattened().iter().position(|&score| score == rival).unwrap_or(role)
            } else {
                role
            };
            if to == role {
                *rest = rest_for((own - max(rival, unscored)) * per_temperature);
            } else {
                gains.shift(&mover, to);
                shard.spare[role] -= mover.size;
                shard.spare[to] += mover.size;
                *label = to as Role;
                moves += 1;
            }
        }
    }
    moves
}

#[inline(always)]
fn highest_but(scores: &[Lanes], role: usize) -> f32 {
    let mut top = [f32::NEG_INFINITY; LANES];
    for (group, scores) in scores.iter().enumerate() {
        let skipped = (role as i32).wrapping_sub((group * LANES) as i32);
        top = std::array::from_fn(|lane| {
            max(top[lane], if lane as i32 == skipped { f32::NEG_INFINITY } else { scores[lane] })
        });
    }
    highest(top)
}

/// A role drawn with odds `exp(score / temperature)`. Overwrites the scores with the odds.
#[inline(always)]
fn draw(scores: &mut [Lanes], top: f32, temperature: f32, uniform: f32) -> Option<usize> {
    let (coldness, mut lane_sums) = (1.0 / temperature, [0.0; LANES]);
    for group in scores.iter_mut() {
        *group = exp(group.map(|score| (score - top) * coldness));
        lane_sums = add(lane_sums, *group);
    }
    // First the lane and then the group, both without branches.
    let mut ends = std::hint::black_box(lane_sums);
    for lane in 1..LANES {
        ends[lane] += ends[lane - 1];
    }
    let goal = uniform * ends[LANES - 1];
    let lane = ends.iter().filter(|&&end| end <= goal).count();
    let (mut left, mut group) = (ends.get(lane)? - goal, 0);
    for odds in scores.iter() {
        left -= odds[lane];
        group += usize::from(left > 0.0);
    }
    (scores.get(group)?[lane] > 0.0).then_some(group * LANES + lane)
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Graph;

    use super::*;
    use crate::Objective;
    use crate::testing::{Case, OBJECTIVES};

    #[test]
    fn draws_follow_the_odds() {
        let mut scores = [[f32::NEG_INFINITY; LANES]; 2];
        (scores[0][1], scores[1][1], scores[1][2]) = (0.0, 2.0 * 3f32.ln(), 2.0 * 6f32.ln());
        let mut drawn = [0i32; 2 * LANES];
        for step in 0..1000 {
            drawn[draw(&mut scores.clone(), scores[1][2], 2.0, (step as f32 + 0.5) / 1000.0)
                .unwrap()] += 1;
        }
        assert_eq!([drawn[1], drawn[9], drawn[10]], [100, 300, 600]);
    }

    #[test]
    fn shards_keep_the_totals_exact_and_no_role_empty() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let edges =
            (0..5 * SHARD_EDGES).map(|_| (rng.gen_range(0..30_000), rng.gen_range(0..30_000), 1.0));
        let graph = Graph::from_edges(30_000, edges).unwrap();
        // Nine tiny roles, spread over the shards, that every member would like to leave.
        let labels: Vec<Role> =
            (0..30_000).map(|node| if node % 1000 == 0 { node / 1000 % 10 } else { 0 }).collect();
        let level = Level::of(&graph);
        let mut state = State::new(&level, [labels.clone(), labels], [10, 10]);
        let model = Objective::Coupled.model(&level);
        assert!(Sweep::new(&level, &model, 1.0, 0).run(&mut state) > 0);
        assert_no_role_is_empty(&state);
        assert_eq!(state.counts, State::new(&level, state.labels.clone(), state.shape()).counts);
    }

    #[test]
    fn greedy_sweeps_lower_the_cost_of_a_rectangular_level_with_sizes() {
        let case = Case::new(1);
        let level = case.coarse_level();
        for objective in OBJECTIVES {
            let mut state = case.state(&level);
            let model = objective.model(&level).tuned(&state.counts);
            let before = model.cost(&state.counts);
            assert!(Sweep::new(&level, &model, 0.0, 0).run(&mut state) > 0);
            assert!(model.cost(&state.counts) < before);
            assert_no_role_is_empty(&state);
            assert_eq!(
                state.counts,
                State::new(&level, state.labels.clone(), state.shape()).counts
            );
        }
    }

    fn assert_no_role_is_empty(state: &State) {
        let mut roles = Side::BOTH.into_iter().flat_map(|side| state.counts.roles(side));
        assert!(roles.all(|role| role.size >= 1.0));
    }
}
