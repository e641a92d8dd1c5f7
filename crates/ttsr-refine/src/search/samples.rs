//! What a run of samples says: each node's chances, and its likeliest roles.

use ttsr_graph::parallel::on_both_sides;
use ttsr_graph::sparse::Tally;
use ttsr_graph::{GraphError, MAX_ROLES, Role, Roles, Side};

use super::state::State;
use crate::counts::{Labels, Sides};

/// A role with less of a chance is not kept.
const LEAST_CHANCE: f64 = 0.02;

/// For each node of a side, the roles that it may have, with their chances.
struct Chances {
    starts: Vec<usize>,
    entries: Vec<(Role, f32)>,
}

/// The result of [`Driver::sample`](crate::Driver::sample).
pub struct Samples {
    /// Each node's most frequent roles. On a side where it has no edges, that is the role that
    /// usually goes with its other one.
    pub roles: Roles,
    /// The last sample.
    pub last: State,
    chances: [Chances; 2],
}

impl Samples {
    pub(super) fn new(
        sides: &Sides<'_>,
        drawn: &[Labels],
        last: State,
    ) -> Result<Self, GraphError> {
        let [senders, receivers] = on_both_sides(|side| {
            let (mut labels, chances) = tally(sides, side, drawn, &last);
            restore_lost_roles(sides[side].strengths, &last.labels[side], &mut labels);
            (labels, chances)
        });
        let roles = Roles::new([senders.0, receivers.0], last.shape())?;
        Ok(Self { roles, last, chances: [senders.1, receivers.1] })
    }

    /// The roles that a node had, and how often. One without any edge has none.
    pub fn chances(&self, side: Side, node: usize) -> &[(Role, f32)] {
        let Chances { starts, entries } = &self.chances[side];
        &entries[starts[node]..starts[node + 1]]
    }

    /// How often a node had a role.
    pub fn chance(&self, side: Side, node: usize, role: Role) -> f32 {
        let entry = self.chances(side, node).iter().find(|entry| entry.0 == role);
        entry.map_or(0.0, |entry| entry.1.min(1.0))
    }
}

/// Each node's likeliest role, and its chances. Without edges on this side, they follow from its other role.
fn tally(sides: &Sides<'_>, side: Side, drawn: &[Labels], last: &State) -> (Vec<Role>, Chances) {
    let (other, share) = (side.opposite(), 1.0 / drawn.len() as f64);
    let (companions, mut tally) = (last.companions(other), Tally::new(last.shape()[side]));
    let (mut labels, mut chances) = (Vec::new(), Chances { starts: vec![0], entries: Vec::new() });
    for node in 0..sides.node_count() {
        tally.clear();
        if sides[side].has_edges(node) {
            drawn.iter().for_each(|labels| tally.add(labels[side][node], share));
        } else if sides[other].has_edges(node) {
            for run in drawn.chunk_by(|a, b| a[other][node] == b[other][node]) {
                for &(role, chance) in &companions[usize::from(run[0][other][node])] {
                    tally.add(role, share * run.len() as f64 * chance);
                }
            }
        }
        labels.push(tally.entries().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0));
        let likely = tally.entries().filter(|entry| entry.1 >= LEAST_CHANCE);
        chances.entries.extend(likely.map(|(role, chance)| (role, chance as f32)));
        chances.starts.push(chances.entries.len());
    }
    (labels, chances)
}

/// A role that no node with edges is left with gets back its members of `proposed`.
pub fn restore_lost_roles(strengths: &[f64], proposed: &[Role], labels: &mut [Role]) {
    let active: Vec<usize> = (0..labels.len()).filter(|&node| strengths[node] > 0.0).collect();
    loop {
        let mut is_held = vec![false; MAX_ROLES];
        active.iter().for_each(|&node| is_held[usize::from(labels[node])] = true);
        let mut lost =
            active.iter().filter(|&&node| !is_held[usize::from(proposed[node])]).peekable();
        if lost.peek().is_none() {
            return;
        }
        lost.for_each(|&node| labels[node] = proposed[node]);
    }
}
