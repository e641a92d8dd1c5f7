//! The nested code written slowly and plainly, one message after another.

use std::f64::consts::TAU;

use ttsr_graph::kinds::Palette;
use ttsr_graph::residuals::Residual;
use ttsr_graph::terms::{ln_choose, ln_factorial, ln_rising};
use ttsr_graph::{Role, Side};

use super::description::Description;
use super::parts::{DegreePrior, Degrees, fitted_kind_prior};
use super::terms::{Aspect, MeanTerm, TableTerm};
use crate::counts::{Sides, Tree};

/// Source, target, weight and kind.
pub type Edge = (usize, usize, f64, usize);
pub type Table = Vec<Vec<f64>>;

/// All that is chosen to suit the data. Its own cost is left out here.
#[derive(Clone)]
pub struct Settings {
    pub degrees: [DegreePrior; 2],
    /// The prior of each pair of roles.
    pub per_pair: f64,
    pub shares: [Vec<f64>; 2],
    pub concentrations: Vec<f64>,
    /// For each row of the top level, the column of its pathway; and their odds against the background.
    pub pathways: Option<(Vec<usize>, f64)>,
    pub kind_prior: Option<f64>,
    pub palette: Palette,
}

impl Settings {
    /// Reads them off the terms of the nested code.
    pub fn of(description: &Description, sides: &Sides<'_>) -> Self {
        let is_of_parts = |(part, term): &(&super::terms::Terms, &TableTerm)| {
            part.aspect == Aspect::Edges && term.sign > 0.0
        };
        let levels: Vec<&TableTerm> =
            description.tables().filter(is_of_parts).map(|(_, term)| term).collect();
        let of_degrees = &description.parts[description.parts.len() - 2..];
        let boosts = levels[levels.len() - 1].boosts.as_ref();
        Self {
            degrees: Side::BOTH
                .map(|side| Degrees::new(sides, side).choices[of_degrees[side as usize].choice].0),
            per_pair: description.tie().unwrap(),
            shares: levels[0].shares.clone().unwrap(),
            concentrations: levels.iter().map(|term| term.prior).collect(),
            pathways: boosts.map(|boosts| {
                (
                    boosts.cells().map(|cell| cell.1).collect(),
                    boosts.cells().map(|cell| cell.2).sum(),
                )
            }),
            kind_prior: fitted_kind_prior(&description.blocks),
            palette: description.blocks.palette,
        }
    }
}

/// Of one side's shares: the least of 64 powers of two, and each role's power.
pub fn shares(shares: &[f64]) -> f64 {
    let top = shares.iter().copied().fold(0.0, f64::max);
    let powers: Vec<usize> =
        shares.iter().map(|share| (top / share).log2().round() as usize).collect();
    let count = |power: usize| (0.5, powers.iter().filter(|&&own| own == power).count() as f64);
    64f64.ln() + sequence(&Vec::from_iter((0..=*powers.iter().max().unwrap()).map(count)))
}

/// Of a sequence with these counts, when each cell starts with its prior. Entries are (prior, count).
fn sequence(cells: &[(f64, f64)]) -> f64 {
    let [priors, items] =
        [cells.iter().map(|cell| cell.0).sum(), cells.iter().map(|cell| cell.1).sum()];
    ln_rising(priors, items)
        - cells.iter().map(|&(prior, count)| ln_rising(prior, count)).sum::<f64>()
}

/// Of the counts alone, in any order.
fn counts(cells: &[(f64, f64)]) -> f64 {
    let orders = ln_factorial(cells.iter().map(|cell| cell.1).sum())
        - cells.iter().map(|cell| ln_factorial(cell.1)).sum::<f64>();
    sequence(cells) - orders
}

/// Of a partition whose groups have no order: their number, their sizes, and their members.
pub fn partition(labels: &[Role]) -> f64 {
    let (items, groups) = (labels.len() as f64, labels.iter().max().unwrap() + 1);
    let sizes =
        (0..groups).map(|group| labels.iter().filter(|&&label| label == group).count() as f64);
    items.ln() + ln_choose(items - 1.0, f64::from(groups) - 1.0) + ln_factorial(items)
        - sizes.map(ln_factorial).sum::<f64>()
        - ln_factorial(groups.into())
}

pub fn strengths(nodes: usize, edges: &[Edge]) -> [Vec<f64>; 2] {
    let mut strengths = [vec![0.0; nodes], vec![0.0; nodes]];
    for &(source, target, weight, _) in edges {
        strengths[0][source] += weight;
        strengths[1][target] += weight;
    }
    strengths
}

/// Of saying on which sides each node has edges.
pub fn sides(has_edges: &[[bool; 2]]) -> f64 {
    let count =
        |sides: [bool; 2]| (0.5, has_edges.iter().filter(|&&own| own == sides).count() as f64);
    sequence(&[[true, false], [false, true], [true, true]].map(count))
}

/// Of the roles, given those sides.
pub fn roles(has_edges: &[[bool; 2]], labels: &[Vec<Role>; 2], k_in: usize, per_pair: f64) -> f64 {
    let nodes = |keep: &dyn Fn(usize) -> bool| {
        (0..has_edges.len()).filter(|&node| keep(node)).collect::<Vec<_>>()
    };
    let receiver_roles = |nodes: Vec<usize>, prior: f64| {
        let count = |role: usize| {
            nodes.iter().filter(|&&node| usize::from(labels[1][node]) == role).count()
        };
        sequence(&(0..k_in).map(|role| (prior, count(role) as f64)).collect::<Vec<_>>())
    };
    let senders: Vec<Role> =
        nodes(&|node| has_edges[node][0]).iter().map(|&node| labels[0][node]).collect();
    let of_role = |role: Role| {
        receiver_roles(
            nodes(&|node| has_edges[node] == [true; 2] && labels[0][node] == role),
            per_pair,
        )
    };
    partition(&senders)
        + (nodes(&|node| has_edges[node][1]).len() as f64).ln()
        + (0..=*senders.iter().max().unwrap()).map(of_role).sum::<f64>()
        + receiver_roles(nodes(&|node| has_edges[node] == [false, true]), 0.5)
        - ln_factorial(k_in as f64)
}

/// Of the groups, and of saying after each level whether another follows.
pub fn tree(tree: &Tree) -> f64 {
    let below_top = tree.0[..tree.0.len() - 1].iter().flat_map(|step| &step.parents);
    tree.0.len() as f64 * 2f64.ln() + below_top.map(|parents| partition(parents)).sum::<f64>()
}

pub fn table(edges: &[Edge], labels: &[Vec<Role>; 2], [k_out, k_in]: [usize; 2]) -> Table {
    let mut table = vec![vec![0.0; k_in]; k_out];
    for &(source, target, weight, _) in edges {
        table[usize::from(labels[0][source])][usize::from(labels[1][target])] += weight;
    }
    table
}

/// Of the table of the roles, given its total: each block of groups is shared out among its parts.
pub fn tables(mut table: Table, tree: &Tree, settings: &Settings) -> f64 {
    let (mut shares, mut length) = (settings.shares.clone(), 0.0);
    for (step, concentration) in tree.0.iter().zip(&settings.concentrations) {
        let pathways = settings.pathways.as_ref().filter(|_| step.shape == [1, 1]);
        let mut blocks = vec![vec![Vec::new(); step.shape[1]]; step.shape[0]];
        for (a, row) in table.iter().enumerate() {
            for (b, &mass) in row.iter().enumerate() {
                let block =
                    &mut blocks[usize::from(step.parents[0][a])][usize::from(step.parents[1][b])];
                let boost =
                    pathways.filter(|(columns, _)| columns[a] == b).map_or(0.0, |own| own.1);
                block.push((concentration * shares[0][a] * (shares[1][b] + boost), mass));
            }
        }
        length += blocks.iter().flatten().map(|block| counts(block)).sum::<f64>();
        table = blocks
            .iter()
            .map(|row| row.iter().map(|block| block.iter().map(|cell| cell.1).sum()).collect())
            .collect();
        shares = step.sums(&shares);
    }
    length
}

/// Of the strengths given the table, and of the edges given both.
pub fn edges(
    edges: &[Edge],
    labels: &[Vec<Role>; 2],
    shape: [usize; 2],
    degrees: [DegreePrior; 2],
) -> f64 {
    let strengths = strengths(labels[0].len(), edges);
    let mut length = edges.iter().map(|edge| ln_factorial(edge.2)).sum::<f64>()
        - table(edges, labels, shape).into_iter().flatten().map(ln_factorial).sum::<f64>();
    for (side, DegreePrior { base, slope, least }) in degrees.into_iter().enumerate() {
        let (own, opposite) = (&strengths[side], &strengths[1 - side]);
        for role in 0..shape[side] {
            let members = || {
                (0..own.len())
                    .filter(|&node| own[node] > 0.0 && usize::from(labels[side][node]) == role)
            };
            length += counts(
                &members()
                    .map(|node| (base + slope * opposite[node], own[node] - least))
                    .collect::<Vec<_>>(),
            );
            length += ln_factorial(members().map(|node| own[node]).sum())
                - members().map(|node| ln_factorial(own[node])).sum::<f64>();
        }
    }
    length
}

pub fn kinds(edges: &[Edge], labels: &[Vec<Role>; 2], prior: f64, palette: Palette) -> f64 {
    let mut blocks = std::collections::BTreeMap::new();
    for &(source, target, _, kind) in edges {
        blocks.entry([labels[0][source], labels[1][target]]).or_insert(
            palette.shares().iter().map(|share| (prior * share, 0.0)).collect::<Vec<_>>(),
        )[kind]
            .1 += 1.0;
    }
    blocks.values().map(|block| sequence(block)).sum()
}

/// Each residual in turn, by the normal law that those before it in its block give.
pub fn weights<'e>(
    edges: impl Iterator<Item = (&'e Edge, f64)>,
    labels: &[Vec<Role>; 2],
    MeanTerm { prior, variance }: MeanTerm,
) -> f64 {
    let (mut blocks, mut length) = (std::collections::BTreeMap::new(), 0.0);
    for (&(source, target, ..), residual) in edges {
        let (seen, sum) =
            blocks.entry([labels[0][source], labels[1][target]]).or_insert((prior, 0.0));
        let (mean, spread) = (*sum / *seen, variance * (1.0 + 1.0 / *seen));
        let density = (-(residual - mean).powi(2) / (2.0 * spread)).exp() / (TAU * spread).sqrt();
        length -= (density * Residual::STEP).ln();
        (*seen, *sum) = (*seen + 1.0, *sum + residual);
    }
    length
}

/// The whole description but for the weights, given the settings.
pub fn length(all: &[Edge], labels: &[Vec<Role>; 2], levels: &Tree, settings: &Settings) -> f64 {
    let ([sent, received], shape) = (strengths(labels[0].len(), all), levels.0[0].items());
    let has_edges: Vec<[bool; 2]> =
        sent.iter().zip(&received).map(|(&out, &into)| [out > 0.0, into > 0.0]).collect();
    sides(&has_edges)
        + roles(&has_edges, labels, shape[1], settings.per_pair)
        + tree(levels)
        + tables(table(all, labels, shape), levels, settings)
        + edges(all, labels, shape, settings.degrees)
        + settings.kind_prior.map_or(0.0, |prior| kinds(all, labels, prior, settings.palette))
}
