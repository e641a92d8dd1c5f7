//! What `summary.json` holds.

use serde::{Deserialize, Serialize};
use ttsr_graph::Side;
use ttsr_io::Reading;
use ttsr_refine::Nesting;

use crate::labels::doubts;
use crate::{
    ColumnFit, Coupling, Direction, Evidence, Options, Refinement, SearchSummary, Treatment,
};

/// The version of the result folder's format that this release writes. It reads all earlier ones.
pub const FORMAT_VERSION: u32 = 1;

pub(crate) const NO_STRUCTURE: &str = "no structure found";

/// Everything about a result but its rows: what was asked, what was found, and how.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// See [`FORMAT_VERSION`].
    pub format_version: u32,
    /// The release of ttsr that made the fit.
    pub version: String,
    /// Nodes with at least one edge.
    pub nodes: usize,
    /// Distinct ordered pairs.
    pub edges: usize,
    /// The sum of the weights.
    pub total_weight: f64,
    /// The number of sender roles.
    pub k_out: usize,
    /// The number of receiver roles.
    pub k_in: usize,
    /// The numbers of sender groups and receiver groups at each level above the roles, finest first.
    #[serde(default)]
    pub levels: Vec<[usize; 2]>,
    /// The level of the overview, from 1; 0 if the roles are their own overview.
    #[serde(default)]
    pub overview_level: usize,
    /// For each side, the overview's group of unrelated leftovers, from 1, if there is one.
    #[serde(default)]
    pub rest_groups: [Option<usize>; 2],
    /// For each side and group of the overview, how far independent searches found the same group,
    /// from 0 to 1. Only the nested objective has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group_confidence: Option<[Vec<f64>; 2]>,
    /// Whether the two sides of the overview have nearly the same groups, under the same numbers.
    #[serde(default)]
    pub sides_agree: bool,
    /// Whether every edge has a reverse of the same weight, kind and time. `edges`, `total_weight` and
    /// the tables count both.
    #[serde(default)]
    pub undirected: bool,
    /// Which way the edges run. Only a folder of an earlier release lacks it, until it is opened.
    #[serde(default)]
    pub direction: Option<Direction>,
    /// If these roles were cut from a finer fit, its numbers of roles.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut_from: Option<[usize; 2]>,
    /// The signs or kinds of the edges.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub kinds: Vec<KindTotal>,
    /// How the roles change, if edges have times.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<TimeSummary>,
    /// How the roles compare with those of the result that the fit began from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Continuation>,
    /// The paper's scores of the final roles, on the user's weights.
    pub scores: Scores,
    /// The largest bicommunity score.
    pub q_max: f64,
    /// The sum of the three largest.
    pub q_top3: f64,
    /// Of the final roles, in nats, under any objective but the profile.
    pub description_length: Option<f64>,
    /// Whether the roles say more than the strengths do. Tested under the same objectives.
    pub has_structure: Option<bool>,
    /// How strong the evidence for that is. Only the nested objective has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Evidence>,
    /// How the search went. Only the nested objective has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub search: Option<SearchSummary>,
    /// How tied each node's two roles are.
    pub coupling: Coupling,
    /// What the user should know about the fit.
    pub warnings: Vec<String>,
    /// The seed, as in the options.
    pub seed: u64,
    /// What was asked for.
    pub options: Options,
    /// How the weights were read.
    pub weights: Treatment,
    /// How the file was read, with its hash, if the network came from one.
    pub input: Option<Reading>,
    /// How each iterative solver ended.
    pub solvers: Vec<Solver>,
    /// The pool that the paper's selection chose from.
    pub candidates: Vec<Candidate>,
    /// The description length of the final roles, and of coarser and finer versions of them.
    pub curve: Vec<CurvePoint>,
    /// The node table's column that the classes in `annotations.csv` come from.
    pub class_column: Option<String>,
    /// How the node table's columns go with the roles, the closest first. Names are left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<ColumnFit>,
    /// The files of the folder that belong to the result.
    pub files: Vec<String>,
    /// How many names carry an apostrophe in the CSV files; `None` if the guard was off.
    pub guarded_names: Option<usize>,
}

impl Summary {
    pub(crate) fn set_levels(&mut self, nesting: &Nesting) {
        let hierarchy = &nesting.hierarchy;
        self.levels = (1..=hierarchy.depth()).map(|level| hierarchy.counts(level)).collect();
        self.overview_level = hierarchy.overview();
        self.rest_groups = Side::BOTH.map(|side| Some(usize::from(nesting.rest_group(side)?) + 1));
    }

    pub(crate) fn is_signed(&self) -> bool {
        self.kinds.iter().any(|kind| kind.negative)
    }

    pub(crate) fn has_file(&self, name: &str) -> bool {
        self.files.iter().any(|file| file == name)
    }

    pub(crate) fn set_start(&mut self, start: Continuation) {
        self.warnings.extend(doubts(start.labels.iter().flatten().flatten()));
        self.start = Some(start);
        for warning in self.warnings.iter_mut().filter(|warning| warning.starts_with(NO_STRUCTURE))
        {
            *warning =
                format!("{NO_STRUCTURE} in these edges alone, so the earlier roles were kept");
        }
    }
}

/// One kind of edge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct KindTotal {
    /// Its category, or `positive` or `negative`.
    pub name: String,
    /// Its weight, without the sign.
    pub weight: f64,
    /// Whether its weights were negative.
    #[serde(default)]
    pub negative: bool,
}

/// How the roles change over time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TimeSummary {
    /// The number of slices, empty ones included.
    pub slices: usize,
    /// The rows of `timeline.csv`: each node in each slice in which it has an edge.
    pub node_slices: usize,
    /// The nodes that change a role at least once.
    pub changed_nodes: usize,
    /// The changes of all nodes.
    pub changes: usize,
    /// The slices, from 1, in which the network changed most, the most first.
    pub most_changed: Vec<usize>,
}

/// How a fit compares with the result that it began from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Continuation {
    /// The earlier numbers of sender roles and receiver roles.
    pub earlier_roles: [usize; 2],
    /// The nodes that are in both networks.
    pub shared_nodes: usize,
    /// The share of their roles that has the same number as before.
    pub kept: f64,
    /// The same among the roles that had a confidence of 0.9 or more.
    pub sure_kept: f64,
    /// If the fit began from a table, the label that each sender role and each receiver role stood for
    /// there. It is empty for a number that the table skips.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub labels: Option<[Vec<String>; 2]>,
}

/// The paper's three scores, or their percentile ranks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scores {
    /// The degree-corrected profile score, `S_DC`.
    pub dc: f64,
    /// The Bernoulli score, `S_B`.
    pub bernoulli: f64,
    /// The order-flow score, `S_Ord`.
    pub order: f64,
}

impl Scores {
    pub(crate) fn new(scores: ttsr_select::Scores) -> Self {
        Self { dc: scores.dc, bernoulli: scores.bernoulli, order: scores.order }
    }
}

/// How an iterative solver ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solver {
    /// What it solved.
    pub name: String,
    /// The iterations used.
    pub iterations: usize,
    /// Its last measure of error.
    pub residual: f64,
    /// Whether that met the tolerance.
    pub converged: bool,
}

impl Solver {
    pub(crate) fn new(name: String, end: ttsr_spectral::Convergence) -> Self {
        Self { name, iterations: end.iterations, residual: end.residual, converged: end.converged }
    }
}

/// One member of the pool.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The view and the settings that it started from.
    pub start: String,
    /// What was done to it.
    pub refinement: Refinement,
    /// Its scores.
    pub scores: Scores,
    /// Their percentile ranks in the pool.
    pub ranks: Scores,
    /// Its robustly normalised `S_DC`.
    pub normalised_dc: f64,
    /// Whether it passed the gate.
    pub gate: bool,
    /// Its weighted ranks less any penalty.
    pub total: f64,
    /// Whether it was selected.
    pub winner: bool,
}

/// A point of the curve of description length against the numbers of roles.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// Sender roles.
    pub k_out: usize,
    /// Receiver roles.
    pub k_in: usize,
    /// In nats.
    pub description_length: f64,
}
