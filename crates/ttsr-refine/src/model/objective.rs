//! Which parts make up each objective.

use std::sync::Arc;

use super::cost::{Answer, Model};
use super::edges::Edges;
use super::labels;
use super::table::Table;
use crate::state::Level;

/// The measure of how good an assignment of roles is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The description length, with a node's two roles coded together.
    #[default]
    Coupled,
    /// The description length, with the two sides' roles coded apart.
    Independent,
    /// The paper's profile score `S_DC`. It always favours more roles, so it needs their number.
    Profile,
    /// The description length, with a code that learns how tied a node's two roles are. It has one
    /// level here: the `ttsr` crate goes on from such roles to a search with levels.
    Nested,
}

impl Objective {
    pub(crate) fn model(self, level: &Level<'_>) -> Model {
        match self {
            Self::Nested => Model {
                edges: Edges::Counted,
                table: Table::Uniform,
                labels: Arc::new(labels::Tied::untuned()),
                kinds: None,
                answer: Answer::MostFrequent,
            },
            Self::Coupled => Model {
                edges: Edges::Counted,
                table: Table::Uniform,
                labels: Arc::new(labels::Coupled),
                kinds: None,
                answer: Answer::MostFrequent,
            },
            Self::Independent => Model {
                edges: Edges::Counted,
                table: Table::Uniform,
                labels: Arc::new(labels::Independent),
                kinds: None,
                answer: Answer::Optimum,
            },
            Self::Profile => Model {
                edges: Edges::Profile { unit: level.mean_weight() },
                table: Table::Free,
                labels: Arc::new(labels::Free),
                kinds: None,
                answer: Answer::Optimum,
            },
        }
    }
}
