//! The kinds of the edges: a Dirichlet-multinomial code in each block, whose concentration is fitted.

use super::{Part, cheapest};
use crate::counts::{Blocks, Tree};
use crate::model::terms::{Aspect, Counted, TableTerm, Terms};

pub(crate) struct Kinds;

impl Part for Kinds {
    fn terms(&self, blocks: &Blocks, _: &Tree, _: Option<usize>) -> Terms {
        if blocks.kinds.is_empty() {
            return Terms::new(Aspect::Kinds, blocks, |_| 0.0);
        }
        let priors = blocks.palette.priors();
        let of_choice = (priors.len() as f64 + 1.0).ln();
        let choices = [None].into_iter().chain(priors.map(Some));
        let with_length = |prior| {
            let terms = under_prior(blocks, prior, of_choice);
            let length = terms.length(blocks);
            (terms, length)
        };
        cheapest(choices.map(with_length)).0
    }
}

/// `prior` is the edges that a block is taken to hold beforehand. Without one, each kind has its
/// usual share in every block.
fn under_prior(blocks: &Blocks, prior: Option<f64>, of_choice: f64) -> Terms {
    let mut terms = Terms::new(Aspect::Kinds, blocks, |_| of_choice);
    for (kind, (table, share)) in blocks.kinds.iter().zip(blocks.palette.shares()).enumerate() {
        match prior {
            Some(prior) => terms.tables.push(TableTerm::dirichlet(
                Counted::EdgesOfKind(kind),
                table,
                prior * share,
            )),
            None => terms.fixed -= share.ln() * table.cells().map(|cell| cell.2).sum::<f64>(),
        }
    }
    let of_all = |prior| TableTerm {
        sign: -1.0,
        ..TableTerm::dirichlet(Counted::Edges, &blocks.masses, prior)
    };
    terms.tables.extend(prior.map(of_all));
    terms
}

/// `None` if the roles say nothing about the kinds.
pub(crate) fn fitted_kind_prior(blocks: &Blocks) -> Option<f64> {
    Kinds.terms(blocks, &Tree::flat(blocks.shape()), None).tables.last().map(|of_all| of_all.prior)
}
