use serde::Serialize;
use ttsr_graph::{BlockTable, Graph, GraphError, Side};
use ttsr_select::Leading;

use crate::{Agreement, Clustering, EvalError, Family, score_edge_clusters};

/// Known classes of the nodes, as senders and as receivers. An edge's class is the pair.
#[derive(Clone, Debug)]
pub struct Truth {
    labels: [Vec<Option<u32>>; 2],
    signal: Option<(Family, usize)>,
}

/// How a clustering agrees with the [`Truth`]. What cannot be measured is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Recovery {
    /// Over the signal edges of a planted graph; otherwise over all edges between labelled nodes.
    pub edges: Option<Agreement>,
    /// Over all edges of a planted graph, with the background as one class.
    pub all_edges: Option<Agreement>,
    /// Of the sender roles.
    pub senders: Option<Agreement>,
    /// Of the receiver roles.
    pub receivers: Option<Agreement>,
    /// The better of the two sides' NMI, as the paper reports it.
    pub node_nmi: Option<f64>,
    /// The largest bicommunity score.
    pub q_max: f64,
    /// The sum of the three largest.
    pub q_top3: f64,
}

impl Truth {
    /// Takes each node's class as a sender and as a receiver; `None` leaves it out.
    pub fn new(labels: [Vec<Option<u32>>; 2]) -> Self {
        Self { labels, signal: None }
    }

    /// Like [`new`](Self::new), with classes by name. One label, such as a department, serves twice.
    pub fn from_names(names: [&[Option<&str>]; 2]) -> Self {
        let mut seen = std::collections::HashMap::new();
        let mut number = |name| {
            let next = seen.len() as u32;
            *seen.entry(name).or_insert(next)
        };
        Self::new(names.map(|names| names.iter().map(|name| name.map(&mut number)).collect()))
    }

    /// Marks the classes as the `k` groups of a family, counted from 0, which tells signal from background.
    pub fn planted(self, family: Family, k: usize) -> Self {
        Self { signal: Some((family, k)), ..self }
    }

    /// An edge's class; `u64::MAX` for the background.
    fn edge_class(&self, source: usize, target: usize) -> Option<u64> {
        let (a, b) = (self.labels[0][source]?, self.labels[1][target]?);
        let is_signal =
            self.signal.is_none_or(|(family, k)| family.is_signal(a as usize, b as usize, k));
        Some(if is_signal { u64::from(a) << 32 | u64::from(b) } else { u64::MAX })
    }

    /// How many classes the graph's edges have, the background included.
    pub(crate) fn edge_class_count(&self, graph: &Graph) -> usize {
        graph
            .edges()
            .filter_map(|(i, j, _)| self.edge_class(i, j))
            .collect::<std::collections::HashSet<_>>()
            .len()
    }

    /// Measures a clustering of the graph. Each distinct pair counts once, whatever its weight,
    /// and nodes without any edge are left out. If no node both sends and receives, each counts on its own side alone.
    ///
    /// # Errors
    /// If the truth or the clustering does not fit the graph.
    pub fn compare(&self, graph: &Graph, found: &Clustering) -> Result<Recovery, EvalError> {
        if let Some(short) = self.labels.iter().find(|labels| labels.len() < graph.node_count()) {
            return Err(GraphError::LengthMismatch(short.len(), graph.node_count()).into());
        }
        let leading = found.leading(graph)?;
        let found_type = |edge: usize, source, target| match found {
            Clustering::Roles(roles) => roles.edge_type(source, target) as u64,
            Clustering::Edges(clusters) => u64::from(clusters[edge]),
        };
        let pairs = || {
            graph.edges().enumerate().filter_map(|(edge, (i, j, _))| {
                Some((self.edge_class(i, j)?, found_type(edge, i, j)))
            })
        };
        // The paper scores every node on both sides, which makes no sense for two modes.
        let is_two_mode = graph.is_two_mode();
        let [senders, receivers] = Side::BOTH.map(|side| {
            let Clustering::Roles(roles) = found else { return None };
            let nodes = (0..graph.node_count()).filter(|&node| {
                if is_two_mode {
                    !graph.side(side).span(node).is_empty()
                } else {
                    graph.has_edges(node)
                }
            });
            Agreement::of(nodes.filter_map(|node| {
                Some((u64::from(self.labels[side][node]?), u64::from(roles.labels(side)[node])))
            }))
        });
        Ok(Recovery {
            edges: Agreement::of(pairs().filter(|pair| pair.0 != u64::MAX)),
            all_edges: self.signal.and_then(|_| Agreement::of(pairs())),
            senders,
            receivers,
            node_nmi: senders.into_iter().chain(receivers).map(|side| side.nmi).reduce(f64::max),
            q_max: leading.max,
            q_top3: leading.top3,
        })
    }
}

impl Clustering {
    /// `Q max` and `Q top 3`, over the role pairs or the clusters.
    ///
    /// # Errors
    /// If the clustering does not fit the graph.
    pub fn leading(&self, graph: &Graph) -> Result<Leading, EvalError> {
        Ok(match self {
            Self::Roles(roles) => Leading::of_table(&BlockTable::new(graph, roles)?),
            Self::Edges(clusters) => {
                let scores = score_edge_clusters(graph, clusters)?;
                Leading::of(&scores.iter().map(|score| score.q).collect::<Vec<_>>())
            }
        })
    }
}
