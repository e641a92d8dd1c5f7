use ttsr_graph::Roles;

use crate::{Candidate, CurvePoint, Solver};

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
    pub description_length: Option<f64>,
    pub curve: Vec<CurvePoint>,
    pub has_structure: Option<bool>,
}
