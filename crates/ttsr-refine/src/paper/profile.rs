use ttsr_graph::{Graph, Observer, Roles, Side};

use crate::moves::Sweep;
use crate::state::{Level, State};
use crate::{Objective, RefineError};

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
    let mut state = State::checked(graph, roles)?;
    let level = Level::of(graph);
    let model = Objective::Profile.model(&level);
    // Nodes without edges on a side never move there, but count towards the size.
    let floors = Side::BOTH.map(|side| {
        let sizes = roles.sizes(side).into_iter().zip(state.counts.roles(side));
        sizes.map(|(all, active)| min_size.saturating_sub(all - active.size as usize)).collect()
    });
    let mut sweep = Sweep {
        resting: graph.edge_count() >= LARGE,
        sharded: false,
        floors: Some(&floors),
        ..Sweep::new(&level, &model, 0.0, 0)
    };
    for _ in 0..sweeps {
        observer.proceed()?;
        let moves: usize =
            Side::BOTH.into_iter().map(|side| sweep_side(&sweep, &mut state, side)).sum();
        if moves == 0 {
            if state.rest.iter().flatten().all(|&rest| rest == 0) {
                break;
            }
            // Only a sweep over every node shows a local optimum.
            state.rest.iter_mut().for_each(|rest| rest.fill(0));
            sweep.resting = false;
        }
    }
    Ok(state.into_roles()?)
}

/// Sweeps one side, and wakes the neighbours of every node that moved.
fn sweep_side(sweep: &Sweep<'_>, state: &mut State, side: Side) -> usize {
    let before = if sweep.resting { state.labels[side].clone() } else { Vec::new() };
    let moves = sweep.run_side(state, side);
    for node in (0..before.len()).filter(|&node| before[node] != state.labels[side][node]) {
        sweep.level.sides[side]
            .neighbours(node)
            .iter()
            .for_each(|&other| state.rest[side.opposite()][other as usize] = 0);
    }
    moves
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
