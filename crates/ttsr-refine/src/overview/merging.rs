//! Merges related groups, those first that lose the least. One without relatives may join the rest.

use ttsr_graph::parallel::InParallel;
use ttsr_graph::sparse::{Line, SparseTable, Tally};
use ttsr_graph::{OVERVIEW_GROUPS, Role, Side};

use super::Overview;
use super::kinship::Kinship;
use crate::counts::{Grouping, losses, mixing};
use crate::levels::merges_per_step;

/// Of the passes that move single roles.
const MOST_PASSES: usize = 10;

#[derive(Clone)]
pub(super) struct Merging {
    /// For each side, its roles by those of the other.
    partners: [SparseTable; 2],
    /// For each side, its roles by what the groups should keep; by default, the other side's groups.
    votes: Option<[SparseTable; 2]>,
    overview: Overview,
}

#[derive(Clone, Copy)]
struct Merge {
    /// The second joins the first.
    pair: [usize; 2],
    is_into_rest: bool,
}

fn each_its_own(count: usize) -> Vec<Role> {
    (0..count as Role).collect()
}

impl Merging {
    pub fn new(profile: &SparseTable, votes: Option<[SparseTable; 2]>) -> Self {
        let roles = profile.shape();
        let partners = Side::BOTH.map(|side| {
            let shape = [roles[side], roles[side.opposite()]];
            SparseTable::gather(&each_its_own(shape[0]), shape, |role, tally| {
                profile.line(side, role).iter().for_each(|&(other, mass)| tally.add(other, mass));
            })
        });
        Self { partners, votes, overview: Overview::of_roles(roles) }
    }

    pub fn groups(&self) -> &Grouping {
        &self.overview.groups
    }

    pub fn down_to(&mut self, floor: [usize; 2]) {
        while Side::BOTH.map(|side| self.step(side, floor[side])).contains(&true) {}
    }

    /// Moves single roles to related groups where that keeps more.
    pub fn finish(mut self) -> Overview {
        for _ in 0..MOST_PASSES {
            if Side::BOTH.map(|side| self.move_roles(side)) == [0, 0] {
                break;
            }
        }
        let sizes = self.groups().sizes();
        for side in Side::BOTH {
            self.overview.rest[side].take_if(|rest| sizes[side][*rest] < 2.0);
        }
        self.overview
    }

    /// For each role, what a merge may lose.
    fn to_keep(&self, side: Side) -> SparseTable {
        if let Some(votes) = &self.votes {
            return votes[side].clone();
        }
        let (groups, far) = (self.groups(), side.opposite());
        let roles = each_its_own(groups.items()[side]);
        self.partners[side]
            .grouped([&roles, &groups.parents[far]], [roles.len(), groups.shape[far]])
    }

    fn by_group(&self, side: Side, of_roles: &SparseTable) -> SparseTable {
        let (groups, columns) = (self.groups(), each_its_own(of_roles.shape()[1]));
        of_roles.grouped([&groups.parents[side], &columns], [groups.shape[side], columns.len()])
    }

    fn kinship(&self, side: Side) -> Kinship {
        Kinship::of_groups(&self.partners[Side::Sender], side, self.groups())
    }

    /// Makes the cheapest few merges. Returns whether there were any.
    fn step(&mut self, side: Side, floor: usize) -> bool {
        let count = self.groups().shape[side];
        if count <= floor {
            return false;
        }
        let offers = self.offers(side);
        let pairs: Vec<[usize; 2]> = offers.iter().map(|offer| offer.pair).collect();
        let losses = losses(&self.by_group(side, &self.to_keep(side)), Side::Sender, &pairs);
        let mut order: Vec<usize> = (0..offers.len()).collect();
        order.sort_by(|&a, &b| losses[a].total_cmp(&losses[b]));
        let mut is_offered = vec![false; count];
        // Each group's cheapest alone, since its next may be dear once that one is made.
        order.retain(|&at| !std::mem::replace(&mut is_offered[offers[at].pair[1]], true));
        order.truncate(merges_per_step(count).min(count - floor));
        self.merge(side, order.iter().map(|&at| offers[at]));
        !order.is_empty()
    }

    fn offers(&self, side: Side) -> Vec<Merge> {
        let (kinship, rest) = (self.kinship(side), self.overview.rest[side]);
        let count = self.groups().shape[side];
        let relatives_of = |overlaps: &mut Tally, group: usize| match kinship.line(group) {
            // A role without edges does no harm anywhere.
            [] => vec![(group + 1) % count],
            line => {
                kinship.relatives(line, |other| other != group && Some(other) != rest, overlaps)
            }
        };
        let relatives: Vec<Vec<usize>> =
            (0..count).map_with_scratch(|| Tally::new(count), relatives_of);
        let (mut offers, mut loners) = (Vec::new(), Vec::new());
        for group in (0..count).filter(|&group| Some(group) != rest) {
            let join = |&other: &usize| Merge { pair: [other, group], is_into_rest: false };
            offers.extend(relatives[group].iter().map(join));
            loners.extend(relatives[group].is_empty().then_some(group));
        }
        let lightest =
            loners.iter().copied().min_by(|&a, &b| kinship.mass(a).total_cmp(&kinship.mass(b)));
        if let Some(rest) = rest.or(lightest) {
            let others = loners.into_iter().filter(|&group| group != rest);
            offers.extend(others.map(|group| Merge { pair: [rest, group], is_into_rest: true }));
        }
        offers.sort_by_key(|offer| offer.pair);
        offers
    }

    /// No group but the rest takes part twice.
    fn merge(&mut self, side: Side, merges: impl Iterator<Item = Merge>) {
        let mut parents = self.groups().shape.map(each_its_own);
        let mut is_taken = vec![false; parents[side].len()];
        let rest = &mut self.overview.rest[side];
        for Merge { pair: [host, guest], is_into_rest } in merges {
            if is_taken[guest] || is_taken[host] && !is_into_rest {
                continue;
            }
            (is_taken[host], is_taken[guest]) = (true, true);
            parents[side][guest] = host as Role;
            *rest = is_into_rest.then_some(host).or(*rest);
        }
        let merged = Grouping::new(parents);
        *rest = rest.map(|group| merged.parent(side, group));
        self.overview.groups = self.groups().then(&merged);
    }

    /// One pass. Returns how many roles moved.
    fn move_roles(&mut self, side: Side) -> usize {
        let roles = self.groups().items()[side];
        if roles <= OVERVIEW_GROUPS {
            return 0;
        }
        let (kinship, to_keep) = (self.kinship(side), self.to_keep(side));
        let (count, rest) = (self.groups().shape[side], self.overview.rest[side]);
        let mut sums = vec![Sums::new(to_keep.shape()[1]); count];
        for role in 0..roles {
            sums[self.groups().parent(side, role)].add(to_keep.line(Side::Sender, role), 1.0);
        }
        let (mut overlaps, mut moved) = (Tally::new(count), 0);
        for role in 0..roles {
            let (own, line) = (self.groups().parent(side, role), to_keep.line(Side::Sender, role));
            if sums[own].roles == 1.0 {
                continue;
            }
            let partners = self.partners[side].line(Side::Sender, role);
            let relatives = kinship.relatives(partners, |group| Some(group) != rest, &mut overlaps);
            sums[own].add(line, -1.0);
            let choices = [own].into_iter().chain(relatives);
            let best = choices.min_by(|&a, &b| sums[a].loss(line).total_cmp(&sums[b].loss(line)));
            let best = best.unwrap_or(own);
            sums[best].add(line, 1.0);
            self.overview.groups.parents[side][role] = best as Role;
            moved += usize::from(best != own);
        }
        moved
    }
}

/// The lines of a group's roles, added up.
#[derive(Clone)]
struct Sums {
    cells: Vec<f64>,
    roles: f64,
}

impl Sums {
    fn new(columns: usize) -> Self {
        Self { cells: vec![0.0; columns], roles: 0.0 }
    }

    fn add(&mut self, line: &Line, times: f64) {
        for &(column, mass) in line {
            let cell = &mut self.cells[usize::from(column)];
            *cell = (*cell + times * mass).max(0.0);
        }
        self.roles += times;
    }

    /// Were a role with this line to join.
    fn loss(&self, line: &Line) -> f64 {
        let masses = [self.cells.iter().sum(), line.iter().map(|cell| cell.1).sum()];
        let shared = line.iter().map(|&(at, mass)| mixing([self.cells[usize::from(at)], mass]));
        mixing(masses) - shared.sum::<f64>()
    }
}
