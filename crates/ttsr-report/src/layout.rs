//! Where the strongest nodes lie in a picture of the network.
//!
//! Each group of the overview is a disc, and the discs stand in a ring. Within a disc each role has a
//! sector, with its strongest nodes in the middle. A node takes about one unit of length.

use std::f64::consts::{PI, TAU};

use serde::Serialize;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Graph, GraphError, Hierarchy, Role, Roles, Side};

use crate::levels::tree_places;

/// More dots than this cannot be told apart on a page.
const MOST_NODES: usize = 800;
/// Each group shows so many of its nodes, however weak.
const LEAST_OF_A_GROUP: usize = 5;
/// The angle from each seed of a sunflower to the next, which packs them evenly.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
/// The distance of seed `i` from the middle, over the root of `i`.
const SPACING: f64 = 0.6;
/// The room around a disc, as a share of the mean radius.
const GAP: f64 = 0.45;

/// The picture for the groups of one side. A node without edges on that side lies with its group of the other.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Layout {
    /// The groups, in the order of the ring.
    pub discs: Vec<Disc>,
}

/// One group.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Disc {
    /// 0 for a group of senders, and 1 for one of receivers.
    pub side: usize,
    /// Its number in the overview, from 0.
    pub group: Role,
    /// Its middle, and then its radius.
    pub circle: [f32; 3],
    /// Each node that is shown, with its place.
    pub nodes: Vec<(usize, [f32; 2])>,
}

fn strength(graph: &Graph, node: usize) -> f64 {
    Side::BOTH.iter().map(|&side| graph.side(side).strengths()[node]).sum()
}

/// The nodes with edges, by falling strength.
pub fn strongest_first(graph: &Graph) -> Vec<usize> {
    let mut nodes: Vec<usize> =
        (0..graph.node_count()).filter(|&node| graph.has_edges(node)).collect();
    // Strengths are not negative, so they order like their bits.
    nodes.sort_by_cached_key(|&node| std::cmp::Reverse(strength(graph, node).to_bits()));
    nodes
}

/// The nodes of either side's picture, from `strongest` and in its order. `groups` are those of the overview.
pub fn pictured(graph: &Graph, groups: &Roles, strongest: &[usize]) -> Vec<usize> {
    let mut shown = groups.counts().map(|count| vec![0; count]);
    let is_shown = |&(rank, &node): &(usize, &usize)| {
        let mut is_needed = rank < MOST_NODES;
        for side in Side::BOTH.into_iter().filter(|&side| !graph.side(side).span(node).is_empty()) {
            let before = &mut shown[side][usize::from(groups.labels(side)[node])];
            is_needed |= *before < LEAST_OF_A_GROUP;
            *before += 1;
        }
        is_needed
    };
    strongest.iter().enumerate().filter(is_shown).map(|(_, &node)| node).collect()
}

impl Layout {
    /// `nodes` come by falling strength. With `are_one`, a group of one number is the same on both sides.
    pub fn new(
        graph: &Graph,
        (roles, hierarchy): (&Roles, &Hierarchy),
        nodes: &[usize],
        (side, are_one): (Side, bool),
    ) -> Result<Self, GraphError> {
        hierarchy.check_fits(roles)?;
        let places = Side::BOTH.map(|side| tree_places(hierarchy, side));
        let groups = Side::BOTH.map(|side| hierarchy.groups(side, hierarchy.overview()));
        let sort_key = |node: usize| {
            let own = if graph.side(side).span(node).is_empty() { side.opposite() } else { side };
            let role = usize::from(roles.labels(own)[node]);
            let (group, listed) = (groups[own][role], if are_one { side } else { own });
            let first = groups[listed].iter().zip(&places[listed]).filter(|own| *own.0 == group);
            (
                (listed != side, first.map(|own| *own.1).min(), group),
                (own != side, places[own][role]),
                node,
            )
        };
        let mut keys: Vec<_> = nodes.iter().map(|&node| sort_key(node)).collect();
        keys.order_by_key(|key| (key.0, key.1));
        let disc = |members: &[(_, _, usize)]| {
            let (is_other, _, group): (bool, Option<Role>, Role) = members[0].0;
            let sectors = members
                .chunk_by(|a, b| a.1 == b.1)
                .map(|role| role.iter().map(|key| key.2).collect());
            Disc::new(if is_other { side.opposite() } else { side }, group, sectors.collect())
        };
        let mut discs: Vec<Disc> = keys.chunk_by(|a, b| a.0 == b.0).map(disc).collect();
        put_in_a_ring(&mut discs);
        Ok(Self { discs })
    }
}

impl Disc {
    /// About the origin. Each sector lists its nodes, the strongest first.
    fn new(side: Side, group: Role, sectors: Vec<Vec<usize>>) -> Self {
        let count = sectors.iter().map(Vec::len).sum();
        let angle = |seed: usize| (GOLDEN_ANGLE * seed as f64).rem_euclid(TAU);
        let mut seeds: Vec<usize> = (0..count).collect();
        seeds.order_by(|&a, &b| angle(a).total_cmp(&angle(b)));
        let (mut left, mut nodes) = (&mut seeds[..], Vec::new());
        for sector in sectors {
            let own = left.split_off_mut(..sector.len()).expect("there is a seed for each node");
            own.sort_unstable();
            let place = |&seed: &usize| polar(SPACING * (seed as f64 + 0.5).sqrt(), angle(seed));
            nodes.extend(sector.into_iter().zip(own.iter().map(place)));
        }
        let radius = SPACING * ((count as f64).sqrt() + 1.0);
        Self { side: side as usize, group, circle: [0.0, 0.0, radius as f32], nodes }
    }
}

fn polar(distance: f64, angle: f64) -> [f32; 2] {
    [(distance * angle.cos()) as f32, (distance * angle.sin()) as f32]
}

/// Each disc gets a wedge of its own, and lies as near the middle as that allows.
fn put_in_a_ring(discs: &mut [Disc]) {
    if discs.len() < 2 {
        return;
    }
    let radii: Vec<f64> = discs.iter().map(|disc| disc.circle[2].into()).collect();
    let gap = GAP * radii.iter().sum::<f64>() / radii.len() as f64;
    let per_radius = TAU / radii.iter().map(|radius| radius + gap).sum::<f64>();
    let mut start = PI - per_radius * (radii[0] + gap) / 2.0;
    for (disc, radius) in discs.iter_mut().zip(radii) {
        let wedge = per_radius * (radius + gap);
        let middle = polar((radius + gap) / (wedge.min(PI) / 2.0).sin(), start + wedge / 2.0);
        disc.circle[..2].copy_from_slice(&middle);
        disc.nodes
            .iter_mut()
            .for_each(|(_, place)| *place = [0, 1].map(|at| place[at] + middle[at]));
        start += wedge;
    }
}

#[cfg(test)]
mod tests {
    use ttsr_graph::parallel::substream;

    use super::*;

    #[test]
    fn discs_and_nodes_keep_apart_and_each_node_lies_in_its_group() {
        for seed in 0..30u64 {
            let (count, draw) = (1 + seed as usize % 12, |stream, at: usize| {
                substream(seed + stream, at as u64) as usize
            });
            let edges = (0..300)
                .map(|at| ((draw(100, at) % 200) as u32, (draw(200, at) % 200) as u32, 1.0));
            let graph = Graph::from_edges(200, edges).unwrap();
            let uneven =
                |side, node| (draw(side, node) % count).min(draw(side + 300, node) % count) as Role;
            let labels = [400, 500].map(|side| (0..200).map(|node| uneven(side, node)).collect());
            let (roles, nodes) = (Roles::new(labels, [count; 2]).unwrap(), strongest_first(&graph));
            let fitted = (&roles, &Hierarchy::flat([count; 2]));
            let discs = Layout::new(&graph, fitted, &nodes, (Side::Sender, false)).unwrap().discs;
            let apart = |a: &[f32], b: &[f32]| (a[0] - b[0]).hypot(a[1] - b[1]);
            assert_eq!(discs.iter().map(|disc| disc.nodes.len()).sum::<usize>(), nodes.len());
            for (at, Disc { side, group, circle, nodes }) in discs.iter().enumerate() {
                assert!(
                    discs[..at]
                        .iter()
                        .all(|own| apart(&own.circle, circle) > own.circle[2] + circle[2])
                );
                for (at, (node, place)) in nodes.iter().enumerate() {
                    let side = Side::BOTH[*side];
                    assert!(
                        roles.labels(side)[*node] == *group
                            && !graph.side(side).span(*node).is_empty()
                    );
                    assert!(
                        apart(place, circle) < circle[2]
                            && nodes[..at].iter().all(|own| apart(&own.1, place) > 0.9)
                    );
                }
            }
        }
    }
}
