//! The spectral starts of a search.

use ttsr_graph::kinds::Observed;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Graph, GraphError, Observer, Role, Roles, Side};
use ttsr_spectral::{Embedding, Likeness};

use super::settings::RouteSettings;
use crate::{FitError, Input};

/// So many of the commonest kinds are each looked at alone.
const KINDS_ALONE: usize = 4;
/// One node in so many starts with a receiver role drawn at random.
const NODES_PER_STRAY: usize = 30;

/// The pairs that a start looks at. Some roles show only in the weights or the kinds.
#[derive(Clone, Copy, PartialEq)]
enum Pairs {
    All,
    Heavy,
    OfKind(u8),
}

impl Pairs {
    /// `None` for all pairs. A heavy one weighs what its kind has over the lightest.
    fn graph(self, observed: Observed<'_>) -> Result<Option<Graph>, GraphError> {
        let emphasis = observed.palette().emphasis();
        let weight = |kind: u8| match self {
            Self::OfKind(own) => f64::from(kind == own),
            _ => f64::from(emphasis[usize::from(kind)] - emphasis[0]),
        };
        let edges = observed.graph.edges().enumerate();
        let edges = edges.map(|(edge, (source, target, _))| {
            (source as u32, target as u32, weight(observed.kind(edge)))
        });
        (self != Self::All)
            .then(|| Graph::from_edges(observed.graph.node_count(), edges))
            .transpose()
    }
}

/// Every way to a start: which pairs it looks at, and what makes two nodes alike.
pub(super) struct Views(Vec<(Pairs, Likeness)>);

impl Views {
    pub fn new(input: &Input<'_>) -> Self {
        let categories =
            input.categories.as_ref().map_or(0, |categories| categories.kinds.palette.count());
        let mut parts = vec![Pairs::All];
        parts.extend(input.classes.as_ref().map(|_| Pairs::Heavy));
        parts.extend((0..categories.min(KINDS_ALONE) as u8).map(Pairs::OfKind));
        Self(
            Likeness::ALL
                .iter()
                .flat_map(|&likeness| parts.iter().map(move |&pairs| (pairs, likeness)))
                .collect(),
        )
    }

    /// Each search goes on in the list where the one before it stopped.
    pub fn starts(
        &self,
        observed: Observed<'_>,
        (search, seed): (usize, u64),
        settings: &RouteSettings,
        observer: &dyn Observer,
    ) -> Result<Vec<Roles>, FitError> {
        let count = (settings.share_of_starts * self.0.len() as f64).ceil() as usize;
        let start = |&(pairs, likeness): &(Pairs, Likeness)| {
            let part = pairs.graph(observed)?;
            let graph =
                part.as_ref().filter(|part| part.edge_count() > 0).unwrap_or(observed.graph);
            let size = [settings.start_dimensions, settings.embedding_iterations];
            Ok(loosened(
                Embedding::new(graph, likeness, size, seed, observer)?.roles(
                    settings.start_roles,
                    seed,
                    observer,
                )?,
                seed,
            )?)
        };
        self.0.iter().cycle().skip(search * count).take(count).map(start).collect()
    }
}

/// A perfect tie between the two roles could never come loose, since no node would be the first to
/// break it. These strays die out where the tie is real, and spread where it is not.
fn loosened(start: Roles, seed: u64) -> Result<Roles, GraphError> {
    let (counts, mut labels) = (start.counts(), start.into_labels());
    for (node, role) in labels[Side::Receiver].iter_mut().enumerate().step_by(NODES_PER_STRAY) {
        *role = (substream(seed, node as u64) % counts[Side::Receiver] as u64) as Role;
    }
    Roles::new(labels, counts)
}
