//! Which way the edges run. It needs no roles.

use serde::{Deserialize, Serialize};
use ttsr_fit::{RankingTest, Reciprocity};
use ttsr_graph::{Graph, Observer, Side};
use ttsr_select::searches::CLEAR;

use super::text::{grouped, printable};
use crate::{Detection, Error};

/// With this share of the hidden pairs right, edges mostly run down the ranking.
const MOSTLY: f64 = 0.75;
const NET_NODES_SHOWN: usize = 3;

/// How much is returned, and whether edges run down a ranking of the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Direction {
    /// The share of the edges whose reverse exists.
    pub returned: f64,
    /// What the degrees alone would make that.
    pub returned_by_chance: f64,
    /// The share of the weight that is matched by weight the other way.
    pub weight_returned: f64,
    /// `None` if no pair has more weight one way than the other, or no node both sends and receives.
    pub ranking: Option<Ranking>,
}

/// How well a ranking that was fitted without some pairs told which way more of their weight goes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ranking {
    /// The pairs that were tested.
    pub hidden_pairs: usize,
    /// The share that it got right. Guessing gives a half.
    pub share_right: f64,
    /// The lead over guessing. A ranking needs 3.
    pub standard_errors: f64,
}

impl Direction {
    pub(crate) fn of(graph: &Graph, seed: u64, observer: &dyn Observer) -> Result<Self, Error> {
        let Reciprocity { edges, by_chance, weight } = Reciprocity::of(graph);
        let test = if graph.is_two_mode() { None } else { RankingTest::of(graph, seed, observer)? };
        Ok(Self {
            returned: edges,
            returned_by_chance: by_chance,
            weight_returned: weight,
            ranking: test.map(|RankingTest { hidden_pairs, share_right, standard_errors }| {
                Ranking { hidden_pairs, share_right, standard_errors }
            }),
        })
    }
}

impl Detection {
    pub(super) fn describe_direction(&self) -> Vec<String> {
        let (summary, graph) = (self.summary(), self.network.graph());
        if graph.is_two_mode() {
            let [senders, receivers] =
                Side::BOTH.map(|side| grouped(graph.side(side).active_count()));
            return vec![format!(
                "No node both sends and receives: the edges run from {senders} of them to the other {receivers}."
            )];
        }
        let Some(direction) = summary.direction.filter(|_| !summary.undirected) else {
            return Vec::new();
        };
        let [returned, by_chance, matched] =
            [direction.returned, direction.returned_by_chance, direction.weight_returned]
                .map(|share| (100.0 * share).round());
        // In a full table, every edge is returned by chance alone.
        let of_edges = (by_chance < 100.0).then(|| {
            format!("{returned}% of the edges are returned, where chance gives {by_chance}%.")
        });
        let of_weight = (graph.side(Side::Sender).weights())
            .map(|_| format!("{matched}% of the weight is matched by weight the other way."));
        let returns = Vec::from_iter(of_edges.into_iter().chain(of_weight)).join(" ");
        let ranking = direction.ranking.map(|own| self.describe_ranking(own));
        Some(returns).filter(|text| !text.is_empty()).into_iter().chain(ranking).collect()
    }

    fn describe_ranking(&self, ranking: Ranking) -> String {
        let test =
            format!("{:.0}% right on hidden pairs; chance gives 50%", 100.0 * ranking.share_right);
        if ranking.standard_errors < CLEAR {
            return format!(
                "A ranking of the nodes did not clearly predict which way edges run ({test})."
            );
        }
        let verb = if ranking.share_right >= MOSTLY { "mostly runs" } else { "tends to run" };
        let [senders, receivers] = Side::BOTH.map(|side| self.net_leaders(side));
        let is_signed = self.summary().is_signed();
        let scope = if is_signed { ", counting both signs alike" } else { "" };
        format!(
            "Where more goes one way than the other, it {verb} down a ranking of the nodes ({test}). The largest net senders{scope}: {senders}. The largest net receivers{scope}: {receivers}."
        )
    }

    fn net_leaders(&self, side: Side) -> String {
        let graph = self.network.graph();
        let [own, other] = [side, side.opposite()].map(|side| graph.side(side).strengths());
        let mut nodes: Vec<usize> =
            (0..own.len()).filter(|&node| own[node] > other[node]).collect();
        nodes.sort_by(|&a, &b| (own[b] - other[b]).total_cmp(&(own[a] - other[a])));
        let name = |&node: &usize| printable(self.display_name(node));
        let names: Vec<String> = nodes.iter().take(NET_NODES_SHOWN).map(name).collect();
        if names.is_empty() { "none".to_owned() } else { names.join(", ") }
    }
}
