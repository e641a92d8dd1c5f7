//! Makes roles of the dense groups that the present roles do not account for. A split halves a
//! role, and so never parts a few nodes from thousands.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Role, Side};

use super::propagate::DenseGroups;
use crate::counts::{Labels, Sides};
use crate::model::Description;

/// What speaks for and against one group.
#[derive(Default)]
struct Candidate {
    /// The weight from its senders to its receivers.
    mass: f64,
    /// The sum over that weight of the log of the rate that the present roles give it.
    present: f64,
    strengths: [f64; 2],
    /// For each side and present role, its members.
    members: [BTreeMap<Role, f64>; 2],
    /// Those that are members on both sides.
    on_both_sides: f64,
}

pub(crate) struct Carving<'a> {
    pub sides: &'a Sides<'a>,
    pub description: &'a Description,
    pub groups: &'a DenseGroups,
    /// How much an edge counts as evidence.
    pub trust: f64,
}

impl Carving<'_> {
    /// The labels with a new role for each group that looks like saving `margin`, the best first, up
    /// to `most` roles a side. `None` if there is none. Sweeps and merges have the last word.
    pub fn apply(&self, labels: &Labels, margin: f64, most: [usize; 2]) -> Option<Labels> {
        let shape = self.description.shape();
        let candidates = self.candidates(labels);
        let gains = candidates.iter().map(|(&group, candidate)| (self.gain(candidate), group));
        let mut chosen: Vec<(f64, u32)> = gains.filter(|entry| entry.0 > margin).collect();
        chosen.order_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        chosen.truncate(most[0].saturating_sub(shape[0]).min(most[1].saturating_sub(shape[1])));
        let ranks: FxHashMap<u32, usize> = chosen.iter().map(|entry| entry.1).zip(0..).collect();
        let carved = |side: Side| {
            let role = |(&role, group): (&Role, &Option<u32>)| {
                let rank = group.and_then(|group| ranks.get(&group));
                rank.map_or(role, |rank| (shape[side] + rank) as Role)
            };
            labels[side].iter().zip(&self.groups.0[side]).map(role).collect()
        };
        (!chosen.is_empty()).then(|| Side::BOTH.map(carved))
    }

    fn candidates(&self, labels: &Labels) -> FxHashMap<u32, Candidate> {
        let (mut candidates, groups) = (FxHashMap::<u32, Candidate>::default(), &self.groups.0);
        for (side, node) in Side::BOTH
            .into_iter()
            .flat_map(|side| self.sides[side].active().map(move |node| (side, node)))
        {
            let Some(group) = groups[side][node] else { continue };
            let candidate = candidates.entry(group).or_default();
            candidate.strengths[side] += self.sides[side].strengths[node];
            *candidate.members[side].entry(labels[side][node]).or_default() += 1.0;
            if side == Side::Sender {
                candidate.on_both_sides += f64::from(groups[Side::Receiver][node] == Some(group));
                self.add_edges(candidate, labels, node);
            }
        }
        candidates
    }

    fn add_edges(&self, candidate: &mut Candidate, labels: &Labels, source: usize) {
        let (senders, blocks, groups) =
            (&self.sides[Side::Sender], &self.description.blocks, &self.groups.0);
        let row = usize::from(labels[0][source]);
        for (&target, (column, weight, _)) in
            senders.neighbours(source).iter().zip(senders.edges(source, &labels[1]))
        {
            if groups[1][target as usize] == groups[0][source] {
                let column = usize::from(column);
                let strengths = blocks.roles[0][row].strength * blocks.roles[1][column].strength;
                candidate.mass += weight;
                candidate.present +=
                    weight * (blocks.masses.get(Side::Sender, row, column) / strengths).ln();
            }
        }
    }

    /// The least that a block of its own saves on the group's edges, less the cost of naming its members.
    fn gain(&self, candidate: &Candidate) -> f64 {
        let Candidate { mass, present, strengths, members, on_both_sides } = candidate;
        if *mass == 0.0 {
            return f64::NEG_INFINITY;
        }
        let saving = mass * ((mass / (strengths[0] * strengths[1])).ln() - 1.0) - present;
        let [senders, receivers] = Side::BOTH.map(|side| {
            let size = |role: Role| self.description.blocks.roles[side][usize::from(role)].size;
            members[side]
                .iter()
                .map(|(&role, count)| count * ((size(role) / count).ln() + 1.0))
                .sum::<f64>()
        });
        // A node that is in the group on both sides is named once.
        let named_twice = (on_both_sides / members[1].values().sum::<f64>()).min(1.0);
        self.trust * saving - senders - (1.0 - named_twice) * receivers
    }
}
