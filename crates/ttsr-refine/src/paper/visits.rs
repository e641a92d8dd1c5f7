//! The order in which the profile refinement visits nodes: window by window, and by rising degree within each.
//!
//! Letting the light nodes settle before the heavy ones reaches slightly better optima than a random
//! order does. Windows keep the edges in cache.

use std::hint::black_box;
use std::ops::Range;

use crate::counts::Nodes;

const WINDOW: usize = 2048;
/// Degrees from the last class up count as equal. Class 0 is for nodes that are left out.
const CLASSES: usize = 256;
/// Where less than one node in so many is wanted, most of the window's edges are not needed.
const FEW_WANTED: usize = 8;

pub(super) fn windows(nodes: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    nodes.clone().step_by(WINDOW).map(move |start| start..nodes.end.min(start + WINDOW))
}

pub(super) struct Visits {
    classes: Vec<u8>,
    nodes: Vec<u32>,
}

impl Visits {
    pub fn new() -> Self {
        Self { classes: Vec::new(), nodes: Vec::new() }
    }

    /// The window's nodes that have edges and are `wanted`, by a counting sort.
    #[inline(always)]
    pub fn of(
        &mut self,
        edges: &Nodes<'_>,
        window: Range<usize>,
        mut wanted: impl FnMut(usize) -> bool,
    ) -> &[u32] {
        let (mut starts, offsets) = ([0; CLASSES + 1], &edges.offsets[window.start..=window.end]);
        self.classes.clear();
        self.classes.extend(window.clone().zip(offsets.windows(2)).map(|(node, span)| {
            let class = (span[1] - span[0]).min(CLASSES - 1) * usize::from(wanted(node));
            starts[class + 1] += 1;
            class as u8
        }));
        for class in 1..=CLASSES {
            starts[class] += starts[class - 1];
        }
        let left_out = starts[1];
        if FEW_WANTED * (window.len() - left_out) >= window.len() {
            read_through(edges, offsets[0]..offsets[offsets.len() - 1]);
        }
        self.nodes.resize(window.len(), 0);
        for (node, &class) in window.zip(&self.classes) {
            self.nodes[starts[usize::from(class)]] = node as u32;
            starts[usize::from(class)] += 1;
        }
        &self.nodes[left_out..]
    }
}

/// Reading the edges once in order lets the processor fetch ahead, which the visits would not.
#[inline(always)]
fn read_through(edges: &Nodes<'_>, span: Range<usize>) {
    black_box(edges.indices[span.clone()].iter().step_by(16).fold(0, |any, end| any | end));
    black_box(edges.weights.map(|weights| {
        weights[span].iter().step_by(8).fold(0, |any, weight| any | weight.to_bits())
    }));
}
