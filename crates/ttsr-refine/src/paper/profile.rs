use std::array::from_fn;

use multiversion::multiversion;
use ttsr_graph::fetch::fetch;
use ttsr_graph::observed::Observed;
use ttsr_graph::{Graph, Observer, Role, Roles, Side};

use super::histogram::Histogram;
use super::profile_gains::{ProfileGains, Visited};
use super::visits::{Visits, windows};
use crate::RefineError;
use crate::counts::{Labels, Sides};
use crate::math::lanes::{LANES, Lanes, highest, max};
use crate::moves::rest_for;

/// The roles of a node's neighbours are asked for this many visits before its own.
const VISITS_AHEAD: usize = 2;
/// From this many edges, sweeps pass over nodes that have no reason to move.
const LARGE: usize = 1 << 20;

/// The paper's degree-corrected refinement: raises `S_DC` one node at a time.
///
/// Each sweep gives every sender, and then every receiver, its best move with a positive gain.
/// No node leaves a role of `min_size` nodes or fewer. It stops after `sweeps` sweeps or at a
/// local optimum. A sweep costs O(edges + n K^2) at most, on one thread.
///
/// From a million edges, a node whose role leads clearly sits sweeps out until a neighbour moves.
///
/// # Errors
/// If the roles do not fit the graph or the observer cancels.
pub fn refine_profile(
    graph: &Graph,
    roles: &Roles,
    sweeps: usize,
    min_size: usize,
    observer: &dyn Observer,
) -> Result<Roles, RefineError> {
    roles.check_fits(graph)?;
    let mut refinement = Refinement {
        sides: Sides::new(Observed::plain(graph)),
        labels: roles.clone().into_labels(),
        shape: roles.counts(),
        sizes: Side::BOTH.map(|side| roles.sizes(side)),
        min_size,
        rests: Side::BOTH.map(|_| vec![0; graph.node_count()]),
        is_resting: graph.edge_count() >= LARGE,
    };
    for _ in 0..sweeps {
        observer.proceed()?;
        let moves: usize = Side::BOTH.into_iter().map(|side| refinement.sweep(side)).sum();
        if moves == 0 {
            if refinement.rests.iter().flatten().all(|&rest| rest == 0) {
                break;
            }
            // Only a sweep over every node shows a local optimum.
            refinement.rests.iter_mut().for_each(|rests| rests.fill(0));
            refinement.is_resting = false;
        }
    }
    Ok(Roles::new(refinement.labels, roles.counts())?)
}

struct Refinement<'a> {
    sides: Sides<'a>,
    labels: Labels,
    shape: [usize; 2],
    /// Nodes without edges on a side never move there, but count towards the size.
    sizes: [Vec<usize>; 2],
    min_size: usize,
    /// How many more sweeps each node sits out.
    rests: [Vec<u8>; 2],
    is_resting: bool,
}

impl Refinement<'_> {
    /// Sweeps one side, wakes the neighbours of every node that moved, and returns their number.
    fn sweep(&mut self, side: Side) -> usize {
        let moved = if self.shape[side] > 1 { move_nodes(self, side) } else { Vec::new() };
        for &node in moved.iter().filter(|_| self.is_resting) {
            for &other in self.sides[side].neighbours(node) {
                self.rests[side.opposite()][other as usize] = 0;
            }
        }
        moved.len()
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn move_nodes(refinement: &mut Refinement<'_>, side: Side) -> Vec<usize> {
    let Refinement { sides, labels, shape, sizes, min_size, rests, is_resting } = refinement;
    let mut gains = ProfileGains::new(sides, labels, *shape, side);
    let [senders, receivers] = labels;
    let [labels, others] = side.orient(senders, receivers);
    let (nodes, sizes, rests) = (&sides[side], &mut sizes[side], &mut rests[side]);
    // How many more nodes each role may lose than it gains in this sweep.
    let mut spare: Vec<usize> = sizes.iter().map(|size| size.saturating_sub(*min_size)).collect();
    let mut histogram = Histogram::new(shape[side.opposite()], gains.scale);
    let (mut scores, mut visits, mut moved) = (gains.scores(), Visits::new(), Vec::new());
    for window in windows(0..labels.len()) {
        let is_awake = |node: usize| {
            let rest = rests[node];
            rests[node] = rest.saturating_sub(1);
            rest == 0
        };
        let awake = visits.of(nodes, window, is_awake);
        for (turn, node) in awake.iter().map(|&node| node as usize).enumerate() {
            if let Some(&later) = awake.get(turn + VISITS_AHEAD) {
                fetch(others, nodes.neighbours(later as usize));
            }
            let role = usize::from(labels[node]);
            if spare[role] == 0 {
                continue;
            }
            histogram.fill(nodes, node, others);
            let visited = Visited { role, strength: nodes.strengths[node], histogram: &histogram };
            let unscored = gains.score(&visited, &mut scores);
            let (own, rival) = (scores.as_flattened()[role], highest_but(&scores, role));
            if rival - own > gains.noise(&visited) {
                let to =
                    scores.as_flattened().iter().position(|&score| score == rival).unwrap_or(role);
                gains.shift(&visited, to);
                for counts in [&mut *sizes, &mut spare] {
                    counts[role] -= 1;
                    counts[to] += 1;
                }
                labels[node] = to as Role;
                moved.push(node);
            } else if *is_resting {
                rests[node] = rest_for(own - max(rival, unscored), 0.0);
            }
        }
    }
    moved
}

#[inline(always)]
fn highest_but(scores: &[Lanes], role: usize) -> f32 {
    let mut top = [f32::NEG_INFINITY; LANES];
    for (chunk, scores) in scores.iter().enumerate() {
        let skipped = (role as i32).wrapping_sub((chunk * LANES) as i32);
        top = from_fn(|lane| {
            max(top[lane], if lane as i32 == skipped { f32::NEG_INFINITY } else { scores[lane] })
        });
    }
    highest(top)
}

#[cfg(test)]
mod tests {
    use ttsr_graph::{BlockTable, Silent};

    use super::*;
    use crate::testing::{moved, random_case};

    #[test]
    fn ends_at_a_local_optimum_and_keeps_the_minimum_size() {
        for seed in 0..6 {
            let (graph, start) = random_case(seed);
            let score =
                |roles: &Roles| BlockTable::new(&graph, roles).unwrap().log_likelihood_ratio();
            let roles = refine_profile(&graph, &start, 100, 3, &Silent).unwrap();
            assert!(score(&roles) > score(&start));
            for side in Side::BOTH {
                let sizes = roles.sizes(side);
                assert!(
                    sizes.iter().zip(start.sizes(side)).all(|(&now, before)| now >= before.min(3))
                );
                for node in (0..50).filter(|&node| sizes[usize::from(roles.labels(side)[node])] > 3)
                {
                    assert!(
                        (0..sizes.len())
                            .all(|to| score(&moved(&roles, side, node, to)) < score(&roles) + 1e-3)
                    );
                }
            }
        }
    }
}
