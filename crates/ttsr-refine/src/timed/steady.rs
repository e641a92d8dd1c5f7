//! Holds given numbers of roles: each role keeps a node that has it in all its slices.

use ttsr_graph::{Presences, Role, Side};

use super::drift::RolePair;
use crate::counts::{Labels, Sides};
use crate::search::restore_lost_roles;

/// For each side and node: the role that it has throughout, or else the number of roles.
pub(super) struct Holders<'a> {
    presences: &'a Presences,
    shape: [usize; 2],
    roles: Labels,
    /// 1 for a node that has edges on a side. No other holds a role there.
    activity: [Vec<f64>; 2],
    /// For each side and role, the nodes that hold it.
    counts: [Vec<f64>; 2],
}

fn steady_role(mut path: impl Iterator<Item = Role>, count: usize) -> Role {
    let first = path.next();
    first.filter(|&first| path.all(|role| role == first)).unwrap_or(count as Role)
}

impl<'a> Holders<'a> {
    pub fn new(
        sides: &Sides<'_>,
        presences: &'a Presences,
        labels: &Labels,
        shape: [usize; 2],
    ) -> Self {
        let nodes = || (0..presences.node_count()).map(|node| presences.of_node(node));
        let roles: Labels = Side::BOTH.map(|side| {
            nodes().map(|own| steady_role(labels[side][own].iter().copied(), shape[side])).collect()
        });
        let activity: [Vec<f64>; 2] = Side::BOTH.map(|side| {
            nodes()
                .map(|mut own| f64::from(own.any(|presence| sides[side].has_edges(presence))))
                .collect()
        });
        let mut counts = shape.map(|count| vec![0.0; count + 1]);
        for side in Side::BOTH {
            for (&role, is_active) in roles[side].iter().zip(&activity[side]) {
                counts[side][usize::from(role)] += is_active;
            }
        }
        Self { presences, shape, roles, activity, counts }
    }

    /// Notes a node's new path, unless that would take a role's last holder. Returns whether it did.
    pub fn try_change(&mut self, node: usize, path: &[RolePair]) -> bool {
        let new = Side::BOTH
            .map(|side| steady_role(path.iter().map(|pair| pair[side]), self.shape[side]));
        let is_needed = |side: Side| {
            let role = self.roles[side][node];
            let is_last =
                usize::from(role) < self.shape[side] && self.counts[side][usize::from(role)] == 1.0;
            is_last && self.activity[side][node] > 0.0 && new[side] != role
        };
        if Side::BOTH.into_iter().any(is_needed) {
            return false;
        }
        for side in Side::BOTH {
            let old = std::mem::replace(&mut self.roles[side][node], new[side]);
            self.counts[side][usize::from(old)] -= self.activity[side][node];
            self.counts[side][usize::from(new[side])] += self.activity[side][node];
        }
        true
    }

    /// A role that nobody holds in `labels`, which these are the holders of, gets back its holders of `earlier`.
    pub fn restore(&self, earlier: &Self, labels: &mut Labels) {
        for side in Side::BOTH {
            let is_holder = |(&role, &is_active): (&Role, &f64)| {
                is_active * f64::from(usize::from(role) < self.shape[side])
            };
            let were_holders: Vec<f64> =
                earlier.roles[side].iter().zip(&self.activity[side]).map(is_holder).collect();
            let mut roles = self.roles[side].clone();
            restore_lost_roles(&were_holders, &earlier.roles[side], &mut roles);
            for node in (0..roles.len()).filter(|&node| roles[node] != self.roles[side][node]) {
                labels[side][self.presences.of_node(node)].fill(roles[node]);
            }
        }
    }
}
