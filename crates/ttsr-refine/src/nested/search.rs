//! The search for roles and levels together: split, sweep, group anew, merge.

use rand::RngCore;
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::{Cancelled, MAX_ROLES, Observer, Role, Side};

use super::code::{Code, Fitted, Margin};
use super::counts::{Blocks, Tree};
use super::levels::choose_levels;
use super::moves::{Halving, Sweeper, merges, share_of_real_splits};
use crate::search::Schedule;
use crate::state::Level;

/// Annealing ends here, where hardly any node still takes a worse role.
const COLD: f32 = 0.2;
/// Steps of power iteration for each sweep that mends a split.
const STEPS_PER_SWEEP: usize = 2;
/// Growing goes on while a step leaves this many times the roles.
const LEAST_GROWTH: f64 = 1.1;
/// A step that merges less than one role in so many is a trickle, as when one large role takes in
/// fragments one by one. Sweeps do that far more cheaply, so merging stops after a few such steps.
const TRICKLE: usize = 200;
const MOST_TRICKLES: usize = 3;
const FEW_SPLITS: f64 = 0.01;
const SHARE_OF_A_ROUND: f64 = 0.5;

/// Roles, and their description.
#[derive(Clone)]
pub(super) struct Nest {
    pub labels: [Vec<Role>; 2],
    pub fitted: Fitted,
}

impl Nest {
    fn roles(&self) -> f64 {
        self.fitted.shape().iter().sum::<usize>() as f64
    }
}

pub(super) struct Search<'a> {
    pub level: &'a Level<'a>,
    pub code: &'a Code,
    pub observer: &'a dyn Observer,
    pub schedule: Schedule,
    /// The fewest and the most roles to end with.
    pub bounds: [[usize; 2]; 2],
    pub margin: Margin,
    pub rng: Xoshiro256PlusPlus,
}

impl Search<'_> {
    /// Splits all roles for as long as that leaves more, then half of them for a few rounds.
    pub fn run(&mut self, mut best: Nest) -> Result<Nest, Cancelled> {
        loop {
            let next = self.shake(best.clone(), 1.0)?;
            let before = best.roles();
            best = if self.is_within_bounds(&best) { self.better(best, next) } else { next };
            self.observer.roles(best.fitted.shape());
            if best.roles() <= LEAST_GROWTH * before && self.is_within_bounds(&best) {
                break;
            }
        }
        for _ in 0..self.schedule.rounds {
            let next = self.shake(best.clone(), SHARE_OF_A_ROUND)?;
            best = self.better(best, next);
        }
        let polished = self.anneal(best.clone(), self.schedule.anneal_sweeps)?;
        Ok(self.better(best, polished))
    }

    /// Splits all roles for as long as that adds enough to what they save over `single`.
    /// More roles must do more than sort the nodes by strength.
    pub fn climb(&mut self, mut best: Nest, single: f64) -> Result<Nest, Cancelled> {
        loop {
            self.observer.roles(best.fitted.shape());
            let split = self.split(best.clone(), 1.0);
            let mended = self.anneal(split, self.schedule.split_sweeps)?;
            let mut next = self.merge(mended)?;
            if next.roles() > LEAST_GROWTH * best.roles() {
                next = self.merge(self.regroup(next)?)?;
                next = self.anneal(next, self.schedule.split_sweeps)?;
            }
            let gain = self.cost(&best) - self.cost(&next);
            let is_real = next.roles() <= best.roles()
                || next.fitted.length_given_strengths() < best.fitted.length_given_strengths();
            if gain <= 0.0 || !is_real {
                return Ok(best);
            }
            best = next;
            if gain < self.schedule.worth_a_split * (single - best.fitted.length).abs() {
                return Ok(best);
            }
        }
    }

    /// A few sweeps, new levels, and the merges that pay.
    pub fn tidy(&mut self, nest: Nest) -> Result<Nest, Cancelled> {
        let mended = self.anneal(nest, self.schedule.split_sweeps)?;
        self.merge(self.regroup(mended)?)
    }

    /// Splits until there are about this many roles, whether or not they pay.
    pub fn grow(&mut self, mut nest: Nest, counts: [usize; 2]) -> Result<Nest, Cancelled> {
        self.bounds[1] = counts.map(|count| count.div_ceil(2));
        loop {
            let before = nest.roles();
            let split = self.split(nest, 1.0);
            let has_grown = split.roles() > LEAST_GROWTH * before;
            let mended = self.anneal(split, self.schedule.split_sweeps)?;
            nest = self.regroup(mended)?;
            if !has_grown
                || Side::BOTH.iter().all(|&side| nest.fitted.shape()[side] >= counts[side])
            {
                return Ok(nest);
            }
        }
    }

    /// The roles after a few sweeps at temperature 1.
    pub fn stir(
        &mut self,
        Nest { labels, fitted }: Nest,
        sweeps: usize,
    ) -> Result<Nest, Cancelled> {
        let mut sweeper =
            Sweeper::new(self.level, &fitted, labels, &self.schedule, self.rng.next_u64());
        for _ in 0..sweeps {
            self.observer.proceed()?;
            sweeper.sweep(1.0);
        }
        let labels = sweeper.into_labels();
        let blocks = Blocks::new(self.level, [&labels[0], &labels[1]], fitted.shape());
        Ok(Nest { labels, fitted: self.code.refit(blocks, fitted.tree.clone(), &fitted) })
    }

    fn better(&self, one: Nest, other: Nest) -> Nest {
        if self.cost(&other) < self.cost(&one) { other } else { one }
    }

    fn cost(&self, nest: &Nest) -> f64 {
        nest.fitted.length + self.margin.total(&nest.fitted.blocks)
    }

    fn is_within_bounds(&self, nest: &Nest) -> bool {
        let [floor, ceiling] = self.bounds;
        Side::BOTH
            .iter()
            .all(|&side| (floor[side]..=ceiling[side]).contains(&nest.fitted.shape()[side]))
    }

    /// Whether splitting every role once leaves more roles that pay.
    pub fn finds_more(&mut self, start: Nest) -> Result<bool, Cancelled> {
        let roles = start.roles();
        let next = self.shake(start.clone(), 1.0)?;
        Ok(self.better(start, next).roles() > roles)
    }

    fn shake(&mut self, nest: Nest, share: f64) -> Result<Nest, Cancelled> {
        let split = self.split(nest, share);
        let tidied = self.tidy(split)?;
        self.anneal(tidied, self.schedule.split_sweeps)
    }

    fn counted(&self, labels: [Vec<Role>; 2], tree: Tree) -> Nest {
        let blocks = Blocks::new(self.level, [&labels[0], &labels[1]], tree.0[0].items());
        Nest { labels, fitted: self.code.fit(blocks, tree) }
    }

    /// Halves this share of the roles. Overshooting the bounds lets the merges choose what to keep.
    pub fn split(&mut self, nest: Nest, share: f64) -> Nest {
        self.split_from(nest, share).0
    }

    /// Whether splits pay even before any sweep has mended them, for more than a few roles.
    pub fn has_plain_splits(&mut self, nest: Nest) -> bool {
        let (split, origins) = self.split_from(nest, 1.0);
        share_of_real_splits(&split.fitted, &origins, self.margin) > FEW_SPLITS
    }

    /// Also gives the role that each came from.
    fn split_from(
        &mut self,
        Nest { mut labels, fitted }: Nest,
        share: f64,
    ) -> (Nest, [Vec<usize>; 2]) {
        let most = self.bounds[1].map(|count| (2 * count).min(MAX_ROLES));
        let halving = Halving { share, most, steps: STEPS_PER_SWEEP * self.schedule.split_sweeps };
        let origins = halving.apply(self.level, &fitted, &mut labels, &mut self.rng);
        (self.counted(labels, fitted.tree.after_splits(&origins)), origins)
    }

    fn anneal(&mut self, Nest { labels, fitted }: Nest, sweeps: usize) -> Result<Nest, Cancelled> {
        let mut sweeper =
            Sweeper::new(self.level, &fitted, labels, &self.schedule, self.rng.next_u64());
        let quiet = self.schedule.quiet_share * self.level.node_count() as f64;
        let mut moves = [f64::INFINITY; 2];
        for step in 0..sweeps {
            self.observer.proceed()?;
            moves[step % 2] =
                sweeper.sweep(1.0 + (COLD - 1.0) * step as f32 / sweeps as f32) as f64;
            if moves[0] + moves[1] < quiet {
                break;
            }
        }
        for _ in 0..self.schedule.greedy_sweeps {
            self.observer.proceed()?;
            sweeper.sweep(0.0);
        }
        Ok(self.counted(sweeper.into_labels(), fitted.tree))
    }

    /// Builds the levels anew, and keeps the better tree.
    fn regroup(&self, nest: Nest) -> Result<Nest, Cancelled> {
        let Fitted { blocks, .. } = &nest.fitted;
        let tree = choose_levels(blocks, &[], self.observer)?;
        let fitted = self.code.fit(blocks.clone(), tree);
        Ok(if fitted.length < nest.fitted.length { Nest { fitted, ..nest } } else { nest })
    }

    /// Makes all merges that pay, and as many others as the bounds ask for.
    fn merge(&self, Nest { mut labels, mut fitted }: Nest) -> Result<Nest, Cancelled> {
        let mut trickles = 0;
        loop {
            self.observer.proceed()?;
            let too_many =
                Side::BOTH.iter().any(|&side| fitted.shape()[side] > self.bounds[1][side]);
            if let Some(merged) = merges(&fitted, self.bounds, self.margin) {
                let before: usize = fitted.shape().iter().sum();
                labels = Side::BOTH.map(|side| merged.relabelled(side, &labels[side]));
                fitted = self.code.refit(
                    fitted.blocks.grouped(&merged),
                    fitted.tree.above(&merged),
                    &fitted,
                );
                let merges = before - fitted.shape().iter().sum::<usize>();
                trickles += usize::from(merges * TRICKLE < before);
                if trickles > MOST_TRICKLES && !too_many {
                    return Ok(Nest { labels, fitted });
                }
            } else if too_many {
                // Every role is alone in its group, so that level must go.
                let tree =
                    Tree::of_levels(fitted.shape(), fitted.tree.levels().into_iter().skip(2));
                fitted = self.code.fit(fitted.blocks, tree);
            } else {
                return Ok(Nest { labels, fitted });
            }
        }
    }
}
