use std::path::PathBuf;

use ttsr_eval::EvalError;
use ttsr_fit::FitError;
use ttsr_graph::{Cancelled, GraphError};
use ttsr_io::{ReadError, Reading, WriteError};
use ttsr_refine::RefineError;
use ttsr_select::SelectError;
use ttsr_spectral::SpectralError;

/// Why there is no result. Each message names the cause and, where there is one, the fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of range, or does not go with another.
    #[error("{0}")]
    Options(String),
    /// The graph cannot be fitted as asked.
    #[error("{0}")]
    Graph(String),
    /// An input file could not be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A result folder could not be written.
    #[error(transparent)]
    Write(#[from] WriteError),
    /// This file of a result folder could not be read, for this reason.
    #[error("{0}: {1}")]
    Load(PathBuf, String),
    /// The observer asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Error {
    /// Puts the input's name in front of a fault of its graph.
    pub(crate) fn of_input(self, input: Option<&Reading>) -> Self {
        match (self, input) {
            (Self::Graph(cause), Some(input)) => Self::Graph(format!("{}: {cause}", input.file)),
            (error, _) => error,
        }
    }
}

impl From<GraphError> for Error {
    fn from(error: GraphError) -> Self {
        Self::Graph(error.to_string())
    }
}

impl From<SpectralError> for Error {
    fn from(error: SpectralError) -> Self {
        FitError::from(error).into()
    }
}

impl From<RefineError> for Error {
    fn from(error: RefineError) -> Self {
        FitError::from(error).into()
    }
}

impl From<FitError> for Error {
    fn from(error: FitError) -> Self {
        match error {
            FitError::Cancelled(cancelled) => cancelled.into(),
            FitError::Parameter(rule) => Self::Options(rule.to_owned()),
            other => Self::Graph(other.to_string()),
        }
    }
}

impl From<SelectError> for Error {
    fn from(error: SelectError) -> Self {
        match error {
            SelectError::Parameter(rule) => Self::Options(rule.to_owned()),
            other => Self::Graph(other.to_string()),
        }
    }
}

impl From<EvalError> for Error {
    fn from(error: EvalError) -> Self {
        match error {
            EvalError::Cancelled(cancelled) => cancelled.into(),
            EvalError::Parameter(rule) => Self::Options(rule.to_owned()),
            other => Self::Graph(other.to_string()),
        }
    }
}
