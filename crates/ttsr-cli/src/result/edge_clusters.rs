//! The result of Bimod-Edge, which has clusters of edges and no roles.

use std::fmt;
use std::path::Path;

use serde_json::Value;
use ttsr_eval::ClusterScore;
use ttsr_graph::{Network, Observer, Role, Side};
use ttsr_io::Reading;
use ttsr_select::Leading;

use super::pathways::{PathwayRows, Source};
use super::save::{Contents, SUMMARY, stem, write_folder};
use super::saved::{Saved, number};
use super::tables::{EdgeRows, EdgeTypes, NodeRows};
use super::text::{counted, describe_input};
use crate::{Error, FORMAT_VERSION, Options, SaveOptions, Solver};

pub(crate) struct EdgeClusters {
    pub network: Network,
    pub input: Reading,
    pub options: Options,
    /// A cluster for each edge, in the graph's order.
    pub clusters: Vec<Role>,
    pub scores: Vec<ClusterScore>,
    pub svd: Solver,
}

impl EdgeClusters {
    /// The keys of a summary that have a meaning without roles.
    pub fn summary(&self, saving: Option<&SaveOptions>) -> Value {
        let (graph, leading) = (self.network.graph(), self.leading());
        serde_json::json!({
            "format_version": FORMAT_VERSION,
            "version": env!("CARGO_PKG_VERSION"),
            "nodes": graph.node_count(),
            "edges": graph.edge_count(),
            "total_weight": graph.total_weight(),
            "k_out": null,
            "k_in": null,
            "edge_clusters": self.scores.len(),
            "q_max": leading.max,
            "q_top3": leading.top3,
            "seed": self.options.seed,
            "options": self.options,
            "input": self.input,
            "solvers": [self.svd],
            "files": saving.map_or_else(Vec::new, |saving| saving.files(Contents::default())),
            "guarded_names": saving.and_then(|saving| saving.guarded_names(&self.network)),
        })
    }

    pub fn save(
        &self,
        folder: &Path,
        saving: &SaveOptions,
        observer: &dyn Observer,
    ) -> Result<(), Error> {
        let nodes = NodeRows { network: &self.network, fit: None };
        let edges = EdgeRows { network: &self.network, types: EdgeTypes::Clusters(&self.clusters) };
        let (pathways, summary) =
            (PathwayRows::new(Source::Clusters(&self.scores)), self.summary(Some(saving)));
        write_folder(
            folder,
            (SUMMARY, &summary),
            &saving.files(Contents::default()),
            observer,
            |file, out| match stem(file) {
                "edges" => saving.write_table(file, &edges, &edges, out),
                "pathways" => saving.write_table(file, &pathways, &edges, out),
                _ => saving.write_table(file, &nodes, &edges, out),
            },
        )
    }

    fn leading(&self) -> Leading {
        Leading::of(&self.scores.iter().map(|score| score.q).collect::<Vec<_>>())
    }
}

impl fmt::Display for EdgeClusters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (clusters, leading) = (counted(self.scores.len(), "cluster"), self.leading());
        writeln!(f, "{}\n", describe_input(&self.network, Some(&self.input)))?;
        writeln!(
            f,
            "Found {clusters} of edges. Q max {:.4}, Q top 3 {:.4}",
            leading.max, leading.top3
        )
    }
}

/// The network and each edge's cluster.
pub(crate) fn load(saved: &Saved) -> Result<(Network, Vec<Role>), Error> {
    let network = saved.network()?;
    let out = network.graph().side(Side::Sender);
    let mut clusters = vec![0; network.graph().edge_count()];
    saved.each_row(
        "edges.csv",
        ["source", "target", "edge_type"],
        |[source, target, cluster]| {
            let node = |name| {
                network.find(saved.name(name)).filter(|&node| node < network.graph().node_count())
            };
            let edge = node(source).zip(node(target)).and_then(|(i, j)| {
                Some(out.span(i).start + out.neighbours(i).binary_search(&(j as u32)).ok()?)
            });
            clusters[edge.ok_or("this is no edge")?] =
                number::<Role>(cluster)?.checked_sub(1).ok_or("edge types count from 1")?;
            Ok(())
        },
    )?;
    Ok((network, clusters))
}
