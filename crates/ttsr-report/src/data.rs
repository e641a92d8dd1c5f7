//! What the page's script is given.

use std::borrow::Cow;

use serde::Serialize;
use ttsr_graph::parallel::join;
use ttsr_graph::{BlockTable, GraphError, Hierarchy, Role, Side};

use crate::edges::{self, Edge};
use crate::json::{Short, bounded};
use crate::kinds::{Kind, kinds, negative};
use crate::levels::{Cells, Level, levels};
use crate::matrix::Matrix;
use crate::members::Members;
use crate::picture::Picture;
use crate::time::Time;
use crate::{Candidate, Report, Surprise};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Data<'a> {
    title: &'a str,
    is_undirected: bool,
    sides_agree: bool,
    vacant_roles: [usize; 2],
    rest_groups: [Option<Role>; 2],
    group_confidence: [&'a [f64]; 2],
    sentences: &'a [String],
    lists: &'a [(String, Vec<String>)],
    warnings: &'a [String],
    method: &'a str,
    node_count: usize,
    edge_count: usize,
    total: f64,
    levels: Vec<Level>,
    /// The level that the page opens on.
    overview: usize,
    edges: Vec<Edge>,
    /// Of all kinds; only the heaviest have tables.
    kind_names: Vec<String>,
    kinds: Vec<Kind>,
    /// The negative weight on the pathways of each level, if there is any.
    negative: Option<Vec<Cells>>,
    time: Option<Time<'a>>,
    members: Members,
    picture: Picture,
    matrix: Matrix,
    class_title: Option<String>,
    curve: &'a [([usize; 2], f64)],
    surprises: Vec<Surprise>,
    candidates: &'a [Candidate],
}

impl<'a> Data<'a> {
    pub fn new(report: &'a Report<'a>) -> Result<Self, GraphError> {
        let (graph, roles) = (report.network.graph(), report.roles);
        roles.check_fits(graph)?;
        let flat = Hierarchy::flat(roles.counts());
        let hierarchy = report.hierarchy.unwrap_or(&flat);
        hierarchy.check_fits(roles)?;
        let table = match report.blocks.filter(|blocks| blocks.counts() == roles.counts()) {
            Some(blocks) => Cow::Borrowed(blocks),
            None => Cow::Owned(BlockTable::new(graph, roles)?),
        };
        let ((matrix, levels), edges) = join(
            || join(|| Matrix::new(report, hierarchy), || levels(report, hierarchy, &table)),
            || edges::heaviest(report.network, (roles, &table), hierarchy),
        );
        let (mut edges, mut levels) = (edges?, levels?);
        let [senders, receivers] = hierarchy.counts(hierarchy.overview());
        let is_undirected =
            report.is_undirected && roles.labels(Side::Sender) == roles.labels(Side::Receiver);
        let sides_agree = report.sides_agree && senders == receivers;
        let mut picture = Picture::new(report, hierarchy, is_undirected || sides_agree)?;
        Ok(Self {
            title: &report.title,
            is_undirected,
            sides_agree,
            vacant_roles: report.vacant_roles,
            rest_groups: report.rest_groups,
            group_confidence: report.group_confidence,
            sentences: &report.sentences,
            lists: &report.lists,
            warnings: &report.warnings,
            method: &report.method,
            node_count: graph.node_count(),
            edge_count: graph.edge_count(),
            total: table.total(),
            kind_names: (report.network.details().iter().flat_map(|details| details.kinds()))
                .map(|kind| bounded(&kind.name()))
                .collect(),
            kinds: kinds(report, hierarchy),
            negative: negative(report, hierarchy),
            time: Time::new(report, hierarchy)?,
            members: Members::new(
                report,
                &matrix.order,
                &mut levels,
                &mut edges,
                &mut picture.nodes,
            ),
            picture,
            levels,
            overview: hierarchy.overview(),
            edges,
            matrix,
            class_title: (!report.classes.is_empty()).then(|| bounded(&report.class_title)),
            curve: &report.curve,
            surprises: report.surprises.iter().map(shortened).collect(),
            candidates: &report.candidates,
        })
    }
}

fn shortened(surprise: &Surprise) -> Surprise {
    Surprise {
        names: surprise.names.each_ref().map(|name| bounded(name)),
        chance: Short::rounded(surprise.chance).0,
        weights: surprise.weights.map(|weights| weights.map(|weight| Short::rounded(weight).0)),
        ..surprise.clone()
    }
}
