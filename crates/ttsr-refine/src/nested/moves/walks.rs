//! Proposes roles for a node: those of the nodes that deal with the same roles as it does.

use ttsr_graph::sparse::members;
use ttsr_graph::{Role, Side};

use crate::state::{Level, Nodes};

/// For each role of the other side, the node of this side at each of its edges.
pub(super) struct Walks {
    starts: Vec<usize>,
    ends: Vec<u32>,
}

impl Walks {
    pub fn new(level: &Level<'_>, side: Side, other_labels: &[Role], other_roles: usize) -> Self {
        let (mut starts, mut ends) = (vec![0], Vec::with_capacity(level.edge_count()));
        for members in members(other_labels, other_roles) {
            for member in members {
                ends.extend_from_slice(level.sides[side.opposite()].neighbours(member as usize));
            }
            starts.push(ends.len());
        }
        Self { starts, ends }
    }

    /// Goes along one of the node's edges, and back along any edge of the role that it reaches.
    /// Returns the place of that edge.
    #[inline(always)]
    pub fn draw(
        &self,
        nodes: &Nodes<'_>,
        node: usize,
        other_labels: &[Role],
        random: u64,
    ) -> usize {
        let ends = nodes.neighbours(node);
        let role = usize::from(other_labels[ends[below(ends.len(), random as u32)] as usize]);
        self.starts[role] + below(self.starts[role + 1] - self.starts[role], (random >> 32) as u32)
    }

    #[inline(always)]
    pub fn node_at(&self, place: usize) -> usize {
        self.ends[place] as usize
    }
}

#[inline(always)]
fn below(count: usize, random: u32) -> usize {
    ((u64::from(random) * count as u64) >> 32) as usize
}
