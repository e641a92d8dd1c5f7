use rustc_hash::FxHashMap;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Role, Side};

use crate::math::lanes::{LANES, Lanes, max};

/// A table is kept whole up to this many cells, or this many for each filled one.
const SMALL: usize = 1 << 20;
const CELLS_PER_FILLED: usize = 16;

#[derive(Clone, Debug)]
enum Cells {
    Dense(Vec<f32>),
    Sparse(FxHashMap<u32, f32>),
}

/// A 32-bit copy of a table, in which any cell is read or changed at once.
#[derive(Clone, Debug)]
pub(crate) struct Lookup {
    cells: Cells,
    /// How far apart the cells of two neighbouring roles are, on each side.
    strides: [usize; 2],
}

impl Lookup {
    pub fn new(table: &SparseTable) -> Self {
        let mut lookup = Self::empty(table.shape(), table.filled().max(SMALL / CELLS_PER_FILLED));
        for (a, b, mass) in table.cells() {
            lookup.add(Side::Sender, a as Role, b as Role, mass as f32);
        }
        lookup
    }

    /// For up to about this many filled cells.
    pub fn empty([rows, columns]: [usize; 2], filled: usize) -> Self {
        let cells = if rows * columns <= CELLS_PER_FILLED * filled {
            Cells::Dense(vec![0.0; rows * columns])
        } else {
            Cells::Sparse(FxHashMap::default())
        };
        Self { cells, strides: [columns, 1] }
    }

    /// Each filled cell's sender role and receiver role, and its mass.
    pub fn filled(&self) -> Vec<([usize; 2], f64)> {
        let all: Vec<(usize, f32)> = match &self.cells {
            Cells::Dense(cells) => {
                cells.iter().copied().enumerate().filter(|cell| cell.1 > 0.0).collect()
            }
            Cells::Sparse(cells) => {
                cells.iter().map(|(&cell, &mass)| (cell as usize, mass)).collect()
            }
        };
        let columns = self.strides[0];
        all.into_iter()
            .map(|(cell, mass)| ([cell / columns, cell % columns], mass.into()))
            .collect()
    }

    /// One cell.
    #[inline(always)]
    pub fn at(&self, side: Side, own: Role, other: Role) -> f32 {
        let cell = self.cell(side, own, other);
        match &self.cells {
            Cells::Dense(cells) => cells[cell],
            Cells::Sparse(cells) => cells.get(&(cell as u32)).copied().unwrap_or(0.0),
        }
    }

    #[inline(always)]
    fn cell(&self, side: Side, own: Role, other: Role) -> usize {
        usize::from(own) * self.strides[side] + usize::from(other) * self.strides[side.opposite()]
    }

    /// The cell of each of `own` with one role of the other side.
    #[inline(always)]
    pub fn get(&self, side: Side, own: &[Role; LANES], other: Role) -> Lanes {
        let mut masses = [0.0; LANES];
        match &self.cells {
            Cells::Dense(cells) => {
                for lane in 0..LANES {
                    masses[lane] = cells[self.cell(side, own[lane], other)];
                }
            }
            Cells::Sparse(cells) => {
                for lane in 0..LANES {
                    let cell = self.cell(side, own[lane], other);
                    // Spare lanes repeat the first.
                    let is_spare = lane > 0 && cell == self.cell(side, own[0], other);
                    masses[lane] = if is_spare {
                        masses[0]
                    } else {
                        cells.get(&(cell as u32)).copied().unwrap_or(0.0)
                    };
                }
            }
        }
        masses
    }

    #[inline(always)]
    pub fn add(&mut self, side: Side, own: Role, other: Role, change: f32) {
        let cell = self.cell(side, own, other);
        let mass = match &mut self.cells {
            Cells::Dense(cells) => &mut cells[cell],
            Cells::Sparse(cells) => cells.entry(cell as u32).or_default(),
        };
        *mass = max(*mass + change, 0.0);
    }
}
