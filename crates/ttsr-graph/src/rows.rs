//! A borrowed sparse matrix, which need not be square.

use std::ops::Range;

use rayon::prelude::*;

use crate::fetch::{fetch, fetch_one};
use crate::limits::Role;
use crate::parallel::balanced_ranges;

/// A task adds up at least this many edges, and this many for each cell of its own table.
const EDGES_PER_TASK: usize = 1 << 17;
const EDGES_PER_CELL: usize = 4;
const MOST_TASKS: usize = 16;
/// A pass asks for values this many edges before it reads them.
const EDGES_AHEAD: usize = 48;

/// Edges in compressed rows.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    /// Where each row starts, and where the last one ends.
    pub offsets: &'a [usize],
    /// The column of every edge.
    pub indices: &'a [u32],
    /// `None` when all are 1.
    pub weights: Option<&'a [f64]>,
}

impl<'a> Rows<'a> {
    /// The positions of a row's edges.
    #[inline(always)]
    pub fn span(&self, row: usize) -> Range<usize> {
        self.offsets[row]..self.offsets[row + 1]
    }

    /// The columns of a row's edges.
    #[inline(always)]
    pub fn neighbours(&self, row: usize) -> &'a [u32] {
        &self.indices[self.span(row)]
    }

    /// The position of the edge from a row to a column, if there is one.
    #[inline]
    pub fn place(&self, row: usize, column: usize) -> Option<usize> {
        Some(self.offsets[row] + self.neighbours(row).binary_search(&(column as u32)).ok()?)
    }

    /// At most this many edges, evenly spread: each one's position, with its row and its column.
    pub fn spread(self, most: usize) -> impl Iterator<Item = (usize, [usize; 2])> + 'a {
        let count = self.indices.len();
        (0..count).step_by(count.div_ceil(most).max(1)).map(move |edge| {
            let row = self.offsets.partition_point(|&start| start <= edge) - 1;
            (edge, [row, self.indices[edge] as usize])
        })
    }

    /// The value at each of a row's columns. It is quickest in a pass over the rows in order.
    #[inline(always)]
    pub fn gather<'v, T>(&self, row: usize, values: &'v [T]) -> impl Iterator<Item = &'v T> {
        let (Range { start, end }, own) = (self.span(row), self.neighbours(row));
        let upcoming = self.indices.get(start + EDGES_AHEAD..end + EDGES_AHEAD).unwrap_or(own);
        own.iter().zip(upcoming).map(move |(&column, &later)| {
            fetch_one(values, later as usize);
            &values[column as usize]
        })
    }

    /// For such a pass that reads the values by other means.
    #[inline(always)]
    pub fn fetch_ahead<T>(&self, row: usize, values: &[T]) {
        let Range { start, end } = self.span(row);
        // Within a long row the processor looks ahead by itself.
        let upcoming = end.max(start + EDGES_AHEAD)..end + EDGES_AHEAD;
        fetch(values, self.indices.get(upcoming).unwrap_or_default());
    }

    /// The weight between each role of the rows and each role of the columns, row by row.
    pub fn block_masses(&self, labels: [&[Role]; 2], shape: [usize; 2]) -> Vec<f64> {
        let cells = shape[0] * shape[1];
        let tasks = self.indices.len() / (EDGES_PER_CELL * cells).max(EDGES_PER_TASK);
        let parts: Vec<_> = balanced_ranges(self.offsets, tasks.clamp(1, MOST_TASKS))
            .into_par_iter()
            .map(|rows| self.masses_of(rows, labels, shape))
            .collect();
        let mut masses = vec![0.0; cells];
        for part in parts {
            masses.iter_mut().zip(part).for_each(|(sum, mass)| *sum += mass);
        }
        masses
    }

    fn masses_of(&self, rows: Range<usize>, labels: [&[Role]; 2], shape: [usize; 2]) -> Vec<f64> {
        let start = |row: usize| usize::from(labels[0][row]) * shape[1];
        let blocks = |row| self.gather(row, labels[1]).map(|&role| usize::from(role));
        if let Some(weights) = self.weights {
            let mut cells = vec![0.0; shape[0] * shape[1]];
            for row in rows {
                let cells = &mut cells[start(row)..];
                blocks(row)
                    .zip(&weights[self.span(row)])
                    .for_each(|(b, weight)| cells[b] += weight);
            }
            return cells;
        }
        // Whole numbers add up much faster when neighbours share a role.
        let mut cells = vec![0u64; shape[0] * shape[1]];
        for row in rows {
            let cells = &mut cells[start(row)..];
            blocks(row).for_each(|b| cells[b] += 1);
        }
        cells.into_iter().map(|edges| edges as f64).collect()
    }
}
