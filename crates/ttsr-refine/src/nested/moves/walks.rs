//! Proposes roles for a node: those of the nodes that deal with the same roles as it does.

use rand::RngCore;
use ttsr_graph::fetch::fetch_one;
use ttsr_graph::parallel::on_both_sides;
use ttsr_graph::sparse::members;
use ttsr_graph::{Role, Side};

use crate::state::Level;

/// Walks for each turn of a node.
pub(super) const WALKS: usize = 10;

/// Where each walk has got to: first the place of an edge, and then a node.
pub(super) type Ends = [usize; WALKS];

/// Which of its roles a node may change.
#[derive(Clone, Copy)]
pub(super) enum Turn {
    One(Side),
    Both,
}

impl Turn {
    #[inline(always)]
    fn side_of(self, walk: usize) -> Side {
        match self {
            Self::One(side) => side,
            Self::Both => Side::BOTH[walk % 2],
        }
    }
}

/// Asks for the first and the last of the edges that a turn will read.
#[inline(always)]
pub(super) fn fetch_edges(level: &Level<'_>, node: usize, turn: Turn) {
    for walk in 0..2 {
        let nodes = &level.sides[turn.side_of(walk)];
        fetch_one(nodes.indices, nodes.span(node).start);
        fetch_one(nodes.indices, nodes.span(node).end - 1);
    }
}

/// For each role of the other side, the node of this side at each of its edges.
#[derive(Default)]
struct Listing {
    starts: Vec<usize>,
    ends: Vec<u32>,
}

impl Listing {
    fn new(level: &Level<'_>, side: Side, other_labels: &[Role], other_roles: usize) -> Self {
        let (mut starts, mut ends) = (vec![0], Vec::with_capacity(level.edge_count()));
        for members in members(other_labels, other_roles) {
            for member in members {
                ends.extend_from_slice(level.sides[side.opposite()].neighbours(member as usize));
            }
            starts.push(ends.len());
        }
        Self { starts, ends }
    }
}

/// Each step asks for what the next will read. Taken for many nodes in a row, it need not wait.
#[derive(Default)]
pub(super) struct Walks([Listing; 2]);

impl Walks {
    pub fn new(level: &Level<'_>, labels: &[Vec<Role>; 2], shape: [usize; 2]) -> Self {
        Self(on_both_sides(|side| {
            Listing::new(level, side, &labels[side.opposite()], shape[side.opposite()])
        }))
    }

    /// Each walk goes along one of the node's edges, and picks any edge of the role that it reaches.
    #[inline(always)]
    pub fn set_out(
        &self,
        (level, labels): (&Level<'_>, &[Vec<Role>; 2]),
        (node, turn): (usize, Turn),
        rng: &mut impl RngCore,
    ) -> Ends {
        let mut places = [0; WALKS];
        for (walk, place) in places.iter_mut().enumerate() {
            let (side, random) = (turn.side_of(walk), rng.next_u64());
            let (Listing { starts, ends }, others) =
                (&self.0[side], level.sides[side].neighbours(node));
            let other = others[below(others.len(), random as u32)];
            let role = usize::from(labels[side.opposite()][other as usize]);
            *place = starts[role] + below(starts[role + 1] - starts[role], (random >> 32) as u32);
            fetch_one(ends, *place);
        }
        places
    }

    /// Goes back along those edges.
    #[inline(always)]
    pub fn come_back(
        &self,
        (level, labels): (&Level<'_>, &[Vec<Role>; 2]),
        turn: Turn,
        places: &mut Ends,
    ) {
        for (walk, place) in places.iter_mut().enumerate() {
            let side = turn.side_of(walk);
            *place = self.0[side].ends[*place] as usize;
            fetch_one(&labels[side], *place);
            if let Turn::Both = turn {
                fetch_one(&labels[side.opposite()], *place);
                fetch_one(level.sides[side.opposite()].strengths, *place);
            }
        }
    }
}

#[inline(always)]
fn below(count: usize, random: u32) -> usize {
    ((u64::from(random) * count as u64) >> 32) as usize
}
