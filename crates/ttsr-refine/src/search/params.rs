use ttsr_graph::MAX_DENSE_ROLES;

use crate::error::require;
use crate::{Objective, RefineError};

/// Settings of [`search`](crate::search).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchParams {
    /// What to optimise. Default: coupled.
    pub objective: Objective,
    /// `[k_out, k_in]`, or `None`, the default, to choose them. A side gets no more roles than it
    /// has nodes with edges.
    pub counts: Option<[usize; 2]>,
    /// The most roles to choose on a side. Default 512.
    pub max_roles: usize,
    /// Scales the number of sweeps, from 0.01 to 1000. Default 1.
    pub effort: f64,
    /// Default 0.
    pub seed: u64,
}

impl Default for SearchParams {
    fn default() -> Self {
        Self { objective: Objective::Coupled, counts: None, max_roles: 512, effort: 1.0, seed: 0 }
    }
}

impl SearchParams {
    pub(super) fn check(&self) -> Result<(), RefineError> {
        let counts = self.counts.unwrap_or([self.max_roles; 2]);
        require(
            counts.iter().all(|count| (1..=MAX_DENSE_ROLES).contains(count)),
            "there must be from 1 to 2048 roles",
        )?;
        require(
            self.counts.is_some() || self.objective != Objective::Profile,
            "the profile objective needs the numbers of roles",
        )?;
        super::check_effort(self.effort)
    }
}
