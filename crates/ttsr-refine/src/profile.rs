use ttsr_graph::{Graph, Observer, Roles, Side};

use crate::state::State;
use crate::sweep::Sweep;
use crate::{Objective, RefineError};

/// The paper's degree-corrected refinement: raises `S_DC` one node at a time.
///
/// Each sweep gives every sender, and then every receiver, its best move with a positive gain.
/// No node leaves a role of `min_size` nodes or fewer. It stops after `sweeps` sweeps or at a
/// local optimum. A sweep costs O(edges + n K^2) at most, on one thread.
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
    let mut state = State::new(graph, roles.clone())?;
    // Nodes without edges on a side never move there, but count towards the size.
    let floors = Side::BOTH.map(|side| {
        let sizes = roles.sizes(side).into_iter().zip(&state.tally.size[side]);
        sizes.map(|(all, &active)| min_size.saturating_sub(all - active as usize)).collect()
    });
    let sweep = Sweep {
        graph,
        objective: Objective::Profile,
        temperature: 0.0,
        resting: false,
        sharded: false,
        floors: Some(&floors),
        seed: 0,
    };
    for _ in 0..sweeps {
        observer.proceed()?;
        if sweep.run(&mut state) == 0 {
            break;
        }
    }
    Ok(state.into_roles()?)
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
