//! The spectral starts of a search.

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::substream;
use ttsr_graph::{Graph, GraphError, Observer, Role, Roles, Side};
use ttsr_spectral::{Embedding, Likeness};

use super::settings::{RouteSettings, SEARCHES_AT_ONCE};
use crate::FitError;

/// So many of the commonest kinds are each looked at alone.
const KINDS_ALONE: usize = 4;
/// One node in so many starts with a receiver role drawn at random.
const NODES_PER_STRAY: usize = 30;

/// What a start looks at. Some roles show only in the weights or the kinds.
#[derive(Clone, Copy)]
enum Subject {
    Pairs,
    Residuals,
    PairsOfKind(u8),
}

/// Every way to a start: what it looks at, and what makes two nodes alike.
pub(crate) struct Views<'a> {
    observed: Observed<'a>,
    views: Vec<(Subject, Likeness)>,
}

impl<'a> Views<'a> {
    pub fn new(observed: Observed<'a>) -> Self {
        let mut subjects = vec![Subject::Pairs];
        subjects.extend(observed.residuals.map(|_| Subject::Residuals));
        let kinds = observed.palette().count().min(KINDS_ALONE) as u8;
        subjects.extend((0..kinds).map(Subject::PairsOfKind));
        let with_each = |likeness| subjects.iter().map(move |&subject| (subject, likeness));
        Self { observed, views: Likeness::ALL.into_iter().flat_map(with_each).collect() }
    }

    /// The views that a search tries while none has proved itself. Each search goes on in the list
    /// where the one before it stopped.
    pub fn in_turn(&self, search: usize, settings: &RouteSettings) -> Vec<usize> {
        let all = self.views.len();
        let shared = (settings.share_of_starts * all as f64).ceil() as usize;
        let at_first = shared.div_ceil(SEARCHES_AT_ONCE);
        // The second pair must try all that the first has left, before there is said to be no structure.
        let later = shared.max(all.div_ceil(SEARCHES_AT_ONCE).saturating_sub(at_first));
        let count = |search: usize| if search < SEARCHES_AT_ONCE { at_first } else { later };
        let first: usize = (0..search).map(count).sum();
        (first..).take(count(search)).map(|view| view % all).collect()
    }

    pub fn starts(
        &self,
        (views, counts): (&[usize], [usize; 2]),
        settings: &RouteSettings,
        seed: u64,
        observer: &dyn Observer,
    ) -> Result<Vec<Roles>, FitError> {
        let start =
            |&view| Ok(loosened(self.start((view, counts), settings, seed, observer)?, seed)?);
        views.iter().map(start).collect()
    }

    /// By the view with this number, and with so many roles. The list repeats.
    pub fn start(
        &self,
        (view, counts): (usize, [usize; 2]),
        settings: &RouteSettings,
        seed: u64,
        observer: &dyn Observer,
    ) -> Result<Roles, FitError> {
        let (subject, likeness) = self.views[view % self.views.len()];
        let size = [settings.start_dimensions, settings.embedding_iterations];
        let embed = |graph: &Graph, values: Option<&[Vec<f64>; 2]>| {
            Embedding::new((graph, values), likeness, size, seed, observer)
        };
        let graph = self.observed.graph;
        let embedding = match (subject, self.observed.residuals) {
            (Subject::Residuals, Some(residuals)) => {
                let of_side = |side| residuals.side(side).iter().map(|own| own.value()).collect();
                embed(graph, Some(&Side::BOTH.map(of_side)))?
            }
            (Subject::PairsOfKind(kind), _) => {
                let part = self.pairs_of_kind(kind)?;
                embed(if part.edge_count() > 0 { &part } else { graph }, None)?
            }
            _ => embed(graph, None)?,
        };
        Ok(embedding.roles(counts, seed, observer)?)
    }

    fn pairs_of_kind(&self, kind: u8) -> Result<Graph, GraphError> {
        let edges = self.observed.graph.edges().enumerate();
        let edges = edges.filter(|&(edge, _)| self.observed.marks(edge).kind == kind);
        let edges = edges.map(|(_, (source, target, _))| (source as u32, target as u32, 1.0));
        Graph::from_edges(self.observed.graph.node_count(), edges)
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
