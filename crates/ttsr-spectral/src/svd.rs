use std::mem::swap;

use ndarray::{Array2, ArrayView2};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::Observer;

use crate::dense::{eigen, whitening};
use crate::error::require;
use crate::panel::{Panel, combine, distances, gram, multiply};
use crate::{Convergence, LANES, Operator, SpectralError};

/// The block has at least this many vectors beyond the rank; they speed convergence up.
const MIN_EXTRA_VECTORS: usize = 2;
/// A filter may favour one direction over another by this much before 32-bit floats lose it.
const MAX_AMPLIFICATION: f64 = 3e4;
const MAX_FILTER_DEGREE: usize = 5;

/// Settings of [`randomized_svd`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SvdParams {
    /// Stop when `|A'u - sigma v| <= tolerance * sigma` for every triplet. Default 0.01.
    /// Values below a hundredth of the largest are held to that hundredth instead.
    pub tolerance: f64,
    /// The most pairs of products, with the matrix and its transpose. Default 200.
    pub max_iterations: usize,
}

impl Default for SvdParams {
    fn default() -> Self {
        Self { tolerance: 1e-2, max_iterations: 200 }
    }
}

/// The leading singular triplets of a matrix.
#[derive(Clone, Debug)]
pub struct Svd {
    values: Vec<f32>,
    left: Array2<f32>,
    right: Array2<f32>,
    convergence: Convergence,
}

impl Svd {
    /// The singular values, largest first.
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// The left vectors, as columns. Those past the matrix's rank may be zero.
    pub fn left(&self) -> ArrayView2<'_, f32> {
        self.left.view()
    }

    /// The right vectors, as columns. Those past the matrix's rank may be zero.
    pub fn right(&self) -> ArrayView2<'_, f32> {
        self.right.view()
    }

    /// The left and the right vectors, each times its singular value.
    pub fn into_embeddings(self) -> [Array2<f32>; 2] {
        let values = ndarray::Array1::from(self.values);
        rayon::join(|| self.left * &values, || self.right * &values).into()
    }

    /// How the iteration ended.
    pub fn convergence(&self) -> Convergence {
        self.convergence
    }
}

/// The `rank` leading singular triplets of any [`Operator`].
///
/// Subspace iteration from a seeded random block, sped up by Chebyshev filters, until the
/// residuals meet the tolerance. Each iteration costs two products for every [`LANES`] vectors,
/// plus O((rows + columns) rank^2). The crate's front page has an example.
///
/// # Errors
/// If the rank or a setting is out of range, a product is not finite, or the observer cancels.
pub fn randomized_svd(
    operator: &dyn Operator,
    rank: usize,
    params: &SvdParams,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Svd, SpectralError> {
    require((1..=4096).contains(&rank), "the rank of an SVD must be from 1 to 4096")?;
    require(
        params.tolerance > 0.0 && params.max_iterations > 0,
        "the SVD's tolerance and iterations must be positive",
    )?;
    let mut space = Subspace::random(operator, (rank + MIN_EXTRA_VECTORS).div_ceil(LANES), seed);
    let mut iterations = 0;
    loop {
        observer.proceed()?;
        let squares = space.rayleigh_ritz()?;
        iterations += 1;
        let residual = space.residual(&squares, rank);
        if !residual.is_finite() {
            return Err(SpectralError::NotFinite);
        }
        let is_close = residual <= params.tolerance;
        if is_close || iterations >= params.max_iterations {
            // What is left of a star, once its strengths are taken off, is little but rounding error.
            let error = residual.min(1.0) * squares[0].sqrt();
            let converged = is_close || error <= operator.rounding_error();
            return Ok(
                space.finish(&squares[..rank], Convergence { iterations, residual, converged })
            );
        }
        // The first estimates are those of random vectors and bound nothing.
        let most = if iterations == 1 {
            1
        } else {
            MAX_FILTER_DEGREE.min(params.max_iterations - iterations)
        };
        iterations += space.filter(&squares, most, observer)? - 1;
    }
}

/// A block `V` of right vectors, with `A V` and `A'A V`.
struct Subspace<'a> {
    operator: &'a dyn Operator,
    right: Vec<Panel>,
    left: Vec<Panel>,
    image: Vec<Panel>,
    spare: Vec<Panel>,
}

impl<'a> Subspace<'a> {
    fn random(operator: &'a dyn Operator, panels: usize, seed: u64) -> Self {
        let (rows, columns) = operator.shape();
        let block = |length| (0..panels).map(|_| Panel::zeros(length)).collect::<Vec<_>>();
        let mut right = block(columns);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        for panel in &mut right {
            panel.rows_mut().as_flattened_mut().fill_with(|| rng.r#gen::<f32>() - 0.5);
        }
        Self { operator, right, left: block(rows), image: block(columns), spare: block(columns) }
    }

    /// Turns the block into the best estimates it holds, and returns their squared values.
    fn rayleigh_ritz(&mut self) -> Result<Vec<f64>, SpectralError> {
        for _ in 0..3 {
            let (transform, smallest_share) = whitening(&gram(&self.right));
            multiply(&self.right, &transform, &mut self.spare);
            swap(&mut self.right, &mut self.spare);
            if smallest_share > 1e-3 {
                break;
            }
        }
        for (right, left) in self.right.iter().zip(&mut self.left) {
            self.operator.apply(right.rows(), left.rows_mut());
        }
        let (squares, rotation) = eigen(&gram(&self.left))?;
        multiply(&self.right, &rotation, &mut self.spare);
        swap(&mut self.right, &mut self.spare);
        let rows = self.operator.shape().0;
        if rows == self.operator.shape().1 {
            multiply(&self.left, &rotation, &mut self.spare);
            swap(&mut self.left, &mut self.spare);
        } else {
            multiply(&self.left.clone(), &rotation, &mut self.left);
        }
        for (left, image) in self.left.iter().zip(&mut self.image) {
            self.operator.apply_transpose(left.rows(), image.rows_mut());
        }
        Ok(squares)
    }

    fn residual(&self, squares: &[f64], rank: usize) -> f64 {
        if squares[0] == 0.0 {
            return 0.0;
        }
        let panels = self.image.iter().zip(&self.right).zip(squares.chunks(LANES));
        let errors = panels.flat_map(|((image, right), squares)| {
            distances(image, right, std::array::from_fn(|lane| squares[lane] as f32))
        });
        let relative = errors
            .zip(&squares[..rank])
            .map(|(error, square)| error / square.max(1e-4 * squares[0]));
        relative.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    /// Applies a polynomial in `A'A` that damps what lies below the block. Returns its degree.
    fn filter(
        &mut self,
        squares: &[f64],
        most: usize,
        observer: &dyn Observer,
    ) -> Result<usize, SpectralError> {
        let centre = squares[squares.len() - 1] / 2.0;
        let growth = (squares[0] / centre - 1.0).acosh();
        let degree = ((MAX_AMPLIFICATION.ln() / growth) as usize).min(most);
        if degree < 2 {
            swap(&mut self.right, &mut self.image);
            return Ok(1);
        }
        let inverse = (1.0 / centre) as f32;
        for (((previous, current), left), next) in
            self.right.iter_mut().zip(&mut self.image).zip(&mut self.left).zip(&mut self.spare)
        {
            combine(current, (-1.0, previous), (0.0, previous), inverse);
            for _ in 1..degree {
                observer.proceed()?;
                self.operator.apply(current.rows(), left.rows_mut());
                self.operator.apply_transpose(left.rows(), next.rows_mut());
                combine(previous, (2.0 * inverse, next), (-2.0, current), -1.0);
                swap(previous, current);
            }
            swap(previous, current);
        }
        Ok(degree)
    }

    fn finish(self, squares: &[f64], convergence: Convergence) -> Svd {
        let Self { left, right, .. } = self;
        let values: Vec<f32> = squares.iter().map(|square| square.sqrt() as f32).collect();
        let columns = |block: Vec<Panel>| {
            let shape = (block[0].rows().len(), values.len());
            Array2::from_shape_fn(shape, |(row, column)| {
                block[column / LANES].rows()[row][column % LANES]
            })
        };
        let inverses: ndarray::Array1<f32> =
            values.iter().map(|&v| if v.is_normal() { 1.0 / v } else { 0.0 }).collect();
        let (left, right) = rayon::join(|| columns(left) * &inverses, || columns(right));
        Svd { left, right, values, convergence }
    }
}
