//! The signs, kinds and times of a network's edges.

use std::ops::Range;

use rayon::prelude::*;

use crate::{Graph, GraphError, MAX_EDGE_KINDS, MAX_SLICES, Roles, Side};

/// The weight that one pair has of one kind in one slice of time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The source and the target.
    pub ends: [u32; 2],
    /// Its place in [`Details::slices`]; 0 without any.
    pub slice: u32,
    /// Its place in [`Details::kinds`]; 0 without any.
    pub kind: u32,
    /// Without its sign.
    pub weight: f64,
}

impl Row {
    #[doc(hidden)]
    pub fn new(ends: [u32; 2], slice: u32, kind: u32, weight: f64) -> Self {
        Self { ends, slice, kind, weight }
    }
}

/// A category of edges, a sign, or both.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct EdgeKind {
    /// `None` if edges differ only in their signs.
    pub category: Option<String>,
    /// Whether its weights were negative.
    pub is_negative: bool,
}

impl EdgeKind {
    #[doc(hidden)]
    pub fn new(category: Option<&str>, is_negative: bool) -> Self {
        Self { category: category.map(str::to_owned), is_negative }
    }

    /// Its category, or else `positive` or `negative`.
    pub fn name(&self) -> String {
        match (&self.category, self.is_negative) {
            (Some(category), false) => category.clone(),
            (Some(category), true) => format!("{category} (negative)"),
            (None, false) => "positive".to_owned(),
            (None, true) => "negative".to_owned(),
        }
    }
}

/// A stretch of time, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slice {
    /// Its first time.
    pub start: String,
    /// Its last time.
    pub end: String,
}

impl Slice {
    /// From `start` to `end`, both included.
    pub fn new(start: impl ToString, end: impl ToString) -> Self {
        Self { start: start.to_string(), end: end.to_string() }
    }

    /// One time, or two with "to" between them.
    pub fn name(&self) -> String {
        if self.start == self.end {
            self.start.clone()
        } else {
            format!("{} to {}", self.start, self.end)
        }
    }
}

/// How the weight of each pair is shared among kinds and slices of time.
#[derive(Clone, Debug, PartialEq)]
pub struct Details {
    rows: Vec<Row>,
    kinds: Vec<EdgeKind>,
    pub(crate) slices: Vec<Slice>,
}

impl Details {
    /// Sorts the kinds, which may repeat, and adds up equal rows.
    #[doc(hidden)]
    pub fn new(
        graph: &Graph,
        mut rows: Vec<Row>,
        given: &[EdgeKind],
        slices: Vec<Slice>,
    ) -> Result<Self, GraphError> {
        let mut kinds = given.to_vec();
        kinds.sort_unstable();
        kinds.dedup();
        if kinds.len() > MAX_EDGE_KINDS {
            return Err(GraphError::TooManyKinds(kinds.len()));
        }
        let places: Vec<usize> =
            given.iter().map(|kind| kinds.partition_point(|other| other < kind)).collect();
        rows.iter_mut().for_each(|row| row.kind = places[row.kind as usize] as u32);
        let key = |row: &Row| (row.ends, row.slice, row.kind);
        rows.par_sort_unstable_by_key(|row| (key(row), row.weight.to_bits()));
        rows.dedup_by(|next, kept| {
            let is_same = key(next) == key(kept);
            kept.weight += if is_same { next.weight } else { 0.0 };
            is_same
        });
        rows.shrink_to_fit();
        kinds.retain(|_| given.iter().any(|kind| *kind != EdgeKind::new(None, false)));
        let details = Self { rows, kinds, slices };
        let pairs = details.pairs().map(|rows| rows[0].ends.map(|end| end as usize));
        let slices = details.slices.len().max(1);
        if slices > MAX_SLICES
            || details.rows.iter().any(|row| row.slice as usize >= slices)
            || !pairs.eq(graph.edges().map(|edge| [edge.0, edge.1]))
        {
            return Err(GraphError::StrayRows);
        }
        Ok(details)
    }

    /// Sorted by source, target, slice and kind.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The rows of each of [`Graph::edges`].
    pub fn pairs(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|a, b| a.ends == b.ends)
    }

    /// The rows of one pair; none if it is no edge.
    pub fn of_pair(&self, source: usize, target: usize) -> &[Row] {
        let ends = [source as u32, target as u32];
        let rest = &self.rows[self.rows.partition_point(|row| row.ends < ends)..];
        &rest[..rest.iter().take_while(|row| row.ends == ends).count()]
    }

    /// Sorted by category. Empty if edges have neither categories nor signs.
    pub fn kinds(&self) -> &[EdgeKind] {
        &self.kinds
    }

    /// Whether any weight was negative.
    pub fn is_signed(&self) -> bool {
        self.kinds.iter().any(|kind| kind.is_negative)
    }

    /// A row's weight with its sign.
    pub fn signed_weight(&self, row: &Row) -> f64 {
        let is_negative = self.kinds.get(row.kind as usize).is_some_and(|kind| kind.is_negative);
        if is_negative { -row.weight } else { row.weight }
    }

    /// The weight of each kind among these rows.
    pub fn weights_by_kind(&self, rows: &[Row]) -> Vec<f64> {
        let mut weights = vec![0.0; self.kinds.len().max(1)];
        rows.iter().for_each(|row| weights[row.kind as usize] += row.weight);
        weights
    }

    /// The kind with the most weight among these rows, the first among equals.
    pub fn main_kind(&self, rows: &[Row]) -> usize {
        if let [only] = rows {
            return only.kind as usize;
        }
        let weights = self.weights_by_kind(rows);
        (0..weights.len()).rev().max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0)
    }

    /// In order of time. Empty if edges have no times.
    pub fn slices(&self) -> &[Slice] {
        &self.slices
    }
}

/// Each node in each slice in which it has an edge, numbered by node and then by slice.
#[derive(Clone, Debug, PartialEq)]
pub struct Presences {
    /// For each node, its first presence; and their number.
    starts: Vec<usize>,
    nodes: Vec<u32>,
    slices: Vec<u32>,
    slice_count: usize,
}

impl Presences {
    /// Of a graph with this many nodes.
    pub fn new(details: &Details, node_count: usize) -> Self {
        let both_ends = |row: &Row| row.ends.map(|node| (node, row.slice));
        let mut all: Vec<(u32, u32)> = details.rows.iter().flat_map(both_ends).collect();
        all.par_sort_unstable();
        all.dedup();
        let (nodes, slices): (Vec<u32>, Vec<u32>) = all.into_iter().unzip();
        let start = |node: usize| nodes.partition_point(|&other| (other as usize) < node);
        let starts = (0..=node_count).map(start).collect();
        Self { starts, nodes, slices, slice_count: details.slices.len().max(1) }
    }

    /// The number of presences.
    pub fn count(&self) -> usize {
        self.slices.len()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of slices, empty ones included.
    pub fn slice_count(&self) -> usize {
        self.slice_count
    }

    /// The presences of a node, in order of time.
    #[inline]
    pub fn of_node(&self, node: usize) -> Range<usize> {
        self.starts[node]..self.starts[node + 1]
    }

    /// The node of a presence.
    #[inline]
    pub fn node(&self, presence: usize) -> usize {
        self.nodes[presence] as usize
    }

    /// The slice of a presence.
    #[inline]
    pub fn slice(&self, presence: usize) -> usize {
        self.slices[presence] as usize
    }

    /// `None` if the node has no edge in the slice.
    #[inline]
    pub fn find(&self, node: usize, slice: usize) -> Option<usize> {
        let own = self.of_node(node);
        self.slices[own.clone()].binary_search(&(slice as u32)).ok().map(|at| own.start + at)
    }

    /// Gives each presence the roles of its node.
    #[doc(hidden)]
    pub fn spread(&self, of_nodes: &Roles) -> Result<Roles, GraphError> {
        let of_side =
            |side| self.nodes.iter().map(move |&node| of_nodes.labels(side)[node as usize]);
        Roles::new(Side::BOTH.map(|side| of_side(side).collect()), of_nodes.counts())
    }

    /// The presences of the ends of a row. Panics if it is a row of another network.
    #[inline]
    pub fn of_row(&self, row: &Row) -> [usize; 2] {
        row.ends.map(|node| {
            self.find(node as usize, row.slice as usize).expect("the row's ends are present")
        })
    }
}
