//! How the route is tuned. All of it changes smoothly with the graph's size and the effort.

use ttsr_graph::{Graph, Side};
use ttsr_refine::{DriverSettings, depth, least_power_steps};

use crate::FitOptions;

/// Searches run in pairs, whatever the number of threads.
pub(super) const SEARCHES_AT_ONCE: usize = 2;

/// So many searches try every view between them.
const SEARCHES_FOR_VIEWS: usize = 2 * SEARCHES_AT_ONCE;

pub(crate) struct RouteSettings {
    /// Of the election. The searches before it are hastier.
    pub driver: DriverSettings,
    /// The most searches while they disagree. A small graph gets no more than a middling one.
    pub searches_for_agreement: usize,
    /// The most searches while the evidence is narrow.
    pub searches_for_evidence: usize,
    /// The share of the spectral starts that the first pair tries between them, and that each later
    /// search tries at least, while the evidence is narrow.
    pub share_of_starts: f64,
    /// The most iterations of a spectral embedding. Vectors that take longer lie in the noise.
    pub embedding_iterations: usize,
    /// The roles of a spectral start, and its dimensions. With two spare, those fill a vector register.
    pub start_roles: [usize; 2],
    pub start_dimensions: usize,
    /// Near ties decide much of an overview, so a search gives up to three: of its marginal modes, of
    /// its end, and of its last sample.
    pub overviews_per_search: usize,
}

impl RouteSettings {
    pub fn new(graph: &Graph, options: &FitOptions) -> Self {
        /// The searches at a depth of 1.
        const FOR_AGREEMENT: f64 = 4.1;
        const FOR_EVIDENCE: f64 = 6.15;
        const MOST_SEARCHES: f64 = 40.0;
        /// Searches go on until they have seen this many edges between them. A small graph's folds
        /// hide few pairs, and the verdict must not hang on which.
        const EDGES_FOR_EVIDENCE: f64 = 8000.0;
        const USUAL_DIMENSIONS: usize = 6;
        let depth = depth(graph, options.effort);
        let by_depth = |typical: f64, depth: f64| typical * depth.powf(0.35);
        let by_edges = EDGES_FOR_EVIDENCE * options.effort.min(1.0) / graph.edge_count() as f64;
        // At full effort, even a huge graph has no structure only if no view finds any.
        let by_views = SEARCHES_FOR_VIEWS as f64 * options.effort.min(1.0);
        let in_pairs = |searches: f64| {
            let pairs = (searches.min(MOST_SEARCHES) / SEARCHES_AT_ONCE as f64).round();
            SEARCHES_AT_ONCE * (pairs as usize).max(1)
        };
        let start_roles = options.start_counts(graph.node_count());
        let spanned = (start_roles[0].max(start_roles[1]) - 1).max(1);
        Self {
            driver: DriverSettings::new(graph, depth, options.bounds()),
            searches_for_agreement: in_pairs(by_depth(FOR_AGREEMENT, depth.min(options.effort))),
            searches_for_evidence: in_pairs(
                by_depth(FOR_EVIDENCE, depth).max(by_edges).max(by_views),
            ),
            share_of_starts: depth.min(1.0),
            embedding_iterations: ((25.0 * depth.sqrt()) as usize)
                .clamp(least_power_steps(graph), 60),
            start_dimensions: if options.counts.is_some() {
                spanned
            } else {
                spanned.min(USUAL_DIMENSIONS)
            },
            start_roles,
            overviews_per_search: (3.0 * depth.min(1.0)).ceil() as usize,
        }
    }

    /// The samples that give the answer's roles and their chances.
    pub fn samples_of_answer(&self) -> usize {
        2 * self.driver.samples
    }

    /// The voters share as many between them, but each needs a few.
    pub fn samples_of_voter(&self, voters: usize) -> usize {
        const FEWEST: usize = 6;
        self.samples_of_answer().div_ceil(voters).max(self.driver.samples.min(FEWEST))
    }

    /// The roles that a search starts from while the evidence is narrow. A few faint roles may not take
    /// shape among many, so once every view has had its turn, the searches start from fewer.
    pub fn start_roles_in_turn(&self, search: usize) -> [usize; 2] {
        const FEW_ROLES: [usize; SEARCHES_AT_ONCE] = [3, 4];
        if search < SEARCHES_FOR_VIEWS {
            return self.start_roles;
        }
        let (few, [fewest, _]) = (FEW_ROLES[search % SEARCHES_AT_ONCE], self.driver.bounds);
        Side::BOTH.map(|side| self.start_roles[side].min(few.max(fewest[side])))
    }
}
