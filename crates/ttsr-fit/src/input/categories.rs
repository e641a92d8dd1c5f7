//! The user's signs and kinds, as the kinds of a fit.
//!
//! An edge that has rows of several kinds takes one of them at random. Its commonest, or all of them,
//! would also say how many rows it has, and so make roles of kinds that mean nothing.

use std::cmp::Reverse;

use ttsr_graph::kinds::{Kinds, MAX_KINDS, Palette};
use ttsr_graph::parallel::substream;
use ttsr_graph::random::pick;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Details, EdgeKind, Graph, Network, Row};

/// A kind for each edge, from the user's.
#[derive(Debug, PartialEq)]
pub struct Categories {
    /// The fit's kinds.
    pub kinds: Kinds,
    /// The user's kinds, sorted, each with the fit's.
    classes: Vec<(EdgeKind, u8)>,
}

impl Categories {
    /// `None` unless the edges differ in kind.
    pub fn of_network(network: &Network) -> Option<Self> {
        let details = network.details().filter(|details| details.kinds().len() > 1)?;
        Self::new(network.graph(), details, details.pairs().map(drawn_kind).collect())
    }

    /// Takes the user's kind for each edge. The rarest kinds may share one of the fit's.
    pub fn new(graph: &Graph, details: &Details, drawn: Vec<u32>) -> Option<Self> {
        let mut edges = vec![0; details.kinds().len().max(1)];
        drawn.iter().for_each(|&kind| edges[kind as usize] += 1);
        let mut order: Vec<usize> = (0..edges.len()).filter(|&kind| edges[kind] > 0).collect();
        order.order_by_key(|&kind| Reverse(edges[kind]));
        let mut counts = vec![0; order.len().min(MAX_KINDS)];
        let mut classes = vec![counts.len().checked_sub(2)? as u8 + 1; edges.len()];
        for (rank, &kind) in order.iter().enumerate() {
            classes[kind] = rank.min(MAX_KINDS - 1) as u8;
            counts[usize::from(classes[kind])] += edges[kind];
        }
        let by_source = drawn.iter().map(|&kind| classes[kind as usize]).collect();
        Some(Self {
            kinds: Kinds::new(graph, by_source, Palette::of_counts(&counts)),
            classes: details.kinds().iter().cloned().zip(classes).collect(),
        })
    }

    /// The fit's kinds for the edges of another network. A kind that it has not met counts as the rarest.
    pub fn of_other(&self, network: &Network) -> Kinds {
        let palette = self.kinds.palette;
        let class = |kind: &EdgeKind| {
            let known = self.classes.binary_search_by(|known| known.0.cmp(kind));
            known.map_or(palette.count() as u8 - 1, |at| self.classes[at].1)
        };
        let by_source = match network.details().filter(|details| !details.kinds().is_empty()) {
            Some(details) => details
                .pairs()
                .map(|rows| class(&details.kinds()[drawn_kind(rows) as usize]))
                .collect(),
            None => vec![class(&EdgeKind::new(None, false)); network.graph().edge_count()],
        };
        Kinds::new(network.graph(), by_source, palette)
    }

    /// For each of the fit's kinds, whether all of the user's that it stands for are negative.
    pub(crate) fn are_negative(&self) -> Vec<bool> {
        let mut are_negative = vec![true; self.kinds.palette.count()];
        for (kind, class) in &self.classes {
            are_negative[usize::from(*class)] &= kind.is_negative;
        }
        are_negative
    }

    /// Whether another network says of its edges what this one does. Any weight has a sign.
    pub fn can_read(&self, network: &Network) -> bool {
        let has_category = |kind: &EdgeKind| kind.category.is_some();
        self.classes.iter().any(|class| has_category(&class.0))
            == network.details().is_some_and(|details| details.kinds().iter().any(has_category))
    }
}

/// The kind of one of an edge's rows, drawn in proportion to their weights.
pub(crate) fn drawn_kind(rows: &[Row]) -> u32 {
    let Row { ends: [source, target], slice, .. } = rows[0];
    let uniform =
        substream(substream(source.into(), target.into()), slice.into()) as f64 / u64::MAX as f64;
    let weights = || rows.iter().map(|row| row.weight);
    rows[pick(weights(), uniform * weights().sum::<f64>()).0].kind
}
