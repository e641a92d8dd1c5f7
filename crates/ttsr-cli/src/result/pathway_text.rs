//! The strongest pathways of the overview, and the largest net flows.

use ttsr_fit::{NetFlow, net_flows};
use ttsr_graph::Side;
use ttsr_graph::sort::ShortSort;

use super::kinds::KindRows;
use super::overview::Overview;
use super::pathways::{PathwayRows, Source};
use super::sides::shared_nodes;
use super::text::{List, amount};

const PATHWAYS_SHOWN: usize = 5;
/// A pathway with less than this many times what chance gives is not called strong.
const LEAST_RATIO: f64 = 1.05;
const NET_FLOWS_SHOWN: usize = 3;
/// A net flow is worth naming from this share of all weight, and from this many times its noise.
const LEAST_NET_FLOW: f64 = 0.005;
const NET_DEVIATIONS: f64 = 2.0;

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
        pathways.order_by(|a, b| (cells(b.0) * b.1.q).total_cmp(&(cells(a.0) * a.1.q)));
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
            "Strongest pathways, by their weight beyond chance"
        };
        (heading.to_owned(), lines.collect())
    }

    /// The pathways that carry the most beyond what their receivers send to their senders.
    pub fn list_net_flows(&self) -> Option<List> {
        let summary = self.detection.summary();
        if summary.undirected || summary.coupling.nodes == 0 {
            return None;
        }
        let (graph, signs) = (self.detection.network.graph(), self.signs());
        let shared = shared_nodes(graph, &self.groups);
        // Between much the same nodes, a net flow would only puzzle.
        let are_apart = |&[a, b]: &[usize; 2]| {
            2 * shared[a][b] < self.described[0][a].nodes.min(self.described[1][b].nodes)
        };
        let net = |flow: &NetFlow| (flow.forth - flow.back) / self.blocks.total();
        let is_clear =
            |flow: &NetFlow| net(flow) >= LEAST_NET_FLOW.max(NET_DEVIATIONS * flow.variance.sqrt());
        let mut flows: Vec<([usize; 2], NetFlow)> =
            self.blocks.pairs().map(Into::into).zip(net_flows(graph, &self.groups)).collect();
        flows.retain(|(groups, flow)| {
            is_clear(flow) && self.is_telling(*groups) && are_apart(groups)
        });
        flows.order_by(|a, b| net(&b.1).total_cmp(&net(&a.1)));
        let describe = |&(groups, flow): &([usize; 2], NetFlow)| {
            let [forth, back] = [flow.forth, flow.back].map(amount);
            let (name, sign) = (self.pathway_name(groups), describe_sign(signs.as_ref(), groups));
            format!("{name}: {sign}weight {forth}, and {back} the other way")
        };
        let lines = flows.iter().take(NET_FLOWS_SHOWN).map(describe).collect();
        Some(("Largest net flows".to_owned(), lines))
    }

    fn signs(&self) -> Option<KindRows> {
        let signed = self.detection.network.details().filter(|details| details.is_signed());
        signed.map(|details| KindRows::by_sign(details, &self.groups))
    }
}

/// A ratio just above 1 must not read as 1, and weights far apart can make one overflow.
fn times(ratio: f64) -> String {
    match ratio {
        ..1.5 => format!("{ratio:.2}"),
        ..1e6 => format!("{ratio:.1}"),
        _ => "over a million".to_owned(),
    }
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
