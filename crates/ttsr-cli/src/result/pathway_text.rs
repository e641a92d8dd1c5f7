//! The strongest pathways of the overview, and the largest net flows.

use ttsr_graph::{BlockTable, Role, Roles, Side};

use super::kinds::KindRows;
use super::overview::Overview;
use super::pathways::{PathwayRows, Source};
use super::text::{List, amount};

const PATHWAYS_SHOWN: usize = 5;
/// A lower score is rounding error.
const LEAST_SCORE: f64 = 1e-12;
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
            .filter(|(groups, pathway)| pathway.q > LEAST_SCORE && self.is_telling(*groups))
            .collect();
        pathways.sort_by(|a, b| (cells(b.0) * b.1.q).total_cmp(&(cells(a.0) * a.1.q)));
        let signed = self.detection.network.details().filter(|details| details.is_signed());
        let signs = signed.map(|details| KindRows::by_sign(details, &self.groups));
        let lines = pathways.into_iter().take(PATHWAYS_SHOWN).map(|(groups, pathway)| {
            let sign = signs.as_ref().map(|signs| describe_sign(signs, groups)).unwrap_or_default();
            format!(
                "{}: {sign}{:.1}% of the weight, {} times what chance gives",
                self.pathway_name(groups),
                100.0 * cells(groups) * (pathway.observed / self.blocks.total()),
                times(pathway.observed / pathway.expected)
            )
        });
        let heading =
            if signs.is_some() { "Busiest pathways, of either sign" } else { "Strongest pathways" };
        (heading.to_owned(), lines.collect())
    }

    /// The pathways that carry the most beyond what their receivers send to their senders.
    pub fn list_net_flows(&self) -> Option<List> {
        if self.is_two_mode() {
            return None;
        }
        let back = self.weights_back()?;
        let net = |&[a, b]: &[usize; 2]| self.blocks.observed(a, b) - back.observed(b, a);
        let mut flows: Vec<[usize; 2]> = (self.blocks.pairs().map(Into::into))
            .filter(|groups| net(groups) >= LEAST_NET_FLOW * self.blocks.total())
            .filter(|&groups| self.is_telling(groups) && !self.is_within(groups))
            .collect();
        flows.sort_by(|a, b| net(b).total_cmp(&net(a)));
        let describe = |&[a, b]: &[usize; 2]| {
            let [forth, back] = [self.blocks.observed(a, b), back.observed(b, a)].map(amount);
            format!("{}: weight {forth}, and {back} the other way", self.pathway_name([a, b]))
        };
        let lines = flows.iter().take(NET_FLOWS_SHOWN).map(describe).collect();
        Some(("Largest net flows".to_owned(), lines))
    }

    fn is_two_mode(&self) -> bool {
        self.detection.summary().coupling.nodes == 0
    }

    fn is_within(&self, [a, b]: [usize; 2]) -> bool {
        self.described[Side::Sender][a].id == self.described[Side::Receiver][b].id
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
fn describe_sign(signs: &KindRows, groups: [usize; 2]) -> String {
    let own = signs.rows.iter().filter(|row| row.roles.map(usize::from) == groups);
    let main = own.max_by(|a, b| a.observed.total_cmp(&b.observed));
    main.map_or_else(String::new, |row| {
        format!("{:.0}% {}, ", 100.0 * row.observed / row.of_pathway, signs.totals[row.kind].name)
    })
}
