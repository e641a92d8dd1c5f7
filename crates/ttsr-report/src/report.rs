use serde::Serialize;
use ttsr_graph::{BlockTable, Hierarchy, Network, Presences, Role, Roles};
use ttsr_select::Spreads;

use crate::Reason;

/// What a page shows. Only the network and the roles are needed; empty parts are left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report<'a> {
    /// The network.
    pub network: &'a Network,
    /// Roles for the nodes of its graph.
    pub roles: &'a Roles,
    /// The roles' block table, if the caller has added it up already.
    pub blocks: Option<&'a BlockTable>,
    /// Likewise the spreads of that table. Not part of the public API.
    #[doc(hidden)]
    pub spreads: Option<&'a Spreads>,
    /// Likewise the nodes with edges, by falling strength. Not part of the public API.
    #[doc(hidden)]
    pub strongest: Option<&'a [usize]>,
    /// Groups of the roles. The page opens on their overview, and a click opens a group into its parts.
    pub hierarchy: Option<&'a Hierarchy>,
    /// The roles over time, if the network's edges have times. Their kinds are shown in any case.
    pub timeline: Option<Timeline<'a>>,
    /// The heading.
    pub title: String,
    /// Whether each edge and its reverse are one. The two sides must then have the same roles.
    pub is_undirected: bool,
    /// Whether the overview's groups are the same on both sides, so that one list shows them.
    pub sides_agree: bool,
    /// For each side, how many of the roles' numbers are unused.
    pub vacant_roles: [usize; 2],
    /// For each side, the overview's group of unrelated leftovers.
    pub rest_groups: [Option<Role>; 2],
    /// For each side, how sure each group of the overview is, from 0 to 1.
    pub group_confidence: [&'a [f64]; 2],
    /// Plain sentences to follow the page's own about the roles.
    pub sentences: Vec<String>,
    /// Headings, each with some lines, to follow the strongest pathways.
    pub lists: Vec<(String, Vec<String>)>,
    /// What the reader should know before trusting the picture.
    pub warnings: Vec<String>,
    /// How the roles were found.
    pub method: String,
    /// For senders and receivers, each node's confidence.
    pub confidence: [&'a [f32]; 2],
    /// For senders and receivers, each node's runner-up role.
    pub seconds: [&'a [Option<Role>]; 2],
    /// Some nodes, each with why it has its roles. Not part of the public API.
    #[doc(hidden)]
    pub reasons: Vec<(usize, [Option<Reason>; 2])>,
    /// Whether each node sends with one group but receives with another.
    pub crosses: Vec<bool>,
    /// A name to show for each node, in place of its own.
    pub display_names: &'a [Option<String>],
    /// A class for each node, such as its department, to show each role's make-up by.
    pub classes: &'a [Option<String>],
    /// Any further text of each node, which the search finds too.
    pub other_texts: &'a [Option<String>],
    /// What the classes are.
    pub class_title: String,
    /// The description length at each `[k_out, k_in]` tried.
    pub curve: Vec<([usize; 2], f64)>,
    /// The least expected edges, the least expected first.
    pub surprises: Vec<Surprise>,
    /// The pool that the roles were selected from.
    pub candidates: Vec<Candidate>,
}

/// Each node's roles in each slice in which it has an edge.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timeline<'a> {
    /// Those of the network.
    pub presences: &'a Presences,
    /// Roles for the presences, as many as the report has.
    pub roles: &'a Roles,
    /// How much the network changed in each slice, from 0 to 1.
    pub change: Vec<f64>,
    /// Plain sentences about the changes.
    pub sentences: Vec<String>,
    /// Headings, each with some lines, to follow those.
    pub lists: Vec<(String, Vec<String>)>,
}

impl<'a> Timeline<'a> {
    /// These roles and nothing else.
    pub fn new(presences: &'a Presences, roles: &'a Roles) -> Self {
        Self { presences, roles, change: Vec::new(), sentences: Vec::new(), lists: Vec::new() }
    }
}

/// An edge that the roles do not expect.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Surprise {
    /// The names to show of its source and its target.
    pub names: [String; 2],
    /// The source's sender role and the target's receiver role.
    pub roles: [Role; 2],
    /// The chance that the pair is an edge, given all other pairs.
    pub chance: f64,
    /// Whether the target has an edge to the source.
    pub has_reverse: bool,
    /// Its weight and the expected one, where it is the weight that surprises.
    pub weights: Option<[f64; 2]>,
}

/// A row of the table of candidates.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// Where it started.
    pub start: String,
    /// How it was refined.
    pub refinement: String,
    /// Its profile, Bernoulli and order scores.
    pub scores: [f64; 3],
    /// Its weighted ranks.
    pub total: f64,
    /// Whether it passed the gate.
    pub gate: bool,
    /// Whether it was selected.
    pub winner: bool,
}

impl<'a> Report<'a> {
    /// A report of these roles and nothing else.
    pub fn new(network: &'a Network, roles: &'a Roles) -> Self {
        Self {
            network,
            roles,
            blocks: None,
            spreads: None,
            strongest: None,
            hierarchy: None,
            timeline: None,
            title: "Who sends to whom".to_owned(),
            is_undirected: false,
            sides_agree: false,
            vacant_roles: [0; 2],
            rest_groups: [None; 2],
            group_confidence: [&[], &[]],
            sentences: Vec::new(),
            lists: Vec::new(),
            warnings: Vec::new(),
            method: String::new(),
            confidence: [&[], &[]],
            seconds: [&[], &[]],
            reasons: Vec::new(),
            crosses: Vec::new(),
            display_names: &[],
            classes: &[],
            other_texts: &[],
            class_title: String::new(),
            curve: Vec::new(),
            surprises: Vec::new(),
            candidates: Vec::new(),
        }
    }

    /// The name to show.
    pub(crate) fn name(&self, node: usize) -> &str {
        self.display_names.get(node).and_then(Option::as_deref).unwrap_or(self.network.name(node))
    }
}
