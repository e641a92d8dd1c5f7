//! Fits a noisy cycle of four roles, and prints what was found.

use ttsr_fit::{FitError, FitOptions, fit};
use ttsr_graph::{Graph, Side, Silent};

const NODES: u32 = 400;
const ROLES: u32 = 4;

/// Stands in for a random number below `NODES`.
fn scattered(number: u32) -> u32 {
    let hash = u64::from(number).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32 % NODES
}

fn main() -> Result<(), FitError> {
    // Node `i` has the role `i % 4`. Three edges in four go to the next role, and the others anywhere.
    let edge = |at: u32| {
        let (source, any) = (scattered(2 * at), scattered(2 * at + 1));
        let of_next_role = any / ROLES * ROLES + (source + 1) % ROLES;
        (source, if at.is_multiple_of(4) { any } else { of_next_role }, 1.0)
    };
    let graph = Graph::from_edges(NODES as usize, (0..10 * NODES).map(edge))?;

    let fitted = fit(&graph, &FitOptions::default(), &Silent)?;
    let [senders, receivers] = fitted.roles().counts();
    println!("{senders} x {receivers} roles, after {} searches", fitted.report().found.len());
    if let Some(test) = fitted.held_out_test() {
        println!("on hidden pairs they lead chance by {:.1} standard errors", test.standard_errors);
    }
    for node in 0..ROLES as usize {
        let (role, sure) =
            (fitted.roles().labels(Side::Sender)[node], fitted.confidence(Side::Sender)[node]);
        println!("node {node} has the sender role {role}, with confidence {sure:.2}");
    }

    let chances = fitted.edge_chances(&graph, &Silent)?;
    println!(
        "0 -> 1 has the chance {:.3}, and 0 -> 2 has {:.3}",
        chances.of(0, 1),
        chances.of(0, 2)
    );
    Ok(())
}
