//! What each slice expects of a role's edges.
//!
//! The table of all slices is scaled to the roles' strengths in one slice. That is the mean of a
//! Dirichlet prior for each role's edges there, whose concentration says how steady the table is.

use std::array::from_fn;
use std::ops::RangeInclusive;

use ttsr_graph::parallel::{InParallel, join};
use ttsr_graph::terms::x_ln_x;
use ttsr_graph::{Presences, Role, Side};

use super::dirichlet::Draws;
use crate::counts::{Blocks, Labels, Lookup, Sides, Tree};
use crate::math::lanes::{LANES, Lanes, add, add_scaled, ln_rising, max, subtract};
use crate::model::{Aspect, ByAspect, Candidates, Description, Model, MoveGains, Mover};

/// Rounds of scaling each side to its strengths.
const SCALING_ROUNDS: usize = 3;
const STEADINESS_POWERS: RangeInclusive<i32> = 0..=14;
pub(super) const BACKGROUND_POWERS: RangeInclusive<i32> = 0..=24;
/// Thin slices share a table, until it has this many edges for each role. With fewer, scaling it to
/// the strengths would only echo the roles that the edges have.
const EDGES_PER_ROLE: usize = 20;
/// Keeps a logarithm finite.
const LEAST: f32 = 1e-20;

pub(super) struct PeriodTable {
    pub masses: Lookup,
    pub strengths: [Vec<f32>; 2],
    /// The factor of each role's line in the scaled table.
    pulls: [Vec<f32>; 2],
    /// The sum of each role's line, were its own factor 1.
    totals: [Vec<f32>; 2],
}

pub(super) struct Tables {
    /// The blocks of all slices together, and the terms for what their edges carry.
    pub carried: Description,
    pub carried_gains: MoveGains,
    pooled: Lookup,
    /// Each role's share of all edges.
    pub shares: [Vec<f32>; 2],
    /// The edges that are taken to lie in the table beforehand, where strengths alone put them.
    background: f64,
    /// For each slice, its place in `periods`.
    period_of: Vec<usize>,
    pub periods: Vec<PeriodTable>,
    pub steadiness: f64,
    /// How much each aspect counts.
    pub trust: ByAspect,
}

impl Tables {
    /// The settings are fitted, starting from those of `like`.
    pub fn new(
        (sides, presences): (&Sides<'_>, &Presences),
        labels: &[Vec<Role>; 2],
        shape: [usize; 2],
        trust: ByAspect,
        like: Option<&Self>,
    ) -> Self {
        let period_of = periods(sides, presences, shape);
        let (blocks, counted) = join(
            || Blocks::new(sides, labels, shape),
            || count_periods((sides, presences), &period_of, labels, shape),
        );
        let shares = blocks.roles.each_ref().map(|roles| {
            let total = sides.total_weight + 0.5 * roles.len() as f64;
            roles.iter().map(|role| ((role.strength + 0.5) / total) as f32).collect::<Vec<_>>()
        });
        let cells = blocks
            .masses
            .cells()
            .map(|(a, b, mass)| (f64::from(shares[0][a] * shares[1][b]), mass));
        let whole = Draws { cells: cells.collect(), totals: vec![sides.total_weight] };
        let carried = Model::of_marks().describe(blocks, Tree::flat(shape));
        let mut tables = Self {
            pooled: Lookup::new(&carried.blocks.masses),
            carried_gains: MoveGains::new(&carried, trust),
            background: whole
                .best_concentration(like.map_or(1.0, |like| like.background), BACKGROUND_POWERS),
            steadiness: like.map_or(1.0, |like| like.steadiness),
            periods: Vec::new(),
            period_of,
            carried,
            shares,
            trust,
        };
        tables.periods = counted.into_iter().map_in_parallel(|slice| tables.scaled(slice));
        tables.steadiness = tables.draws().best_concentration(tables.steadiness, STEADINESS_POWERS);
        tables
    }

    fn scaled(&self, mut slice: PeriodTable) -> PeriodTable {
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
            let line = self.carried.blocks.masses.line(side, role).iter();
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
        slice: &PeriodTable,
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
    fn draws(&self) -> Draws {
        let mut draws = Draws::default();
        for slice in &self.periods {
            for ([a, b], mass) in slice.masses.filled() {
                let pooled = self.pooled.at(Side::Sender, a as Role, b as Role);
                draws
                    .cells
                    .push((self.usual_share(slice, Side::Sender, [a, b], pooled).into(), mass));
            }
            draws.totals.extend(
                slice.strengths[0].iter().filter(|&&mass| mass > 0.0).map(|&mass| f64::from(mass)),
            );
        }
        draws
    }

    /// How much more briefly than strengths alone the roles give the edges, with the tables paid for.
    pub fn saving(&self) -> f64 {
        let by_strengths = |slice: &PeriodTable| {
            let strengths = slice.strengths[Side::Receiver].iter().map(|&mass| f64::from(mass));
            strengths.clone().map(x_ln_x).sum::<f64>() - x_ln_x(strengths.sum())
        };
        let of_table = self.carried.blocks.masses.cells().map(|cell| 0.5 * cell.2.ln_1p());
        let of_edges = self.draws().evidence(self.steadiness)
            - self.periods.iter().map(by_strengths).sum::<f64>()
            - of_table.sum::<f64>();
        self.trust.of(Aspect::Edges) * of_edges - self.carried.lengths.weighted(self.trust)
    }

    /// The log chance of a presence's edges in each of some roles, but for a constant.
    #[inline(always)]
    pub fn scores(&self, slice: usize, node: &Mover, roles: &Candidates) -> Lanes {
        let (side, edges) = (node.side, node.totals.strength as f32);
        if edges == 0.0 {
            return [0.0; LANES];
        }
        let (slice, steadiness) = (&self.periods[self.period_of[slice]], self.steadiness as f32);
        let without = |masses: Lanes, own: f32| -> Lanes {
            from_fn(|lane| max(masses[lane] - f32::from(Some(roles[lane]) == node.role) * own, 0.0))
        };
        let strengths = without(roles.map(|role| slice.strengths[side][usize::from(role)]), edges);
        let mut sum = subtract([0.0; LANES], ln_rising(add(strengths, [steadiness; LANES]), edges));
        for (other, count) in node.by_role().entries() {
            let pooled = self.pooled.lines(side, roles).at(other);
            let usual: Lanes = from_fn(|lane| {
                steadiness
                    * self.usual_share(
                        slice,
                        side,
                        [roles[lane].into(), other.into()],
                        pooled[lane],
                    )
            });
            let rest = without(slice.masses.lines(side, roles).at(other), count as f32);
            sum = add(sum, ln_rising(add(rest, usual), count as f32));
        }
        add_scaled(
            self.carried_gains.of_roles(node, roles),
            self.trust.of(Aspect::Edges) as f32,
            sum,
        )
    }
}

/// For each slice, its period: a run of slices with enough edges for a table of these roles.
fn periods(sides: &Sides<'_>, presences: &Presences, shape: [usize; 2]) -> Vec<usize> {
    let (senders, mut edges) = (&sides[Side::Sender], vec![0; presences.slice_count()]);
    senders
        .active()
        .for_each(|presence| edges[presences.slice(presence)] += senders.span(presence).len());
    let (enough, mut left) = (EDGES_PER_ROLE * (shape[0] + shape[1]), sides.edge_count());
    let (mut period, mut held, mut periods) = (0, 0, Vec::new());
    for edges in edges {
        if held >= enough && left >= enough {
            (period, held) = (period + 1, 0);
        }
        periods.push(period);
        (held, left) = (held + edges, left - edges);
    }
    periods
}

fn count_periods(
    (sides, presences): (&Sides<'_>, &Presences),
    periods: &[usize],
    labels: &Labels,
    shape: [usize; 2],
) -> Vec<PeriodTable> {
    let (senders, count) = (&sides[Side::Sender], periods.last().map_or(0, |last| last + 1));
    let empty = |_| PeriodTable {
        masses: Lookup::empty(shape, sides.edge_count() / (4 * count)),
        strengths: shape.map(|count| vec![0.0; count]),
        pulls: Default::default(),
        totals: Default::default(),
    };
    let mut tables: Vec<PeriodTable> = (0..count).map(empty).collect();
    for presence in senders.active() {
        let (table, sender) =
            (&mut tables[periods[presences.slice(presence)]], labels[0][presence]);
        table.strengths[0][usize::from(sender)] += senders.strengths[presence] as f32;
        for (receiver, weight, _) in senders.edges(presence, &labels[1]) {
            table.masses.add(Side::Sender, sender, receiver, weight as f32);
            table.strengths[1][usize::from(receiver)] += weight as f32;
        }
    }
    tables
}
