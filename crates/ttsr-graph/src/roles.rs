use crate::{Graph, GraphError, MAX_ROLES, Role, Side};

/// A sender role and a receiver role for every node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Roles {
    labels: [Vec<Role>; 2],
    counts: [usize; 2],
}

impl Roles {
    /// Takes each node's sender and receiver role, and the numbers of roles `[k_out, k_in]`.
    ///
    /// # Errors
    /// If the lengths differ, or a count or a label is out of range.
    pub fn new(labels: [Vec<Role>; 2], counts: [usize; 2]) -> Result<Self, GraphError> {
        if labels[0].len() != labels[1].len() {
            return Err(GraphError::LengthMismatch(labels[1].len(), labels[0].len()));
        }
        for (labels, count) in labels.iter().zip(counts) {
            if !(1..=MAX_ROLES).contains(&count) {
                return Err(GraphError::RoleCount(count));
            }
            let highest = usize::from(labels.iter().copied().max().unwrap_or(0));
            if highest >= count {
                return Err(GraphError::RoleOutOfRange(highest, count));
            }
        }
        Ok(Self { labels, counts })
    }

    /// Like [`new`](Self::new), with as many roles as the labels need.
    pub fn from_labels(senders: Vec<Role>, receivers: Vec<Role>) -> Result<Self, GraphError> {
        let count = |labels: &[Role]| usize::from(labels.iter().copied().max().unwrap_or(0)) + 1;
        let counts = [count(&senders), count(&receivers)];
        Self::new([senders, receivers], counts)
    }

    /// One role on each side.
    pub fn single(nodes: usize) -> Self {
        Self { labels: [vec![0; nodes], vec![0; nodes]], counts: [1, 1] }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.labels[0].len()
    }

    /// Each node's role on one side.
    #[inline]
    pub fn labels(&self, side: Side) -> &[Role] {
        &self.labels[side]
    }

    /// Gives up the sender and the receiver labels.
    pub fn into_labels(self) -> [Vec<Role>; 2] {
        self.labels
    }

    /// The numbers of roles, `[k_out, k_in]`.
    #[inline]
    pub fn counts(&self) -> [usize; 2] {
        self.counts
    }

    /// The type of an edge, from 0: `k_in * sender role + receiver role`.
    #[inline]
    pub fn edge_type(&self, source: usize, target: usize) -> usize {
        self.counts[1] * usize::from(self.labels[0][source]) + usize::from(self.labels[1][target])
    }

    /// The number of nodes in each role of a side.
    pub fn sizes(&self, side: Side) -> Vec<usize> {
        let mut sizes = vec![0; self.counts[side]];
        self.labels[side].iter().for_each(|&role| sizes[usize::from(role)] += 1);
        sizes
    }

    /// The same among the nodes that have edges on that side.
    #[doc(hidden)]
    pub fn active_sizes(&self, graph: &Graph, side: Side) -> Vec<usize> {
        let mut sizes = vec![0; self.counts[side]];
        self.active(graph, side).for_each(|(_, role)| sizes[role] += 1);
        sizes
    }

    /// Each node that has edges on a side, with its role there. Any other's is only a guess.
    #[doc(hidden)]
    pub fn active(&self, graph: &Graph, side: Side) -> impl Iterator<Item = (usize, usize)> {
        let roles = self.labels[side].iter().zip(graph.side(side).strengths()).enumerate();
        roles.filter(|(_, own)| *own.1 > 0.0).map(|(node, (&role, _))| (node, usize::from(role)))
    }

    /// The number of nodes with each pair of roles, indexed like [`edge_type`](Self::edge_type).
    pub fn pair_sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.counts[0] * self.counts[1]];
        (0..self.node_count()).for_each(|node| sizes[self.edge_type(node, node)] += 1);
        sizes
    }

    /// The sum of a value over the nodes in each role of a side.
    pub fn sums(&self, side: Side, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.counts[side]];
        self.labels[side]
            .iter()
            .zip(values)
            .for_each(|(&role, value)| sums[usize::from(role)] += value);
        sums
    }

    /// Checks that these are roles for a graph of this size.
    pub fn check_fits(&self, graph: &Graph) -> Result<(), GraphError> {
        if self.node_count() == graph.node_count() {
            Ok(())
        } else {
            Err(GraphError::LengthMismatch(self.node_count(), graph.node_count()))
        }
    }

    /// Drops empty roles and numbers the rest by falling strength, then by first member.
    /// Equal partitions thus get equal labels.
    pub fn canonical(&self, graph: &Graph) -> Self {
        let mut result = self.clone();
        for side in Side::BOTH {
            let strength = self.sums(side, graph.side(side).strengths().iter().copied());
            let mut seen = vec![false; self.counts[side]];
            let firsts = self.labels[side].iter().map(|&role| usize::from(role));
            let mut order: Vec<usize> =
                firsts.filter(|&role| !std::mem::replace(&mut seen[role], true)).collect();
            order.sort_by(|&a, &b| strength[b].total_cmp(&strength[a]));
            let mut new_role = vec![0; self.counts[side]];
            order.iter().enumerate().for_each(|(new, &old)| new_role[old] = new as Role);
            result.labels[side].iter_mut().for_each(|role| *role = new_role[usize::from(*role)]);
            result.counts[side] = order.len().max(1);
        }
        result
    }
}
