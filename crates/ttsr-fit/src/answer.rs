//! What the route gives.

use ttsr_graph::{Roles, Side};
use ttsr_refine::Witnesses;

/// How well roles that were fitted without some pairs predicted those pairs.
///
/// Each test asks the roles to tell two hidden edges from the same two with their targets, or their
/// kinds, exchanged. Activity alone gets half right.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeldOutTest {
    /// The hidden pairs of nodes that were tested.
    pub hidden_pairs: usize,
    /// The share of the tests that the roles got right.
    pub share_right: f64,
    /// How far their score lies above that of guessing, as a z-score. Structure needs 3.
    pub standard_errors: f64,
}

/// Why no more searches were run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// They agreed, and the evidence was beyond doubt; or there was nothing to search for.
    Settled,
    /// The budget ran out while they still differed on the roles.
    Disagreement,
    /// The budget ran out while the evidence was short of overwhelming.
    NarrowEvidence,
}

/// How the search went.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchReport {
    /// The numbers of roles, `[k_out, k_in]`, that each independent search ended with. The first saw
    /// all pairs, and each other had a fold hidden from it, unless that was every edge.
    pub found: Vec<[usize; 2]>,
    /// The most searches that the budget allowed.
    pub most_searches: usize,
    /// The sweeps over the nodes, of all searches together.
    pub sweeps: usize,
    /// The share of the nodes' roles that the other searches have in common with the first, on average.
    pub agreement: f64,
    /// Why there were no more.
    pub ending: Ending,
}

/// Roles, and whether to believe them.
#[derive(Clone, Debug)]
pub struct Answer {
    /// None is empty, unless it stands for an earlier result's.
    pub roles: Roles,
    /// For each side and node, the chance that its role is right.
    pub confidence: [Vec<f32>; 2],
    /// `None` with one role allowed on either side, since there is then no table to test.
    pub has_structure: Option<bool>,
    /// The evidence for that.
    pub test: Option<HeldOutTest>,
    /// How the search went.
    pub report: SearchReport,
    /// The start that the first search went on from.
    pub start: Roles,
    /// The overviews of the searches that voted.
    pub witnesses: Witnesses,
}

impl Answer {
    /// One role a side, with nothing tested.
    pub(crate) fn single(nodes: usize, report: SearchReport) -> Self {
        let (roles, confidence) = (Roles::single(nodes), Side::BOTH.map(|_| vec![1.0; nodes]));
        Self {
            start: roles.clone(),
            roles,
            confidence,
            has_structure: None,
            test: None,
            report,
            witnesses: Witnesses::default(),
        }
    }
}
