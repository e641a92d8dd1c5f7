//! What the page's script is given.

use std::borrow::Cow;

use serde::Serialize;
use ttsr_graph::{BlockTable, GraphError, Side};

use crate::makeup::Makeup;
use crate::matrix::Matrix;
use crate::members::Members;
use crate::pathways::{self, Pathway};
use crate::{Candidate, Report};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Data<'a> {
    title: &'a str,
    sentences: &'a [String],
    warnings: &'a [String],
    method: &'a str,
    node_count: usize,
    edge_count: usize,
    total: f64,
    sizes: [Vec<usize>; 2],
    masses: [Vec<f64>; 2],
    /// Role pairs with any mass, of which `pathways` may hold only some.
    pathway_count: usize,
    pathways: Vec<Pathway>,
    members: Members,
    matrix: Matrix,
    makeup: Option<Makeup>,
    curve: &'a [([usize; 2], f64)],
    candidates: &'a [Candidate],
}

impl<'a> Data<'a> {
    pub fn new(report: &'a Report<'a>) -> Result<Self, GraphError> {
        let (graph, roles) = (report.network.graph(), report.roles);
        roles.check_fits(graph)?;
        let table = match report.blocks.filter(|blocks| blocks.counts() == roles.counts()) {
            Some(blocks) => Cow::Borrowed(blocks),
            None => Cow::Owned(BlockTable::new(graph, roles)?),
        };
        let (matrix, mut pathways) =
            rayon::join(|| Matrix::new(graph, roles), || pathways::strongest(graph, roles, &table));
        Ok(Self {
            title: &report.title,
            sentences: &report.sentences,
            warnings: &report.warnings,
            method: &report.method,
            node_count: graph.node_count(),
            edge_count: graph.edge_count(),
            total: table.total(),
            sizes: Side::BOTH.map(|side| roles.sizes(side)),
            masses: Side::BOTH.map(|side| table.margin(side).to_vec()),
            pathway_count: table.cells().iter().filter(|&&mass| mass > 0.0).count(),
            members: Members::new(report, &matrix.order, &mut pathways),
            pathways,
            matrix,
            makeup: Makeup::new(report),
            curve: &report.curve,
            candidates: &report.candidates,
        })
    }
}
