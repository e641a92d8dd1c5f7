use ttsr_graph::{Cancelled, GraphError};
use ttsr_refine::RefineError;
use ttsr_spectral::SpectralError;

/// Why there is no fit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    /// An option is outside its range; the text says which and what the range is.
    #[error("{0}")]
    Parameter(&'static str),
    /// The graph cannot be fitted, for this reason.
    #[error("{0}")]
    Graph(String),
    /// The observer asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl From<GraphError> for FitError {
    fn from(error: GraphError) -> Self {
        Self::Graph(error.to_string())
    }
}

impl From<RefineError> for FitError {
    fn from(error: RefineError) -> Self {
        match error {
            RefineError::Cancelled(cancelled) => cancelled.into(),
            RefineError::Parameter(rule) => Self::Parameter(rule),
            other => Self::Graph(other.to_string()),
        }
    }
}

impl From<SpectralError> for FitError {
    fn from(error: SpectralError) -> Self {
        match error {
            SpectralError::Cancelled(cancelled) => cancelled.into(),
            SpectralError::Parameter(rule) => Self::Parameter(rule),
            other => Self::Graph(other.to_string()),
        }
    }
}
