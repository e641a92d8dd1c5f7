//! An assignment of roles with the totals that objectives read.

use ttsr_graph::{BlockTable, Graph, GraphError, Role, Roles, Side};

/// Totals over the nodes that have edges on a side. Tables run sender role by sender role.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tally {
    pub mass: Vec<f64>,
    pub strength: [Vec<f64>; 2],
    pub size: [Vec<f64>; 2],
    /// Nodes with edges on both sides, by their pair of roles.
    pub joint: Vec<f64>,
    /// Nodes with edges on one side only.
    pub lone: [Vec<f64>; 2],
}

impl Tally {
    pub fn new(graph: &Graph, roles: &Roles) -> Result<Self, GraphError> {
        let table = BlockTable::new(graph, roles)?;
        let mut tally = Self::zeros(roles.counts());
        tally.mass.copy_from_slice(table.cells());
        tally.strength = Side::BOTH.map(|side| table.margin(side).to_vec());
        let is_active = |side: Side, node: usize| graph.side(side).strengths()[node] > 0.0;
        for node in 0..graph.node_count() {
            let both = is_active(Side::Sender, node) && is_active(Side::Receiver, node);
            tally.joint[roles.edge_type(node, node)] += f64::from(both);
            for side in Side::BOTH.into_iter().filter(|&side| is_active(side, node)) {
                let role = usize::from(roles.labels(side)[node]);
                tally.size[side][role] += 1.0;
                tally.lone[side][role] += f64::from(!both);
            }
        }
        Ok(tally)
    }

    pub fn zeros(counts: [usize; 2]) -> Self {
        let (table, by_role) =
            (vec![0.0; counts[0] * counts[1]], counts.map(|count| vec![0.0; count]));
        Self {
            mass: table.clone(),
            joint: table,
            strength: by_role.clone(),
            size: by_role.clone(),
            lone: by_role,
        }
    }

    #[inline]
    pub fn counts(&self) -> [usize; 2] {
        [self.size[0].len(), self.size[1].len()]
    }

    /// Where a role of `side` and a role of the opposite side meet in the tables.
    #[inline(always)]
    pub fn cell(&self, side: Side, own: usize, other: usize) -> usize {
        let [sender, receiver] = side.orient(own, other);
        sender * self.size[1].len() + receiver
    }

    /// Adds the changes that turned `base` into `changed`.
    pub fn add_changes(&mut self, base: &Self, changed: &Self) {
        let add = |sums: &mut [f64], base: &[f64], changed: &[f64]| {
            for ((sum, base), changed) in sums.iter_mut().zip(base).zip(changed) {
                *sum = (*sum + (changed - base)).max(0.0);
            }
        };
        add(&mut self.mass, &base.mass, &changed.mass);
        add(&mut self.joint, &base.joint, &changed.joint);
        for side in Side::BOTH {
            add(&mut self.strength[side], &base.strength[side], &changed.strength[side]);
            add(&mut self.size[side], &base.size[side], &changed.size[side]);
            add(&mut self.lone[side], &base.lone[side], &changed.lone[side]);
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub labels: [Vec<Role>; 2],
    /// How many more sweeps each node sits out, having been far from moving.
    pub rest: [Vec<u8>; 2],
    /// The same for sweeps that move both roles.
    pub joint_rest: Vec<u8>,
    pub tally: Tally,
}

impl State {
    pub fn new(graph: &Graph, roles: Roles) -> Result<Self, GraphError> {
        let tally = Tally::new(graph, &roles)?;
        Ok(Self {
            rest: Side::BOTH.map(|_| vec![0; graph.node_count()]),
            joint_rest: vec![0; graph.node_count()],
            labels: roles.into_labels(),
            tally,
        })
    }

    pub fn into_roles(self) -> Result<Roles, GraphError> {
        Roles::new(self.labels, self.tally.counts())
    }
}
