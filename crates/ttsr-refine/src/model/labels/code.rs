use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use ttsr_graph::Side;

use crate::state::{BlockCounts, RoleTotals};

/// A code for the roles, as a sum of terms. A term that a code leaves out is zero.
///
/// A saving is a term that is taken off the cost. The odds are `exp` of what one more node gains
/// from a term, up to a factor that is the same for all roles; the sweeps use them for speed.
pub(crate) trait Labels: Debug + Send + Sync + RefUnwindSafe {
    /// If the code has settings: those that suit these counts, in a table of this shape.
    fn tuned(&self, _counts: &BlockCounts, _shape: [usize; 2]) -> Option<Arc<dyn Labels>> {
        None
    }

    /// For this many roles on one side, whose nodes add up to `total`.
    fn side_cost(&self, _side: Side, _total: RoleTotals, _roles: usize) -> f64 {
        0.0
    }

    /// For a table of pairs of this shape, given the total of the senders.
    fn pairs_cost(&self, _senders: RoleTotals, _shape: [usize; 2]) -> f64 {
        0.0
    }

    fn role_cost(&self, _side: Side, _role: RoleTotals) -> f64 {
        0.0
    }

    /// For this many nodes with the same pair of roles.
    fn pairing_saving(&self, _nodes: f64) -> f64 {
        0.0
    }

    /// For this many nodes of one role that have no edges on the other side.
    fn one_sided_saving(&self, _side: Side, _nodes: f64) -> f64 {
        0.0
    }

    /// Whether the cost of a role depends on the same node's other role.
    fn ties_roles(&self) -> bool {
        false
    }

    /// Of joining a role of this size.
    fn size_odds(&self, _side: Side, _size: f32) -> f32 {
        1.0
    }

    /// Of joining this many nodes with the same pair of roles. Without a tie, it serves only to
    /// guess a node's role on a side where it has no edges.
    fn pairing_odds(&self, nodes: f32) -> f32 {
        nodes + 0.5
    }

    /// Of joining this many two-sided nodes, whatever their other role, if that matters.
    fn two_sided_odds(&self, _side: Side, _nodes: f32) -> Option<f32> {
        None
    }

    /// Of joining this many one-sided nodes. Only used with a tie.
    fn one_sided_odds(&self, _side: Side, _nodes: f32) -> f32 {
        1.0
    }
}

/// Roles cost nothing.
#[derive(Debug)]
pub(crate) struct Free;

impl Labels for Free {}
