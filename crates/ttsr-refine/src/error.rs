use ttsr_graph::{Cancelled, GraphError};

/// Why a refinement or a search gave no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RefineError {
    /// A parameter is outside its range; the text says which and what the range is.
    #[error("{0}")]
    Parameter(&'static str),
    /// The roles do not fit the graph.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// The observer asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), RefineError> {
    if holds { Ok(()) } else { Err(RefineError::Parameter(rule)) }
}
