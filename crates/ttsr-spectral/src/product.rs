//! The sparse-times-dense kernel under every graph operator.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;
use ttsr_graph::parallel::{split_lengths, task_ranges};
use ttsr_graph::rows::Rows;

use crate::LANES;
use crate::panel::{CHUNK, Row, add_scaled};

/// A diagonal scaling and the vectors of the low-rank terms, for one side of an operator.
#[derive(Clone, Debug, Default)]
pub(crate) struct Factors {
    pub scale: Vec<f32>,
    pub vectors: Vec<Vec<f32>>,
}

/// `y = diag(own.scale) A diag(other.scale) x + sum own.vectors[t] (other.vectors[t]' x)`.
pub(crate) fn product(
    edges: Rows<'_>,
    own: &Factors,
    other: &Factors,
    x: &[Row],
    scaled: &mut [Row],
    y: &mut [Row],
) {
    let chunks = (x.par_chunks(CHUNK), scaled.par_chunks_mut(CHUNK)).into_par_iter().enumerate();
    let parts: Vec<_> =
        chunks.map(|(at, (x, scaled))| scale_and_project(other, at * CHUNK, x, scaled)).collect();
    let projections: Vec<Row> = (0..other.vectors.len())
        .map(|term| {
            std::array::from_fn(|lane| {
                parts.iter().map(|part| f64::from(part[term][lane])).sum::<f64>() as f32
            })
        })
        .collect();
    let ranges = task_ranges(edges.offsets);
    let outputs = split_lengths(y, ranges.iter().map(Range::len));
    (ranges, outputs)
        .into_par_iter()
        .for_each(|(rows, y)| gather(edges, own, &projections, rows, scaled, y));
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn scale_and_project(factors: &Factors, first: usize, x: &[Row], scaled: &mut [Row]) -> Vec<Row> {
    for ((out, row), &scale) in scaled.iter_mut().zip(x).zip(&factors.scale[first..]) {
        *out = row.map(|entry| entry * scale);
    }
    let mut projections = vec![[0.0; LANES]; factors.vectors.len()];
    for (total, vector) in projections.iter_mut().zip(&factors.vectors) {
        // Short runs bound the rounding error and overlap in the processor.
        for (x, vector) in x.chunks(64).zip(vector[first..].chunks(64)) {
            let mut sum = [0.0; LANES];
            for (row, &entry) in x.iter().zip(vector) {
                add_scaled(&mut sum, entry, row);
            }
            add_scaled(total, 1.0, &sum);
        }
    }
    projections
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn gather(
    edges: Rows<'_>,
    own: &Factors,
    projections: &[Row],
    rows: Range<usize>,
    x: &[Row],
    y: &mut [Row],
) {
    for (node, out) in rows.zip(y) {
        let mut sum = [0.0; LANES];
        if let Some(weights) = edges.weights {
            for (row, &weight) in edges.gather(node, x).zip(&weights[edges.span(node)]) {
                add_scaled(&mut sum, weight as f32, row);
            }
        } else {
            for row in edges.gather(node, x) {
                add_scaled(&mut sum, 1.0, row);
            }
        }
        let scale = own.scale[node];
        sum = sum.map(|entry| entry * scale);
        for (vector, projection) in own.vectors.iter().zip(projections) {
            add_scaled(&mut sum, vector[node], projection);
        }
        *out = sum;
    }
}
