//! The description length of finished roles, beside those of coarser and finer versions of them.

use std::collections::BTreeMap;

use ttsr_graph::kinds::Observed;
use ttsr_graph::{Hierarchy, MAX_ROLES, Observer, Roles};

use crate::counts::{Blocks, Sides, Tree};
use crate::levels::{cut, profile};
use crate::model::Model;
use crate::moves::Splitting;
use crate::{RefineError, State};

/// The share of the roles that is left from one point to the next.
const SHRINK: f64 = 0.8;
/// Above so many roles each point takes long, so the steps are longer.
const MANY_ROLES: usize = 256;
const SHRINK_OF_MANY: f64 = 0.5;
/// The steps of power iteration for the finer point.
const SPLITTING_STEPS: usize = 4;

type Lengths = BTreeMap<[usize; 2], f64>;

/// The lengths of these roles and of coarser and finer versions of them, by their counts. Roles are
/// cut from the tree, or split; no node moves alone. A flat model leaves out a constant of the graph.
pub fn curve(
    observed: Observed<'_>,
    model: &Model,
    (roles, hierarchy): (&Roles, &Hierarchy),
    seed: u64,
    observer: &dyn Observer,
) -> Result<Lengths, RefineError> {
    let sides = Sides::new(observed);
    let own = State::finished(observed, model, roles, hierarchy)?.description;
    let finer = || {
        let mut labels = roles.clone().into_labels();
        let origins = Splitting::new(&sides, &own, 1.0, [MAX_ROLES; 2], seed)
            .apply(&mut labels, SPLITTING_STEPS);
        let tree = own.tree.after_splits(&origins);
        point(model, &Blocks::new(&sides, &labels, tree.0[0].items()), &tree)
    };
    let (finer, coarser) = rayon::join(finer, || coarser(model, &own.blocks, &own.tree, observer));
    Ok(coarser?.into_iter().chain([finer, (own.shape(), own.length())]).collect())
}

/// Each is measured while the next is being cut.
fn coarser(
    model: &Model,
    blocks: &Blocks,
    tree: &Tree,
    observer: &dyn Observer,
) -> Result<Lengths, RefineError> {
    observer.proceed()?;
    if blocks.shape() == [1, 1] {
        return Ok(Lengths::new());
    }
    let fewer = |count: usize| {
        let share = if count > MANY_ROLES { SHRINK_OF_MANY } else { SHRINK };
        ((share * count as f64) as usize).max(1)
    };
    let groups = cut(&profile(blocks), tree, blocks.shape().map(fewer));
    let (blocks, tree) = (blocks.grouped(&groups), tree.above(&groups));
    let (lengths, own) =
        rayon::join(|| coarser(model, &blocks, &tree, observer), || point(model, &blocks, &tree));
    Ok(lengths?.into_iter().chain([own]).collect())
}

fn point(model: &Model, blocks: &Blocks, tree: &Tree) -> ([usize; 2], f64) {
    (blocks.shape(), model.describe(blocks.clone(), tree.clone()).length())
}
