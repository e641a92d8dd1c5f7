//! Groups of roles, level upon level.

use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{GraphError, Hierarchy, Role, Side};

/// A group for each item of a level. No group is empty.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grouping {
    pub parents: [Vec<Role>; 2],
    /// The numbers of groups.
    pub shape: [usize; 2],
}

impl Grouping {
    /// Keeps the order of the groups, and closes the gaps in their numbers.
    pub fn new(mut parents: [Vec<Role>; 2]) -> Self {
        let shape = parents.each_mut().map(|parents| {
            let mut used = parents.clone();
            used.sort_unstable();
            used.dedup();
            for parent in parents {
                *parent = used.partition_point(|other| other < parent) as Role;
            }
            used.len()
        });
        Self { parents, shape }
    }

    /// Each item is a group of its own.
    pub fn apart(items: [usize; 2]) -> Self {
        Self { parents: items.map(|count| (0..count as Role).collect()), shape: items }
    }

    /// One group a side.
    pub fn together(items: [usize; 2]) -> Self {
        Self { parents: items.map(|count| vec![0; count]), shape: [1, 1] }
    }

    /// The roles' groups at a level of a hierarchy.
    pub fn of_level(hierarchy: &Hierarchy, level: usize) -> Self {
        Self::new(Side::BOTH.map(|side| hierarchy.groups(side, level).to_vec()))
    }

    pub fn items(&self) -> [usize; 2] {
        self.parents.each_ref().map(Vec::len)
    }

    #[inline(always)]
    pub fn parent(&self, side: Side, item: usize) -> usize {
        usize::from(self.parents[side][item])
    }

    /// This grouping, and then one of its groups.
    pub fn then(&self, upper: &Self) -> Self {
        let parents = Side::BOTH.map(|side| upper.relabelled(side, &self.parents[side]));
        Self { parents, shape: upper.shape }
    }

    /// The grouping of this one's groups that gives `coarser`, which groups the same items.
    /// Where a group's items disagree, the last decides.
    pub fn towards(&self, coarser: &Self) -> Self {
        let mut parents = self.shape.map(|count| vec![0; count]);
        for side in Side::BOTH {
            for (item, &parent) in coarser.parents[side].iter().enumerate() {
                parents[side][self.parent(side, item)] = parent;
            }
        }
        Self { parents, shape: coarser.shape }
    }

    /// Replaces each item by its group.
    pub fn relabelled(&self, side: Side, items: &[Role]) -> Vec<Role> {
        items.iter().map(|&item| self.parents[side][usize::from(item)]).collect()
    }

    pub fn table(&self, of_items: &SparseTable) -> SparseTable {
        of_items.grouped([&self.parents[0], &self.parents[1]], self.shape)
    }

    /// Adds up a value of the items in each group.
    pub fn sums(&self, of_items: &[Vec<f64>; 2]) -> [Vec<f64>; 2] {
        let mut sums = self.shape.map(|count| vec![0.0; count]);
        for side in Side::BOTH {
            for (item, value) in of_items[side].iter().enumerate() {
                sums[side][self.parent(side, item)] += value;
            }
        }
        sums
    }

    /// The number of items in each group.
    pub fn sizes(&self) -> [Vec<f64>; 2] {
        self.sums(&self.items().map(|count| vec![1.0; count]))
    }
}

/// The grouping of the roles, then that of their groups, and so on. The last has one group a side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tree(pub Vec<Grouping>);

impl Tree {
    pub fn flat(roles: [usize; 2]) -> Self {
        Self(vec![Grouping::together(roles)])
    }

    /// From ever coarser groupings of the roles. The roles themselves and the top are implied.
    pub fn of_levels(roles: [usize; 2], levels: impl IntoIterator<Item = Grouping>) -> Self {
        let (mut steps, mut finer) = (Vec::new(), Grouping::apart(roles));
        for level in levels {
            if level.shape != finer.shape && level.shape != [1, 1] {
                steps.push(finer.towards(&level));
                finer = level;
            }
        }
        steps.push(Grouping::together(finer.shape));
        Self(steps)
    }

    pub fn of_hierarchy(hierarchy: &Hierarchy) -> Self {
        let levels = (1..=hierarchy.depth()).map(|level| Grouping::of_level(hierarchy, level));
        Self::of_levels(hierarchy.counts(0), levels)
    }

    /// The roles' groups at each level: the roles themselves first, and the top last.
    pub fn levels(&self) -> Vec<Grouping> {
        let mut levels = vec![Grouping::apart(self.0[0].items())];
        for step in &self.0 {
            levels.push(levels[levels.len() - 1].then(step));
        }
        levels
    }

    pub fn hierarchy(&self) -> Result<Hierarchy, GraphError> {
        let between = self.levels().into_iter().take(self.0.len()).skip(1);
        Hierarchy::new(self.0[0].items(), between.map(|level| level.parents).collect())
    }

    /// The tree over these groups of the roles. On each side they must lie between two levels.
    pub fn above(&self, groups: &Grouping) -> Self {
        let apart = Grouping::apart(groups.shape);
        let over_groups = |level: Grouping| {
            let upper = groups.towards(&level);
            Grouping::new(Side::BOTH.map(|side| {
                let is_above = level.shape[side] < groups.shape[side];
                if is_above { upper.parents[side].clone() } else { apart.parents[side].clone() }
            }))
        };
        Self::of_levels(groups.shape, self.levels().into_iter().map(over_groups))
    }

    /// The tree over some of the roles, which are given in order.
    pub fn over(&self, kept: &[Vec<usize>; 2]) -> Self {
        let of_kept = |level: Grouping| {
            Grouping::new(
                Side::BOTH
                    .map(|side| kept[side].iter().map(|&role| level.parents[side][role]).collect()),
            )
        };
        Self::of_levels(kept.each_ref().map(Vec::len), self.levels().into_iter().map(of_kept))
    }

    /// The tree in which each new role stands beside the one that it came from.
    pub fn after_splits(&self, origins: &[Vec<usize>; 2]) -> Self {
        let mut tree = self.clone();
        tree.0[0].parents = Side::BOTH
            .map(|side| origins[side].iter().map(|&role| self.0[0].parents[side][role]).collect());
        tree
    }
}
