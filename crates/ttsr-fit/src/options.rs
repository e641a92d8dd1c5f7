use ttsr_graph::MAX_ROLES;

use crate::FitError;

/// What [`fit`](crate::fit) should do. Start from [`FitOptions::default`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// `[k_out, k_in]`, or `None`, the default, to choose them. A side gets no more roles than it
    /// has nodes with edges.
    pub counts: Option<[usize; 2]>,
    /// The most roles to choose on a side. Default 8192.
    pub max_roles: usize,
    /// Scales the budget of the search, from 0.01 to 1000. Default 1.
    pub effort: f64,
    /// Default 0. The same graph, options and seed give the same roles at any thread count.
    pub seed: u64,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self { counts: None, max_roles: 8192, effort: 1.0, seed: 0 }
    }
}

impl FitOptions {
    pub(crate) fn check(&self) -> Result<(), FitError> {
        if !self.most_roles().iter().all(|count| (1..=MAX_ROLES).contains(count)) {
            return Err(FitError::Parameter("there must be from 1 to 16384 roles"));
        }
        Ok(ttsr_refine::check_effort(self.effort)?)
    }

    pub(crate) fn most_roles(&self) -> [usize; 2] {
        self.counts.unwrap_or([self.max_roles; 2])
    }

    /// The numbers of roles that a search of this many nodes starts from.
    #[doc(hidden)]
    pub fn start_counts(&self, nodes: usize) -> [usize; 2] {
        const USUAL: usize = 8;
        /// Beyond this many roles, splitting is quicker and better than k-means.
        const MOST: usize = 32;
        let usual = USUAL.min(self.max_roles).min(nodes.div_ceil(2));
        self.counts.unwrap_or([usual; 2]).map(|count| count.min(MOST))
    }

    /// The fewest and the most roles of a search. It keeps two, since only hidden pairs may say that
    /// there are none.
    pub(crate) fn bounds(&self) -> [[usize; 2]; 2] {
        [self.counts.unwrap_or([self.max_roles.min(2); 2]), self.most_roles()]
    }
}
