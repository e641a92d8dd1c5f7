use multiversion::multiversion;
use ttsr_graph::terms::block_density;
use ttsr_graph::{Adjacency, BlockTable, Graph, Observer, Role, Roles, Side};

use crate::RefineError;
use crate::error::require;
use crate::math::lanes::{LANES, Lanes, add, highest, max};

/// The paper's Bernoulli refinement, which looks at edges and not at their weights.
///
/// Each half of a sweep estimates the block densities `(M + smoothing) / (N + 2 smoothing)`, then
/// gives every node of one side the role under which its row is most likely. No node leaves a role
/// of `min_size` nodes or fewer. It stops after `sweeps` sweeps or when nothing moves.
/// A sweep costs O((n + edges) K), on one thread.
///
/// # Errors
/// If the roles do not fit the graph, the smoothing is not positive, or the observer cancels.
pub fn refine_bernoulli(
    graph: &Graph,
    roles: &Roles,
    sweeps: usize,
    min_size: usize,
    smoothing: f64,
    observer: &dyn Observer,
) -> Result<Roles, RefineError> {
    require(smoothing > 0.0 && smoothing.is_finite(), "the Bernoulli smoothing must be positive")?;
    let mut blocks = Blocks::new(graph, roles)?;
    let mut labels = roles.clone().into_labels();
    for _ in 0..sweeps {
        observer.proceed()?;
        let mut moves = 0;
        for side in Side::BOTH {
            let [senders, receivers] = &mut labels;
            let [own, other] = side.orient(senders, receivers);
            let odds = Odds::new(&blocks, side, smoothing);
            moves += move_nodes(graph.side(side), side, &odds, min_size, other, own, &mut blocks);
        }
        if moves == 0 {
            break;
        }
    }
    Ok(Roles::new(labels, roles.counts())?)
}

/// Edges and nodes by pair of roles, and nodes by role.
struct Blocks {
    edges: Vec<usize>,
    joint: Vec<usize>,
    sizes: [Vec<usize>; 2],
}

impl Blocks {
    fn new(graph: &Graph, roles: &Roles) -> Result<Self, RefineError> {
        let edges = BlockTable::of_support(graph, roles)?
            .cells()
            .iter()
            .map(|&edges| edges as usize)
            .collect();
        Ok(Self {
            edges,
            joint: roles.pair_sizes(),
            sizes: Side::BOTH.map(|side| roles.sizes(side)),
        })
    }

    /// The distances in the tables between the roles of a side, and of the opposite side.
    fn strides(&self, side: Side) -> [usize; 2] {
        side.orient(self.sizes[1].len(), 1)
    }
}

/// Log-likelihoods under fixed densities: for each role of the other side, groups of own roles.
struct Odds {
    groups: usize,
    /// Of a row without edges, given the node's own role on the other side.
    empty_row: Vec<Lanes>,
    /// What one edge changes.
    edge: Vec<Lanes>,
}

impl Odds {
    fn new(blocks: &Blocks, side: Side, smoothing: f64) -> Self {
        let (own, other, strides) =
            (&blocks.sizes[side], &blocks.sizes[side.opposite()], blocks.strides(side));
        let groups = own.len().div_ceil(LANES);
        let mut empty_row = vec![[f32::NEG_INFINITY; LANES]; other.len() * groups];
        let mut edge = vec![[0.0; LANES]; other.len() * groups];
        for (role, &size) in own.iter().enumerate() {
            let density = |partner: usize| {
                let cell = role * strides[0] + partner * strides[1];
                block_density(
                    blocks.edges[cell] as f64,
                    (size * other[partner] - blocks.joint[cell]) as f64,
                    smoothing,
                )
            };
            let absent: f64 = (0..other.len())
                .map(|partner| other[partner] as f64 * (-density(partner)).ln_1p())
                .sum();
            for partner in 0..other.len() {
                let (at, p) = (partner * groups + role / LANES, density(partner));
                empty_row[at][role % LANES] = (absent - (-p).ln_1p()) as f32;
                edge[at][role % LANES] = (p / (1.0 - p)).ln() as f32;
            }
        }
        Self { groups, empty_row, edge }
    }

    #[inline(always)]
    fn score(&self, edges: &Adjacency, node: usize, other_labels: &[Role], scores: &mut [Lanes]) {
        for (group, out) in scores.iter_mut().enumerate() {
            let mut sum = self.empty_row[usize::from(other_labels[node]) * self.groups + group];
            for &end in edges.neighbours(node) {
                sum = add(
                    sum,
                    self.edge[usize::from(other_labels[end as usize]) * self.groups + group],
                );
            }
            *out = sum;
        }
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn move_nodes(
    edges: &Adjacency,
    side: Side,
    odds: &Odds,
    min_size: usize,
    other_labels: &[Role],
    labels: &mut [Role],
    blocks: &mut Blocks,
) -> usize {
    let (mut scores, strides, mut moves) =
        (vec![[0.0; LANES]; odds.groups], blocks.strides(side), 0);
    for (node, label) in labels.iter_mut().enumerate() {
        let from = usize::from(*label);
        odds.score(edges, node, other_labels, &mut scores);
        let top = scores.iter().copied().map(highest).fold(f32::NEG_INFINITY, max);
        if top <= scores.as_flattened()[from] || blocks.sizes[side][from] <= min_size {
            continue;
        }
        let to = scores.as_flattened().iter().position(|&score| score == top).unwrap_or(from);
        let shift = |table: &mut [usize], partner: Role| {
            table[from * strides[0] + usize::from(partner) * strides[1]] -= 1;
            table[to * strides[0] + usize::from(partner) * strides[1]] += 1;
        };
        edges
            .neighbours(node)
            .iter()
            .for_each(|&end| shift(&mut blocks.edges, other_labels[end as usize]));
        shift(&mut blocks.joint, other_labels[node]);
        blocks.sizes[side][from] -= 1;
        blocks.sizes[side][to] += 1;
        *label = to as Role;
        moves += 1;
    }
    moves
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Silent;

    use super::*;
    use crate::testing::random_case;

    /// A node's log-likelihood in a role, pair by pair.
    fn slow_score(graph: &Graph, roles: &Roles, side: Side, node: usize, role: usize) -> f64 {
        let (own, other) = (roles.labels(side), roles.labels(side.opposite()));
        let linked = |i: usize, j: usize| graph.side(side).neighbours(i).contains(&(j as u32));
        let density = |partner: Role| {
            let pairs = (0..50).flat_map(|i| (0..50).map(move |j| (i, j)));
            let block: Vec<_> = pairs
                .filter(|&(i, j)| i != j && usize::from(own[i]) == role && other[j] == partner)
                .collect();
            (block.iter().filter(|&&(i, j)| linked(i, j)).count() as f64 + 0.7)
                / (block.len() as f64 + 1.4)
        };
        let chance =
            |j: usize| if linked(node, j) { density(other[j]) } else { 1.0 - density(other[j]) };
        (0..50).filter(|&j| j != node).map(|j| chance(j).ln()).sum()
    }

    #[test]
    fn every_score_equals_a_full_recomputation() {
        for (seed, side) in (0..3).flat_map(|seed| Side::BOTH.map(|side| (seed, side))) {
            let (graph, roles) = random_case(seed);
            let odds = Odds::new(&Blocks::new(&graph, &roles).unwrap(), side, 0.7);
            let mut scores = vec![[0.0; LANES]; odds.groups];
            for node in (0..50).step_by(7) {
                odds.score(graph.side(side), node, roles.labels(side.opposite()), &mut scores);
                for role in 0..roles.counts()[side] {
                    assert!(
                        (f64::from(scores.as_flattened()[role])
                            - slow_score(&graph, &roles, side, node, role))
                        .abs()
                            < 1e-4
                    );
                }
            }
        }
    }

    #[test]
    fn updated_totals_equal_fresh_ones_and_the_minimum_size_holds() {
        for seed in 0..6 {
            let (graph, start) = random_case(seed);
            let refine = |roles: &Roles, sweeps| {
                refine_bernoulli(&graph, roles, sweeps, 3, 1.0, &Silent).unwrap()
            };
            let roles = refine(&start, 3);
            assert_ne!(roles, start);
            assert_eq!(roles, refine(&refine(&refine(&start, 1), 1), 1));
            assert!(
                roles
                    .sizes(Side::Sender)
                    .iter()
                    .zip(start.sizes(Side::Sender))
                    .all(|(&now, before)| now >= before.min(3))
            );
        }
    }
}
