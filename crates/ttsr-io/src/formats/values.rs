//! Numbers that several formats hold.

use crate::error::{Parsed, Problem, quoted};
use crate::limits::MAX_UNLISTED_NODES;

/// A count of nodes that a file states, held against the limit before anything is allocated.
pub(super) fn declared_nodes(word: &str, offset: usize, text: &str) -> Parsed<usize> {
    if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Problem::at(offset, "the number of nodes is missing or not a whole number"));
    }
    word.parse().ok().filter(|&nodes| nodes <= text.len() + MAX_UNLISTED_NODES).ok_or_else(|| {
        Problem::at(offset, format!("it declares {} nodes; the limit is {MAX_UNLISTED_NODES} more than the file has bytes", quoted(word)))
    })
}

/// A node that a file refers to by its number from 1.
pub(super) fn node_number(word: &str, nodes: usize, offset: usize) -> Parsed<usize> {
    let number = word.parse().ok().filter(|number| (1..=nodes).contains(number));
    number.ok_or_else(|| {
        Problem::at(offset, format!("{} is not a node's number from 1 to {nodes}", quoted(word)))
    })
}

pub(super) fn weight_value(word: &str, offset: usize) -> Parsed<f64> {
    word.trim().parse().map_err(|_| {
        Problem::at(
            offset,
            format!("the weight {} is not a number; mend it, or pass --unweighted", quoted(word)),
        )
    })
}
