//! Tall blocks of vectors, stored as row-major panels one vector register wide.
//!
//! Sums run over chunks of a fixed size, in order, and nothing is fused or reordered, so results
//! are the same at any thread count and with any instruction set.

use std::array::from_fn;

use bytemuck::{Pod, Zeroable};
use multiversion::multiversion;
use ndarray::Array2;
use rayon::prelude::*;

/// How many vectors an [`Operator`](crate::Operator) is applied to at once.
pub const LANES: usize = 8;

pub(crate) type Row = [f32; LANES];
type Tile = [Row; LANES];

/// Rows in one task.
pub(crate) const CHUNK: usize = 8192;

/// Alignment keeps a gathered row within one cache line.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
struct Aligned(Row);

#[derive(Clone, Default)]
pub(crate) struct Panel(Vec<Aligned>);

impl Panel {
    pub fn zeros(rows: usize) -> Self {
        Self(rayon::iter::repeat_n(Aligned::zeroed(), rows).with_min_len(4 * CHUNK).collect())
    }

    pub fn rows(&self) -> &[Row] {
        bytemuck::cast_slice(&self.0)
    }

    pub fn rows_mut(&mut self) -> &mut [Row] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

/// `sum += factor * row`.
#[inline(always)]
pub(crate) fn add_scaled(sum: &mut Row, factor: f32, row: &Row) {
    *sum = from_fn(|lane| sum[lane] + factor * row[lane]);
}

/// The inner products of all columns of a block.
pub(crate) fn gram(block: &[Panel]) -> Array2<f64> {
    let mut gram = Array2::zeros((block.len() * LANES, block.len() * LANES));
    for (p, left) in block.iter().enumerate() {
        for (q, right) in block.iter().enumerate().skip(p) {
            let chunks = (left.rows().par_chunks(CHUNK), right.rows().par_chunks(CHUNK));
            let tiles: Vec<_> = chunks.into_par_iter().map(|(x, y)| inner_products(x, y)).collect();
            for (i, j) in (0..LANES).flat_map(|i| (0..LANES).map(move |j| (i, j))) {
                let sum = tiles.iter().map(|tile| tile[i][j]).sum();
                gram[[p * LANES + i, q * LANES + j]] = sum;
                gram[[q * LANES + j, p * LANES + i]] = sum;
            }
        }
    }
    gram
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn inner_products(left: &[Row], right: &[Row]) -> [[f64; LANES]; LANES] {
    let mut tile = [[0.0; LANES]; LANES];
    // Half a tile at a time fits the registers.
    for (half, out) in tile.chunks_exact_mut(LANES / 2).enumerate() {
        let mut sums = [[0.0; LANES]; LANES / 2];
        for (x, y) in left.iter().zip(right) {
            let y = y.map(f64::from);
            for (i, sum) in sums.iter_mut().enumerate() {
                let x = f64::from(x[(half * LANES / 2 + i) % LANES]);
                *sum = from_fn(|j| sum[j] + x * y[j]);
            }
        }
        out.copy_from_slice(&sums);
    }
    tile
}

/// `product = block * matrix`.
pub(crate) fn multiply(block: &[Panel], matrix: &Array2<f64>, product: &mut [Panel]) {
    for (q, out) in product.iter_mut().enumerate() {
        let tile = |p: usize| -> Tile {
            from_fn(|i| from_fn(|j| matrix[[p * LANES + i, q * LANES + j]] as f32))
        };
        let tiles: Vec<Tile> = (0..block.len()).map(tile).collect();
        out.rows_mut().par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, out)| {
            out.fill([0.0; LANES]);
            for (panel, tile) in block.iter().zip(&tiles) {
                add_product(&panel.rows()[chunk * CHUNK..], tile, out);
            }
        });
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn add_product(rows: &[Row], tile: &Tile, out: &mut [Row]) {
    for (row, out) in rows.iter().zip(out) {
        let mut sum = *out;
        for (&factor, tile_row) in row.iter().zip(tile) {
            add_scaled(&mut sum, factor, tile_row);
        }
        *out = sum;
    }
}

/// `out = a * x + b * y + c * out`.
pub(crate) fn combine(out: &mut Panel, (a, x): (f32, &Panel), (b, y): (f32, &Panel), c: f32) {
    let chunks = (
        out.rows_mut().par_chunks_mut(CHUNK),
        x.rows().par_chunks(CHUNK),
        y.rows().par_chunks(CHUNK),
    );
    chunks.into_par_iter().for_each(|(out, x, y)| {
        for ((out, x), y) in
            out.as_flattened_mut().iter_mut().zip(x.as_flattened()).zip(y.as_flattened())
        {
            *out = a * x + b * y + c * *out;
        }
    });
}

/// The length of each column of `x - y * diag(factors)`.
pub(crate) fn distances(x: &Panel, y: &Panel, factors: Row) -> [f64; LANES] {
    let squares = |(x, y): (&[Row], &[Row])| {
        x.iter().zip(y).fold([0.0; LANES], |sum, (x, y)| {
            from_fn(|lane| sum[lane] + f64::from(x[lane] - factors[lane] * y[lane]).powi(2))
        })
    };
    let parts: Vec<_> = (x.rows().par_chunks(CHUNK), y.rows().par_chunks(CHUNK))
        .into_par_iter()
        .map(squares)
        .collect();
    from_fn(|lane| parts.iter().map(|part| part[lane]).sum::<f64>().sqrt())
}
