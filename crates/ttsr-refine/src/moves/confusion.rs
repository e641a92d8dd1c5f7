//! How unsure the nodes are between two roles, which is the entropy that a merge of them would lose.

use rustc_hash::FxHashMap;
use ttsr_graph::{Role, Side};

use crate::counts::Grouping;

/// For each side, the two roles that merge there. A side that stays has zeros.
type Key = [[Role; 2]; 2];

/// What one node adds to the confusion.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    key: Key,
    nats: f32,
}

impl Doubt {
    /// Between two roles of one side.
    #[inline(always)]
    pub fn on_side(side: Side, roles: [Role; 2], nats: f32) -> Self {
        Self::on_both(side.orient(roles, [0; 2]), nats)
    }

    /// What merging on both sides loses beyond each merge alone.
    #[inline(always)]
    pub fn on_both(roles: Key, nats: f32) -> Self {
        Self { key: roles.map(|[a, b]| [a.min(b), a.max(b)]), nats }
    }
}

/// The doubts of one sweep, added up.
#[derive(Clone, Default)]
pub(crate) struct Confusion(FxHashMap<Key, f64>);

impl Confusion {
    pub(super) fn add(&mut self, doubt: Doubt) {
        *self.0.entry(doubt.key).or_default() += f64::from(doubt.nats);
    }

    /// The doubts that are left once some roles have merged, and the entropy that is lost. Those of a
    /// merged role are added up, which overstates them, and so errs against its merging again.
    pub fn grouped(&self, merged: &Grouping) -> (Self, f64) {
        let mut left = Self::default();
        for (key, &nats) in &self.0 {
            let of_side = |side: Side| {
                let [a, b] = key[side].map(|role| merged.parents[side][usize::from(role)]);
                if a == b { [0; 2] } else { [a.min(b), a.max(b)] }
            };
            *left.0.entry(Side::BOTH.map(of_side)).or_default() += nats;
        }
        let lost = left.0.remove(&Key::default()).unwrap_or(0.0);
        (left, lost)
    }

    pub fn of(&self, side: Side, roles: [usize; 2]) -> f64 {
        self.interplay(side.orient(roles, [0; 2]))
    }

    /// What two merges, one on each side, lose beyond each alone.
    pub fn interplay(&self, roles: [[usize; 2]; 2]) -> f64 {
        let key = Doubt::on_both(roles.map(|pair| pair.map(|role| role as Role)), 0.0).key;
        self.0.get(&key).copied().unwrap_or(0.0)
    }
}
