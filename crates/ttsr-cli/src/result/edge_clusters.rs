//! `--method bimod-edge`, whose result has clusters of edges and no roles.

use std::path::Path;

use ttsr_eval::{Baseline, Clustering, score_edge_clusters};
use ttsr_graph::{Network, Role, Side};
use ttsr_io::Reading;
use ttsr_select::Leading;

use super::terminal::Terminal;
use crate::load::{Saved, number};
use crate::save::{SUMMARY, write_folder};
use crate::tables::{EdgeRows, EdgeTypes, NodeRows, Pathway, PathwayRows};
use crate::text::{counted, describe_input};
use crate::{Error, FORMAT_VERSION, Options, SaveOptions, Solver, Treatment, baseline, fit};

pub fn run(
    network: &Network,
    input: &Reading,
    options: &Options,
    output: Option<(&Path, &SaveOptions)>,
    json: bool,
    terminal: &Terminal,
) -> anyhow::Result<()> {
    let graph = network.graph();
    fit::check(graph, options)?;
    let working = Treatment::choose(graph, options)?.apply(graph)?;
    let found = baseline::run_method(Baseline::BimodEdge, &working, options, terminal)?;
    let Clustering::Edges(clusters) = found.clustering else {
        anyhow::bail!("bimod-edge gave no clusters")
    };
    let scores = score_edge_clusters(graph, &clusters)?;
    let leading = Leading::of(&scores.iter().map(|score| score.q).collect::<Vec<_>>());
    let files: Vec<_> = output.iter().flat_map(|output| output.1.files(false, false)).collect();
    let summary = serde_json::json!({
        "format_version": FORMAT_VERSION,
        "version": env!("CARGO_PKG_VERSION"),
        "nodes": graph.node_count(),
        "edges": graph.edge_count(),
        "total_weight": graph.total_weight(),
        "k_out": null,
        "k_in": null,
        "edge_clusters": scores.len(),
        "q_max": leading.max,
        "q_top3": leading.top3,
        "seed": options.seed,
        "options": options,
        "input": input,
        "solvers": [Solver::new("SVD".to_owned(), found.svd)],
        "files": files,
        "guarded_names": output.and_then(|output| output.1.guarded_names(network)),
    });
    if let Some((folder, saving)) = output {
        let pathway = |(edge_type, score): (usize, &ttsr_eval::ClusterScore)| Pathway {
            roles: None,
            edge_type,
            observed: score.observed,
            expected: score.expected,
            q: score.q,
        };
        let pathways = PathwayRows::sorted(scores.iter().enumerate().map(pathway).collect());
        let (nodes, edges) = (
            NodeRows { network, fit: None },
            EdgeRows { network, types: EdgeTypes::Clusters(&clusters) },
        );
        terminal.start_writing()?;
        write_folder(folder, (SUMMARY, &summary), &files, terminal, |file, out| {
            saving.write_table(file, [&nodes, &edges, &pathways], out)
        })?;
    }
    let (input, clusters) =
        (describe_input(network, Some(input)), counted(scores.len(), "cluster"));
    terminal.print_either(
        json,
        &summary,
        format!(
            "{input}\n\nFound {clusters} of edges. Q max {:.4}, Q top 3 {:.4}\n",
            leading.max, leading.top3
        ),
    )
}

pub fn load(saved: &Saved) -> Result<(Network, Vec<Role>), Error> {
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
