use std::ops::AddAssign;

use ttsr_graph::Role;

use crate::counts::Nodes;

#[derive(Clone, Copy, Default)]
struct Entry {
    role: Role,
    /// The mass in the unit of scores.
    step: f32,
    mass: f64,
}

/// A node's mass towards each role of the other side, `h` in the paper, kept sparse.
pub(super) struct Histogram {
    counts: Vec<u32>,
    sums: Vec<f64>,
    entries: Vec<Entry>,
    len: usize,
    scale: f64,
}

impl Histogram {
    pub fn new(roles: usize, scale: f64) -> Self {
        Self {
            counts: vec![0; roles],
            sums: vec![0.0; roles],
            entries: vec![Entry::default(); roles + 1],
            len: 0,
            scale,
        }
    }

    #[inline(always)]
    pub fn fill(&mut self, edges: &Nodes<'_>, node: usize, labels: &[Role]) {
        let span = edges.span(node);
        let neighbours = edges.indices[span.clone()].iter().map(|&end| labels[end as usize]);
        // Whole numbers add up much faster when neighbours share a role.
        self.len = match edges.weights {
            Some(weights) => add_up(
                neighbours,
                weights[span].iter().copied(),
                &mut self.sums,
                self.scale,
                &mut self.entries,
            ),
            None => add_up(
                neighbours,
                std::iter::repeat(1),
                &mut self.counts,
                self.scale,
                &mut self.entries,
            ),
        };
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Each role met, with the mass towards it.
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.entries[..self.len].iter().map(|entry| (usize::from(entry.role), entry.mass))
    }

    /// The same in the unit of scores.
    #[inline(always)]
    pub fn steps(&self) -> impl Iterator<Item = (usize, f32)> + '_ {
        self.entries[..self.len].iter().map(|entry| (usize::from(entry.role), entry.step))
    }
}

/// Lists the sum for each role met, leaves `sums` at zero again, and returns the list's length.
#[inline(always)]
fn add_up<T: Copy + Default + AddAssign + Into<f64> + PartialEq>(
    neighbours: impl ExactSizeIterator<Item = Role> + Clone,
    amounts: impl Iterator<Item = T>,
    sums: &mut [T],
    scale: f64,
    entries: &mut [Entry],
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
        entries[len] = Entry { role, step: (sum.into() * scale) as f32, mass: sum.into() };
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
