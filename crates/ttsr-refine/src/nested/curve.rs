//! The description length of finished roles, beside those of coarser and finer versions of them.

use std::collections::BTreeMap;

use ttsr_graph::{Hierarchy, MAX_ROLES, Roles};

use super::code::Fitted;
use super::counts::{Blocks, Tree};
use super::hierarchy::blocks;
use super::levels::{cut, profile};
use super::sampler::NestedSampler;
use super::search::Nest;
use crate::RefineError;
use crate::search::Depth;

/// The share of the roles that is left from one point of a curve to the next.
const CURVE_SHRINK: f64 = 0.8;
/// Above so many roles each point takes long, so the steps are longer.
const MANY_ROLES: usize = 256;
const CURVE_SHRINK_OF_MANY: f64 = 0.5;
/// The share of the roles that is split for its finer point.
const CURVE_SPLITS: f64 = 1.0;
/// That split is as careful as one that this many sweeps would mend.
const CURVE_SPLIT_SWEEPS: usize = 2;

impl NestedSampler<'_> {
    /// The lengths of these roles and of coarser and finer versions of them, by their counts.
    /// Roles are cut from the tree, or split; no node moves alone.
    pub fn curve(
        &self,
        roles: &Roles,
        hierarchy: &Hierarchy,
    ) -> Result<Vec<([usize; 2], f64)>, RefineError> {
        hierarchy.check_fits(roles)?;
        let (blocks, tree) = (blocks(self.observed, roles)?, Tree::of_hierarchy(hierarchy));
        let own_and_finer = || {
            let fitted = self.code.fit(blocks.clone(), tree.clone());
            let mut search = self.search(Depth::Trial, self.params.seed);
            search.bounds[1] = [MAX_ROLES; 2];
            search.schedule.split_sweeps = CURVE_SPLIT_SWEEPS;
            let own = point(&fitted);
            let nest = Nest { labels: roles.clone().into_labels(), fitted };
            (own, point(&search.split(nest, CURVE_SPLITS).fitted))
        };
        let ((own, finer), curve) =
            rayon::join(own_and_finer, || self.coarser_lengths(&blocks, &tree));
        let mut curve = curve?;
        curve.extend([finer, own]);
        Ok(curve.into_iter().collect())
    }

    /// Each is measured while the next is being cut.
    fn coarser_lengths(
        &self,
        blocks: &Blocks,
        tree: &Tree,
    ) -> Result<BTreeMap<[usize; 2], f64>, RefineError> {
        self.observer.proceed()?;
        if blocks.shape() == [1, 1] {
            return Ok(BTreeMap::new());
        }
        let fewer = |count: usize| {
            let share = if count > MANY_ROLES { CURVE_SHRINK_OF_MANY } else { CURVE_SHRINK };
            ((share * count as f64) as usize).max(1)
        };
        let groups = cut(&profile(blocks), tree, blocks.shape().map(fewer));
        let (blocks, tree) = (blocks.grouped(&groups), tree.above(&groups));
        let (lengths, own) = rayon::join(
            || self.coarser_lengths(&blocks, &tree),
            || point(&self.code.fit(blocks.clone(), tree.clone())),
        );
        Ok(lengths?.into_iter().chain([own]).collect())
    }
}

fn point(fitted: &Fitted) -> ([usize; 2], f64) {
    (fitted.shape(), fitted.length)
}
