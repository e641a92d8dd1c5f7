//! Whether sources and targets are two kinds of thing, whose ids only happen to be the same.

use ttsr_graph::{Network, Side};

use crate::error::{Parsed, Problem};

/// Where ids clash, the sources' names and the targets' start with these.
const MARKS: [&str; 2] = ["source:", "target:"];
/// A count is what chance gives if it lies within this factor of that, and one more.
const CHANCE_FACTOR: f64 = 4.0;
/// Where chance would give this many self-loops, it says something that there is none.
const TELLING_LOOPS: f64 = 3.0;
/// Two sets of ids are alike if the smaller has this share of the larger.
const ALIKE: f64 = 0.75;

/// What the header says of two columns of whole numbers.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Naming {
    /// That they hold one kind of thing; or the ends are no such columns.
    #[default]
    OneKind,
    /// Nothing.
    Unnamed,
    /// It has an unrelated name for each.
    TwoNouns,
}

/// The name of a node of a two-mode network whose ids clash.
pub(crate) fn marked(side: Side, name: &str) -> String {
    [MARKS[side], name].concat()
}

/// The node that a name stands for at one end of an edge. The mark of its mode may be on either
/// alone, and the name may be a whole number that has become a float.
pub fn find_end(network: &Network, side: Side, name: &str) -> Option<usize> {
    let unmarked = |name: &str| {
        let node = network.find(name.strip_prefix(MARKS[side])?)?;
        (node < network.graph().node_count() && has_edges(network, side, node)).then_some(node)
    };
    let find = |name: &str| {
        network.find(name).or_else(|| network.find(&marked(side, name))).or_else(|| unmarked(name))
    };
    find(name).or_else(|| find(name.strip_suffix(".0")?))
}

fn has_edges(network: &Network, side: Side, node: usize) -> bool {
    !network.graph().side(side).span(node).is_empty()
}

fn two_sided(network: &Network) -> usize {
    let nodes = 0..network.graph().node_count();
    nodes.filter(|&node| Side::BOTH.iter().all(|&side| has_edges(network, side, node))).count()
}

/// Whether any name stands at both ends.
pub(crate) fn ids_clash(network: &Network) -> bool {
    network.self_loops() > 0 || two_sided(network) > 0
}

/// Asks where ids clash, and the names or the self-loops suggest two kinds of thing.
pub(crate) fn check(network: &Network, naming: Naming, rows: u64) -> Parsed<()> {
    if naming == Naming::OneKind || !ids_clash(network) || !is_numbered(network) {
        return Ok(());
    }
    let (loops, expected) = (network.self_loops() as f64, loops_by_chance(network, rows));
    let are_by_chance = loops > 0.0
        && loops <= CHANCE_FACTOR * (expected + 1.0)
        && expected <= CHANCE_FACTOR * (loops + 1.0);
    let ids = Side::BOTH.map(|side| Ids::new(network, side));
    let share_few = (two_sided(network) as f64) < ALIKE * ids[0].count.max(ids[1].count);
    let cause = match naming {
        Naming::TwoNouns
            if are_by_chance || loops == 0.0 && expected < TELLING_LOOPS && share_few =>
        {
            "the two columns have unrelated names"
        }
        Naming::Unnamed
            if are_by_chance
                && (ids[0].stop_short_of(&ids[1]) || ids[1].stop_short_of(&ids[0])) =>
        {
            "each column is numbered from the start, and as many rows have one id at both ends as chance would give"
        }
        _ => return Ok(()),
    };
    Err(Problem::new(format!(
        "some ids stand in both columns, but {cause}; pass --two-mode if sources and targets are different things, such as users and films, or --one-mode if an id means the same node in both"
    )))
}

fn is_numbered(network: &Network) -> bool {
    (0..network.graph().node_count()).all(|node| network.name(node).parse::<f64>().is_ok())
}

fn loops_by_chance(network: &Network, rows: u64) -> f64 {
    let graph = network.graph();
    let degree = |side: Side, node: usize| graph.side(side).span(node).len() as f64;
    let products = (0..graph.node_count())
        .map(|node| degree(Side::Sender, node) * degree(Side::Receiver, node));
    rows as f64 * products.sum::<f64>() / (graph.edge_count() as f64).powi(2)
}

/// The numbers that name one side's nodes.
struct Ids {
    count: f64,
    highest: f64,
}

impl Ids {
    fn new(network: &Network, side: Side) -> Self {
        let nodes =
            (0..network.graph().node_count()).filter(|&node| has_edges(network, side, node));
        let numbers = nodes.filter_map(|node| network.name(node).parse::<f64>().ok());
        numbers.fold(Self { count: 0.0, highest: 0.0 }, |ids, id| Self {
            count: ids.count + 1.0,
            highest: ids.highest.max(id),
        })
    }

    /// Whether they count up from the start, and end well before the others do.
    fn stop_short_of(&self, others: &Self) -> bool {
        self.count >= ALIKE * self.highest && self.highest < ALIKE * others.highest
    }
}
