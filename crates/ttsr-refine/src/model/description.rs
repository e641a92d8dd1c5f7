//! A model as a list of parts, and what it makes of an assignment.

use std::sync::Arc;

use ttsr_graph::observed::Observed;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Role, Side};

use super::parts::{Degrees, Kinds, NestedTable, Part, Strengths, TiedRoles, Unordered, Weights};
use super::terms::{ByAspect, Counted, MeanTerm, TableTerm, Terms};
use crate::counts::{Blocks, ResidualTable, Sides, Tree};

/// Without a tie, this prior still guesses a node's role on a side where it has no edges.
const UNTIED_PRIOR: f64 = 0.5;
/// A tie is tight if a pair of roles that nobody has is this much rarer than one that one node has.
const TIGHT_TIE: f64 = 0.05;

/// A way to write down one graph by way of its roles.
#[derive(Clone)]
pub struct Model {
    pub(super) parts: Vec<Arc<dyn Part>>,
    /// `None` unless it reads the levels above the roles.
    pub(crate) levels: Option<Strengths>,
}

impl Model {
    /// The nested code.
    pub fn nested(observed: Observed<'_>) -> Self {
        Self::with_levels(observed, Strengths::Unknown).with_degrees(observed)
    }

    /// The same for a reader who knows each node's strengths. Sorting the nodes by strength then saves nothing.
    pub fn given_strengths(observed: Observed<'_>) -> Self {
        Self::with_levels(observed, Strengths::Known)
    }

    /// A node's strength is then also a sign of its role.
    pub fn with_degrees(self, observed: Observed<'_>) -> Self {
        self.with_degrees_of(&Sides::new(observed))
    }

    pub(crate) fn with_degrees_of(mut self, sides: &Sides<'_>) -> Self {
        for side in Side::BOTH {
            self.parts.push(Arc::new(Degrees::new(sides, side)));
        }
        self
    }

    fn with_levels(observed: Observed<'_>, strengths: Strengths) -> Self {
        let table = NestedTable::new(&Sides::new(observed), strengths);
        let mut parts: Vec<Arc<dyn Part>> =
            vec![Arc::new(table), Arc::new(TiedRoles), Arc::new(Unordered)];
        parts.extend(Self::of_marks().parts);
        Self { parts, levels: Some(strengths) }
    }

    /// The parts for what edges carry. The fit over time takes these as they are.
    pub(crate) fn of_marks() -> Self {
        Self { parts: vec![Arc::new(Kinds), Arc::new(Weights)], levels: None }
    }

    pub(crate) fn describe(&self, blocks: Blocks, tree: Tree) -> Description {
        let parts = self.parts.iter().map(|part| part.terms(&blocks, &tree, None)).collect();
        Description::new(blocks, tree, parts)
    }

    /// Quicker, for roles that are nearly those of `like`.
    pub(crate) fn describe_like(
        &self,
        blocks: Blocks,
        tree: Tree,
        like: &Description,
    ) -> Description {
        let parts = self.parts.iter().zip(&like.parts);
        let parts =
            parts.map(|(part, like)| part.terms(&blocks, &tree, Some(like.choice))).collect();
        Description::new(blocks, tree, parts)
    }
}

/// Blocks and a tree, with the terms that describe them most briefly.
#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub blocks: Blocks,
    pub tree: Tree,
    pub lengths: ByAspect,
    pub(super) parts: Vec<Terms>,
}

impl Description {
    fn new(blocks: Blocks, tree: Tree, parts: Vec<Terms>) -> Self {
        let mut lengths = ByAspect::default();
        for part in &parts {
            lengths.0[part.aspect as usize] += part.length(&blocks);
        }
        Self { blocks, tree, lengths, parts }
    }

    pub fn shape(&self) -> [usize; 2] {
        self.blocks.shape()
    }

    /// The description length, in nats.
    pub fn length(&self) -> f64 {
        self.lengths.weighted(ByAspect::ONES)
    }

    pub(super) fn tables(&self) -> impl Iterator<Item = (&Terms, &TableTerm)> {
        self.parts.iter().flat_map(|part| part.tables.iter().map(move |term| (part, term)))
    }

    /// The prior of each pair of roles, if the model ties a node's two.
    pub fn tie(&self) -> Option<f64> {
        self.tables()
            .find(|(_, term)| term.counted == Counted::Pairings)
            .map(|(_, term)| term.prior)
    }

    /// Whether a node hardly ever changes one role alone.
    pub fn ties_tightly(&self) -> bool {
        self.tie().is_some_and(|prior| prior < TIGHT_TIE)
    }

    /// Whether the roles say something about the kinds of the edges.
    pub fn uses_kinds(&self) -> bool {
        self.tables().any(|(_, term)| matches!(term.counted, Counted::EdgesOfKind(_)))
    }

    /// `None` unless the roles say something about the weights.
    pub fn means(&self) -> Option<(MeanTerm, &ResidualTable)> {
        self.parts.iter().find_map(|part| part.means).zip(self.blocks.residuals.as_ref())
    }

    /// For each role of a side, the sum over the other side's of their `odds` times those of the pair.
    pub fn tied_odds(&self, side: Side, odds: &[f64]) -> Vec<f64> {
        let by_prior = self.tie().unwrap_or(UNTIED_PRIOR) * odds.iter().sum::<f64>();
        let of_role = |role: usize| {
            let line = self.blocks.pairings.line(side, role).iter();
            line.fold(by_prior, |sum, &(other, nodes)| sum + nodes * odds[usize::from(other)])
        };
        (0..self.shape()[side]).map(of_role).collect()
    }

    /// For each role of a side, the likeliest other roles of a node that has it, with their chances.
    pub fn companions(&self, side: Side) -> Vec<Vec<(Role, f64)>> {
        /// Later ones are too rare to count.
        const MOST: usize = 16;
        let prior = self.tie().unwrap_or(UNTIED_PRIOR);
        let of_role = |role: usize| {
            let mut line = self.blocks.pairings.line(side, role).to_vec();
            let total = self.blocks.roles[side][role].two_sided()
                + prior * self.shape()[side.opposite()] as f64;
            if line.is_empty() {
                line.push((0, 0.0));
            }
            line.order_by(|a, b| b.1.total_cmp(&a.1));
            line.iter().take(MOST).map(|&(other, nodes)| (other, (nodes + prior) / total)).collect()
        };
        (0..self.shape()[side]).map(of_role).collect()
    }
}
