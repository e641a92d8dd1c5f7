use ttsr_graph::{Graph, Roles, Side};

use crate::{Candidate, Evidence, Solver};

/// What a method hands back.
pub(super) struct Outcome {
    pub roles: Roles,
    pub order_score: Vec<f64>,
    pub solvers: Vec<Solver>,
    pub candidates: Vec<Candidate>,
    pub findings: Findings,
}

/// What only the final search adds.
#[derive(Default)]
pub(super) struct Findings {
    pub confidence: Option<[Vec<f32>; 2]>,
    pub has_structure: Option<bool>,
    pub evidence: Option<Evidence>,
}

/// The roles of a final search, and whether to believe them.
pub(super) struct Answer {
    pub roles: Roles,
    pub confidence: [Vec<f32>; 2],
    pub has_structure: Option<bool>,
    pub evidence: Option<Evidence>,
}

impl Answer {
    /// One role a side, for want of structure.
    pub fn single(graph: &Graph) -> Self {
        Self {
            roles: Roles::single(graph.node_count()),
            confidence: Side::BOTH.map(|_| vec![1.0; graph.node_count()]),
            has_structure: Some(false),
            evidence: None,
        }
    }
}
