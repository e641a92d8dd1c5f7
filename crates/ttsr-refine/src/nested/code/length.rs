//! The nested code as the sum of its parts.

use ttsr_graph::{Role, Side};

use super::kinds::fitted_prior;
use super::labels::Tie;
use super::strengths::{Claim, Strengths};
use super::urns::Urns;
use crate::nested::counts::{Blocks, Tree};
use crate::state::Level;

/// The code of one graph.
#[derive(Clone, Debug)]
pub(crate) struct Code(Strengths);

/// Blocks and a tree, with the settings that describe them most briefly. Gains hold those fixed.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    pub blocks: Blocks,
    pub tree: Tree,
    /// The description length, in nats.
    pub length: f64,
    /// The part of it that shares out the strengths.
    pub strengths_length: f64,
    pub(super) urns: Urns,
    pub(super) claims: [Claim; 2],
    pub(super) tie: Tie,
    pub(super) kind_prior: Option<f64>,
}

impl Code {
    pub fn new(level: &Level<'_>) -> Self {
        Self(Strengths::new(level))
    }

    pub fn fit(&self, blocks: Blocks, tree: Tree) -> Fitted {
        self.fit_with(blocks, tree, None)
    }

    /// Quicker, for roles that are nearly those of `like`: only the concentrations are fitted anew.
    pub fn refit(&self, blocks: Blocks, tree: Tree, like: &Fitted) -> Fitted {
        self.fit_with(blocks, tree, Some(like))
    }

    fn fit_with(&self, blocks: Blocks, tree: Tree, like: Option<&Fitted>) -> Fitted {
        let [senders, receivers] = Side::BOTH.map(|side| {
            self.0.fitted(side, &blocks.roles[side], like.map(|like| like.claims[side]))
        });
        let urns = Urns::fitted(&blocks.masses, &tree, like.map(|like| like.urns.exponent));
        let (tie, of_roles) = Tie::fitted(&blocks);
        let (kind_prior, of_kinds) = fitted_prior(&blocks);
        let strengths_length = senders.1 + receivers.1;
        let length =
            self.0.edges_cost(&blocks.roles) + strengths_length + urns.cost + of_roles + of_kinds;
        let claims = [senders.0, receivers.0];
        Fitted { blocks, tree, length, strengths_length, urns, claims, tie, kind_prior }
    }
}

impl Fitted {
    pub fn shape(&self) -> [usize; 2] {
        self.blocks.shape()
    }

    /// The length, were the strengths known.
    pub fn length_given_strengths(&self) -> f64 {
        self.length - self.strengths_length
    }

    /// Whether a node hardly ever changes one role alone.
    pub fn ties_tightly(&self) -> bool {
        self.tie.is_tight()
    }

    /// Whether the roles say something about the kinds of the edges.
    pub fn uses_kinds(&self) -> bool {
        self.kind_prior.is_some()
    }

    /// For each role of a side, the sum over the other side's of their `odds` times those of the pair.
    pub fn tied_odds(&self, side: Side, odds: &[f64]) -> Vec<f64> {
        let by_prior = self.tie.per_pair * odds.iter().sum::<f64>();
        let of_role = |role: usize| {
            let line = self.blocks.pairings.line(side, role).iter();
            line.fold(by_prior, |sum, &(other, nodes)| sum + nodes * odds[usize::from(other)])
        };
        (0..self.shape()[side]).map(of_role).collect()
    }

    /// The likeliest other roles of a node that has this role, with their chances.
    pub fn companions(&self, side: Side, role: usize, most: usize) -> Vec<(Role, f64)> {
        let mut line = self.blocks.pairings.line(side, role).to_vec();
        let prior = self.tie.per_pair;
        let total = self.blocks.roles[side][role].own.two_sided()
            + prior * self.shape()[side.opposite()] as f64;
        if line.is_empty() {
            line.push((0, 0.0));
        }
        line.sort_by(|a, b| b.1.total_cmp(&a.1));
        line.iter().take(most).map(|&(other, nodes)| (other, (nodes + prior) / total)).collect()
    }
}
