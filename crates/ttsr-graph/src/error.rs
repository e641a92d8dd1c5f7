use crate::{MAX_EDGE_KINDS, MAX_NODES, MAX_ROLES, MAX_SLICES};

/// Why a graph or a role assignment could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// A weight is negative, infinite or NaN.
    #[error("weight {0} is not a finite number of zero or more")]
    BadWeight(f64),
    /// The weights add up to more than an `f64` holds.
    #[error("the weights add up to more than 1e300, which is too large; divide them by a constant")]
    WeightOverflow,
    /// An edge names a node (first field) outside a graph of this many nodes (second field).
    #[error("node {0} is outside a graph of {1} nodes")]
    NodeOutOfRange(usize, usize),
    /// There are more than [`MAX_NODES`] nodes.
    #[error("a graph holds at most {MAX_NODES} nodes")]
    TooManyNodes,
    /// An adjacency matrix has these rows and columns.
    #[error("an adjacency matrix must be square, but this one is {0} x {1}")]
    NotSquare(usize, usize),
    /// A count of roles is zero or above [`MAX_ROLES`].
    #[error("the number of roles must be from 1 to {MAX_ROLES}, not {0}")]
    RoleCount(usize),
    /// A label (first field) is not below the count of roles (second field).
    #[error("role {0} is outside the {1} roles, which count from 0")]
    RoleOutOfRange(usize, usize),
    /// Something has this many entries (first field) where this many (second field) are needed.
    #[error("got {0} entries where {1} are needed")]
    LengthMismatch(usize, usize),
    /// At this level of a hierarchy, the groups are no unions of those below, or skip a number.
    #[error("level {0} does not group the level below it")]
    NotNested(usize),
    /// The edges have this many kinds, which is more than [`MAX_EDGE_KINDS`].
    #[error(
        "the edges have {0} kinds, and the limit is {MAX_EDGE_KINDS}; is that the right column?"
    )]
    TooManyKinds(usize),
    /// Rows of kinds or times are not those of the graph's edges, or lie beyond the last slice.
    #[error("the rows must be those of the edges, and lie in at most {MAX_SLICES} slices")]
    StrayRows,
}
