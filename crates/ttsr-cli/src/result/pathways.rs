//! The table of pathways. Roles and edge types count from 1 here.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use ttsr_eval::ClusterScore;
use ttsr_graph::{BlockTable, MAX_DENSE_ROLES};
use ttsr_io::Cell::{Empty, Integer, Real};
use ttsr_io::{Cell, Kind, Table};
use ttsr_select::{Spreads, block_score};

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

/// A row's score and edge type, and whether it has any weight. Only then is its block looked up.
#[derive(Clone, Copy)]
struct Entry {
    q: f64,
    edge_type: u32,
    is_filled: bool,
}

impl Source<'_> {
    fn entries(&self) -> Vec<Entry> {
        let entry = |edge_type: usize, q: f64, is_filled| Entry {
            q,
            edge_type: edge_type as u32,
            is_filled,
        };
        let blocks = match self {
            Self::Blocks(blocks) => blocks,
            Self::Clusters(scores) => {
                return scores
                    .iter()
                    .enumerate()
                    .map(|(at, score)| entry(at, score.q, true))
                    .collect();
            }
        };
        let [rows, columns] = blocks.counts();
        let of_block = |a: usize, b: usize, is_filled| {
            entry(a * columns + b, block_score(blocks, a, b), is_filled)
        };
        // Beyond the roles that a whole table may have, only the blocks with any weight are listed.
        if rows.max(columns) > MAX_DENSE_ROLES {
            return blocks.filled().map(|(a, b, _)| of_block(a, b, true)).collect();
        }
        let cells = (0..rows * columns).into_par_iter();
        let mut entries: Vec<Entry> =
            cells.map(|cell| of_block(cell / columns, cell % columns, false)).collect();
        blocks.filled().for_each(|(a, b, _)| entries[a * columns + b].is_filled = true);
        entries
    }

    fn pathway(&self, Entry { q, edge_type, is_filled }: Entry) -> Pathway {
        let edge_type = edge_type as usize;
        match self {
            Self::Blocks(blocks) => {
                let [a, b] = [edge_type / blocks.counts()[1], edge_type % blocks.counts()[1]];
                let observed = if is_filled { blocks.observed(a, b) } else { 0.0 };
                Pathway {
                    roles: Some([a, b]),
                    edge_type,
                    observed,
                    expected: blocks.expected(a, b),
                    q,
                }
            }
            Self::Clusters(scores) => {
                let ClusterScore { observed, expected, .. } = scores[edge_type];
                Pathway { roles: None, edge_type, observed, expected, q }
            }
        }
    }
}

/// Strongest first.
pub(crate) struct PathwayRows<'a> {
    source: Source<'a>,
    order: Vec<Entry>,
    spreads: Option<Arc<Spreads>>,
}

impl<'a> PathwayRows<'a> {
    pub fn new(source: Source<'a>) -> Self {
        let mut order = source.entries();
        order.par_sort_unstable_by(|a, b| b.q.total_cmp(&a.q).then(a.edge_type.cmp(&b.edge_type)));
        Self { source, order, spreads: None }
    }

    pub fn with_intervals(self, spreads: Arc<Spreads>) -> Self {
        Self { spreads: Some(spreads), ..self }
    }

    fn interval(&self, pathway: &Pathway) -> Option<[f64; 2]> {
        let Source::Blocks(blocks) = self.source else { return None };
        let spreads = self.spreads.as_ref().filter(|_| pathway.expected > 0.0)?;
        let ends = spreads.interval(pathway.roles?, pathway.observed / blocks.total());
        ends.iter().all(|end| end.is_finite()).then_some(ends)
    }

    pub fn in_range(&self, range: Range<usize>) -> impl Iterator<Item = Pathway> {
        self.order.iter().take(range.end).skip(range.start).map(|&entry| self.source.pathway(entry))
    }
}

impl Table for PathwayRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let integers =
            ["sender_role", "receiver_role", "edge_type"].map(|name| (name, Kind::Integer));
        integers
            .into_iter()
            .chain(
                ["observed", "expected", "ratio", "q", "ratio_low", "ratio_high"]
                    .map(|name| (name, Kind::Real)),
            )
            .collect()
    }

    fn row_count(&self) -> usize {
        self.order.len()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        for pathway @ Pathway { roles, edge_type, observed, expected, q } in self.in_range(range) {
            let [low, high] = self.interval(&pathway).map_or([Empty; 2], |ends| ends.map(Real));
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
                low,
                high,
            ]);
        }
    }
}
