//! The steps of a nested fit one by one, for a pipeline that runs and compares several.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::kinds::Observed;
use ttsr_graph::{Hierarchy, Observer, Role, Roles, Side};

use super::code::{Code, Fitted, Margin};
use super::counts::{Grouping, Tree};
use super::hierarchy::blocks;
use super::levels::choose_levels;
use super::member::Member;
use super::propagate::propagate;
use super::sample::sample;
use super::search::{Nest, Search};
use crate::RefineError;
use crate::error::require;
use crate::search::{Depth, Ensemble, Schedule, SearchParams};
use crate::state::Level;

const SWEEPS_PER_MEMBER: usize = 4;

/// The result of [`NestedSampler::small_roles`].
pub struct SmallRoles {
    /// The roles.
    pub roles: Roles,
    /// The nats an edge that they save beside one role.
    pub saving: f64,
    nest: Nest,
    /// The description length with one role.
    single: f64,
}

/// A graph under the nested code.
pub struct NestedSampler<'a> {
    pub(super) observed: Observed<'a>,
    level: Level<'a>,
    pub(super) code: Code,
    pub(super) params: SearchParams,
    pub(super) observer: &'a dyn Observer,
}

impl<'a> NestedSampler<'a> {
    /// Fails if the graph has no edge.
    pub fn new(
        observed: Observed<'a>,
        params: SearchParams,
        observer: &'a dyn Observer,
    ) -> Result<Self, RefineError> {
        require(observed.graph.edge_count() > 0, "a search needs an edge and a start")?;
        let level = Level::observed(observed);
        Ok(Self { observed, code: Code::new(&level), level, params, observer })
    }

    /// These roles without those that have no edges, under the levels that suit them.
    fn nest(&self, roles: &Roles) -> Result<Nest, RefineError> {
        let blocks = blocks(self.observed, roles)?;
        let used = Grouping::new(blocks.roles.each_ref().map(|roles| {
            let first = roles.iter().position(|role| role.own.size > 0.0).unwrap_or(0);
            (0..roles.len())
                .map(|role| if roles[role].own.size > 0.0 { role } else { first } as Role)
                .collect()
        }));
        let blocks = blocks.grouped(&used);
        let tree = choose_levels(&blocks, &[], self.observer)?;
        let labels = Side::BOTH.map(|side| used.relabelled(side, roles.labels(side)));
        Ok(Nest { labels, fitted: self.code.fit(blocks, tree) })
    }

    pub(super) fn search(&self, depth: Depth, seed: u64) -> Search<'_> {
        let possible = |counts: [usize; 2]| {
            Side::BOTH.map(|side| counts[side].min(self.level.sides[side].active().count()))
        };
        Search {
            level: &self.level,
            code: &self.code,
            observer: self.observer,
            schedule: Schedule::new(&self.level, &self.params, depth),
            bounds: self
                .params
                .counts
                .map_or([[1; 2], [self.params.max_roles; 2]], |counts| [possible(counts); 2]),
            margin: Margin::new(&self.level),
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// The description length of these roles, under the levels that suit them.
    pub fn length(&self, roles: &Roles) -> Result<f64, RefineError> {
        Ok(self.nest(roles)?.fitted.length)
    }

    /// A quick look at whether a search from these roles would find more.
    pub fn finds_more(&self, start: &Roles) -> Result<bool, RefineError> {
        Ok(self.search(Depth::Full, self.params.seed).finds_more(self.nest(start)?)?)
    }

    /// The best roles that a search from these meets.
    pub fn optimise(&self, start: &Roles) -> Result<Roles, RefineError> {
        let Nest { labels, fitted } =
            self.search(Depth::Full, self.params.seed).run(self.nest(start)?)?;
        Ok(Roles::new(labels, fitted.shape())?)
    }

    /// A short search, and samples around its roles. Also gives how much longer their description
    /// is than that of the start, were the strengths known.
    pub fn trial(&self, start: &Roles) -> Result<(Ensemble, f64), RefineError> {
        let cost = |nest: &Nest| nest.fitted.length_given_strengths();
        let (start, seed) = (self.nest(start)?, self.params.seed);
        let before = cost(&start);
        let found = self.search(Depth::Trial, seed).run(start)?;
        let longer = cost(&found) - before;
        Ok((self.sample_nest(found, Depth::Trial, seed)?, longer))
    }

    /// Many small roles, by label propagation.
    pub fn small_roles(&self) -> Result<SmallRoles, RefineError> {
        let roles = propagate(&self.level, self.params.max_roles, self.params.seed, self.observer)?;
        let single = self.without_levels(Roles::single(self.level.node_count()))?.fitted.length;
        let nest = self.without_levels(roles.clone())?;
        let saving = (single - nest.fitted.length) / self.level.edge_count() as f64;
        Ok(SmallRoles { roles, saving, nest, single })
    }

    /// A brisk search from `start`, or from the small roles if those describe the graph as well;
    /// and samples around its end.
    pub fn climb(&self, start: &Roles, small: SmallRoles) -> Result<Ensemble, RefineError> {
        let (seed, is_small) = (self.params.seed, *start == small.roles);
        let (mut search, SmallRoles { nest: small, single, .. }) =
            (self.search(Depth::Brisk, seed), small);
        let found = if is_small
            || small.fitted.length < self.without_levels(start.clone())?.fitted.length
        {
            self.observer.roles(small.fitted.shape());
            let tidied = search.tidy(small)?;
            let goes_on = search.has_plain_splits(tidied.clone());
            if goes_on { search.climb(tidied, single)? } else { tidied }
        } else {
            search.climb(self.nest(start)?, single)?
        };
        self.observer.roles(found.fitted.shape());
        self.observer.stage("Sampling the confidence", 0);
        self.sample_nest(found, Depth::Brisk, seed)
    }

    fn without_levels(&self, roles: Roles) -> Result<Nest, RefineError> {
        let fitted = self.code.fit(blocks(self.observed, &roles)?, Tree::flat(roles.counts()));
        Ok(Nest { labels: roles.into_labels(), fitted })
    }

    /// Sweeps at temperature 1 from these roles, and keeps their numbers.
    pub fn sample(&self, start: &Roles, seed: u64) -> Result<Ensemble, RefineError> {
        self.sample_nest(self.nest(start)?, Depth::Full, seed)
    }

    fn sample_nest(&self, nest: Nest, depth: Depth, seed: u64) -> Result<Ensemble, RefineError> {
        let schedule = Schedule::new(&self.level, &self.params, depth);
        sample((&self.level, &self.code), nest, &schedule, seed, self.observer)
    }

    /// These roles as they are.
    pub fn member(&self, roles: &Roles, hierarchy: &Hierarchy) -> Result<Member, RefineError> {
        Ok(Member::new(
            &self.level,
            roles.clone().into_labels(),
            self.fitted(roles, hierarchy)?,
            self.params.seed,
        ))
    }

    /// Grows these roles to each of some sizes in turn, and draws `count` samples at each.
    pub fn members(
        &self,
        start: &Roles,
        sizes: &[[usize; 2]],
        count: usize,
        seed: u64,
    ) -> Result<Vec<Member>, RefineError> {
        let (mut search, mut nest, mut members) =
            (self.search(Depth::Trial, seed), self.nest(start)?, Vec::new());
        for &size in sizes {
            if Side::BOTH.iter().any(|&side| nest.fitted.shape()[side] < size[side]) {
                nest = search.grow(nest, size)?;
            }
            for _ in 0..count {
                nest = search.stir(nest, SWEEPS_PER_MEMBER)?;
                members.push(Member::new(
                    &self.level,
                    nest.labels.clone(),
                    nest.fitted.clone(),
                    search.rng.next_u64(),
                ));
            }
        }
        Ok(members)
    }

    fn fitted(&self, roles: &Roles, hierarchy: &Hierarchy) -> Result<Fitted, RefineError> {
        hierarchy.check_fits(roles)?;
        Ok(self.code.fit(blocks(self.observed, roles)?, Tree::of_hierarchy(hierarchy)))
    }
}
