use std::cmp::Ordering;

use crate::{Details, Graph, GraphError, Slice};

/// A graph whose nodes have names, as a [`NetworkBuilder`](crate::NetworkBuilder) makes it.
///
/// The graph's nodes all have an edge. Names without one follow them. Each of the two runs is
/// sorted, whole numbers first and by value, so the order of the input leaves no trace.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub(crate) graph: Graph,
    pub(crate) names: String,
    /// Where each name starts in `names`, and where the last one ends.
    pub(crate) name_offsets: Vec<usize>,
    pub(crate) self_loops: u64,
    pub(crate) zero_weights: u64,
    pub(crate) details: Option<Details>,
}

impl Network {
    /// The graph of the nodes that have an edge.
    #[inline]
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The signs, kinds and times of the edges, if they have any. The graph adds them all up.
    pub fn details(&self) -> Option<&Details> {
        self.details.as_ref()
    }

    /// They must have been made for this graph.
    #[doc(hidden)]
    pub fn set_details(&mut self, details: Details) {
        self.details = Some(details);
    }

    /// Says which times the slices stand for. Until then they are numbered from 1.
    ///
    /// # Errors
    /// If the network has another number of slices.
    pub fn name_slices(&mut self, slices: Vec<Slice>) -> Result<(), GraphError> {
        let count = self.details().map_or(0, |details| details.slices.len());
        if count != slices.len() {
            return Err(GraphError::LengthMismatch(slices.len(), count));
        }
        if let Some(details) = &mut self.details {
            details.slices = slices;
        }
        Ok(())
    }

    /// The number of names, those without an edge included.
    pub fn name_count(&self) -> usize {
        self.name_offsets.len() - 1
    }

    /// The name of a node. Panics unless `node < self.name_count()`.
    #[inline]
    pub fn name(&self, node: usize) -> &str {
        &self.names[self.name_offsets[node]..self.name_offsets[node + 1]]
    }

    /// Every name, in node order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.name_count()).map(|node| self.name(node))
    }

    /// The node with this name, in logarithmic time.
    pub fn find(&self, name: &str) -> Option<usize> {
        let linked = self.graph.node_count();
        [(0, linked), (linked, self.name_count())].into_iter().find_map(|(mut low, mut high)| {
            while low < high {
                let middle = (low + high) / 2;
                match name_order(self.name(middle), name) {
                    Ordering::Less => low = middle + 1,
                    Ordering::Greater => high = middle,
                    Ordering::Equal => return Some(middle),
                }
            }
            None
        })
    }

    /// How many self-loops were dropped.
    pub fn self_loops(&self) -> u64 {
        self.self_loops
    }

    /// How many other rows were dropped for a weight of zero.
    pub fn zero_weights(&self) -> u64 {
        self.zero_weights
    }
}

/// Digits without a leading zero: the one spelling of a whole number.
#[inline]
fn is_whole_number(name: &str) -> bool {
    matches!(name.as_bytes(), [b'0'] | [b'1'..=b'9', ..])
        && name.bytes().all(|byte| byte.is_ascii_digit())
}

pub(crate) fn name_order(a: &str, b: &str) -> Ordering {
    let key = |name| (if is_whole_number(name) { name.len() } else { usize::MAX }, name);
    key(a).cmp(&key(b))
}
