//! An earlier result as an input to the default fit, and its numbers for the new groups.

use ttsr_fit::Earlier;
use ttsr_graph::{GraphError, Hierarchy, Network, Role, Roles, Side};

use crate::{Continuation, Detection, Error};

pub(super) struct Start<'a> {
    pub earlier: Earlier,
    hierarchy: &'a Hierarchy,
}

impl<'a> Start<'a> {
    /// Nodes are matched by name. New ones get their roles from their edges.
    pub fn new(result: &'a Detection, network: &Network) -> Result<Self, Error> {
        let mut places = result.places_of(network);
        places.truncate(network.graph().node_count());
        if places.iter().all(Option::is_none) {
            return Err(Error::Graph(
                "no node of this network is in the result that --start names".to_owned(),
            ));
        }
        let (fit, assigned) = (&result.fit, result.assign(network)?);
        let labels = Side::BOTH.map(|side| {
            let mut new =
                assigned.nodes().iter().map(|node| node.roles.map_or(0, |roles| roles[side].0));
            let old = |place: usize| fit.roles().labels(side)[place];
            places
                .iter()
                .map(|place| place.map_or_else(|| new.next().unwrap_or_default(), old))
                .collect()
        });
        let of_nodes = |sure: &Vec<f32>| {
            places.iter().map(|place| place.map_or(0.0, |place| sure[place])).collect()
        };
        let had_edges = |side: Side| {
            let strengths = result.network.graph().side(side).strengths();
            places.iter().map(|place| place.is_some_and(|place| strengths[place] > 0.0)).collect()
        };
        let earlier = Earlier {
            roles: Roles::new(labels, fit.roles().counts())?,
            is_shared: Side::BOTH.map(had_edges),
            confidence: fit.model.confidence.as_ref().map(|sides| sides.each_ref().map(of_nodes)),
        };
        Ok(Self { earlier, hierarchy: fit.hierarchy() })
    }

    /// The same groups. Each has the number of the earlier group that it shares most nodes with, as
    /// far as its level has that number. A side that a level leaves as it is keeps its numbers.
    pub fn number_groups(
        &self,
        roles: &Roles,
        hierarchy: &Hierarchy,
    ) -> Result<Hierarchy, GraphError> {
        let mut levels = vec![Side::BOTH.map(|side| hierarchy.groups(side, 0).to_vec())];
        for level in 1..=hierarchy.depth() {
            let (groups, counterpart) =
                (hierarchy.roles_at(roles, level)?, self.counterpart(hierarchy, level));
            levels.push(Side::BOTH.map(|side| {
                if groups.counts()[side] == hierarchy.counts(level - 1)[side] {
                    return levels[level - 1][side].clone();
                }
                let before = self.hierarchy.groups(side, counterpart);
                let matches =
                    self.earlier.matches(side, &groups, |role| before[usize::from(role)].into());
                let numbers = without_gaps(&matches);
                hierarchy
                    .groups(side, level)
                    .iter()
                    .map(|&group| numbers[usize::from(group)])
                    .collect()
            }));
        }
        Hierarchy::new(roles.counts(), levels.split_off(1))
    }

    /// The earlier level that lies as far from the overview.
    fn counterpart(&self, hierarchy: &Hierarchy, level: usize) -> usize {
        (self.hierarchy.overview() + level)
            .saturating_sub(hierarchy.overview())
            .min(self.hierarchy.depth())
    }

    /// Of roles that have their final numbers.
    pub fn describe(&self, roles: &Roles) -> Continuation {
        let [sent, received] = &self.earlier.is_shared;
        Continuation {
            earlier_roles: self.earlier.roles.counts(),
            shared_nodes: sent.iter().zip(received).filter(|(one, other)| **one || **other).count(),
            kept: self.earlier.kept(roles),
            sure_kept: self.earlier.sure_kept(roles),
        }
    }
}

/// Each group's wish if that is below their number, and else the lowest number that is free.
fn without_gaps(wishes: &[Option<usize>]) -> Vec<Role> {
    let granted: Vec<_> =
        wishes.iter().map(|wish| wish.filter(|&number| number < wishes.len())).collect();
    let mut is_taken = vec![false; wishes.len()];
    granted.iter().flatten().for_each(|&number| is_taken[number] = true);
    let mut free = (0..wishes.len()).filter(|&number| !is_taken[number]);
    granted
        .iter()
        .map(|number| number.or_else(|| free.next()).unwrap_or_default() as Role)
        .collect()
}
