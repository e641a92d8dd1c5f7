use ttsr_graph::{Cancelled, GraphError};

/// Why a spectral step gave no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SpectralError {
    /// A parameter is outside its range; the text says which and what the range is.
    #[error("{0}")]
    Parameter(&'static str),
    /// A product overflowed 32-bit floats, or the input held NaN.
    #[error("the numbers are not finite in 32-bit floats; divide the weights by a constant")]
    NotFinite,
    /// A dense solver failed.
    #[error("a dense solver failed: {0}")]
    Solver(String),
    /// The graph or the roles are not valid.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// The observer asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), SpectralError> {
    if holds { Ok(()) } else { Err(SpectralError::Parameter(rule)) }
}

/// How an iterative solver ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// The iterations used.
    pub iterations: usize,
    /// The last value of the solver's measure of error.
    pub residual: f64,
    /// Whether that value met the tolerance.
    pub converged: bool,
}
