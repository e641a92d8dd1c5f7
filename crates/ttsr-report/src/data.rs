//! What the page's script is given.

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
        let table = BlockTable::new(graph, roles)?;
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

/// A number that prints without `.0` when it is whole, since most are.
#[derive(Clone, Copy)]
pub(crate) struct Short(pub f64);

impl Serialize for Short {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if f64::from(self.0 as u32) == self.0 {
            serializer.serialize_u32(self.0 as u32)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

/// Text cut to a length that no real name reaches, so that one name cannot fill the page.
pub(crate) fn bounded(text: &str) -> String {
    match text.char_indices().nth(200) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
