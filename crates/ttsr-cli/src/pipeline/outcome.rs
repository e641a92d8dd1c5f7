use ttsr_fit::Answer;
use ttsr_graph::Roles;
use ttsr_refine::Witnesses;

use crate::{Candidate, Direction, Evidence, SearchSummary, Solver};

/// What a method hands back.
pub(super) struct Outcome {
    pub roles: Roles,
    pub origin: Origin,
    pub findings: Findings,
}

/// The paper's part in it: the order score, and the candidates that were chosen from.
pub(super) struct Origin {
    pub order_score: Vec<f64>,
    pub solvers: Vec<Solver>,
    pub candidates: Vec<Candidate>,
}

/// What only a search adds.
#[derive(Default)]
pub(super) struct Findings {
    pub confidence: Option<[Vec<f32>; 2]>,
    pub has_structure: Option<bool>,
    pub evidence: Option<Evidence>,
    pub search: Option<SearchSummary>,
    pub witnesses: Witnesses,
    /// It does not depend on the roles, so a cut keeps it.
    pub direction: Option<Direction>,
}

impl Outcome {
    pub fn of_answer(answer: Answer, origin: Origin) -> Self {
        let findings = Findings {
            confidence: Some(answer.confidence),
            has_structure: answer.has_structure,
            evidence: answer.test.map(Evidence::new),
            search: Some(SearchSummary::new(answer.report)),
            witnesses: answer.witnesses,
            direction: None,
        };
        Self { roles: answer.roles, origin, findings }
    }
}
