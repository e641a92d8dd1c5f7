//! The description length of finished roles, beside those of coarser and finer versions of them.

use std::collections::BTreeMap;
use std::f64::consts::LN_2;

use ttsr_graph::kinds::Observed;
use ttsr_graph::{Hierarchy, MAX_ROLES, Observer, Roles, Side};

use crate::counts::{Blocks, Sides, Tree};
use crate::levels::{cut, profile};
use crate::model::{Begun, Model, has_returns};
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

/// The same as [`curve`] under the nested code. That first says whether it sends every edge, or one
/// edge of each pair and then the returns. Each point takes the shorter way.
pub fn nested_curve(
    observed: Observed<'_>,
    finished: (&Roles, &Hierarchy),
    seed: u64,
    observer: &dyn Observer,
) -> Result<Lengths, RefineError> {
    let of_edges = |sent: Observed<'_>| curve(sent, &Model::nested(sent), finished, seed, observer);
    let (mut lengths, sides) = (of_edges(observed)?, Sides::new(observed));
    // The returns have no code for numbers of events.
    if sides[Side::Sender].weights.is_none() && has_returns(&sides) {
        let begun = Begun::new(observed)?;
        let mut other = of_edges(begun.edges.observed())?;
        other.values_mut().for_each(|length| *length += begun.of_returns);
        // The two finest points may differ in their counts. That of the way which suits the roles stays.
        let own = finished.0.counts();
        if other[&own] < lengths[&own] {
            std::mem::swap(&mut lengths, &mut other);
        }
        for (shape, length) in &mut lengths {
            *length = other.get(shape).map_or(*length, |other| length.min(*other));
        }
    }
    lengths.values_mut().for_each(|length| *length += LN_2);
    Ok(lengths)
}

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
    Ok(coarser?.into_iter().chain([finer, point(model, &own.blocks, &own.tree)]).collect())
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

/// The codes have no word for a role without edges, such as one whose edges are all returns.
fn point(model: &Model, blocks: &Blocks, tree: &Tree) -> ([usize; 2], f64) {
    let used = blocks
        .roles
        .each_ref()
        .map(|roles| (0..roles.len()).filter(|&role| roles[role].size > 0.0).collect());
    (
        blocks.shape(),
        model.describe(blocks.grouped(&blocks.used_roles()), tree.over(&used)).length(),
    )
}
