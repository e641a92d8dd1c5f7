//! A table of role pairs that holds only its filled cells.

use rayon::prelude::*;

use crate::{Role, Side};

const ROLES_PER_TASK: usize = 128;
/// Where one role in this many is met, a pass over all is quicker than a sort.
const CROWDED: usize = 16;

/// The filled cells of one role, by rising role of the other side.
pub type Line = [(Role, f64)];

/// Every filled cell stands twice, so that either side's roles can list theirs.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseTable([Vec<Vec<(Role, f64)>>; 2]);

impl SparseTable {
    /// Adds up the cells of `items`, such as nodes. `labels` has each item's sender role, and
    /// `cells_of` adds an item's masses to their receiver roles.
    pub fn gather(
        labels: &[Role],
        shape: [usize; 2],
        cells_of: impl Fn(usize, &mut Tally) + Sync,
    ) -> Self {
        let row = |tally: &mut Tally, members: Vec<u32>| {
            tally.clear();
            members.iter().for_each(|&item| cells_of(item as usize, tally));
            tally.sorted()
        };
        let members = members(labels, shape[0]).into_par_iter().with_min_len(ROLES_PER_TASK);
        Self::of_rows(members.map_init(|| Tally::new(shape[1]), row).collect(), shape[1])
    }

    /// From all cells, row by row.
    pub fn of_cells(cells: &[f64], columns: usize) -> Self {
        let row =
            |row: &[f64]| (0..).zip(row.iter().copied()).filter(|cell| cell.1 > 0.0).collect();
        Self::of_rows(cells.chunks(columns).map(row).collect(), columns)
    }

    fn of_rows(rows: Vec<Vec<(Role, f64)>>, columns: usize) -> Self {
        let mut lengths = vec![0; columns];
        rows.iter().flatten().for_each(|cell| lengths[usize::from(cell.0)] += 1);
        let mut columns: Vec<Vec<_>> = lengths.into_iter().map(Vec::with_capacity).collect();
        for (role, row) in rows.iter().enumerate() {
            for &(other, mass) in row {
                columns[usize::from(other)].push((role as Role, mass));
            }
        }
        Self([rows, columns])
    }

    /// The table after each role has become `groups[side][role]`.
    pub fn grouped(&self, groups: [&[Role]; 2], shape: [usize; 2]) -> Self {
        Self::gather(groups[0], shape, |role, tally| {
            for &(other, mass) in self.line(Side::Sender, role) {
                tally.add(groups[1][usize::from(other)], mass);
            }
        })
    }

    /// The numbers of roles, `[k_out, k_in]`.
    #[inline]
    pub fn shape(&self) -> [usize; 2] {
        [self.0[0].len(), self.0[1].len()]
    }

    /// The filled cells of a role.
    #[inline]
    pub fn line(&self, side: Side, role: usize) -> &Line {
        &self.0[side][role]
    }

    /// The mass between a role of `side` and a role of the opposite side.
    #[inline]
    pub fn get(&self, side: Side, own: usize, other: usize) -> f64 {
        let line = self.line(side, own);
        line.binary_search_by_key(&(other as Role), |cell| cell.0).map_or(0.0, |at| line[at].1)
    }

    /// Each filled cell as (sender role, receiver role, mass), row by row.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let rows = self.0[Side::Sender].iter().enumerate();
        rows.flat_map(|(a, row)| row.iter().map(move |&(b, mass)| (a, usize::from(b), mass)))
    }

    /// The number of filled cells.
    pub fn filled(&self) -> usize {
        self.0[Side::Sender].iter().map(Vec::len).sum()
    }

    /// The total mass of each role of a side.
    pub fn margin(&self, side: Side) -> Vec<f64> {
        self.0[side].iter().map(|line| line.iter().fold(0.0, |sum, cell| sum + cell.1)).collect()
    }
}

/// Visits each role that either line has, with the mass of both.
#[inline]
pub fn zip_lines(one: &Line, other: &Line, mut visit: impl FnMut(usize, [f64; 2])) {
    let (mut i, mut j) = (0, 0);
    while i < one.len() || j < other.len() {
        let [a, b] = [one.get(i), other.get(j)].map(|cell| *cell.unwrap_or(&(Role::MAX, 0.0)));
        let role = a.0.min(b.0);
        visit(role.into(), [a, b].map(|cell| if cell.0 == role { cell.1 } else { 0.0 }));
        i += usize::from(a.0 == role);
        j += usize::from(b.0 == role);
    }
}

/// How many items two rising lists have in common.
pub fn count_common(one: &[u32], other: &[u32]) -> usize {
    let (mut i, mut j, mut common) = (0, 0, 0);
    while let (Some(a), Some(b)) = (one.get(i), other.get(j)) {
        common += usize::from(a == b);
        i += usize::from(a <= b);
        j += usize::from(b <= a);
    }
    common
}

/// The role of a line's heaviest cell.
pub fn heaviest(line: &Line) -> Option<usize> {
    line.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|cell| usize::from(cell.0))
}

/// For each label below `count`, the items that have it.
pub fn members(labels: &[Role], count: usize) -> Vec<Vec<u32>> {
    let mut members = vec![Vec::new(); count];
    for (item, &label) in labels.iter().enumerate() {
        members[usize::from(label)].push(item as u32);
    }
    members
}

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
        self.met[..self.len].iter().for_each(|&role| self.sums[usize::from(role)] = 0.0);
        self.len = 0;
    }

    /// The mass must be positive.
    #[inline(always)]
    pub fn add(&mut self, role: Role, mass: f64) {
        // Every role is written, and kept only if it is new: a branch would be mispredicted.
        let sum = &mut self.sums[usize::from(role)];
        self.met[self.len] = role;
        self.len += usize::from(*sum == 0.0);
        *sum += mass;
    }

    /// Each role with its sum, by rising role.
    fn sorted(&mut self) -> Vec<(Role, f64)> {
        if CROWDED * self.len >= self.sums.len() {
            self.len = 0;
            for (role, &sum) in self.sums.iter().enumerate() {
                self.met[self.len] = role as Role;
                self.len += usize::from(sum != 0.0);
            }
        } else {
            self.met[..self.len].sort_unstable();
        }
        self.entries().collect()
    }

    /// Each role with its sum, in the order in which they were met.
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (Role, f64)> + '_ {
        self.met[..self.len].iter().map(|&role| (role, self.sums[usize::from(role)]))
    }
}
