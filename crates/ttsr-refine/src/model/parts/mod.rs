//! The parts of the models. Each states its length as terms, and nothing else.

mod degrees;
mod flat_table;
mod kinds;
mod level_table;
mod nested_table;
mod roles;
mod weights;

#[cfg(test)]
pub(super) use degrees::DegreePrior;
pub(super) use degrees::Degrees;
pub(super) use flat_table::{FlatTable, Profile};
pub(super) use kinds::Kinds;
pub(crate) use kinds::fitted_kind_prior;
pub(crate) use level_table::{LevelTable, grouping_cost};
pub(super) use nested_table::NestedTable;
pub(crate) use nested_table::Strengths;
pub(super) use roles::{CoupledRoles, IndependentRoles, TiedRoles, Unordered};
#[cfg(test)]
pub(super) use weights::PRIOR_EDGES;
pub(super) use weights::Weights;
pub(crate) use weights::fitted_means;

use super::terms::Terms;
use crate::counts::{Blocks, Totals, Tree};

/// The factors that pick out a role's size, and its strength.
const SIZE: Totals = Totals { size: 1.0, ..Totals::NONE };
const STRENGTH: Totals = Totals { strength: 1.0, ..Totals::NONE };

/// One message of a description.
pub(super) trait Part: Send + Sync {
    /// Its terms, under the settings that suit these blocks. `choice` is that of like blocks.
    fn terms(&self, blocks: &Blocks, tree: &Tree, choice: Option<usize>) -> Terms;
}

/// The setting with the lowest cost, and that cost. There must be one.
fn cheapest<T>(costs: impl Iterator<Item = (T, f64)>) -> (T, f64) {
    costs.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a setting")
}
