//! The fitted model, and the fit that holds it.

use std::sync::Arc;

use ttsr_graph::residuals::Residuals;
use ttsr_graph::{BlockTable, Graph, GraphError, Hierarchy, Role, Roles, Side};
use ttsr_refine::RunnersUp;

use crate::treatment::Working;
use crate::{Error, Objective, Summary, Treatment};
use ttsr_fit::Categories;

/// Four digits are more than the samples give.
pub(crate) fn rounded_confidence(confidence: f32) -> f64 {
    (f64::from(confidence) * 1e4).round() / 1e4
}

/// The residuals of the weights, which take many passes over the edges. They follow from the graph
/// and a loaded result lacks them, so they do not tell two models apart.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeptResiduals(pub Option<Residuals>);

impl PartialEq for KeptResiduals {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// All that is needed to describe the roles of a graph, or to apply them to new nodes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FittedModel {
    pub roles: Roles,
    pub hierarchy: Hierarchy,
    overview: usize,
    pub confidence: Option<[Vec<f32>; 2]>,
    pub seconds: RunnersUp,
    /// On the user's weights. The scores, the tables and the report all read this one.
    pub blocks: BlockTable,
    pub treatment: Treatment,
    pub categories: Option<Arc<Categories>>,
    pub residuals: KeptResiduals,
    /// `None` without a final search.
    pub objective: Option<Objective>,
}

impl FittedModel {
    pub fn new(
        graph: &Graph,
        (roles, hierarchy): (Roles, Hierarchy),
        (mut confidence, seconds): (Option<[Vec<f32>; 2]>, RunnersUp),
        (treatment, categories): (Treatment, Option<Arc<Categories>>),
        objective: Option<Objective>,
    ) -> Result<Self, GraphError> {
        // Rounded as in the files, so that a saved result loads back equal.
        for sure in confidence.iter_mut().flatten().flatten() {
            *sure = rounded_confidence(*sure) as f32;
        }
        Ok(Self {
            blocks: BlockTable::new(graph, &roles)?,
            roles,
            overview: hierarchy.overview(),
            hierarchy,
            confidence,
            seconds,
            treatment,
            categories,
            residuals: KeptResiduals::default(),
            objective,
        })
    }

    /// Its graph as the fit saw it.
    pub fn working<'g>(&self, graph: &'g Graph) -> Result<Working<'g>, Error> {
        self.roles.check_fits(graph)?;
        if self
            .categories
            .as_ref()
            .is_some_and(|own| own.kinds.side(Side::Sender).len() != graph.edge_count())
        {
            return Err(Error::Graph("this is a fit of another graph".to_owned()));
        }
        Working::new(graph, self.treatment, self.categories.clone())
    }

    /// The group of a role in the overview.
    pub fn group(&self, side: Side, role: Role) -> Role {
        self.hierarchy.groups(side, self.overview)[usize::from(role)]
    }
}

/// The roles of a graph's nodes, and how they were found.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub(crate) model: FittedModel,
    pub(crate) order_score: Vec<f64>,
    pub(crate) summary: Summary,
}

impl Fit {
    /// Each node's two roles, counted from 0. Sender roles are numbered by falling strength.
    pub fn roles(&self) -> &Roles {
        &self.model.roles
    }

    /// The groups of the roles, level by level. One of the levels is the overview.
    pub fn hierarchy(&self) -> &Hierarchy {
        &self.model.hierarchy
    }

    /// Each node's two groups in the overview, counted from 0. They are its roles, if those are few.
    pub fn overview(&self) -> Roles {
        let FittedModel { roles, hierarchy, overview, .. } = &self.model;
        hierarchy.roles_at(roles, *overview).expect("the hierarchy is that of the roles")
    }

    /// Each node's place on the line along which edges tend to lead upwards.
    pub fn order_score(&self) -> &[f64] {
        &self.order_score
    }

    /// For each node, the chance that its role on this side is right. Only the default preset has it.
    pub fn confidence(&self, side: Side) -> Option<&[f32]> {
        self.model.confidence.as_ref().map(|confidence| confidence[side].as_slice())
    }

    /// For each node, the likeliest role on this side but its own, given the roles of all others.
    /// It has none if it is alone in its role, or there is no other.
    pub fn runners_up(&self, side: Side) -> &[Option<Role>] {
        &self.model.seconds[side]
    }

    /// The counts, scores, options and solvers.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}
