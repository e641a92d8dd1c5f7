//! An assignment, with all that the driver knows of it.

use ttsr_graph::observed::Observed;
use ttsr_graph::{GraphError, Hierarchy, Role, Roles, Side};

use crate::counts::{Blocks, Labels, Sides, Tree};
use crate::model::{ByAspect, Description, Model, Rates};
use crate::moves::Confusion;

/// What the cost of a state is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    /// The description length.
    pub lengths: ByAspect,
    /// That of the sweep that drew the state. It estimates the log of the number of like states.
    pub entropy: f64,
    /// The numbers of roles.
    pub shape: [usize; 2],
}

/// Roles of which none is empty, under a tree of groups.
#[derive(Clone)]
pub struct State {
    pub(crate) labels: Labels,
    pub(crate) description: Description,
    pub(super) rests: Vec<u8>,
    /// Both are of the last sweep, less what the merges since then have lost.
    pub(super) entropy: f64,
    pub(super) confusion: Confusion,
}

impl State {
    pub(crate) fn new(labels: Labels, description: Description) -> Self {
        Self {
            rests: vec![0; labels[0].len()],
            labels,
            description,
            entropy: 0.0,
            confusion: Confusion::default(),
        }
    }

    /// With another description of the same roles, if that is shorter.
    pub(super) fn or_shorter(self, description: Description) -> Self {
        if description.length() < self.length() { Self { description, ..self } } else { self }
    }

    /// These roles and levels as they are, to be read and not searched from.
    pub fn finished(
        observed: Observed<'_>,
        model: &Model,
        roles: &Roles,
        hierarchy: &Hierarchy,
    ) -> Result<Self, GraphError> {
        hierarchy.check_fits(roles)?;
        let blocks = Blocks::of_roles(&Sides::new(observed), roles)?;
        Ok(Self::new(
            roles.clone().into_labels(),
            model.describe(blocks, Tree::of_hierarchy(hierarchy)),
        ))
    }

    /// The description length, in nats.
    pub fn length(&self) -> f64 {
        self.description.length()
    }

    /// The numbers of roles.
    pub fn shape(&self) -> [usize; 2] {
        self.description.shape()
    }

    /// What its cost is made of.
    pub fn score(&self) -> Score {
        Score { lengths: self.description.lengths, entropy: self.entropy, shape: self.shape() }
    }

    /// Each node's roles.
    pub fn roles(&self) -> Result<Roles, GraphError> {
        Roles::new(self.labels.clone(), self.shape())
    }

    /// What a nested model expects of unseen pairs.
    pub fn rates(&self) -> Rates {
        Rates::new(&self.description)
    }

    /// For each role of a side, the likeliest other roles of a node that has it, with their chances.
    pub fn companions(&self, side: Side) -> Vec<Vec<(Role, f64)>> {
        self.description.companions(side)
    }
}
