//! Which groups of one side deal with the same partners, beyond chance.

use multiversion::multiversion;
use ttsr_graph::Side;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::sparse::{Line, SparseTable, Tally};

use crate::counts::Grouping;

/// No more of a group's relatives than these are worth trying.
const MOST_RELATIVES: usize = 16;
/// A partner that one group in this many deals with is quicker to read as a dense column.
const CROWDED: usize = 12;
/// Those are added up in 32 bits, so an overlap may exceed chance by this share and mean nothing.
const ROUNDING: f64 = 1e-4;

pub(super) struct Kinship {
    /// The groups by the roles of the other side. Groups of those would make any two look related
    /// whose partners had been merged.
    lines: SparseTable,
    of_partners: Vec<f64>,
    /// For each crowded partner, every group's share of it. Empty for the others.
    shares: Vec<Vec<f32>>,
    total: f64,
    of_groups: Vec<Moments>,
    /// In nats. It grows with the roles, since among many some pairs are alike by luck.
    least_evidence: f64,
}

#[derive(Clone, Copy)]
struct Moments {
    mass: f64,
    /// A line's overlap with itself, less what chance gives.
    excess: f64,
}

impl Kinship {
    fn new(lines: SparseTable, roles: usize) -> Self {
        let of_partners = lines.margin(Side::Receiver);
        let mut kinship = Self {
            total: of_partners.iter().sum(),
            shares: (0..of_partners.len()).map(|at| shares(&lines, at, of_partners[at])).collect(),
            of_partners,
            of_groups: Vec::new(),
            least_evidence: (roles as f64).ln(),
            lines,
        };
        let groups = 0..kinship.lines.shape()[Side::Sender];
        kinship.of_groups = groups.map(|group| kinship.moments(kinship.line(group))).collect();
        kinship
    }

    /// Of one side's groups in a table of the roles.
    pub fn of_groups(of_roles: &SparseTable, side: Side, groups: &Grouping) -> Self {
        let shape = [groups.shape[side], of_roles.shape()[side.opposite()]];
        let lines = SparseTable::gather(&groups.parents[side], shape, |role, tally| {
            of_roles.line(side, role).iter().for_each(|&(other, mass)| tally.add(other, mass));
        });
        Self::new(lines, groups.items()[side])
    }

    pub fn line(&self, group: usize) -> &Line {
        self.lines.line(Side::Sender, group)
    }

    pub fn mass(&self, group: usize) -> f64 {
        self.of_groups[group].mass
    }

    /// Groups that merge add to this what they overlap beyond chance.
    pub fn excess(&self, group: usize) -> f64 {
        self.of_groups[group].excess
    }

    fn moments(&self, line: &Line) -> Moments {
        let mass: f64 = line.iter().map(|cell| cell.1).sum();
        let overlap: f64 =
            line.iter().map(|&(at, own)| own * (own / self.of_partners[usize::from(at)])).sum();
        Moments { mass, excess: (overlap - mass * (mass / self.total)).max(0.0) }
    }

    /// The groups that are related to a role or a group with this line, the closest first.
    /// `overlaps` has room for all groups.
    pub fn relatives(
        &self,
        line: &Line,
        is_eligible: impl Fn(usize) -> bool,
        overlaps: &mut Tally,
    ) -> Vec<usize> {
        let (own, mut relatives) = (self.moments(line), Vec::new());
        self.add_up(line, own.mass, overlaps);
        for (group, overlap) in overlaps.entries() {
            let (group, theirs) = (usize::from(group), self.of_groups[usize::from(group)]);
            let ratio = overlap * (self.total / theirs.mass);
            if ratio > 1.0 + ROUNDING
                && is_eligible(group)
                && self.evidence(ratio, [own, theirs]) > self.least_evidence
            {
                relatives.push((ratio, group));
            }
        }
        relatives.order_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        relatives.into_iter().take(MOST_RELATIVES).map(|relative| relative.1).collect()
    }

    /// Each group's mean share of the partners of a line that has this mass.
    fn add_up(&self, line: &Line, mass: f64, overlaps: &mut Tally) {
        overlaps.clear();
        let mut of_crowded = Vec::new();
        for &(partner, own) in line {
            let (partner, weight) = (usize::from(partner), own / mass);
            if self.shares[partner].is_empty() {
                let cells = self.lines.line(Side::Receiver, partner).iter();
                let scale = weight / self.of_partners[partner];
                let terms = cells.map(|&(group, theirs)| (group, scale * theirs));
                overlaps.add_all(terms.filter(|term| term.1 > 0.0));
            } else {
                of_crowded.resize(self.of_groups.len(), 0.0);
                add_scaled(&mut of_crowded, weight as f32, &self.shares[partner]);
            }
        }
        let sums = (0..).zip(of_crowded.into_iter().map(f64::from));
        overlaps.add_all(sums.filter(|entry| entry.1 > 0.0));
    }

    /// The log-likelihood ratio of an overlap of `ratio` times what chance gives. The overlap is
    /// taken as a Poisson count with the relative variance that it has by chance.
    fn evidence(&self, ratio: f64, [one, other]: [Moments; 2]) -> f64 {
        let part = |a: Moments, b: Moments| a.excess / a.mass / a.mass * (self.total / b.mass);
        (ratio * ratio.ln() - ratio + 1.0) / (part(one, other) + part(other, one))
    }
}

/// Every group's share of a partner that has this mass. Empty unless it is crowded.
fn shares(lines: &SparseTable, partner: usize, mass: f64) -> Vec<f32> {
    let (cells, groups) = (lines.line(Side::Receiver, partner), lines.shape()[Side::Sender]);
    if CROWDED * cells.len() < groups {
        return Vec::new();
    }
    let mut shares = vec![0.0; groups];
    cells.iter().for_each(|&(group, own)| shares[usize::from(group)] = (own / mass) as f32);
    shares
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn add_scaled(sums: &mut [f32], weight: f32, terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Role;
    use ttsr_graph::random::uniform;

    use super::*;

    #[test]
    fn groups_with_the_same_one_partner_are_unrelated() {
        let cells = Vec::from_iter((0..20).map(|group| f64::from(1.0 + 99.0 * uniform(1, group))));
        let kinship = Kinship::new(SparseTable::of_cells(&cells, 1), 20);
        for group in 0..20 {
            assert_eq!(
                kinship.relatives(kinship.line(group), |_| true, &mut Tally::new(20)).len(),
                0
            );
        }
    }

    #[test]
    fn dense_and_sparse_partners_add_up_to_the_plain_overlap() {
        const SIZE: usize = 60;
        // The later a partner, the more groups deal with it.
        let cell = |at: usize| {
            let is_filled = uniform(1, at as u64) < (at % SIZE) as f32 / (3 * SIZE) as f32;
            f64::from(is_filled) * f64::from(1.0 + uniform(2, at as u64))
        };
        let cells: Vec<f64> = (0..SIZE * SIZE).map(cell).collect();
        let kinship = Kinship::new(SparseTable::of_cells(&cells, SIZE), SIZE);
        assert!((10..50).contains(&kinship.shares.iter().filter(|own| own.is_empty()).count()));
        let mut overlaps = Tally::new(SIZE);
        for (group, other) in (0..SIZE * SIZE).map(|pair| (pair / SIZE, pair % SIZE)) {
            let (line, mass) = (kinship.line(group), kinship.mass(group));
            kinship.add_up(line, mass, &mut overlaps);
            let of_cell = |&(at, own): &(Role, f64)| {
                own * cells[other * SIZE + usize::from(at)] / kinship.of_partners[usize::from(at)]
            };
            let plain: f64 = line.iter().map(of_cell).sum();
            assert!((mass * overlaps.get(other as Role) - plain).abs() < 1e-5);
        }
    }
}
