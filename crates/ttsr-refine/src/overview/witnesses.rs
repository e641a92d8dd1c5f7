//! The overviews of independent searches. They shape the result's, and say how sure its groups are.

use ttsr_graph::observed::Observed;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Graph, GraphError, OVERVIEW_GROUPS, Presences, Role, Roles, Side};

use super::{FEWEST, Overview, are_few};
use crate::RefineError;
use crate::counts::{Blocks, Sides};
use crate::levels::profile;

/// Some roles of a search, with the overview of those alone.
#[derive(Clone, Debug)]
pub struct Witness {
    roles: Roles,
    overview: Overview,
}

impl Witness {
    /// The roles must be those of the graph's nodes.
    pub fn new(observed: Observed<'_>, roles: Roles) -> Result<Self, RefineError> {
        let overview = if are_few(&roles) {
            Overview::of_roles(roles.counts())
        } else {
            Overview::of_profile(&profile(&Blocks::of_roles(&Sides::new(observed), &roles)?))
        };
        Ok(Self { roles, overview })
    }

    /// For each of the other groups, its Dice coefficient with the one here that is most like it.
    /// The rest is no group at all, so each of its roles also stands alone.
    fn likeness(&self, graph: &Graph, side: Side, others: &Roles) -> Vec<f64> {
        let (Overview { groups, rest }, labels) = (&self.overview, self.roles.labels(side));
        let choices = groups.shape[side] + self.roles.counts()[side];
        let (mut sizes, mut shared) =
            (vec![0; choices], vec![vec![0; choices]; others.counts()[side]]);
        for (node, other) in others.active(graph, side) {
            let role = usize::from(labels[node]);
            let group = groups.parent(side, role);
            let alone = (Some(group) == rest[side]).then_some(groups.shape[side] + role);
            for choice in [group].into_iter().chain(alone) {
                sizes[choice] += 1;
                shared[other][choice] += 1;
            }
        }
        let best = |(shared, size): (&Vec<usize>, usize)| {
            let dice =
                |(both, own): (&usize, &usize)| 2.0 * *both as f64 / (size + own).max(1) as f64;
            shared.iter().zip(&sizes).map(dice).fold(0.0, f64::max)
        };
        shared.iter().zip(others.active_sizes(graph, side)).map(best).collect()
    }
}

/// One or more for each search that voted. The result's roles came from the first search.
#[derive(Clone, Debug, Default)]
pub struct Witnesses(pub Vec<Vec<Witness>>);

impl Witnesses {
    fn all(&self) -> impl Iterator<Item = &Witness> {
        self.0.iter().flatten()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each presence gets the roles of its node.
    pub fn spread(&self, presences: &Presences) -> Result<Self, GraphError> {
        let spread = |Witness { roles, overview }: &Witness| {
            Ok(Witness { roles: presences.spread(roles)?, overview: overview.clone() })
        };
        let searches = self.0.iter().map(|search| search.iter().map(spread).collect());
        searches.collect::<Result<_, _>>().map(Self)
    }

    /// For each side and group of an overview, how far the searches have the same group, on average.
    /// The first does not count, so there must be another.
    pub fn group_confidence(&self, graph: &Graph, groups: &Roles) -> Option<[Vec<f64>; 2]> {
        let others: Vec<&Witness> = self.0.iter().skip(1).flatten().collect();
        let of_side = |side: Side| {
            let mut means = vec![0.0; groups.counts()[side]];
            for other in &others {
                for (mean, likeness) in means.iter_mut().zip(other.likeness(graph, side, groups)) {
                    *mean += likeness / others.len() as f64;
                }
            }
            means
        };
        (!others.is_empty()).then(|| Side::BOTH.map(of_side))
    }

    /// The median number of groups. There must be a witness.
    pub(super) fn usual_count(&self, side: Side) -> usize {
        let mut counts: Vec<usize> =
            self.all().map(|own| own.overview.groups.shape[side]).collect();
        counts.sort_unstable();
        counts[counts.len() / 2].clamp(FEWEST, OVERVIEW_GROUPS)
    }

    /// For each role of a side, its nodes in each group of each witness.
    pub(super) fn votes(&self, graph: &Graph, side: Side, roles: &Roles) -> SparseTable {
        let shape = [roles.counts()[side], OVERVIEW_GROUPS * self.all().count()];
        SparseTable::gather(roles.labels(side), shape, |node, tally| {
            if graph.side(side).span(node).is_empty() {
                return;
            }
            for (first, own) in (0..).step_by(OVERVIEW_GROUPS).zip(self.all()) {
                let group = own.overview.groups.parent(side, own.roles.labels(side)[node].into());
                tally.add((first + group) as Role, 1.0);
            }
        })
    }
}
