//! How the default fit's search went.

use serde::{Deserialize, Serialize};
use ttsr_fit::{Ending, SearchReport};

/// How the default fit's search went.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SearchSummary {
    /// The independent searches that were run.
    pub searches: usize,
    /// The most that the budget allowed.
    pub most_searches: usize,
    /// The numbers of sender roles and receiver roles that each ended with.
    pub found: Vec<[usize; 2]>,
    /// The sweeps over the nodes, of all together.
    pub sweeps: usize,
    /// The share of the nodes' roles that the others have in common with the first, on average.
    pub agreement: f64,
    /// Whether they stopped for lack of budget. A higher effort would have run more.
    pub budget_ran_out: bool,
    /// The doubt that was left then: `disagreement` or `narrow-evidence`.
    pub doubt: Option<String>,
}

impl SearchSummary {
    pub(crate) fn new(report: SearchReport) -> Self {
        let doubt = match report.ending {
            Ending::Settled => None,
            Ending::NarrowEvidence => Some("narrow-evidence"),
            _ => Some("disagreement"),
        };
        Self {
            searches: report.found.len(),
            most_searches: report.most_searches,
            found: report.found,
            sweeps: report.sweeps,
            agreement: report.agreement,
            budget_ran_out: doubt.is_some(),
            doubt: doubt.map(str::to_owned),
        }
    }
}
