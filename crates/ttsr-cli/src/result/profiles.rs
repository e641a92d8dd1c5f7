//! Whom each role and each node deals with: their weight towards each shown role, kind by kind.

use std::collections::BTreeMap;

use ttsr_graph::{BlockTable, Network, Role, Roles, Side};

use super::kinds::{KindRows, with_kinds};
use super::sides::shown;
use crate::{Detection, Error};

/// A role at the other end and any kind, with the weight; sorted.
pub(crate) type Profile = Vec<((Role, Option<usize>), f64)>;

pub(crate) struct Profiles<'a> {
    network: &'a Network,
    pub roles: Roles,
    of_roles: [Vec<Profile>; 2],
}

impl<'a> Profiles<'a> {
    pub fn new(detection: &'a Detection) -> Result<Self, Error> {
        let (network, model) = (detection.network(), &detection.fit.model);
        let roles = shown(&model.roles, detection.summary().undirected)?;
        let mut of_roles = roles.counts().map(|count| vec![Vec::new(); count]);
        let mut add = |ends: [usize; 2], kind: Option<usize>, weight: f64| {
            for side in Side::BOTH.into_iter().filter(|_| weight > 0.0) {
                of_roles[side][ends[side]].push(((ends[side.opposite()] as Role, kind), weight));
            }
        };
        if with_kinds(network).is_some() {
            let rows = KindRows::new(network, &roles).rows;
            rows.iter()
                .for_each(|row| add(row.roles.map(usize::from), Some(row.kind), row.observed));
        } else {
            let own = (roles != model.roles)
                .then(|| BlockTable::new(network.graph(), &roles))
                .transpose()?;
            own.as_ref()
                .unwrap_or(&model.blocks)
                .filled()
                .for_each(|(a, b, weight)| add([a, b], None, weight));
        }
        Ok(Self { network, roles, of_roles })
    }

    pub fn of_role(&self, side: Side, role: Role) -> &Profile {
        &self.of_roles[side][usize::from(role)]
    }

    pub fn main_kind(&self, [source, target]: [usize; 2]) -> Option<usize> {
        with_kinds(self.network).map(|details| details.main_kind(details.of_pair(source, target)))
    }

    pub fn of_node(&self, side: Side, node: usize) -> Profile {
        let mut sums = BTreeMap::new();
        for (other, weight) in self.network.graph().side(side).edges(node) {
            let role = self.roles.labels(side.opposite())[other];
            let mut add = |kind, weight: f64| *sums.entry((role, kind)).or_insert(0.0) += weight;
            let [source, target] = side.orient(node, other);
            match with_kinds(self.network).map(|details| details.of_pair(source, target)) {
                Some(rows) => rows.iter().for_each(|row| add(Some(row.kind as usize), row.weight)),
                None => add(None, weight),
            }
        }
        sums.into_iter().collect()
    }
}
