//! Whether roles say anything about who sends to whom that the strengths do not.

use std::collections::BTreeMap;

use ttsr_graph::sort::ShortSort;
use ttsr_graph::terms::{dirichlet_cell, dirichlet_total};
use ttsr_graph::{BlockTable, Graph, Role, Roles, Side};

use crate::SelectError;
use crate::error::require;

/// How many of the strongest pathways are tried on their own.
const PATHWAYS_TRIED: usize = 10;

/// The evidence, in nats, that the roles reflect who sends to whom. At 0 or below there is none.
///
/// A description length also falls when roles merely sort nodes by strength, as happens in any
/// graph with heavy-tailed degrees. This takes the strengths as given instead. It is the log
/// likelihood ratio of the block table against chance, less half a log for each free cell, less the
/// cost of the roles once each node's strength is known to within a factor of two.
///
/// Chance here allows no self-loop, and what a limit of one edge a pair would explain comes off. An
/// edge that is returned may be one event seen twice, so the ratio is divided by one plus their
/// share. If the roles as a whole show nothing, their strongest pathways are each tried alone.
///
/// # Errors
/// If the graph has no edge, or the roles do not fit it.
pub fn structure_evidence(graph: &Graph, roles: &Roles) -> Result<f64, SelectError> {
    require(graph.edge_count() > 0, "the graph has no edges")?;
    let (table, chance) = (BlockTable::new(graph, roles)?, Chance::new(graph));
    let mut evidence = chance.evidence(roles, &table)?;
    let surprise = |&(a, b): &(usize, usize)| deviance(table.observed(a, b), table.expected(a, b));
    let mut pathways: Vec<_> =
        table.pairs().filter(|&(a, b)| table.observed(a, b) > table.expected(a, b)).collect();
    pathways.order_by(|x, y| surprise(y).total_cmp(&surprise(x)));
    for &(a, b) in pathways.iter().take(PATHWAYS_TRIED) {
        if evidence > 0.0 {
            break;
        }
        let labels = Side::BOTH.map(|side| {
            roles
                .labels(side)
                .iter()
                .map(|&role| Role::from(usize::from(role) == [a, b][side]))
                .collect()
        });
        let alone = Roles::new(labels, [2, 2])?;
        evidence = evidence.max(chance.evidence(&alone, &BlockTable::new(graph, &alone)?)?);
    }
    Ok(evidence)
}

/// One block's term of a Poisson log likelihood ratio.
fn deviance(observed: f64, expected: f64) -> f64 {
    expected - observed
        + if observed > 0.0 {
            observed * (observed / expected.max(f64::MIN_POSITIVE)).ln()
        } else {
            0.0
        }
}

struct Chance<'g> {
    graph: &'g Graph,
    /// Two different nodes expect the product of their rates, which reproduces the strengths.
    rates: [Vec<f64>; 2],
    reciprocity: f64,
}

impl<'g> Chance<'g> {
    fn new(graph: &'g Graph) -> Self {
        let mut rates = Side::BOTH.map(|side| graph.side(side).strengths().to_vec());
        for side in Side::BOTH.into_iter().cycle().take(200) {
            let [senders, receivers] = &mut rates;
            let [own, other] = side.orient(senders, receivers);
            let (total, mut change) = (other.iter().sum::<f64>(), 0.0);
            for ((rate, other), &strength) in
                own.iter_mut().zip(other).zip(graph.side(side).strengths())
            {
                change = f64::max(change, (*rate * (total - *other) - strength).abs());
                *rate = strength / (total - *other).max(1e-12 * total);
            }
            if change < 0.01 {
                break;
            }
        }
        Self { graph, rates, reciprocity: reciprocity(graph) }
    }

    fn evidence(&self, roles: &Roles, table: &BlockTable) -> Result<f64, SelectError> {
        let Self { graph, rates, reciprocity } = self;
        let sums = Side::BOTH.map(|side| roles.sums(side, rates[side].iter().copied()));
        let mut expected: Vec<f64> = table.pairs().map(|(a, b)| sums[0][a] * sums[1][b]).collect();
        (0..graph.node_count()).for_each(|node| {
            expected[roles.edge_type(node, node)] -= rates[0][node] * rates[1][node]
        });
        let without_loops: f64 = table
            .cells()
            .iter()
            .zip(expected)
            .map(|(&observed, expected)| deviance(observed, expected))
            .sum();
        // Weights hide the limit of one edge a pair without lifting it, so it is judged on the edges alone.
        let support = BlockTable::of_support(graph, roles)?;
        let explained = (support.log_likelihood_ratio()
            - ratio_without_repeats(graph, roles, &support))
            * (table.total() / support.total()).min(1.0);
        let ratio = without_loops.min(table.log_likelihood_ratio() - explained.max(0.0));
        let used = Side::BOTH
            .map(|side| table.margin(side).iter().filter(|&&mass| mass > 0.0).count() as f64);
        let free_cells = (used[0] - 1.0) * (used[1] - 1.0);
        let net_ratio = ratio - 0.5 * free_cells * (table.total() / (used[0] * used[1])).ln_1p();
        Ok(net_ratio / (1.0 + reciprocity) - cost_of_roles(graph, roles, used, *reciprocity))
    }
}

/// The share of edges that are returned.
fn reciprocity(graph: &Graph) -> f64 {
    let [out, into] = Side::BOTH.map(|side| graph.side(side));
    let mut returned = 0;
    for node in 0..graph.node_count() {
        let (targets, sources) = (out.neighbours(node), into.neighbours(node));
        let (mut i, mut j) = (0, 0);
        while let (Some(target), Some(source)) = (targets.get(i), sources.get(j)) {
            returned += usize::from(target == source);
            (i, j) = (i + usize::from(target <= source), j + usize::from(target >= source));
        }
    }
    returned as f64 / graph.edge_count() as f64
}

/// The shortest of a few adaptive codes. Each codes one side's roles given the strength class or
/// nothing, and then the other's given the strength class, the first role, both or neither.
fn cost_of_roles(graph: &Graph, roles: &Roles, used: [f64; 2], reciprocity: f64) -> f64 {
    let class = |side: Side, node: usize| {
        Some(graph.side(side).strengths()[node])
            .filter(|&strength| strength > 0.0)
            .map(|strength| (strength.to_bits() >> 52) as u16)
    };
    let codes = Side::BOTH.map(|side| {
        let mut cells = std::collections::HashMap::new();
        for node in 0..graph.node_count() {
            let partner = class(side.opposite(), node).map(|_| roles.labels(side.opposite())[node]);
            if let Some(class) = class(side, node) {
                *cells.entry((class, partner, roles.labels(side)[node])).or_insert(0.0) += 1.0;
            }
        }
        let code = |by_class: bool, by_partner: bool| {
            let mut contexts = BTreeMap::<_, BTreeMap<_, f64>>::new();
            for (&(class, partner, role), count) in &cells {
                *contexts
                    .entry((by_class.then_some(class), partner.filter(|_| by_partner)))
                    .or_default()
                    .entry(role)
                    .or_default() += count;
            }
            let context = |counts: &BTreeMap<_, f64>| {
                dirichlet_total(counts.values().sum(), used[side])
                    - counts.values().map(|&count| dirichlet_cell(count)).sum::<f64>()
            };
            contexts.values().map(context).sum::<f64>()
        };
        let first = code(false, false).min(code(true, false));
        // Where every edge is returned, the second side only mirrors the first.
        (first, first.min(code(false, true)).min(code(true, true)) * (1.0 - reciprocity))
    });
    (codes[0].0 + codes[1].1).min(codes[1].0 + codes[0].1)
}

/// The likelihood ratio against chance when a pair is an edge with probability `1 - exp(-x y)`.
fn ratio_without_repeats(graph: &Graph, roles: &Roles, support: &BlockTable) -> f64 {
    let classes = Side::BOTH.map(|side| DegreeClasses::new(graph, roles, side));
    let chance = |x: f64, y: f64| -(-x * y).exp_m1();
    let mut rates = classes.each_ref().map(|classes| {
        classes
            .edges
            .iter()
            .zip(&classes.nodes)
            .map(|(edges, nodes)| edges / nodes / support.total().sqrt())
            .collect::<Vec<_>>()
    });
    for side in Side::BOTH.into_iter().cycle().take(100) {
        for class in 0..rates[side].len() {
            let others = rates[side.opposite()].iter().zip(&classes[side.opposite()].nodes);
            let degree: f64 =
                others.map(|(&rate, nodes)| nodes * chance(rates[side][class], rate)).sum();
            rates[side][class] *= classes[side].edges[class] / classes[side].nodes[class] / degree;
        }
    }
    let mut ratio = 0.0;
    for (a, senders) in classes[0].members.iter().enumerate() {
        let towards: Vec<f64> = rates[1]
            .iter()
            .map(|&y| senders.iter().zip(&rates[0]).map(|(nodes, &x)| nodes * chance(x, y)).sum())
            .collect();
        for (b, receivers) in classes[1].members.iter().enumerate() {
            let (observed, expected) = (
                support.observed(a, b),
                receivers.iter().zip(&towards).map(|(nodes, edges)| nodes * edges).sum::<f64>(),
            );
            ratio += deviance(observed, expected);
        }
    }
    ratio
}

/// One side's nodes in classes of nearly equal degree.
struct DegreeClasses {
    nodes: Vec<f64>,
    edges: Vec<f64>,
    /// For each role and class, its edges in nodes of the class's mean degree.
    members: Vec<Vec<f64>>,
}

impl DegreeClasses {
    fn new(graph: &Graph, roles: &Roles, side: Side) -> Self {
        let degrees = || {
            graph
                .side(side)
                .offsets()
                .windows(2)
                .map(|span| (span[1] - span[0]) as f64)
                .enumerate()
                .filter(|node| node.1 > 0.0)
        };
        // The exponent and two more bits: four classes to a doubling.
        let key = |degree: f64| ((degree.to_bits() - 1f64.to_bits()) >> 50) as usize;
        let (mut nodes, mut edges, mut members) =
            (vec![0.0; 128], vec![0.0; 128], vec![vec![0.0; 128]; roles.counts()[side]]);
        for (node, degree) in degrees() {
            nodes[key(degree)] += 1.0;
            edges[key(degree)] += degree;
            members[usize::from(roles.labels(side)[node])][key(degree)] += degree;
        }
        let used = || (0..nodes.len()).filter(|&class| nodes[class] > 0.0);
        Self {
            members: members
                .iter()
                .map(|role| used().map(|class| role[class] * nodes[class] / edges[class]).collect())
                .collect(),
            nodes: used().map(|class| nodes[class]).collect(),
            edges: used().map(|class| edges[class]).collect(),
        }
    }
}
