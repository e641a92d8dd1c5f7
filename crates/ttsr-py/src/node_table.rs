//! Tables with a row for each node.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use ttsr::Error;
use ttsr::io::{Column, NodeTable, NodeTableOptions};
use ttsr::labels::{class_column, role_columns};

use crate::error::value_error;
use crate::network::{Flags, Network, parse};
use crate::worker;

/// A table that has been joined to a network.
#[pyclass(frozen, module = "ttsr._native")]
pub struct Joined(Arc<NodeTable>);

/// What a table adds to a network's names.
#[pyclass(frozen, module = "ttsr._native")]
pub struct Annotations {
    pub annotations: ttsr::Annotations,
}

/// A table's labels for the senders, and for the receivers.
#[pyclass(frozen, module = "ttsr._native")]
#[derive(Clone)]
pub struct Labels(Arc<NodeTable>, [Column; 2]);

impl Labels {
    pub fn values(&self) -> Result<[Vec<Option<&str>>; 2], Error> {
        Ok([self.0.values(&self.1[0])?, self.0.values(&self.1[1])?])
    }
}

type Notes = Vec<String>;

#[pymethods]
impl Joined {
    #[staticmethod]
    fn from_path(py: Python<'_>, path: PathBuf, network: &Network, flags: Flags) -> PyResult<Self> {
        let (options, network) = (options(network, &flags)?, Arc::clone(&network.network));
        worker::run(py, 0, move |_| {
            Ok(Self(NodeTable::read_with(path, &network, &options)?.into()))
        })
    }

    #[staticmethod]
    fn from_text(
        py: Python<'_>,
        text: String,
        origin: String,
        network: &Network,
        flags: Flags,
    ) -> PyResult<Self> {
        let (options, network) = (options(network, &flags)?, Arc::clone(&network.network));
        worker::run(py, 0, move |_| {
            Ok(Self(NodeTable::read_bytes(text.as_bytes(), &origin, &network, &options)?.into()))
        })
    }

    fn notes(&self) -> Notes {
        self.0.notes().to_vec()
    }

    fn annotations(
        &self,
        py: Python<'_>,
        names: Option<&str>,
        classes: Option<&str>,
    ) -> PyResult<(Annotations, Notes)> {
        let (names, classes) = (column("name_column", names)?, column("group_by", classes)?);
        let table = Arc::clone(&self.0);
        let annotations =
            worker::run(py, 0, move |_| ttsr::Annotations::of_table(&table, names, classes))?;
        let notes = annotations.note().into_iter().collect();
        Ok((Annotations { annotations }, notes))
    }

    fn classes(&self, given: Option<&str>) -> PyResult<(Labels, Notes)> {
        let (own, note) =
            class_column(&self.0, column("column", given)?, "--column").map_err(value_error)?;
        let notes = note.into_iter().chain(self.0.unmatched_note()).collect();
        Ok((Labels(Arc::clone(&self.0), [own.clone(), own]), notes))
    }

    fn roles(&self, given: Option<&str>) -> PyResult<(Labels, Notes)> {
        let given = column("start_column", given)?;
        let (columns, note) =
            role_columns(&self.0, given, "--start-column").map_err(value_error)?;
        Ok((
            Labels(Arc::clone(&self.0), columns),
            note.into_iter().chain(self.0.unmatched_note()).collect(),
        ))
    }
}

fn column(keyword: &str, text: Option<&str>) -> PyResult<Option<Column>> {
    text.map(|text| parse(keyword, text)).transpose()
}

fn options(network: &Network, flags: &Flags) -> PyResult<NodeTableOptions> {
    let mut options = NodeTableOptions::for_network(Some(&network.reading));
    for (name, text) in flags {
        match name.as_str() {
            "node_key" => options.key = Some(parse(name, text)?),
            "node_encoding" => options.encoding = Some(text.clone()),
            "node_sheet" => options.sheet = Some(text.clone()),
            _ => return Err(PyTypeError::new_err(format!("unexpected keyword {name:?}"))),
        }
    }
    Ok(options)
}
