//! How the driver is tuned. All follows from the graph's size and the effort, never from the clock.

use ttsr_graph::{Graph, Side};

use crate::RefineError;
use crate::error::require;

/// A visit to a node costs about as much as this many edges.
const NODE_WORK: f64 = 10.0;
/// The work of a sweep, in edges, at which the depth equals the effort.
const TYPICAL_WORK: f64 = 1e5;
/// A tiny graph has nothing more to show beyond this depth.
const DEEPEST: f64 = 4.0;
const WIDEST_TOLERANCE: f64 = 0.1;

/// How thorough a fit of this graph can afford to be. Small graphs can afford many sweeps, and
/// large ones average over more edges, so the depth falls with the root of the work of a sweep.
pub fn depth(graph: &Graph, effort: f64) -> f64 {
    let work = graph.edge_count() as f64 + NODE_WORK * graph.node_count() as f64;
    effort / (work / TYPICAL_WORK + DEEPEST.powi(-2)).sqrt()
}

/// A random vector holds one part in the root of the nodes of any pattern, and each step of power iteration
/// multiplies that. So a large graph needs more steps, however little else it can afford.
pub fn least_power_steps(graph: &Graph) -> usize {
    (1.5 * (graph.node_count() as f64).ln()).ceil() as usize
}

/// The effort must be in its range.
pub fn check_effort(effort: f64) -> Result<(), RefineError> {
    require((0.01..=1000.0).contains(&effort), "the effort must be from 0.01 to 1000")
}

/// The weight that the model expects a node to send to itself.
fn expected_loop(graph: &Graph) -> f64 {
    let [sent, received] = Side::BOTH.map(|side| graph.side(side).strengths());
    let products: f64 = sent.iter().zip(received).map(|(sent, received)| sent * received).sum();
    products / (graph.total_weight() * graph.node_count() as f64)
}

/// What a search looks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// The one assignment with the lowest cost. Annealing cools from this temperature.
    Optimum(f32),
    /// Where most of the probability lies. Faint roles spread it over many assignments, none of
    /// which is short. So sweeps stay at temperature 1, and their entropy comes off the cost.
    Posterior,
}

/// The tuning of a [`Driver`](crate::Driver).
#[derive(Clone, Debug, PartialEq)]
pub struct DriverSettings {
    /// What it looks for.
    pub aim: Aim,
    /// The fewest and the most roles to end with, each as `[k_out, k_in]`.
    pub bounds: [[usize; 2]; 2],
    /// The share of the entropy between two roles that speaks against merging them. With all of it,
    /// a role split at random would cost next to nothing.
    pub entropy_credit: f64,
    /// The nats that each role must save beyond its cost.
    /// The best of many splits gains by chance, and more so the more edges there are to choose by.
    pub role_margin: f64,
    /// What it must save beyond that on the edges. The model expects loops, which a graph never
    /// has, and each role can explain away about one.
    pub loop_margin: f64,
    /// The share of the pairs that was hidden from the graph. They look like pairs without an edge.
    pub hidden_share: f64,
    /// The sweeps that mend a start or a split.
    pub mending_sweeps: usize,
    /// The sweeps of a round that only anneals.
    pub annealing_sweeps: usize,
    /// The model's settings and the shortlists are made anew after this many sweeps.
    pub sweeps_per_fitting: usize,
    /// Or once the roles have gained or lost this share of the strength. Under stale shares, the roles
    /// that have grown seem to favour each other, and swallow true small ones.
    pub most_drift: f64,
    /// A round that merges by force leaves this share of the roles.
    pub kept_by_force: f64,
    /// Merges that leave more than this share of the roles move too few nodes to be worth a sweep.
    pub kept_unmended: f64,
    /// The steps of power iteration before a split.
    pub splitting_steps: usize,
    /// The most rounds of label propagation.
    pub propagation_rounds: usize,
    /// A round pays if it adds about this share to all that the roles save.
    pub tolerance: f64,
    /// The search ends after this many rounds in a row that do not pay.
    pub patience: usize,
    /// The sweeps that give each node's chances.
    pub samples: usize,
}

impl DriverSettings {
    /// For the nested code on this graph, at this [`depth`].
    pub fn new(graph: &Graph, depth: f64, bounds: [[usize; 2]; 2]) -> Self {
        let grown = |typical: f64, power: f64, least: usize| {
            ((typical * depth.powf(power)).round() as usize).max(least)
        };
        Self {
            aim: Aim::Posterior,
            bounds,
            entropy_credit: 0.75,
            role_margin: 2.5 * (graph.edge_count() as f64 / 2000.0).ln_1p(),
            loop_margin: expected_loop(graph),
            hidden_share: 0.0,
            mending_sweeps: grown(6.0, 0.4, 2),
            annealing_sweeps: grown(8.0, 0.5, 2),
            sweeps_per_fitting: 8,
            most_drift: 0.1,
            kept_by_force: 0.9,
            kept_unmended: 0.85,
            splitting_steps: grown(14.0, 0.4, least_power_steps(graph)),
            propagation_rounds: grown(12.0, 0.5, 4).min(100),
            tolerance: (0.005 / (depth * depth.min(1.0))).min(WIDEST_TOLERANCE),
            patience: grown(3.0, 0.5, 1).min(24),
            samples: grown(14.0, 0.6, 4).min(1000),
        }
    }

    /// For one of several searches, of which the best is improved further if they leave doubt.
    pub fn hasty(&self) -> Self {
        Self {
            tolerance: (3.0 * self.tolerance).min(WIDEST_TOLERANCE),
            patience: (2 * self.patience).div_ceil(3),
            ..self.clone()
        }
    }

    /// About as many as a search takes, for a gauge of its progress.
    pub fn usual_sweeps(&self) -> usize {
        2 * (self.patience + 4) * self.mending_sweeps + self.samples
    }
}
