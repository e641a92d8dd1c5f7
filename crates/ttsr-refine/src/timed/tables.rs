//! What each slice expects of a role's edges.
//!
//! The table of all slices is scaled to the roles' strengths in one slice. That is the mean of a
//! Dirichlet prior for each role's edges there, whose concentration says how steady the table is.

use std::array::from_fn;
use std::ops::RangeInclusive;

use rayon::prelude::*;
use ttsr_graph::sparse::Tally;
use ttsr_graph::terms::x_ln_x;
use ttsr_graph::{Presences, Role, Side};

use super::concentration::Urns;
use crate::model::lanes::{LANES, Lanes, add, ln, ln_rising, max, subtract};
use crate::model::lookup::Lookup;
use crate::nested::{Blocks, fitted_prior};
use crate::state::Level;

/// Rounds of scaling each side to its strengths.
const SCALING_ROUNDS: usize = 3;
const STEADINESS_POWERS: RangeInclusive<i32> = 0..=14;
pub(super) const BACKGROUND_POWERS: RangeInclusive<i32> = 0..=24;
/// Keeps a logarithm finite.
const LEAST: f32 = 1e-20;

/// A presence's edges on one side, by the role at their other end.
pub(super) struct Edges {
    all: Tally,
    by_kind: Vec<Tally>,
    count: f32,
}

impl Edges {
    #[inline(always)]
    pub fn fill(&mut self, level: &Level<'_>, side: Side, presence: usize, others: &[Role]) {
        let nodes = &level.sides[side];
        self.all.clear();
        self.by_kind.iter_mut().for_each(Tally::clear);
        self.count = nodes.span(presence).len() as f32;
        for edge in nodes.span(presence) {
            let other = others[nodes.indices[edge] as usize];
            self.all.add(other, 1.0);
            if let Some(tally) =
                nodes.kinds.and_then(|kinds| self.by_kind.get_mut(usize::from(kinds[edge])))
            {
                tally.add(other, 1.0);
            }
        }
    }
}

pub(super) struct SliceTable {
    pub masses: Lookup,
    pub strengths: [Vec<f32>; 2],
    /// The factor of each role's line in the scaled table.
    pulls: [Vec<f32>; 2],
    /// The sum of each role's line, were its own factor 1.
    totals: [Vec<f32>; 2],
}

pub(super) struct Tables {
    pub blocks: Blocks,
    pooled: Lookup,
    /// Each role's share of all edges.
    pub shares: [Vec<f32>; 2],
    /// The edges that are taken to lie in the table beforehand, where strengths alone put them.
    background: f64,
    pub slices: Vec<SliceTable>,
    pub steadiness: f64,
    /// Empty unless the roles say something about the kinds.
    kinds: Vec<Lookup>,
    pub kind_prior: Option<f64>,
}

impl Tables {
    /// The settings are fitted, starting from those of `like`.
    pub fn new(
        (level, presences): (&Level<'_>, &Presences),
        labels: &[Vec<Role>; 2],
        shape: [usize; 2],
        like: Option<&Self>,
    ) -> Self {
        let (blocks, slices) = rayon::join(
            || Blocks::new(level, [&labels[0], &labels[1]], shape),
            || count_slices(level, presences, labels, shape),
        );
        let shares = blocks.roles.each_ref().map(|roles| {
            let total = level.total_weight + 0.5 * roles.len() as f64;
            roles.iter().map(|role| ((role.own.strength + 0.5) / total) as f32).collect::<Vec<_>>()
        });
        let cells = blocks
            .masses
            .cells()
            .map(|(a, b, mass)| (f64::from(shares[0][a] * shares[1][b]), mass));
        let whole = Urns { cells: cells.collect(), totals: vec![level.total_weight] };
        let kind_prior = fitted_prior(&blocks).0;
        let mut tables = Self {
            pooled: Lookup::new(&blocks.masses),
            kinds: blocks.kinds.iter().filter(|_| kind_prior.is_some()).map(Lookup::new).collect(),
            background: whole
                .best_concentration(like.map_or(1.0, |like| like.background), BACKGROUND_POWERS),
            steadiness: like.map_or(1.0, |like| like.steadiness),
            slices: Vec::new(),
            blocks,
            shares,
            kind_prior,
        };
        tables.slices = slices.into_par_iter().map(|slice| tables.scaled(slice)).collect();
        tables.steadiness = tables.urns().best_concentration(tables.steadiness, STEADINESS_POWERS);
        tables
    }

    fn scaled(&self, mut slice: SliceTable) -> SliceTable {
        let ratios = |strengths: &[f32], totals: &[f32]| {
            strengths
                .iter()
                .zip(totals)
                .map(|(strength, total)| strength / max(*total, LEAST))
                .collect()
        };
        slice.pulls[Side::Receiver] =
            ratios(&slice.strengths[Side::Receiver], &self.shares[Side::Receiver]);
        for side in Side::BOTH.into_iter().cycle().take(2 * SCALING_ROUNDS) {
            slice.totals[side] = self.line_sums(side, &slice.pulls[side.opposite()]);
            slice.pulls[side] = ratios(&slice.strengths[side], &slice.totals[side]);
        }
        slice.totals[Side::Sender] = self.line_sums(Side::Sender, &slice.pulls[Side::Receiver]);
        slice
    }

    fn line_sums(&self, side: Side, pulls: &[f32]) -> Vec<f32> {
        let mean: f32 =
            pulls.iter().zip(&self.shares[side.opposite()]).map(|(pull, share)| pull * share).sum();
        let of_role = |(role, share): (usize, &f32)| {
            let line = self.blocks.masses.line(side, role).iter();
            line.fold(self.background as f32 * share * mean, |sum, &(other, mass)| {
                sum + mass as f32 * pulls[usize::from(other)]
            })
        };
        self.shares[side].iter().enumerate().map(of_role).collect()
    }

    /// The share of a role's edges in a slice that the table of all slices gives to another role.
    #[inline(always)]
    fn usual_share(
        &self,
        slice: &SliceTable,
        side: Side,
        [own, other]: [usize; 2],
        mass: f32,
    ) -> f32 {
        let far = side.opposite();
        let smoothed =
            mass + self.background as f32 * self.shares[side][own] * self.shares[far][other];
        max(smoothed * slice.pulls[far][other] / max(slice.totals[side][own], LEAST), LEAST)
    }

    /// Each sender role's edges in each slice.
    fn urns(&self) -> Urns {
        let mut urns = Urns::default();
        for slice in &self.slices {
            for ([a, b], mass) in slice.masses.filled() {
                let pooled = self.pooled.at(Side::Sender, a as Role, b as Role);
                urns.cells
                    .push((self.usual_share(slice, Side::Sender, [a, b], pooled).into(), mass));
            }
            urns.totals.extend(
                slice.strengths[0].iter().filter(|&&mass| mass > 0.0).map(|&mass| f64::from(mass)),
            );
        }
        urns
    }

    /// How much more briefly than strengths alone the roles give the edges, with the tables paid for.
    pub fn saving(&self) -> f64 {
        let by_strengths = |slice: &SliceTable| {
            let strengths = slice.strengths[Side::Receiver].iter().map(|&mass| f64::from(mass));
            strengths.clone().map(x_ln_x).sum::<f64>() - x_ln_x(strengths.sum())
        };
        let of_table = self.blocks.masses.cells().map(|cell| 0.5 * cell.2.ln_1p());
        self.urns().evidence(self.steadiness)
            - self.slices.iter().map(by_strengths).sum::<f64>()
            - of_table.sum::<f64>()
            - fitted_prior(&self.blocks).1
    }

    /// Room for one presence at a time.
    pub fn edges(&self, side: Side) -> Edges {
        let tally = Tally::new(self.shares[side.opposite()].len());
        Edges { by_kind: vec![tally.clone(); self.kinds.len()], all: tally, count: 0.0 }
    }

    /// The log chance of a presence's edges in each of some roles, but for a constant.
    /// `counted` is the role in which the tables count it.
    #[inline(always)]
    pub fn scores(
        &self,
        (side, slice): (Side, usize),
        edges: &Edges,
        roles: &[Role; LANES],
        counted: Role,
    ) -> Lanes {
        if edges.count == 0.0 {
            return [0.0; LANES];
        }
        let (slice, steadiness) = (&self.slices[slice], self.steadiness as f32);
        let without = |masses: Lanes, own: f32| -> Lanes {
            from_fn(|lane| max(masses[lane] - f32::from(roles[lane] == counted) * own, 0.0))
        };
        let strengths =
            without(roles.map(|role| slice.strengths[side][usize::from(role)]), edges.count);
        let mut sum =
            subtract([0.0; LANES], ln_rising(add(strengths, [steadiness; LANES]), edges.count));
        for (other, count) in edges.all.entries() {
            let pooled = self.pooled.get(side, roles, &[other; LANES]);
            let usual: Lanes = from_fn(|lane| {
                steadiness
                    * self.usual_share(
                        slice,
                        side,
                        [roles[lane].into(), other.into()],
                        pooled[lane],
                    )
            });
            let rest = without(slice.masses.get(side, roles, &[other; LANES]), count as f32);
            sum = add(sum, ln_rising(add(rest, usual), count as f32));
        }
        add(sum, self.of_kinds(side, edges, roles))
    }

    /// The kinds' shares in a block are the same in all slices.
    #[inline(always)]
    fn of_kinds(&self, side: Side, edges: &Edges, roles: &[Role; LANES]) -> Lanes {
        let (prior, mut sum) = (self.kind_prior.unwrap_or(0.0) as f32, [0.0; LANES]);
        for ((table, tally), &share) in
            self.kinds.iter().zip(&edges.by_kind).zip(self.blocks.palette.shares())
        {
            for (other, count) in tally.entries() {
                let [own, all] =
                    [table, &self.pooled].map(|table| table.get(side, roles, &[other; LANES]));
                let chances =
                    ln(from_fn(|lane| (own[lane] + prior * share as f32) / (all[lane] + prior)));
                sum = from_fn(|lane| sum[lane] + count as f32 * chances[lane]);
            }
        }
        sum
    }
}

fn count_slices(
    level: &Level<'_>,
    presences: &Presences,
    labels: &[Vec<Role>; 2],
    shape: [usize; 2],
) -> Vec<SliceTable> {
    let (senders, mut sizes) = (&level.sides[Side::Sender], vec![0; presences.slice_count()]);
    senders
        .active()
        .for_each(|presence| sizes[presences.slice(presence)] += senders.span(presence).len());
    let empty = |edges: usize| SliceTable {
        masses: Lookup::empty(shape, edges / 4),
        strengths: shape.map(|count| vec![0.0; count]),
        pulls: Default::default(),
        totals: Default::default(),
    };
    let mut slices: Vec<SliceTable> = sizes.into_iter().map(empty).collect();
    for presence in senders.active() {
        let (slice, sender) = (&mut slices[presences.slice(presence)], labels[0][presence]);
        slice.strengths[0][usize::from(sender)] += senders.span(presence).len() as f32;
        for &end in senders.neighbours(presence) {
            slice.masses.add(Side::Sender, sender, labels[1][end as usize], 1.0);
            slice.strengths[1][usize::from(labels[1][end as usize])] += 1.0;
        }
    }
    slices
}
