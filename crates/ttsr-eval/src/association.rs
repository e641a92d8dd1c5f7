//! Whether some values of the nodes go with their roles, beyond chance.

use std::collections::HashMap;

use ttsr_graph::parallel::substream;
use ttsr_graph::terms::x_ln_x;
use ttsr_graph::{Graph, Role, Roles, Side};

use crate::Agreement;

/// The values must go with the roles better than in each of this many shuffles.
const SHUFFLES: u64 = 999;
/// The shuffles are of at most this many nodes.
const MOST_NODES: usize = 4000;
/// A sum of logarithms that differs by less may be the same.
const ROUNDING: f64 = 1e-7;

/// The adjusted mutual information with the roles, as a mean over the sides on which any node with a
/// value has edges.
pub fn association(graph: &Graph, roles: &Roles, values: &[Option<u32>]) -> f64 {
    let of_side = |side: Side| {
        let pair = |(node, role): (usize, usize)| Some((values[node]?.into(), role as u64));
        let ami = Agreement::of(roles.active(graph, side).filter_map(pair))?.ami;
        Some(if ami.is_finite() { ami } else { 0.0 })
    };
    let sides: Vec<f64> = Side::BOTH.into_iter().filter_map(of_side).collect();
    sides.iter().sum::<f64>() / sides.len().max(1) as f64
}

/// A permutation test of the mutual information, added up over both sides of each of `levels`.
/// Values change places only among nodes with edges on the same sides, or any column that tells two
/// modes apart would pass.
pub fn is_beyond_chance(graph: &Graph, levels: &[&Roles], values: &[Option<u32>]) -> bool {
    let mut nodes: Vec<usize> =
        (0..graph.node_count()).filter(|&at| values[at].is_some()).collect();
    nodes.sort_by_cached_key(|&node| substream(0, node as u64));
    nodes.truncate(MOST_NODES);
    let mode = |&node: &usize| Side::BOTH.map(|side| graph.side(side).span(node).is_empty());
    nodes.sort_by_key(mode);
    let firsts: Vec<usize> =
        nodes.iter().map(|node| nodes.partition_point(|own| mode(own) < mode(node))).collect();
    let mut numbers = HashMap::new();
    let mut number = |node: &usize| {
        let next = numbers.len();
        *numbers.entry(values[*node]).or_insert(next)
    };
    let mut values: Vec<usize> = nodes.iter().map(&mut number).collect();
    let sides = levels.iter().flat_map(|roles| Side::BOTH.map(|side| (roles, side)));
    let groups: Vec<_> = sides.map(|(roles, side)| by_role(graph, roles, side, &nodes)).collect();
    let (terms, mut counts) = (
        Vec::from_iter((0..=nodes.len()).map(|count| x_ln_x(count as f64))),
        vec![0; numbers.len()],
    );
    // The rest of the mutual information is the same in every shuffle.
    let mut information = |values: &[usize]| {
        let mut sum = 0.0;
        for members in groups.iter().flatten() {
            members.iter().for_each(|&at| counts[values[at]] += 1);
            members.iter().for_each(|&at| sum += terms[std::mem::take(&mut counts[values[at]])]);
        }
        sum
    };
    let found = information(&values);
    (1..=SHUFFLES).all(|shuffle| {
        for (at, &first) in firsts.iter().enumerate() {
            values.swap(
                at,
                first + (substream(shuffle, at as u64) % (at - first + 1) as u64) as usize,
            );
        }
        information(&values) < found - ROUNDING
    })
}

/// The places in `nodes` of each role's members. Those without edges on the side form one more group.
fn by_role(graph: &Graph, roles: &Roles, side: Side, nodes: &[usize]) -> Vec<Vec<usize>> {
    let role = |&at: &usize| -> Option<Role> {
        (!graph.side(side).span(nodes[at]).is_empty()).then(|| roles.labels(side)[nodes[at]])
    };
    let mut places: Vec<usize> = (0..nodes.len()).collect();
    places.sort_by_key(role);
    places.chunk_by(|a, b| role(a) == role(b)).map(<[usize]>::to_vec).collect()
}
