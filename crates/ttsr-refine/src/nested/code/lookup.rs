use rustc_hash::FxHashMap;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Role, Side};

use crate::model::lanes::{LANES, Lanes, max};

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
pub(super) struct Lookup {
    cells: Cells,
    /// How far apart the cells of two neighbouring roles are, on each side.
    strides: [usize; 2],
}

impl Lookup {
    pub fn new(table: &SparseTable) -> Self {
        let [rows, columns] = table.shape();
        let cells = if rows * columns <= SMALL.max(CELLS_PER_FILLED * table.filled()) {
            Cells::Dense(vec![0.0; rows * columns])
        } else {
            Cells::Sparse(FxHashMap::default())
        };
        let mut lookup = Self { cells, strides: [columns, 1] };
        for (a, b, mass) in table.cells() {
            lookup.add(Side::Sender, a as Role, b as Role, mass as f32);
        }
        lookup
    }

    #[inline(always)]
    fn cell(&self, side: Side, own: Role, other: Role) -> usize {
        usize::from(own) * self.strides[side] + usize::from(other) * self.strides[side.opposite()]
    }

    /// The cell of each of `own` with the same lane of `others`.
    #[inline(always)]
    pub fn get(&self, side: Side, own: &[Role; LANES], others: &[Role; LANES]) -> Lanes {
        let mut masses = [0.0; LANES];
        match &self.cells {
            Cells::Dense(cells) => {
                for lane in 0..LANES {
                    masses[lane] = cells[self.cell(side, own[lane], others[lane])];
                }
            }
            Cells::Sparse(cells) => {
                for lane in 0..LANES {
                    let cell = self.cell(side, own[lane], others[lane]) as u32;
                    masses[lane] = cells.get(&cell).copied().unwrap_or(0.0);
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
