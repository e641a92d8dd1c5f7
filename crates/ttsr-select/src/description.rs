//! Description lengths, in nats (Peixoto 2017, in the two-sided form of Yen and Larremore 2020).

use ttsr_graph::terms::{
    TIE_CONCENTRATIONS, dirichlet_cell, dirichlet_total, ln_factorial, ln_rising, partition_code,
    role_code, spread_code,
};
use ttsr_graph::{BlockTable, Graph, Roles, Side};

use crate::SelectError;
use crate::error::require;

/// How long it takes to describe a graph by way of its roles. Shorter is better.
///
/// All lengths add up the edges given the block table and the strengths, the block table, and the
/// strengths given the roles. They differ in how they code the roles themselves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DescriptionLength {
    /// With each side's roles coded apart.
    pub independent: f64,
    /// With a Dirichlet(1/2) code over the pairs of roles of the nodes that both send and receive,
    /// and one over the roles of each side for the nodes that do only one.
    pub coupled: f64,
    /// With the sender roles coded as a partition, and each receiver role given the sender role by
    /// a Dirichlet code whose concentration is fitted. A nested fit starts from roles that make this
    /// short, and then adds levels.
    pub tied: f64,
}

/// Computes the lengths in O(n + edges + K^2). Weights count as numbers of events. A node is left
/// out of a side on which it has no edge, and so is a role without any such node.
///
/// # Errors
/// If the graph has no edge, or the roles do not fit it.
pub fn description_length(graph: &Graph, roles: &Roles) -> Result<DescriptionLength, SelectError> {
    require(graph.edge_count() > 0, "the graph has no edges")?;
    let table = BlockTable::new(graph, roles)?;
    let factorials = |values: &[f64]| values.iter().map(|&value| ln_factorial(value)).sum::<f64>();
    let active = |side: Side, node: usize| graph.side(side).strengths()[node] > 0.0;
    let count = |side: Side, keep: &dyn Fn(usize) -> bool| {
        roles.sums(
            side,
            (0..graph.node_count()).map(|node| f64::from(active(side, node) && keep(node))),
        )
    };
    let sizes = Side::BOTH.map(|side| count(side, &|_| true));
    let used =
        sizes.each_ref().map(|sizes| sizes.iter().filter(|&&size| size > 0.0).count() as f64);
    let dirichlet = |counts: &[f64], cells: f64| {
        dirichlet_total(counts.iter().sum(), cells)
            - counts.iter().map(|&count| dirichlet_cell(count)).sum::<f64>()
    };

    let mut joint = vec![0.0; table.cells().len()];
    (0..graph.node_count())
        .filter(|&node| active(Side::Sender, node) && active(Side::Receiver, node))
        .for_each(|node| joint[roles.edge_type(node, node)] += 1.0);
    let mut shared = graph.side(Side::Sender).weights().map_or(0.0, factorials)
        - factorials(table.cells())
        + spread_code(used[0] * used[1], table.total());
    let (mut independent, mut coupled) = (0.0, dirichlet(&joint, used[0] * used[1]));
    for side in Side::BOTH {
        shared += sizes[side]
            .iter()
            .zip(table.margin(side))
            .map(|(&size, &mass)| role_code(size, mass))
            .sum::<f64>()
            - factorials(graph.side(side).strengths());
        independent +=
            partition_code(sizes[side].iter().sum(), used[side]) - factorials(&sizes[side]);
        coupled += dirichlet(&count(side, &|node| !active(side.opposite(), node)), used[side]);
    }
    let only_receivers = count(Side::Receiver, &|node| !active(Side::Sender, node));
    let tied = partition_code(sizes[0].iter().sum(), used[0]) - factorials(&sizes[0])
        + sizes[1].iter().sum::<f64>().ln()
        + tie_length(&joint, roles.counts()[1], used[1])
        + dirichlet(&only_receivers, used[1]);
    Ok(DescriptionLength {
        independent: shared + independent,
        coupled: shared + coupled,
        tied: shared + tied,
    })
}

/// The choice of a concentration, and each row of the table of pairs under it.
fn tie_length(joint: &[f64], columns: usize, used_columns: f64) -> f64 {
    let length = |power: i32| {
        let rows = joint.chunks(columns);
        rows.map(|row| dirichlet_length(row, 2f64.powi(power) / used_columns, used_columns)).sum()
    };
    (TIE_CONCENTRATIONS.count() as f64).ln()
        + TIE_CONCENTRATIONS.map(length).fold(f64::INFINITY, f64::min)
}

/// A sequence with these counts, when each of `cells` cells starts with `prior` items.
fn dirichlet_length(counts: &[f64], prior: f64, cells: f64) -> f64 {
    ln_rising(prior * cells, counts.iter().sum())
        - counts.iter().map(|&count| ln_rising(prior, count)).sum::<f64>()
}
