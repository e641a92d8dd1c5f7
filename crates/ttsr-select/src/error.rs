use ttsr_graph::GraphError;

/// Why a score or a selection could not be computed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SelectError {
    /// A parameter is outside its range; the text says which and what the range is.
    #[error("{0}")]
    Parameter(&'static str),
    /// The roles or other values do not fit the graph.
    #[error(transparent)]
    Graph(#[from] GraphError),
}

pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), SelectError> {
    if holds { Ok(()) } else { Err(SelectError::Parameter(rule)) }
}

pub(crate) fn require_length(got: usize, needed: usize) -> Result<(), SelectError> {
    if got == needed { Ok(()) } else { Err(GraphError::LengthMismatch(got, needed).into()) }
}
