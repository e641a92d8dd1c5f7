use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use ttsr::io::{NodeTable, NodeTableOptions, ReadError};

use crate::network::{Flags, Network, parse};
use crate::worker;

/// What a table of nodes adds to a network, and the guesses made in reading it.
#[pyclass(frozen, module = "ttsr._native")]
pub struct Annotations {
    pub annotations: ttsr::Annotations,
    notes: Vec<String>,
}

#[pymethods]
impl Annotations {
    #[staticmethod]
    fn from_path(py: Python<'_>, path: PathBuf, network: &Network, flags: Flags) -> PyResult<Self> {
        Self::read(py, network, flags, |network, options| {
            NodeTable::read_with(path, network, options)
        })
    }

    #[staticmethod]
    fn from_text(py: Python<'_>, text: String, network: &Network, flags: Flags) -> PyResult<Self> {
        Self::read(py, network, flags, move |network, options| {
            NodeTable::read_bytes(text.as_bytes(), "node_table", network, options)
        })
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }
}

impl Annotations {
    fn read(
        py: Python<'_>,
        network: &Network,
        flags: Flags,
        read: impl FnOnce(&ttsr::Network, &NodeTableOptions) -> Result<NodeTable, ReadError>
        + Send
        + 'static,
    ) -> PyResult<Self> {
        let (mut options, mut names, mut classes) =
            (NodeTableOptions::for_network(Some(&network.reading)), None, None);
        for (name, text) in &flags {
            match name.as_str() {
                "name_column" => names = Some(parse(name, text)?),
                "group_by" => classes = Some(parse(name, text)?),
                "node_key" => options.key = Some(parse(name, text)?),
                "node_encoding" => options.encoding = Some(text.clone()),
                "node_sheet" => options.sheet = Some(text.clone()),
                _ => return Err(PyTypeError::new_err(format!("unexpected keyword {name:?}"))),
            }
        }
        let network = network.network.clone();
        worker::run(py, 0, move |_| {
            let table = read(&network, &options)?;
            let annotations = ttsr::Annotations::of_table(&table, names, classes)?;
            let notes = table.notes().iter().cloned().chain(annotations.note().map(str::to_owned));
            Ok(Self { notes: notes.collect(), annotations })
        })
    }
}
