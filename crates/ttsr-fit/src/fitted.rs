//! The public call, and its result.

use ttsr_graph::observed::Observed;
use ttsr_graph::{Graph, Hierarchy, Observer, Role, Roles, Side};
use ttsr_refine::{Nesting, nest};

use crate::input::check_has_edges;
use crate::predict::{Chances, committee};
use crate::{Answer, FitError, FitOptions, Gauge, HeldOutTest, Input, SearchReport, find_roles};

/// Finds a sender role and a receiver role for every node, under a nested degree-corrected blockmodel.
///
/// Each pair counts once, and where weights differ the roles also follow how heavy it is for its two ends.
/// Independent searches run in pairs, on the current rayon pool, until they agree and hidden pairs
/// leave no doubt of the structure, or the budget is spent. Time and memory grow no faster than
/// about linearly with the edges. Nodes without any edge get roles that mean nothing. The crate's
/// front page has an example.
///
/// # Errors
/// If the graph has no edge, an option is out of range, or the observer cancels.
pub fn fit(
    graph: &Graph,
    options: &FitOptions,
    observer: &dyn Observer,
) -> Result<Fitted, FitError> {
    let (input, gauge) = (Input::of_pairs(graph, None)?, Gauge::new(observer));
    let answer = find_roles(&input, &[], None, options, &gauge)?;
    gauge.stage("Grouping the roles", 0);
    let nesting = nest(input.observed(), &answer.roles, &answer.witnesses, &gauge)?;
    gauge.finish(answer.roles.counts());
    Ok(Fitted { answer, nesting, seed: options.seed })
}

/// What [`fit`] found.
#[derive(Clone, Debug)]
pub struct Fitted {
    answer: Answer,
    nesting: Nesting,
    seed: u64,
}

impl Fitted {
    /// Each node's roles, numbered by falling strength. Without structure there is one a side, unless
    /// their numbers were given.
    pub fn roles(&self) -> &Roles {
        &self.answer.roles
    }

    /// The groups that the roles lie in, level by level.
    pub fn hierarchy(&self) -> &Hierarchy {
        &self.nesting.hierarchy
    }

    /// The overview's group of unrelated leftovers on this side, from 0, if there is one.
    pub fn rest_group(&self, side: Side) -> Option<Role> {
        self.nesting.rest_group(side)
    }

    /// For each node, the chance that its role on this side is right.
    pub fn confidence(&self, side: Side) -> &[f32] {
        &self.answer.confidence[side]
    }

    /// Whether roles predicted hidden pairs clearly better than the nodes' activity alone.
    pub fn has_structure(&self) -> bool {
        self.answer.has_structure == Some(true)
    }

    /// The evidence for that. `None` if the options allow only one role on a side.
    pub fn held_out_test(&self) -> Option<HeldOutTest> {
        self.answer.test
    }

    /// How the search went.
    pub fn report(&self) -> &SearchReport {
        &self.answer.report
    }

    /// Prepares to score pairs of the graph that was fitted. It samples a few more fits to average over.
    ///
    /// # Errors
    /// If the graph has another number of nodes, or no edge, or the observer cancels.
    pub fn edge_chances(
        &self,
        graph: &Graph,
        observer: &dyn Observer,
    ) -> Result<EdgeChances, FitError> {
        check_has_edges(graph)?;
        let graph = graph.reweighted(|_| 1.0)?;
        let members = committee::of_many(
            Observed::plain(&graph),
            (self.roles(), self.hierarchy()),
            self.seed,
            observer,
        )?;
        Ok(EdgeChances(Chances::new(graph, members)))
    }
}

/// What a fit expects of any pair. [`Fitted::edge_chances`] makes it.
pub struct EdgeChances(Chances);

impl EdgeChances {
    /// The chance of an edge from `source` to `target`, given all other pairs; 0 if the two are the same.
    pub fn of(&self, source: usize, target: usize) -> f64 {
        if source == target { 0.0 } else { self.0.chance([source, target]) }
    }
}
