//! A table of role pairs that holds only its filled cells.

mod lines;
mod tally;

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

pub use self::lines::Line;
use self::lines::Lines;
pub use self::tally::Tally;
use crate::{Role, Side};

const ROLES_PER_TASK: usize = 128;

/// Either side's roles can list their filled cells. Copies share them.
#[derive(Clone, Debug)]
pub struct SparseTable {
    shape: [usize; 2],
    rows: Arc<Lines>,
    /// Made when they are first asked for, which for many tables is never.
    columns: Arc<OnceLock<Lines>>,
}

impl PartialEq for SparseTable {
    fn eq(&self, other: &Self) -> bool {
        self.shape == other.shape && self.rows == other.rows
    }
}

impl SparseTable {
    /// Adds up the cells of `items`, such as nodes. `labels` has each item's sender role, and
    /// `cells_of` adds an item's masses to their receiver roles.
    pub fn gather(
        labels: &[Role],
        shape: [usize; 2],
        cells_of: impl Fn(usize, &mut Tally) + Sync,
    ) -> Self {
        let of_roles = |roles: &[Vec<u32>]| {
            let (mut tally, mut rows) = (Tally::new(shape[1]), Lines::new());
            for members in roles {
                tally.clear();
                members.iter().for_each(|&item| cells_of(item as usize, &mut tally));
                tally.sort();
                rows.push(tally.entries());
            }
            rows
        };
        let parts: Vec<_> =
            members(labels, shape[0]).par_chunks(ROLES_PER_TASK).map(of_roles).collect();
        Self::of_rows(Lines::joined(&parts), shape[1])
    }

    /// From all cells, row by row.
    pub fn of_cells(cells: &[f64], columns: usize) -> Self {
        let mut rows = Lines::new();
        for row in cells.chunks(columns) {
            rows.push((0..).zip(row.iter().copied()).filter(|cell| cell.1 > 0.0));
        }
        Self::of_rows(rows, columns)
    }

    fn of_rows(rows: Lines, columns: usize) -> Self {
        Self { shape: [rows.masses.len(), columns], rows: rows.into(), columns: Arc::default() }
    }

    #[inline]
    fn lines(&self, side: Side) -> &Lines {
        match side {
            Side::Sender => &self.rows,
            Side::Receiver => self.columns.get_or_init(|| self.rows.transposed(self.shape[1])),
        }
    }

    /// The table after each role has become `groups[side][role]`.
    pub fn grouped(&self, groups: [&[Role]; 2], shape: [usize; 2]) -> Self {
        Self::gather(groups[0], shape, |role, tally| {
            let cells = self.line(Side::Sender, role).iter();
            tally.add_all(cells.map(|&(other, mass)| (groups[1][usize::from(other)], mass)));
        })
    }

    /// The numbers of roles, `[k_out, k_in]`.
    #[inline]
    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    /// The filled cells of a role.
    #[inline]
    pub fn line(&self, side: Side, role: usize) -> &Line {
        self.lines(side).line(role)
    }

    /// The mass between a role of `side` and a role of the opposite side.
    #[inline]
    pub fn get(&self, side: Side, own: usize, other: usize) -> f64 {
        let line = self.line(side, own);
        line.binary_search_by_key(&(other as Role), |cell| cell.0).map_or(0.0, |at| line[at].1)
    }

    /// Each filled cell as (sender role, receiver role, mass), row by row.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let rows = (0..self.shape[0]).map(|role| (role, self.rows.line(role)));
        rows.flat_map(|(a, row)| row.iter().map(move |&(b, mass)| (a, usize::from(b), mass)))
    }

    /// The number of filled cells.
    pub fn filled(&self) -> usize {
        self.rows.cells.len()
    }

    /// The total mass of each role of a side.
    pub fn margin(&self, side: Side) -> Vec<f64> {
        self.lines(side).masses.clone()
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
