//! The strongest pathways of the overview, and the largest net flows.

use ttsr_graph::{BlockTable, Role, Roles, Side};

use super::kinds::KindRows;
use super::overview::Overview;
use super::pathways::{PathwayRows, Source};
use super::sides::shared_nodes;
use super::text::{List, amount};

const PATHWAYS_SHOWN: usize = 5;
/// A pathway with less than this many times what chance gives is not called strong.
const LEAST_RATIO: f64 = 1.05;
const NET_FLOWS_SHOWN: usize = 3;
/// A net flow is worth naming from this share of all weight.
const LEAST_NET_FLOW: f64 = 0.005;

impl Overview<'_> {
    /// Those that carry the most weight beyond chance.
    pub fn list_pathways(&self) -> List {
        let is_undirected = self.detection.summary().undirected;
        // Between two groups, an undirected pathway stands for its mirror image too.
        let cells = |[a, b]: [usize; 2]| if is_undirected && a != b { 2.0 } else { 1.0 };
        let table = PathwayRows::new(Source::Blocks(&self.blocks));
        let mut pathways: Vec<_> = (table.in_range(0..usize::MAX))
            .filter_map(|pathway| Some((pathway.roles?, pathway)))
            .filter(|(groups, pathway)| {
                pathway.observed > LEAST_RATIO * pathway.expected && self.is_telling(*groups)
            })
            .collect();
        pathways.sort_by(|a, b| (cells(b.0) * b.1.q).total_cmp(&(cells(a.0) * a.1.q)));
        let signs = self.signs();
        let lines = pathways.into_iter().take(PATHWAYS_SHOWN).map(|(groups, pathway)| {
            let sign = describe_sign(signs.as_ref(), groups);
            let name = match Side::BOTH.map(|side| self.name(side, groups[side])) {
                [from, to] if from != to && !is_undirected => format!("{from} sends to {to}"),
                _ => self.pathway_name(groups),
            };
            format!(
                "{name}: {sign}{:.1}% of the weight, {} times what chance gives",
                100.0 * cells(groups) * (pathway.observed / self.blocks.total()),
                times(pathway.observed / pathway.expected)
            )
        });
        let heading = if signs.is_some() {
            "Pathways with the most weight beyond chance, of either sign"
        } else {
            "Strongest pathways"
        };
        (heading.to_owned(), lines.collect())
    }

    /// The pathways that carry the most beyond what their receivers send to their senders.
    pub fn list_net_flows(&self) -> Option<List> {
        let summary = self.detection.summary();
        if summary.undirected || summary.coupling.nodes == 0 {
            return None;
        }
        let (back, signs) = (self.weights_back()?, self.signs());
        let shared = shared_nodes(self.detection.network.graph(), &self.groups);
        // Between much the same nodes, a net flow would only puzzle.
        let are_apart = |&[a, b]: &[usize; 2]| {
            2 * shared[a][b] < self.described[0][a].nodes.min(self.described[1][b].nodes)
        };
        let net = |&[a, b]: &[usize; 2]| self.blocks.observed(a, b) - back.observed(b, a);
        let mut flows: Vec<[usize; 2]> = (self.blocks.pairs().map(Into::into))
            .filter(|groups| net(groups) >= LEAST_NET_FLOW * self.blocks.total())
            .filter(|groups| self.is_telling(*groups) && are_apart(groups))
            .collect();
        flows.sort_by(|a, b| net(b).total_cmp(&net(a)));
        let describe = |&[a, b]: &[usize; 2]| {
            let [forth, back] = [self.blocks.observed(a, b), back.observed(b, a)].map(amount);
            let (name, sign) = (self.pathway_name([a, b]), describe_sign(signs.as_ref(), [a, b]));
            format!("{name}: {sign}weight {forth}, and {back} the other way")
        };
        let lines = flows.iter().take(NET_FLOWS_SHOWN).map(describe).collect();
        Some(("Largest net flows".to_owned(), lines))
    }

    fn signs(&self) -> Option<KindRows> {
        let signed = self.detection.network.details().filter(|details| details.is_signed());
        signed.map(|details| KindRows::by_sign(details, &self.groups))
    }

    /// From the nodes of each receiver group to those of each sender group. A node without edges on
    /// a side is in no group there, and gets a spare one.
    fn weights_back(&self) -> Option<BlockTable> {
        let (graph, sides) = (self.detection.network.graph(), [Side::Receiver, Side::Sender]);
        let spare = |side: Side| self.groups.counts()[side];
        let labels = sides.map(|side| {
            let mut labels = vec![spare(side) as Role; graph.node_count()];
            self.groups.active(graph, side).for_each(|(node, group)| labels[node] = group as Role);
            labels
        });
        BlockTable::new(graph, &Roles::new(labels, sides.map(|side| spare(side) + 1)).ok()?).ok()
    }
}

/// A ratio just above 1 must not read as 1.
fn times(ratio: f64) -> String {
    format!("{ratio:.*}", if ratio < 1.5 { 2 } else { 1 })
}

/// The sign that has most of the pathway's weight.
fn describe_sign(signs: Option<&KindRows>, groups: [usize; 2]) -> String {
    let Some(signs) = signs else { return String::new() };
    let own = signs.rows.iter().filter(|row| row.roles.map(usize::from) == groups);
    let main = own.max_by(|a, b| a.observed.total_cmp(&b.observed));
    main.map_or_else(String::new, |row| {
        format!("{:.0}% {}, ", 100.0 * row.observed / row.of_pathway, signs.totals[row.kind].name)
    })
}
