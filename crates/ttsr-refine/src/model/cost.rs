//! A model as the sum of its parts.

use std::sync::Arc;

use ttsr_graph::Side;

use super::edges::Edges;
use super::kinds::KindCode;
use super::labels::Labels;
use super::table::Table;
use crate::RefineError;
use crate::error::require;
use crate::state::{BlockCounts, Level, RoleTotals};

/// Which roles a search hands back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    /// The best assignment met.
    Optimum,
    /// Each node's most frequent role in the samples.
    MostFrequent,
}

/// The edges given the block table, the block table, the roles, and the kinds of the edges.
///
/// Each part's cost is a sum of terms: for the numbers of roles, for each role, and for each pair
/// of roles. The gains of moves and merges are differences of the same terms.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub(super) edges: Edges,
    pub(super) table: Table,
    pub(super) labels: Arc<dyn Labels>,
    /// Found by tuning, where edges have kinds.
    pub(super) kinds: Option<KindCode>,
    pub(super) answer: Answer,
}

impl Model {
    pub fn check(&self, level: &Level<'_>, has_counts: bool) -> Result<(), RefineError> {
        require(
            has_counts || self.table != Table::Free,
            "the profile objective needs the numbers of roles",
        )?;
        self.edges.check(level)
    }

    /// Whether the cost of a role depends on the same node's other role.
    pub fn ties_roles(&self) -> bool {
        self.labels.ties_roles()
    }

    /// Whether the answer is each node's most frequent role, not the best assignment.
    pub fn answers_by_samples(&self) -> bool {
        self.answer == Answer::MostFrequent
    }

    /// The temperature at which a typical edge can be moved.
    pub fn heat(&self, level: &Level<'_>) -> f32 {
        (level.mean_weight() / self.edges.unit()).max(1.0) as f32
    }

    /// Whether the tie is so tight that a node hardly ever changes one role alone.
    pub fn ties_tightly(&self) -> bool {
        /// The odds of a pair that nobody has, against those of a pair that one node has.
        const RARE: f32 = 0.1;
        self.labels.pairing_odds(0.0) < RARE * self.labels.pairing_odds(1.0)
    }

    /// Whether the roles, as last tuned to, say something about the kinds of the edges.
    pub fn uses_kinds(&self) -> bool {
        self.kinds.is_some()
    }

    /// The model with the settings that suit these counts best. Gains hold the settings fixed.
    pub fn tuned(&self, counts: &BlockCounts) -> Self {
        let labels =
            self.labels.tuned(counts, counts.shape()).unwrap_or_else(|| self.labels.clone());
        // A profile score is no code, so it has none for kinds.
        let kinds = (self.edges == Edges::Counted).then(|| KindCode::fitted(counts)).flatten();
        Self { labels, kinds, ..*self }
    }

    /// The description length, or minus the profile score, up to a constant of the level.
    pub fn cost(&self, counts: &BlockCounts) -> f64 {
        self.tuned(counts).cost_as_tuned(counts, counts.shape())
    }

    /// The cost without the strengths, so that sorting nodes by strength saves nothing.
    pub fn cost_given_strengths(&self, counts: &BlockCounts) -> f64 {
        let roles = Side::BOTH.into_iter().flat_map(|side| counts.roles(side));
        self.cost(counts) - roles.map(|&role| self.edges.strengths_cost(role)).sum::<f64>()
    }

    pub(crate) fn cost_as_tuned(&self, counts: &BlockCounts, shape: [usize; 2]) -> f64 {
        let roles = || {
            Side::BOTH
                .into_iter()
                .flat_map(|side| counts.roles(side).iter().map(move |&role| (side, role)))
        };
        let of_roles = roles().map(|(side, role)| self.role_cost(side, role));
        let of_blocks = counts.masses().iter().map(|&mass| self.edges.block_saving(mass));
        let of_pairings = counts.pairings().iter().map(|&nodes| self.labels.pairing_saving(nodes));
        let of_one_sided =
            roles().map(|(side, role)| self.labels.one_sided_saving(side, role.one_sided));
        self.shape_cost(counts, shape) + of_roles.sum::<f64>()
            - of_blocks.sum::<f64>()
            - of_pairings.chain(of_one_sided).sum::<f64>()
            + self.kinds.map_or(0.0, |code| code.cost(counts))
    }

    /// The terms that depend only on the numbers of roles.
    pub(super) fn shape_cost(&self, counts: &BlockCounts, shape: [usize; 2]) -> f64 {
        let totals = Side::BOTH.map(|side| counts.total(side));
        let [senders, receivers] =
            Side::BOTH.map(|side| self.labels.side_cost(side, totals[side], shape[side]));
        self.table.cost(shape, totals[Side::Sender].strength)
            + self.labels.pairs_cost(totals[Side::Sender], shape)
            + (senders + receivers)
    }

    fn role_cost(&self, side: Side, role: RoleTotals) -> f64 {
        self.edges.role_cost(role) + self.labels.role_cost(side, role)
    }

    /// All terms that depend on one role's totals.
    pub(super) fn net_role_cost(&self, side: Side, role: RoleTotals) -> f64 {
        self.role_cost(side, role) - self.labels.one_sided_saving(side, role.one_sided)
    }
}
