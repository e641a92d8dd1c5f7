//! The table of pathways. Roles and edge types count from 1 here.

use std::ops::Range;

use rayon::prelude::*;
use ttsr_eval::ClusterScore;
use ttsr_graph::{BlockTable, MAX_DENSE_ROLES};
use ttsr_io::Cell::{Empty, Integer, Real};
use ttsr_io::{Cell, Kind, Table};
use ttsr_select::block_score;

#[derive(Clone, Copy)]
pub(crate) struct Pathway {
    /// `None` for a cluster of edges.
    pub roles: Option<[usize; 2]>,
    pub edge_type: usize,
    pub observed: f64,
    pub expected: f64,
    pub q: f64,
}

pub(crate) enum Source<'a> {
    Blocks(&'a BlockTable),
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    Clusters(&'a [ClusterScore]),
}

impl Source<'_> {
    /// Beyond the roles that a whole table may have, only those with any weight.
    fn edge_types(&self) -> Vec<usize> {
        match self {
            Self::Blocks(blocks)
                if blocks.counts().iter().any(|&count| count > MAX_DENSE_ROLES) =>
            {
                blocks.filled().map(|(a, b, _)| a * blocks.counts()[1] + b).collect()
            }
            // This also spreads a sparse table out, which makes each row quicker to look up.
            Self::Blocks(blocks) => (0..blocks.cells().len()).collect(),
            Self::Clusters(scores) => (0..scores.len()).collect(),
        }
    }

    fn pathway(&self, edge_type: usize) -> Pathway {
        match self {
            Self::Blocks(blocks) => {
                let [a, b] = [edge_type / blocks.counts()[1], edge_type % blocks.counts()[1]];
                let (observed, expected) = (blocks.observed(a, b), blocks.expected(a, b));
                Pathway {
                    roles: Some([a, b]),
                    edge_type,
                    observed,
                    expected,
                    q: block_score(blocks, a, b),
                }
            }
            Self::Clusters(scores) => {
                let ClusterScore { observed, expected, q, .. } = scores[edge_type];
                Pathway { roles: None, edge_type, observed, expected, q }
            }
        }
    }
}

/// Strongest first.
pub(crate) struct PathwayRows<'a> {
    source: Source<'a>,
    /// Each row's score and edge type.
    order: Vec<(f64, usize)>,
}

impl<'a> PathwayRows<'a> {
    pub fn new(source: Source<'a>) -> Self {
        let scored = |edge_type| (source.pathway(edge_type).q, edge_type);
        let mut order: Vec<_> = source.edge_types().into_par_iter().map(scored).collect();
        order.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        Self { source, order }
    }

    pub fn in_range(&self, range: Range<usize>) -> impl Iterator<Item = Pathway> {
        self.order.iter().take(range.end).skip(range.start).map(|row| self.source.pathway(row.1))
    }
}

impl Table for PathwayRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let integers =
            ["sender_role", "receiver_role", "edge_type"].map(|name| (name, Kind::Integer));
        integers
            .into_iter()
            .chain(["observed", "expected", "ratio", "q"].map(|name| (name, Kind::Real)))
            .collect()
    }

    fn row_count(&self) -> usize {
        self.order.len()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        for Pathway { roles, edge_type, observed, expected, q } in self.in_range(range) {
            let [sender, receiver] =
                roles.map_or([Empty; 2], |roles| roles.map(|role| Integer(role + 1)));
            let ratio = if expected > 0.0 { Real(observed / expected) } else { Empty };
            visit(&[
                sender,
                receiver,
                Integer(edge_type + 1),
                Real(observed),
                Real(expected),
                ratio,
                Real(q),
            ]);
        }
    }
}
