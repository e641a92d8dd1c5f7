//! An assignment of roles, kept in step with its counts.

use ttsr_graph::{Graph, GraphError, Role, Roles, Side};

use super::counts::BlockCounts;
use super::level::Level;

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub labels: [Vec<Role>; 2],
    pub counts: BlockCounts,
    /// How many more sweeps each node sits out, having been far from moving.
    pub rest: [Vec<u8>; 2],
    /// The same for sweeps that move both roles.
    pub joint_rest: Vec<u8>,
}

impl State {
    pub fn new(level: &Level<'_>, labels: [Vec<Role>; 2], shape: [usize; 2]) -> Self {
        Self {
            counts: BlockCounts::new(level, [&labels[0], &labels[1]], shape),
            rest: labels.each_ref().map(|labels| vec![0; labels.len()]),
            joint_rest: vec![0; level.twins],
            labels,
        }
    }

    /// One role on each side.
    pub fn single(level: &Level<'_>) -> Self {
        Self::new(level, level.sides.map(|nodes| vec![0; nodes.count()]), [1, 1])
    }

    pub fn of_roles(level: &Level<'_>, roles: &Roles) -> Self {
        Self::new(level, roles.clone().into_labels(), roles.counts())
    }

    /// Like [`of_roles`](Self::of_roles), for roles from a caller.
    pub fn checked(graph: &Graph, roles: &Roles) -> Result<Self, GraphError> {
        roles.check_fits(graph)?;
        Ok(Self::of_roles(&Level::of(graph), roles))
    }

    pub fn shape(&self) -> [usize; 2] {
        self.counts.shape()
    }

    pub fn into_roles(self) -> Result<Roles, GraphError> {
        Roles::new(self.labels, self.counts.shape())
    }

    /// Lets each node sit out the sweeps of one side for as long as those of pairs.
    pub fn share_rests(&mut self) {
        for rests in &mut self.rest {
            rests.iter_mut().zip(&self.joint_rest).for_each(|(own, &joint)| *own = joint.max(*own));
        }
    }

    /// Drops the roles in which no node has an edge.
    pub fn drop_empty_roles(&mut self) {
        self.relabel(Side::BOTH.map(|side| {
            let roles = self.counts.roles(side);
            let used = roles.iter().position(|role| role.size > 0.0).unwrap_or(0);
            (0..roles.len()).map(|role| if roles[role].size > 0.0 { role } else { used }).collect()
        }));
    }

    /// Moves each role into another, or into itself, and closes the gaps in the numbers.
    pub fn relabel(&mut self, into: [Vec<usize>; 2]) {
        let [(senders, k_out), (receivers, k_in)] = into.map(|into| close_gaps(&into));
        let new = [senders, receivers];
        self.counts = self.counts.relabelled(&new, [k_out, k_in]);
        for side in Side::BOTH {
            for label in &mut self.labels[side] {
                *label = new[side][usize::from(*label)] as Role;
            }
            self.rest[side].fill(0);
        }
        self.joint_rest.fill(0);
    }
}

/// Each role's new number, and how many are left.
fn close_gaps(into: &[usize]) -> (Vec<usize>, usize) {
    let kept: Vec<usize> = (0..into.len()).filter(|&role| into[role] == role).collect();
    (into.iter().map(|role| kept.partition_point(|other| other < role)).collect(), kept.len())
}
