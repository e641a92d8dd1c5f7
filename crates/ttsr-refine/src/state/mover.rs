use ttsr_graph::{Role, Side};

use super::histogram::Histogram;
use super::level::Level;

/// What a node takes along when it changes its role on one side.
pub(crate) struct Mover<'a> {
    pub role: usize,
    pub size: usize,
    pub strength: f64,
    /// Its role on the other side, if it has edges there.
    pub partner: Option<usize>,
    pub histogram: &'a Histogram,
}

impl<'a> Mover<'a> {
    #[inline(always)]
    pub fn new(
        level: &Level<'_>,
        side: Side,
        node: usize,
        role: Role,
        other_labels: &[Role],
        histogram: &'a mut Histogram,
    ) -> Self {
        let nodes = &level.sides[side];
        histogram.fill(nodes, node, other_labels);
        Self {
            role: usize::from(role),
            size: nodes.size(node),
            strength: nodes.strengths[node],
            partner: level.has_twin(side, node).then(|| usize::from(other_labels[node])),
            histogram,
        }
    }
}
