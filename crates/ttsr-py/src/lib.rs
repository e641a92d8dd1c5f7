//! `ttsr._native`: converts between Python and the `ttsr` library. `python/ttsr` wraps it.

mod columns;
mod detection;
mod error;
mod network;
mod node_table;
mod predictor;
mod worker;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command line and returns its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| ttsr::command::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<network::Network>()?;
    module.add_class::<node_table::Annotations>()?;
    module.add_class::<node_table::Joined>()?;
    module.add_class::<node_table::Labels>()?;
    module.add_class::<detection::Detection>()?;
    module.add_class::<predictor::Predictor>()?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
