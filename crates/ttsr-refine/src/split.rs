//! Splits roles in two, along the strongest pattern that the present roles leave unexplained.

use std::ops::Range;

use rand::seq::SliceRandom;
use rand::{Rng, RngCore};
use rayon::prelude::*;
use ttsr_graph::parallel::{split_lengths, substream, task_ranges};
use ttsr_graph::{Graph, GraphError, Role, Roles, Side};

use crate::state::{State, Tally};

impl State {
    /// Splits about `share` of the roles, up to `most` roles a side, after `steps` steps of power
    /// iteration. Sweeps then mend the halves.
    pub fn split(
        self,
        graph: &Graph,
        share: f64,
        most: [usize; 2],
        steps: usize,
        rng: &mut impl RngCore,
    ) -> Result<Self, GraphError> {
        let chosen = choose(&self.tally, share, most, rng);
        let leanings = self.leanings(graph, &chosen, steps, rng.next_u64());
        let State { mut labels, tally, .. } = self;
        let mut counts = tally.counts();
        for side in Side::BOTH {
            let nodes =
                || (0..graph.node_count()).filter(|&node| graph.side(side).strengths()[node] > 0.0);
            let mut leaning_up = vec![0.0; counts[side]];
            nodes().for_each(|node| {
                leaning_up[usize::from(labels[side][node])] += f64::from(leanings[side][node] > 0.0)
            });
            let mut halves = vec![None; counts[side]];
            for role in (0..halves.len()).filter(|&role| chosen[side][role]) {
                halves[role] = Some((counts[side] as Role, false));
                counts[side] += 1;
            }
            for node in nodes() {
                let role = usize::from(labels[side][node]);
                if let Some((half, turn)) = &mut halves[role] {
                    // Nodes that nothing tells apart take turns, so that neither half is empty.
                    let is_one_sided =
                        leaning_up[role] == 0.0 || leaning_up[role] == tally.size[side][role];
                    if if is_one_sided { *turn } else { leanings[side][node] > 0.0 } {
                        labels[side][node] = *half;
                    }
                    *turn = !*turn;
                }
            }
        }
        State::new(graph, Roles::new(labels, counts)?)
    }

    /// A number for each node and side, centred and scaled within each chosen role. In each step a
    /// node takes the mean of its neighbours' numbers.
    fn leanings(
        &self,
        graph: &Graph,
        chosen: &[Vec<bool>; 2],
        steps: usize,
        seed: u64,
    ) -> [Vec<f32>; 2] {
        let start: Vec<f32> = (0..graph.node_count())
            .map(|node| (substream(seed, node as u64) >> 40) as f32 / (1 << 23) as f32 - 1.0)
            .collect();
        let mut leanings = [start.clone(), start];

        for side in Side::BOTH.into_iter().cycle().take(2 * steps) {
            let [senders, receivers] = &mut leanings;
            let [own, other] = side.orient(senders, receivers);
            let (edges, labels, tally) = (graph.side(side), &self.labels[side], &self.tally);
            // Damps nodes with few edges, whose means are noisy.
            let damping: Vec<f64> = tally.strength[side]
                .iter()
                .zip(&tally.size[side])
                .map(|(strength, size)| 0.5 * strength / size)
                .collect();
            let average = |(nodes, own): (&Range<usize>, &mut [f32])| {
                let mut moments = vec![[0.0; 2]; damping.len()];
                for (node, own) in nodes.clone().zip(own) {
                    let (role, strength) = (usize::from(labels[node]), edges.strengths()[node]);
                    *own = 0.0;
                    if chosen[side][role] && strength > 0.0 {
                        let sum = match edges.weights() {
                            Some(_) => edges
                                .edges(node)
                                .map(|(end, weight)| weight * f64::from(other[end]))
                                .sum(),
                            None => f64::from(
                                edges
                                    .neighbours(node)
                                    .iter()
                                    .map(|&end| other[end as usize])
                                    .sum::<f32>(),
                            ),
                        };
                        *own = (sum / (strength + damping[role])) as f32;
                        let value = f64::from(*own);
                        moments[role] = [
                            moments[role][0] + strength * value,
                            moments[role][1] + strength * value * value,
                        ];
                    }
                }
                moments
            };
            let ranges = task_ranges(edges.offsets());
            let parts: Vec<_> = (&ranges, split_lengths(own, ranges.iter().map(Range::len)))
                .into_par_iter()
                .map(average)
                .collect();
            let standard = |role: usize| {
                let [mean, square] = [0, 1].map(|moment| {
                    parts.iter().map(|part| part[role][moment]).sum::<f64>()
                        / tally.strength[side][role]
                });
                (mean as f32, 1.0 / ((square - mean * mean).max(0.0).sqrt() as f32 + 1e-6))
            };
            let standards: Vec<(f32, f32)> = (0..damping.len()).map(standard).collect();
            (own, labels, edges.strengths()).into_par_iter().with_min_len(1 << 14).for_each(
                |(own, &role, &strength)| {
                    let (mean, scale) = standards[usize::from(role)];
                    *own = if strength > 0.0 { (*own - mean) * scale } else { 0.0 };
                },
            );
        }
        leanings
    }
}

/// Random roles of one side, and first among the other side's the roles that those favour.
/// Senders can often be told apart only by receivers that are not yet apart themselves.
fn choose(tally: &Tally, share: f64, most: [usize; 2], rng: &mut impl RngCore) -> [Vec<bool>; 2] {
    let counts = tally.counts();
    let wanted = Side::BOTH.map(|side| {
        ((share * counts[side] as f64).ceil() as usize).min(most[side].saturating_sub(counts[side]))
    });
    let mut roles = Side::BOTH.map(|side| {
        (0..counts[side]).filter(|&role| tally.size[side][role] >= 2.0).collect::<Vec<_>>()
    });
    roles.iter_mut().for_each(|roles| roles.shuffle(rng));
    let lead = if rng.r#gen() { Side::Sender } else { Side::Receiver };
    let (other, total) = (lead.opposite(), tally.strength[0].iter().sum::<f64>());
    let excess = |role: usize, partner: usize| {
        tally.mass[tally.cell(lead, role, partner)]
            - tally.strength[lead][role] / total * tally.strength[other][partner]
    };
    let favourite = |&role: &usize| {
        (0..counts[other]).max_by(|&a, &b| excess(role, a).total_cmp(&excess(role, b)))
    };
    let favourites: Vec<usize> =
        roles[lead].iter().take(wanted[lead]).filter_map(favourite).collect();
    roles[other].sort_by_key(|role| !favourites.contains(role));
    Side::BOTH.map(|side| {
        let mut chosen = vec![false; counts[side]];
        roles[side].iter().take(wanted[side]).for_each(|&role| chosen[role] = true);
        chosen
    })
}
