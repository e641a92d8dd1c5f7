use serde::Serialize;
use ttsr_graph::{GraphError, Network, Roles};

use crate::data::Data;

const TEMPLATE: &str = include_str!("../page/report.html");
const STYLE: &str = include_str!("../page/report.css");
const SCRIPT: &str = concat!(
    include_str!("../page/model.js"),
    include_str!("../page/drawing.js"),
    include_str!("../page/flow.js"),
    include_str!("../page/blocks.js"),
    include_str!("../page/pathway.js"),
    include_str!("../page/members.js"),
    include_str!("../page/why.js"),
    include_str!("../page/main.js"),
);

/// What a page shows. Only the network and the roles are needed; empty parts are left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report<'a> {
    /// The network.
    pub network: &'a Network,
    /// Roles for the nodes of its graph.
    pub roles: &'a Roles,
    /// The heading.
    pub title: String,
    /// Plain sentences to follow the page's own about the roles and the strongest pathways.
    pub sentences: Vec<String>,
    /// What the reader should know before trusting the picture.
    pub warnings: Vec<String>,
    /// How the roles were found.
    pub method: String,
    /// For senders and receivers, each node's confidence.
    pub confidence: [&'a [f32]; 2],
    /// Whether each node sends with one group but receives with another.
    pub crosses: Vec<bool>,
    /// A name to show for each node, in place of its own.
    pub display_names: &'a [Option<String>],
    /// A class for each node, such as its department, to show each role's make-up by.
    pub classes: &'a [Option<String>],
    /// What the classes are.
    pub class_title: String,
    /// The description length at each `[k_out, k_in]` tried.
    pub curve: Vec<([usize; 2], f64)>,
    /// The pool that the roles were selected from.
    pub candidates: Vec<Candidate>,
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
            title: "Who sends to whom".to_owned(),
            sentences: Vec::new(),
            warnings: Vec::new(),
            method: String::new(),
            confidence: [&[], &[]],
            crosses: Vec::new(),
            display_names: &[],
            classes: &[],
            class_title: String::new(),
            curve: Vec::new(),
            candidates: Vec::new(),
        }
    }

    /// The page, in O(edges + n log n).
    ///
    /// # Errors
    /// If the roles do not fit the network's graph.
    pub fn render(&self) -> Result<String, GraphError> {
        // All text reaches the page as JSON, in which no `<` is left to end the script element.
        let json = serde_json::to_string(&Data::new(self)?)
            .expect("the data has only string keys")
            .replace('<', "\\u003c");
        let (head, tail) =
            TEMPLATE.split_once("/*data*/").expect("the template has a place for the data");
        Ok([
            &head.replacen("/*style*/", STYLE, 1),
            json.as_str(),
            &tail.replacen("/*script*/", SCRIPT, 1),
        ]
        .concat())
    }
}
