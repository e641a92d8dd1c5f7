//! An earlier result or a table of labels as an input to the default fit, and its numbers for the new groups.

use std::collections::{BTreeSet, HashMap};

use ttsr_fit::Earlier;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{GraphError, Hierarchy, MAX_ROLES, Network, Role, Roles, Side};
use ttsr_io::Reading;

use crate::labels::check_length;
use crate::{Continuation, Detection, Error};

/// Labels that are whole numbers are kept as such, unless the highest is this many times their count.
const MOST_NUMBERS_PER_LABEL: usize = 4;

pub(crate) struct Start {
    pub earlier: Earlier,
    hierarchy: Hierarchy,
    /// What each role stands for, if they come from a table.
    labels: Option<[Vec<String>; 2]>,
}

impl Start {
    /// Nodes are matched by name. New ones get their roles from their edges.
    pub fn new(
        result: &Detection,
        network: &Network,
        input: Option<&Reading>,
    ) -> Result<Self, Error> {
        let mut places = result.places_of(network);
        places.truncate(network.graph().node_count());
        if places.iter().all(Option::is_none) {
            let cause = "no node of this network is in the result that --start names";
            return Err(Error::Graph(cause.to_owned()).of_input(input));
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
            lacks_guesses: false,
            is_shared: Side::BOTH.map(had_edges),
            confidence: fit.model.confidence.as_ref().map(|sides| sides.each_ref().map(of_nodes)),
        };
        Ok(Self { earlier, hierarchy: fit.hierarchy().clone(), labels: None })
    }

    /// Each side has a label or none for every name of the network.
    pub fn of_labels(labels: [&[Option<&str>]; 2], network: &Network) -> Result<Self, Error> {
        labels.iter().try_for_each(|labels| check_length(labels, network))?;
        let graph = network.graph();
        // In a two-mode network, each side has labels of its own.
        let labels = Side::BOTH.map(|side| {
            let of_node = |node: usize| {
                labels[side][node].filter(|_| !graph.side(side).span(node).is_empty())
            };
            Vec::from_iter((0..graph.node_count()).map(of_node))
        });
        let is_shared =
            labels.each_ref().map(|labels| Vec::from_iter(labels.iter().map(Option::is_some)));
        if !is_shared.iter().flatten().any(|&is_shared| is_shared) {
            return Err(Error::Graph(
                "no node with an edge has a label in the table that --start names".to_owned(),
            ));
        }
        let names = [role_names(&labels[0])?, role_names(&labels[1])?];
        let roles = Side::BOTH.map(|side| {
            let numbers: HashMap<&str, Role> =
                names[side].iter().map(String::as_str).zip(0..).collect();
            let any = labels[side].iter().flatten().next().copied();
            labels[side].iter().map(|label| label.or(any).map_or(0, |own| numbers[own])).collect()
        });
        let counts = names.each_ref().map(|names| names.len().max(1));
        let earlier = Earlier {
            roles: Roles::new(roles, counts)?,
            lacks_guesses: true,
            is_shared,
            confidence: None,
        };
        Ok(Self { earlier, hierarchy: Hierarchy::flat(counts), labels: Some(names) })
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
            let before = Side::BOTH.map(|side| self.hierarchy.groups(side, counterpart));
            let matches =
                self.earlier.matches(&groups, |side, role| before[side][usize::from(role)].into());
            levels.push(Side::BOTH.map(|side| {
                if groups.counts()[side] == hierarchy.counts(level - 1)[side] {
                    return levels[level - 1][side].clone();
                }
                let numbers = without_gaps(&matches[side]);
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
            labels: self.labels.clone(),
        }
    }
}

/// The label of each role. Small whole numbers from 1 are their own roles, and other labels come in order.
fn role_names(labels: &[Option<&str>]) -> Result<Vec<String>, Error> {
    let number = |label: &str| label.parse::<f64>().ok().filter(|number| number.is_finite());
    let mut names = Vec::from_iter(BTreeSet::from_iter(labels.iter().flatten().copied()));
    if names.len() > MAX_ROLES {
        return Err(Error::Graph(format!(
            "the table that --start names has {} different labels, and the limit is {MAX_ROLES} roles",
            names.len()
        )));
    }
    names.order_by(|a, b| number(a).unwrap_or(f64::MAX).total_cmp(&number(b).unwrap_or(f64::MAX)));
    let (most, mut kept) = (MAX_ROLES.min(MOST_NUMBERS_PER_LABEL * names.len()), Vec::new());
    for name in &names {
        let is_free =
            |own: &f64| own.fract() == 0.0 && *own > kept.len() as f64 && *own <= most as f64;
        let Some(role) = number(name).filter(is_free) else {
            return Ok(names.into_iter().map(str::to_owned).collect());
        };
        kept.resize(role as usize - 1, String::new());
        kept.push((*name).to_owned());
    }
    Ok(kept)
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
