use crate::Role;

/// Where one role in this many is met, a pass over all is quicker than a sort.
const CROWDED: usize = 16;

/// Sums of positive masses by role, which cost only as much as the roles that are met.
#[derive(Clone, Debug)]
pub struct Tally {
    sums: Vec<f64>,
    met: Vec<Role>,
    len: usize,
}

impl Tally {
    /// For roles below `count`.
    pub fn new(count: usize) -> Self {
        Self { sums: vec![0.0; count], met: vec![0; count + 1], len: 0 }
    }

    /// Forgets all sums.
    #[inline(always)]
    pub fn clear(&mut self) {
        let sums = &mut self.sums[..];
        for &role in &self.met[..self.len] {
            sums[usize::from(role)] = 0.0;
        }
        self.len = 0;
    }

    /// The mass must be positive.
    #[inline(always)]
    pub fn add(&mut self, role: Role, mass: f64) {
        self.add_all(std::iter::once((role, mass)));
    }

    /// Forgets all sums and adds these.
    #[inline(always)]
    pub fn fill(&mut self, masses: impl Iterator<Item = (Role, f64)>) {
        self.clear();
        self.add_all(masses);
    }

    /// Quicker than one by one.
    #[inline(always)]
    pub fn add_all(&mut self, masses: impl Iterator<Item = (Role, f64)>) {
        let (sums, met, mut len) = (&mut self.sums[..], &mut self.met[..], self.len);
        for (role, mass) in masses {
            // Every role is written, and kept only if it is new: a branch would be mispredicted.
            let sum = &mut sums[usize::from(role)];
            met[len] = role;
            len += usize::from(sum.to_bits() == 0);
            *sum += mass;
        }
        self.len = len;
    }

    /// The sum of one role.
    #[inline(always)]
    pub fn get(&self, role: Role) -> f64 {
        self.sums[usize::from(role)]
    }

    /// Puts the entries in the order of their roles.
    pub(super) fn sort(&mut self) {
        if CROWDED * self.len >= self.sums.len() {
            self.len = 0;
            for (role, &sum) in self.sums.iter().enumerate() {
                self.met[self.len] = role as Role;
                self.len += usize::from(sum != 0.0);
            }
        } else {
            self.met[..self.len].sort_unstable();
        }
    }

    /// Each role with its sum, in the order in which they were met.
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (Role, f64)> + '_ {
        let sums = &self.sums[..];
        self.met[..self.len].iter().map(move |&role| (role, sums[usize::from(role)]))
    }
}
