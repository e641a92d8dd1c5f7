use ttsr_graph::{Cancelled, GraphError};
use ttsr_io::ReadError;
use ttsr_select::SelectError;
use ttsr_spectral::SpectralError;

/// Why a graph could not be generated, or a method run or measured.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EvalError {
    /// A parameter is outside its range; the text says which and what the range is.
    #[error("{0}")]
    Parameter(&'static str),
    /// A method under test failed.
    #[error("{0}")]
    Method(String),
    /// Labels do not fit the graph.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// A data file could not be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The observer asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl From<SpectralError> for EvalError {
    fn from(error: SpectralError) -> Self {
        match error {
            SpectralError::Cancelled(cancelled) => cancelled.into(),
            SpectralError::Parameter(rule) => Self::Parameter(rule),
            other => Self::Method(other.to_string()),
        }
    }
}

impl From<SelectError> for EvalError {
    fn from(error: SelectError) -> Self {
        Self::Method(error.to_string())
    }
}

pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), EvalError> {
    if holds { Ok(()) } else { Err(EvalError::Parameter(rule)) }
}
