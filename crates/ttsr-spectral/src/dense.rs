//! The small dense problems: nothing here is larger than the SVD's block.

use ndarray::{Array1, Array2};

use crate::SpectralError;

/// Which library solves the small dense eigenproblems in this build.
pub const DENSE_BACK_END: &str = if cfg!(lapack) { "static OpenBLAS" } else { "pure Rust" };

#[cfg(lapack)]
fn eigh(matrix: &Array2<f64>) -> Result<(Array1<f64>, Array2<f64>), String> {
    use std::sync::LazyLock;

    use ndarray_linalg::{Eigh, UPLO};

    const ROOM_FOR_OPENBLAS: usize = 512 << 20;
    // Single-threaded builds of OpenBLAS share their buffers without a lock.
    static LOCK: std::sync::Mutex<()> = std::sync::Mutex::new(());
    // Where OpenBLAS cannot get its buffer of 128 MiB, it tries again for ever.
    static HAS_ROOM: LazyLock<bool> = LazyLock::new(|| {
        std::hint::black_box(&mut Vec::<u8>::new()).try_reserve(ROOM_FOR_OPENBLAS).is_ok()
    });
    let _held = LOCK.lock();
    if !*HAS_ROOM {
        return eigh_in_rust(matrix);
    }
    matrix.eigh(UPLO::Lower).map_err(|error| error.to_string())
}

#[cfg(not(lapack))]
use eigh_in_rust as eigh;

fn eigh_in_rust(matrix: &Array2<f64>) -> Result<(Array1<f64>, Array2<f64>), String> {
    linfa_linalg::eigh::Eigh::eigh(matrix).map_err(|error| error.to_string())
}

/// Eigenvalues of a Gram matrix, largest first, and the eigenvectors as columns.
///
/// Signs are fixed and digits below 32-bit precision dropped, so both back ends agree.
pub(crate) fn eigen(gram: &Array2<f64>) -> Result<(Vec<f64>, Array2<f64>), SpectralError> {
    if !gram.iter().all(|entry| entry.is_finite()) {
        return Err(SpectralError::NotFinite);
    }
    let size = gram.nrows();
    let scale = gram.diag().fold(0.0, |a: f64, &b| a.max(b));
    if scale == 0.0 {
        return Ok((vec![0.0; size], Array2::eye(size)));
    }
    let (values, vectors) = eigh(&(gram / scale)).map_err(SpectralError::Solver)?;
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    const GRID: f64 = (1 << 24) as f64;
    let mut sorted = Array2::zeros((size, size));
    for (new, &old) in order.iter().enumerate() {
        let vector = vectors.column(old).mapv(|entry| (entry * GRID).round() / GRID);
        let largest = vector.fold(0.0, |a: f64, &b| if b.abs() > a.abs() { b } else { a });
        sorted.column_mut(new).assign(&(vector * largest.signum()));
    }
    Ok((order.iter().map(|&at| f64::from(values[at].max(0.0) as f32) * scale).collect(), sorted))
}

/// For the Gram matrix of some columns: the triangular matrix that makes them orthonormal, and
/// the smallest share of a column's squared length that was new. Columns with nothing new map to
/// zero, where LAPACK's Cholesky factorisation would stop.
pub(crate) fn whitening(gram: &Array2<f64>) -> (Array2<f64>, f64) {
    let size = gram.nrows();
    let mut transform = Array2::<f64>::zeros((size, size));
    let mut smallest_share = 1.0f64;
    for column in 0..size {
        let mut vector = Array1::<f64>::zeros(size);
        vector[column] = 1.0;
        let mut remaining = gram[[column, column]];
        for earlier in 0..column {
            let overlap: f64 =
                (0..=earlier).map(|at| transform[[at, earlier]] * gram[[at, column]]).sum();
            vector.scaled_add(-overlap, &transform.column(earlier));
            remaining -= overlap * overlap;
        }
        let share = remaining / gram[[column, column]];
        if share > 1e-12 && remaining > 1e-70 {
            smallest_share = smallest_share.min(share);
            transform.column_mut(column).assign(&(vector / remaining.sqrt()));
        }
    }
    (transform, smallest_share)
}

#[cfg(test)]
mod tests {
    use ttsr_graph::parallel::substream;

    use super::*;

    #[test]
    fn both_back_ends_give_orthonormal_vectors_that_rebuild_the_matrix() {
        for (size, rank) in [(8, 8), (8, 3), (16, 1), (40, 25)] {
            let entry =
                |(row, column)| substream(row as u64, column as u64) as f64 / u64::MAX as f64;
            let columns = Array2::from_shape_fn((rank, size), entry);
            let gram = columns.t().dot(&columns);
            for solve in [eigh, eigh_in_rust] {
                let (values, vectors) = solve(&gram).unwrap();
                let errors = [
                    (&vectors * &values).dot(&vectors.t()) - &gram,
                    vectors.t().dot(&vectors) - Array2::<f64>::eye(size),
                ];
                assert!(errors.iter().flatten().all(|error| error.abs() < 1e-9), "{size} {rank}");
            }
        }
    }
}
