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
    #[inline(always)]
    pub fn draw(
        &self,
        nodes: &Nodes<'_>,
        node: usize,
        other_labels: &[Role],
        random: u64,
    ) -> usize {
        let role = usize::from(other_labels[pick(nodes.neighbours(node), random as u32)]);
        pick(&self.ends[self.starts[role]..self.starts[role + 1]], (random >> 32) as u32)
    }
}

#[inline(always)]
fn pick(nodes: &[u32], random: u32) -> usize {
    nodes[((u64::from(random) * nodes.len() as u64) >> 32) as usize] as usize
}
