use rustc_hash::FxHashMap;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Role, Side};

use crate::math::lanes::{LANES, Lanes, from_fn, max};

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
    /// Where the line of each side's last role starts.
    last_starts: [u32; 2],
}

/// Some roles' lines of a [`Lookup`], to be read side by side.
pub(crate) struct Lines<'a> {
    /// Empty if the table is `sparse`.
    dense: &'a [f32],
    sparse: Option<&'a FxHashMap<u32, f32>>,
    starts: [u32; LANES],
    last_start: u32,
    step: usize,
}

impl Lines<'_> {
    /// Their cells with one role of the other side.
    #[inline(always)]
    pub fn at(&self, other: Role) -> Lanes {
        let (shift, last) = (usize::from(other) * self.step, self.last_start as usize);
        if let Some(cells) = self.sparse {
            return hashed(cells, self.starts, shift as u32);
        }
        // No start is beyond the last. Saying so spares a check of the bounds in each lane.
        let window = &self.dense[shift..][..last + 1];
        from_fn(|lane| window[last.min(self.starts[lane] as usize)])
    }
}

/// Out of line, so that a loop over dense cells keeps its registers.
#[cold]
#[inline(never)]
fn hashed(cells: &FxHashMap<u32, f32>, starts: [u32; LANES], shift: u32) -> Lanes {
    let mass = |lane: usize| cells.get(&(starts[lane] + shift)).copied().unwrap_or(0.0);
    // Spare lanes repeat the first.
    let first = mass(0);
    from_fn(|lane| if starts[lane] == starts[0] { first } else { mass(lane) })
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
        let last_starts = [(rows - 1) * columns, columns - 1].map(|start| start as u32);
        Self { cells, strides: [columns, 1], last_starts }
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

    /// The lines of some roles of a side.
    #[inline(always)]
    pub fn lines(&self, side: Side, own: &[Role; LANES]) -> Lines<'_> {
        let stride = self.strides[side] as u32;
        let (dense, sparse) = match &self.cells {
            Cells::Dense(cells) => (&cells[..], None),
            Cells::Sparse(cells) => (&[][..], Some(cells)),
        };
        Lines {
            dense,
            sparse,
            starts: from_fn(|lane| u32::from(own[lane]) * stride),
            last_start: self.last_starts[side],
            step: self.strides[side.opposite()],
        }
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
