//! Where every reader puts its edges, so that all formats follow the same rules.

use ttsr_graph::{GraphError, NetworkBuilder, Side};

use crate::error::{Parsed, Problem};
use crate::modes::{Naming, marked};
use crate::signs::{Extremes, with_sign};
use crate::time::Stamps;
use crate::{Negative, ReadOptions, Weight};

/// How many edges are shown to the user.
pub(crate) const FIRST_EDGES: usize = 3;
/// The kind of an edge whose cell is empty.
const NO_KIND: &str = "(none)";

/// An edge's cells for its sign, its kind and its times, where those are read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Detail<'c> {
    pub sign: Option<&'c str>,
    pub kind: Option<&'c str>,
    pub time: Option<&'c str>,
    pub until: Option<&'c str>,
}

#[derive(Clone)]
pub(crate) struct Collector {
    pub builder: NetworkBuilder,
    pub rows: u64,
    pub zero_weights: u64,
    pub negative_dropped: u64,
    pub doubled: u64,
    pub missing_ends: u64,
    pub filtered: u64,
    pub extremes: Extremes,
    pub first_edges: Vec<(String, String, f64)>,
    /// Whether the names are cells of a user's table, which may hold anything.
    pub has_free_names: bool,
    /// Whether a missing end was told from a name by its lack of quotes.
    pub has_bare_marker: bool,
    /// Until the slices are cut, an edge's slice is its place here.
    pub stamps: Stamps,
    /// Each row's offset and ends, where those are wanted in place of a network.
    pub listed: Option<Vec<(usize, [String; 2])>>,
    /// Of the block of a stream that the offsets count in.
    pub lines_before: usize,
    pub naming: Naming,
    marks_modes: bool,
    transpose: bool,
    unweighted: bool,
    negative: Option<Negative>,
    undirected: Option<bool>,
}

impl Collector {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            builder: NetworkBuilder::new(),
            rows: 0,
            zero_weights: 0,
            negative_dropped: 0,
            doubled: 0,
            missing_ends: 0,
            filtered: 0,
            extremes: Extremes::default(),
            first_edges: Vec::new(),
            has_free_names: false,
            has_bare_marker: false,
            stamps: Stamps::new(options),
            listed: options.lists_pairs.then(Vec::new),
            lines_before: 0,
            naming: Naming::default(),
            marks_modes: options.marks_modes,
            transpose: options.transpose,
            unweighted: options.weight == Weight::Unweighted,
            negative: options.negative.or(options.sign.as_ref().map(|_| Negative::Sign)),
            undirected: options.undirected,
        }
    }

    /// Adds the edge found at `offset`, in both directions if the file calls it `undirected`.
    #[inline]
    pub fn add(
        &mut self,
        offset: usize,
        ends: [&str; 2],
        weight: f64,
        undirected: bool,
    ) -> Parsed<()> {
        self.add_detailed(offset, ends, weight, undirected, Detail::default())
    }

    /// Lists a node that may have no edge. Where ids clash, such a one is of no known mode.
    pub fn add_node(&mut self, name: &str) {
        if !self.marks_modes {
            self.builder.add_node(name);
        }
    }

    #[inline]
    pub fn add_detailed(
        &mut self,
        offset: usize,
        [source, target]: [&str; 2],
        weight: f64,
        undirected: bool,
        detail: Detail<'_>,
    ) -> Parsed<()> {
        let [source, target] = if self.transpose { [target, source] } else { [source, target] };
        if self.marks_modes {
            let ends = [marked(Side::Sender, source), marked(Side::Receiver, target)];
            return self.add_row(offset, [&ends[0], &ends[1]], weight, undirected, detail);
        }
        self.add_row(offset, [source, target], weight, undirected, detail)
    }

    #[inline]
    fn add_row(
        &mut self,
        offset: usize,
        [source, target]: [&str; 2],
        weight: f64,
        undirected: bool,
        detail: Detail<'_>,
    ) -> Parsed<()> {
        self.rows += 1;
        let weight = if self.unweighted { 1.0 } else { weight };
        let weight = match detail.sign.filter(|_| source != target) {
            Some(cell) => with_sign(weight, cell).map_err(|fault| Problem::at(offset, fault))?,
            None => weight,
        };
        let weight = if weight > 0.0 && weight.is_finite() {
            weight
        } else {
            self.settle(offset, weight, source == target)?
        };
        if let Some(listed) = &mut self.listed {
            listed.push((offset, [source, target].map(str::to_owned)));
            return Ok(());
        }
        if self.first_edges.len() < FIRST_EDGES && weight != 0.0 && source != target {
            self.first_edges.push((source.to_owned(), target.to_owned(), weight));
        }
        self.extremes.add(if source == target { 0.0 } else { weight });
        let kind = detail.kind.map(|kind| if kind.is_empty() { NO_KIND } else { kind });
        let is_doubled = self.undirected.unwrap_or(undirected) && source != target;
        self.doubled += u64::from(is_doubled);
        let mut add = |spell: Option<u32>| {
            self.builder.add_detailed_edge([source, target], weight, kind, spell)?;
            if is_doubled {
                self.builder.add_detailed_edge([target, source], weight, kind, spell)?;
            }
            Ok::<_, GraphError>(())
        };
        match detail.time.filter(|_| weight != 0.0 && source != target) {
            Some(time) => self.stamps.push(offset, time, detail.until)?.map(Some).try_for_each(add),
            None => add(None),
        }
        .map_err(|error| Problem::at(offset, error))
    }

    /// Counts a row that lacks an end.
    pub fn drop_incomplete(&mut self) {
        self.rows += 1;
        self.missing_ends += 1;
    }

    /// Counts a row that does not meet the conditions.
    pub fn leave_out(&mut self) {
        self.rows += 1;
        self.filtered += 1;
    }

    #[cold]
    fn settle(&mut self, offset: usize, weight: f64, is_loop: bool) -> Parsed<f64> {
        if !weight.is_finite() {
            return Err(Problem::at(
                offset,
                format!(
                    "the weight is {weight}, not a finite number; mend the row, or pass --unweighted"
                ),
            ));
        }
        let dropped = match self.negative {
            _ if weight == 0.0 => &mut self.zero_weights,
            Some(Negative::Drop) => &mut self.negative_dropped,
            Some(Negative::Abs) => return Ok(-weight),
            Some(Negative::Sign) => return Ok(weight),
            None => {
                let fixes = "pass --unweighted to count each row as 1, --negative drop to leave such rows out, or --negative abs to ignore the sign";
                return Err(Problem::at(
                    offset,
                    format!("the weight {weight} is negative; {fixes}"),
                ));
            }
        };
        *dropped += u64::from(!is_loop);
        Ok(0.0)
    }
}
