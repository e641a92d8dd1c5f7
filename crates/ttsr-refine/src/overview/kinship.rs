//! Which groups of one side deal with the same partners, beyond chance.

use ttsr_graph::Side;
use ttsr_graph::sparse::{Line, SparseTable, Tally};

/// No more of a group's relatives than these are worth trying.
const MOST_RELATIVES: usize = 16;

pub(super) struct Kinship {
    /// The groups by the roles of the other side. Groups of those would make any two look related
    /// whose partners had been merged.
    lines: SparseTable,
    of_partners: Vec<f64>,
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
    pub fn new(lines: SparseTable, roles: usize) -> Self {
        let of_partners = lines.margin(Side::Receiver);
        let mut kinship = Self {
            total: of_partners.iter().sum(),
            of_partners,
            of_groups: Vec::new(),
            least_evidence: (roles as f64).ln(),
            lines,
        };
        let groups = 0..kinship.lines.shape()[Side::Sender];
        kinship.of_groups = groups.map(|group| kinship.moments(kinship.line(group))).collect();
        kinship
    }

    pub fn line(&self, group: usize) -> &Line {
        self.lines.line(Side::Sender, group)
    }

    pub fn mass(&self, group: usize) -> f64 {
        self.of_groups[group].mass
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
        overlaps.clear();
        for &(partner, own) in line {
            let share = own / self.of_partners[usize::from(partner)];
            let cells = self.lines.line(Side::Receiver, partner.into()).iter();
            overlaps.add_all(cells.map(|&(group, theirs)| (group, share * theirs)));
        }
        let (own, mut relatives) = (self.moments(line), Vec::new());
        for (group, overlap) in overlaps.entries() {
            let (group, theirs) = (usize::from(group), self.of_groups[usize::from(group)]);
            let ratio = overlap / own.mass * (self.total / theirs.mass);
            if ratio > 1.0
                && is_eligible(group)
                && self.evidence(ratio, [own, theirs]) > self.least_evidence
            {
                relatives.push((ratio, group));
            }
        }
        relatives.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        relatives.into_iter().take(MOST_RELATIVES).map(|relative| relative.1).collect()
    }

    /// The log-likelihood ratio of an overlap of `ratio` times what chance gives. The overlap is
    /// taken as a Poisson count with the relative variance that it has by chance.
    fn evidence(&self, ratio: f64, [one, other]: [Moments; 2]) -> f64 {
        let part = |a: Moments, b: Moments| a.excess / a.mass / a.mass * (self.total / b.mass);
        (ratio * ratio.ln() - ratio + 1.0) / (part(one, other) + part(other, one))
    }
}
