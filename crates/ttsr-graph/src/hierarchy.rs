use crate::{GraphError, Role, Roles, Side};

/// The most groups that an overview has on a side.
pub const OVERVIEW_GROUPS: usize = 12;

/// Roles in groups, and those in larger groups, on each side.
///
/// Level 0 is the roles themselves. Each level's groups are unions of those of the level below.
///
/// ```
/// use ttsr_graph::{Hierarchy, Side};
///
/// let hierarchy = Hierarchy::new([4, 2], vec![[vec![0, 0, 1, 1], vec![0, 1]]])?;
/// assert_eq!((hierarchy.depth(), hierarchy.counts(1)), (1, [2, 2]));
/// assert_eq!(hierarchy.groups(Side::Sender, 1)[3], 1);
/// # Ok::<(), ttsr_graph::GraphError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hierarchy {
    /// For each level and side, each role's group.
    levels: Vec<[Vec<Role>; 2]>,
}

impl Hierarchy {
    /// Roles with no level above them.
    pub fn flat(counts: [usize; 2]) -> Self {
        Self { levels: vec![counts.map(|count| (0..count).map(|role| role as Role).collect())] }
    }

    /// Takes the numbers of roles, and for each level above them, finest first, the group of each
    /// sender role and of each receiver role.
    ///
    /// # Errors
    /// If a level lacks a role, skips a group's number, or parts a group of the level below.
    pub fn new(counts: [usize; 2], levels: Vec<[Vec<Role>; 2]>) -> Result<Self, GraphError> {
        let mut hierarchy = Self::flat(counts);
        for level in levels {
            for side in Side::BOTH {
                let finer = hierarchy.groups(side, hierarchy.depth());
                if level[side].len() != finer.len() {
                    return Err(GraphError::LengthMismatch(level[side].len(), finer.len()));
                }
                if !is_grouping_of(&level[side], finer) {
                    return Err(GraphError::NotNested(hierarchy.levels.len()));
                }
            }
            hierarchy.levels.push(level);
        }
        Ok(hierarchy)
    }

    /// The number of levels above the roles. Methods that take a level panic above it.
    pub fn depth(&self) -> usize {
        self.levels.len() - 1
    }

    /// The numbers of sender groups and of receiver groups at a level.
    pub fn counts(&self, level: usize) -> [usize; 2] {
        self.levels[level].each_ref().map(|groups| count(groups))
    }

    /// Each role's group at a level, counted from 0.
    pub fn groups(&self, side: Side, level: usize) -> &[Role] {
        &self.levels[level][side]
    }

    /// For each group of a level below the highest, its group at the next level.
    pub fn parents(&self, side: Side, level: usize) -> Vec<Role> {
        let mut parents = vec![0; self.counts(level)[side]];
        for (&own, &parent) in self.groups(side, level).iter().zip(self.groups(side, level + 1)) {
            parents[usize::from(own)] = parent;
        }
        parents
    }

    /// The finest level with at most [`OVERVIEW_GROUPS`] groups a side, or else the highest.
    pub fn overview(&self) -> usize {
        let is_few = |&level: &usize| self.counts(level).iter().all(|&k| k <= OVERVIEW_GROUPS);
        (0..self.depth()).find(is_few).unwrap_or(self.depth())
    }

    /// Each node's groups at a level, as roles.
    ///
    /// # Errors
    /// If these are other roles than the hierarchy's.
    pub fn roles_at(&self, roles: &Roles, level: usize) -> Result<Roles, GraphError> {
        self.check_fits(roles)?;
        let labels = Side::BOTH.map(|side| {
            let groups = self.groups(side, level);
            roles.labels(side).iter().map(|&role| groups[usize::from(role)]).collect()
        });
        Roles::new(labels, self.counts(level))
    }

    /// Checks that this is a hierarchy over as many roles.
    pub fn check_fits(&self, roles: &Roles) -> Result<(), GraphError> {
        match Side::BOTH.into_iter().find(|&side| self.counts(0)[side] != roles.counts()[side]) {
            Some(side) => {
                Err(GraphError::LengthMismatch(self.counts(0)[side], roles.counts()[side]))
            }
            None => Ok(()),
        }
    }
}

fn count(groups: &[Role]) -> usize {
    groups.iter().max().map_or(0, |&highest| usize::from(highest) + 1)
}

fn is_grouping_of(groups: &[Role], finer: &[Role]) -> bool {
    let (mut parents, mut is_used) = (vec![None; count(finer)], vec![false; count(groups)]);
    for (&own, &group) in finer.iter().zip(groups) {
        is_used[usize::from(group)] = true;
        if *parents[usize::from(own)].get_or_insert(group) != group {
            return false;
        }
    }
    !is_used.contains(&false)
}
