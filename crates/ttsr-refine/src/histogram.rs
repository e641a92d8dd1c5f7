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
        let (roles, masses, mut len) = (&mut self.roles[..], &mut self.masses[..], 0);
        // Every role is written to the list, and kept only if new: a branch would be mispredicted.
        if let Some(weights) = edges.weights() {
            let sums = &mut self.sums[..];
            for (role, weight) in neighbours.zip(&weights[span]) {
                let sum = &mut sums[usize::from(role)];
                roles[len] = role;
                len += usize::from(sum.to_bits() == 0);
                *sum += weight;
            }
            for (mass, &role) in masses.iter_mut().zip(&roles[..len]) {
                *mass = std::mem::take(&mut sums[usize::from(role)]);
            }
        } else {
            let counts = &mut self.counts[..];
            for role in neighbours {
                let count = &mut counts[usize::from(role)];
                roles[len] = role;
                len += usize::from(*count == 0);
                *count += 1;
            }
            for (mass, &role) in masses.iter_mut().zip(&roles[..len]) {
                *mass = f64::from(std::mem::take(&mut counts[usize::from(role)]));
            }
        }
        self.len = len;
    }

    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.roles[..self.len]
            .iter()
            .zip(&self.masses)
            .map(|(&role, &mass)| (usize::from(role), mass))
    }
}
