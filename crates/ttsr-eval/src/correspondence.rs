//! Which roles of two assignments stand for each other.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use ttsr_graph::Role;
use ttsr_graph::sort::ShortSort;

/// A role lies in some others if they hold this share of its nodes.
const MOST: f64 = 2.0 / 3.0;

/// For each assignment and role, its nodes in each role of the other.
type Lines = [BTreeMap<Role, BTreeMap<Role, usize>>; 2];

/// Some roles of the first assignment and of the second, and the nodes that they have in common.
/// One of the lists has a single role. If the other is empty, the nodes are that role's.
#[derive(Clone, Debug, PartialEq)]
pub struct Fate {
    /// The first's and the second's, each with the largest first.
    pub roles: [Vec<Role>; 2],
    /// How many nodes.
    pub nodes: usize,
    /// For a role that is alone here: the other assignment's that has most of its nodes, and how many.
    pub nearest: Option<(Role, usize)>,
}

/// What became of some roles of the first result in the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Change {
    /// One role stands for one.
    Matched,
    /// One role became several.
    Split,
    /// Several roles became one.
    Merged,
    /// A role of the first has no counterpart.
    Gone,
    /// A role of the second has no counterpart.
    New,
}

impl Fate {
    /// What became of the first's roles.
    pub fn change(&self) -> Change {
        match self.roles.each_ref().map(Vec::len) {
            [1, 1] => Change::Matched,
            [_, 0] => Change::Gone,
            [0, _] => Change::New,
            [1, _] => Change::Split,
            _ => Change::Merged,
        }
    }
}

/// A role's counterparts are the other assignment's roles that lie in it, if it also lies in them together.
#[derive(Clone, Debug)]
pub struct Correspondence {
    fates: Vec<Fate>,
    pairs: BTreeSet<[Role; 2]>,
    /// For each assignment, the roles that are in any pair.
    paired: [BTreeSet<Role>; 2],
}

impl Correspondence {
    /// Takes each node's role in both assignments.
    pub fn new(nodes: impl IntoIterator<Item = [Role; 2]>) -> Self {
        let mut lines: Lines = Default::default();
        for (pair, at) in nodes.into_iter().flat_map(|pair| [(pair, 0), (pair, 1)]) {
            *lines[at].entry(pair[at]).or_default().entry(pair[1 - at]).or_default() += 1;
        }
        let sizes: [BTreeMap<Role, usize>; 2] = lines
            .each_ref()
            .map(|own| own.iter().map(|(&role, line)| (role, line.values().sum())).collect());
        let mut fates = Vec::new();
        for (at, (&role, line)) in
            (0..2).flat_map(|at| lines[at].iter().map(move |line| (at, line)))
        {
            let lies_in =
                |part: &(&Role, &usize)| *part.1 as f64 >= MOST * sizes[1 - at][part.0] as f64;
            let mut parts: Vec<(&Role, &usize)> = line.iter().filter(lies_in).collect();
            parts.order_by_key(|part| Reverse(part.1));
            let mut fate = Fate {
                roles: Default::default(),
                nodes: parts.iter().map(|part| part.1).sum(),
                nearest: None,
            };
            (fate.roles[at], fate.roles[1 - at]) =
                (vec![role], parts.iter().map(|part| *part.0).collect());
            if fate.nodes as f64 >= MOST * sizes[at][&role] as f64 {
                fates.push(fate);
            }
        }
        Self::of_fates(fates, &lines)
    }

    /// A match is found from both ends, and may be the larger part of a split or a merge.
    fn of_fates(mut fates: Vec<Fate>, lines: &Lines) -> Self {
        let (mut pairs, mut paired) = (BTreeSet::new(), <[BTreeSet<Role>; 2]>::default());
        fates.order_by_key(|fate| Reverse(fate.roles[0].len() + fate.roles[1].len()));
        fates.retain(|Fate { roles: [first, second], .. }| {
            let before = pairs.len();
            pairs.extend(
                first.iter().flat_map(|&one| second.iter().map(move |&other| [one, other])),
            );
            pairs.len() > before
        });
        for at in 0..2 {
            paired[at] = pairs.iter().map(|pair| pair[at]).collect();
            for (&role, line) in lines[at].iter().filter(|line| !paired[at].contains(line.0)) {
                let roles = [0, 1].map(|own| if own == at { vec![role] } else { Vec::new() });
                let nearest = line.iter().map(|cell| (*cell.0, *cell.1)).max_by_key(|cell| cell.1);
                fates.push(Fate { roles, nodes: line.values().sum(), nearest });
            }
        }
        fates.order_by_key(|fate| Reverse(fate.nodes));
        Self { fates, pairs, paired }
    }

    /// Every role is in one or more. Those with most nodes come first.
    pub fn fates(&self) -> &[Fate] {
        &self.fates
    }

    /// Whether a node with these two roles has left the others of its first role, or joined others than
    /// came with it. Where neither role has a counterpart, that cannot be said.
    pub fn is_a_move(&self, pair: [Role; 2]) -> Option<bool> {
        (0..2).any(|at| self.paired[at].contains(&pair[at])).then(|| !self.pairs.contains(&pair))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_splits_merges_and_moves_are_told_apart() {
        let cells = [
            ([0, 5], 30),
            ([0, 1], 1),
            ([1, 1], 21),
            ([1, 2], 7),
            ([2, 3], 12),
            ([3, 3], 11),
            ([4, 6], 4),
            ([4, 7], 4),
            ([5, 6], 3),
            ([5, 7], 4),
        ];
        let found =
            Correspondence::new(cells.into_iter().flat_map(|(pair, nodes)| vec![pair; nodes]));
        let fates: Vec<_> = found
            .fates()
            .iter()
            .map(|fate| (fate.change(), fate.roles.clone(), fate.nodes))
            .collect();
        let expected = [
            (Change::Matched, [vec![0], vec![5]], 30),
            (Change::Split, [vec![1], vec![1, 2]], 28),
            (Change::Merged, [vec![2, 3], vec![3]], 23),
            (Change::Gone, [vec![4], vec![]], 8),
            (Change::New, [vec![], vec![7]], 8),
            (Change::Gone, [vec![5], vec![]], 7),
            (Change::New, [vec![], vec![6]], 7),
        ];
        assert_eq!(fates, expected);
        assert!(
            cells
                .iter()
                .all(|&(pair, _)| found.is_a_move(pair) == (pair[0] < 4).then_some(pair == [0, 1]))
        );
    }
}
