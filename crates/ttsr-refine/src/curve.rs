//! The description length of finished roles, beside those of coarser and finer versions of them.

use std::collections::BTreeMap;
use std::f64::consts::LN_2;

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::join;
use ttsr_graph::{Hierarchy, MAX_ROLES, Observer, Roles, Side};

use crate::counts::{Blocks, Labels, Sides, Tree};
use crate::levels::{cut, profile};
use crate::model::{Aspect, Begun, ByAspect, Model, has_returns};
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
    let sides = Sides::new(observed);
    // The returns have no code for numbers of events.
    let may_return = sides[Side::Sender].weights.is_none() && has_returns(&sides);
    let begun = may_return.then(|| Begun::new(observed)).transpose()?;
    let mut ways = vec![Way { sides, model: Model::nested(observed), of_rest: LN_2 }];
    ways.extend(begun.as_ref().map(|begun| Way {
        sides: Sides::new(begun.edges.observed()),
        model: Model::nested(begun.edges.observed()),
        of_rest: LN_2 + begun.of_returns,
    }));
    Curve { ways, observer }.around(observed, finished, seed)
}

/// The lengths of these roles and of coarser and finer versions of them, by their counts. Roles are
/// cut from the tree, or split; no node moves alone. A flat model leaves out a constant of the graph.
pub fn curve(
    observed: Observed<'_>,
    model: &Model,
    finished: (&Roles, &Hierarchy),
    seed: u64,
    observer: &dyn Observer,
) -> Result<Lengths, RefineError> {
    let ways = vec![Way { sides: Sides::new(observed), model: model.clone(), of_rest: 0.0 }];
    Curve { ways, observer }.around(observed, finished, seed)
}

/// Some of the edges, and the length of all else but their weights.
struct Way<'a> {
    sides: Sides<'a>,
    model: Model,
    of_rest: f64,
}

/// The first way has all edges. Below, `blocks` has those of each way.
struct Curve<'a> {
    ways: Vec<Way<'a>>,
    observer: &'a dyn Observer,
}

impl Curve<'_> {
    fn around(
        &self,
        observed: Observed<'_>,
        (roles, hierarchy): (&Roles, &Hierarchy),
        seed: u64,
    ) -> Result<Lengths, RefineError> {
        let State { mut labels, description: own, .. } =
            State::finished(observed, &self.ways[0].model, roles, hierarchy)?;
        let blocks = self.blocks(&labels, own.shape());
        let finer = || {
            let origins = Splitting::new(&self.ways[0].sides, &own, 1.0, [MAX_ROLES; 2], seed)
                .apply(&mut labels, SPLITTING_STEPS);
            let tree = own.tree.after_splits(&origins);
            self.point(&self.blocks(&labels, tree.0[0].items()), &tree)
        };
        let (finer, others) = join(finer, || self.this_and_coarser(&blocks, &own.tree));
        Ok([finer].into_iter().chain(others?).collect())
    }

    fn blocks(&self, labels: &Labels, shape: [usize; 2]) -> Vec<Blocks> {
        self.ways.iter().map(|way| Blocks::new(&way.sides, labels, shape)).collect()
    }

    /// Each is measured while the next is being cut.
    fn this_and_coarser(&self, blocks: &[Blocks], tree: &Tree) -> Result<Lengths, RefineError> {
        self.observer.proceed()?;
        let (coarser, own) = join(|| self.coarser(blocks, tree), || self.point(blocks, tree));
        Ok(coarser?.into_iter().chain([own]).collect())
    }

    fn coarser(&self, blocks: &[Blocks], tree: &Tree) -> Result<Lengths, RefineError> {
        if blocks[0].shape() == [1, 1] {
            return Ok(Lengths::new());
        }
        let fewer = |count: usize| {
            let share = if count > MANY_ROLES { SHRINK_OF_MANY } else { SHRINK };
            ((share * count as f64) as usize).max(1)
        };
        let groups = cut(&profile(&blocks[0]), tree, blocks[0].shape().map(fewer));
        let grouped: Vec<Blocks> = blocks.iter().map(|blocks| blocks.grouped(&groups)).collect();
        self.this_and_coarser(&grouped, &tree.above(&groups))
    }

    /// Every way sends the weights of all edges.
    fn point(&self, blocks: &[Blocks], tree: &Tree) -> ([usize; 2], f64) {
        let lengths: Vec<ByAspect> =
            self.ways.iter().zip(blocks).map(|(way, blocks)| way.lengths(blocks, tree)).collect();
        let without_weights = self.ways.iter().zip(&lengths).map(|(way, lengths)| {
            lengths.weighted(ByAspect::ONES) - lengths.of(Aspect::Weights) + way.of_rest
        });
        let shortest = without_weights.fold(f64::INFINITY, f64::min);
        (blocks[0].shape(), shortest + lengths[0].of(Aspect::Weights))
    }
}

impl Way<'_> {
    /// The codes have no word for a role without edges, such as one whose edges are all returns.
    fn lengths(&self, blocks: &Blocks, tree: &Tree) -> ByAspect {
        let used = blocks
            .roles
            .each_ref()
            .map(|roles| (0..roles.len()).filter(|&role| roles[role].size > 0.0).collect());
        self.model.describe(blocks.grouped(&blocks.used_roles()), tree.over(&used)).lengths
    }
}
