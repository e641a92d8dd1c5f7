//! How much work a classification does. A large network has more known nodes, and needs less.

use ttsr_graph::Graph;
use ttsr_refine::depth;

pub(super) struct ClassifySettings {
    /// Of the cross-validation.
    pub folds: usize,
    pub spreading_steps: usize,
    /// The most times that all nodes are compared with the known ones.
    pub likeness_steps: usize,
    /// The most profiles that a node is compared with, but that each class has one.
    pub exemplars: usize,
}

impl ClassifySettings {
    pub fn new(graph: &Graph) -> Self {
        let depth = depth(graph, 1.0);
        let grown = |typical: f64, power: f64, least: usize, most: usize| {
            ((typical * depth.powf(power)).round() as usize).clamp(least, most)
        };
        Self {
            folds: grown(8.0, 0.5, 4, 10),
            spreading_steps: grown(16.0, 0.5, 5, 24),
            likeness_steps: grown(12.0, 0.5, 3, 10),
            exemplars: grown(300.0, 1.0, 24, 512),
        }
    }
}
