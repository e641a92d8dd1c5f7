use std::ops::AddAssign;

use ttsr_graph::{Adjacency, Role};

/// A node's mass towards each role of the other side, `h` in the paper, kept sparse.
pub(crate) struct Histogram {
    counts: Vec<u32>,
    sums: Vec<f64>,
    roles: Vec<Role>,
    masses: Vec<f64>,
    len: usize,
}

impl Histogram {
    pub fn new(roles: usize) -> Self {
        Self {
            counts: vec![0; roles],
            sums: vec![0.0; roles],
            roles: vec![0; roles + 1],
            masses: vec![0.0; roles + 1],
            len: 0,
        }
    }

    #[inline(always)]
    pub fn fill(&mut self, edges: &Adjacency, node: usize, labels: &[Role]) {
        let span = edges.span(node);
        let neighbours = edges.indices()[span.clone()].iter().map(|&end| labels[end as usize]);
        let out = (&mut self.roles[..], &mut self.masses[..]);
        // Whole numbers add up much faster when neighbours share a role.
        self.len = match edges.weights() {
            Some(weights) => add_up(neighbours, weights[span].iter().copied(), &mut self.sums, out),
            None => add_up(neighbours, std::iter::repeat(1), &mut self.counts, out),
        };
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.roles[..self.len]
            .iter()
            .zip(&self.masses)
            .map(|(&role, &mass)| (usize::from(role), mass))
    }
}

/// Lists the sum for each role met, leaves `sums` at zero again, and returns the list's length.
#[inline(always)]
fn add_up<T: Copy + Default + AddAssign + Into<f64> + PartialEq>(
    neighbours: impl ExactSizeIterator<Item = Role> + Clone,
    amounts: impl Iterator<Item = T>,
    sums: &mut [T],
    (roles, masses): (&mut [Role], &mut [f64]),
) -> usize {
    let (mut seen, mut len) = (0u64, 0);
    for (role, amount) in neighbours.clone().zip(amounts) {
        sums[usize::from(role)] += amount;
        seen |= 1 << (role % 64);
    }
    let count = sums.len();
    // Every role is written, and kept only if it has mass: a branch would be mispredicted.
    let mut take = |role: Role| {
        let sum = std::mem::take(&mut sums[usize::from(role)]);
        (roles[len], masses[len]) = (role, sum.into());
        len += usize::from(sum != T::default());
    };
    if count <= 64 {
        while seen != 0 {
            take(seen.trailing_zeros() as Role);
            seen &= seen - 1;
        }
    } else if neighbours.len() < count {
        neighbours.for_each(take);
    } else {
        (0..count as Role).for_each(take);
    }
    len
}
