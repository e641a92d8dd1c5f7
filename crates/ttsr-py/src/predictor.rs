use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use ttsr::io::read_pairs;

use crate::columns::{Columns, columns};
use crate::network::{Flags, read_options};
use crate::worker;

/// Scores the pairs of one network.
#[pyclass(frozen, module = "ttsr._native")]
pub struct Predictor {
    pub detection: Arc<ttsr::Detection>,
    pub predictor: Arc<ttsr::Predictor>,
}

#[pymethods]
impl Predictor {
    fn score(&self, py: Python<'_>, pairs: Vec<[String; 2]>) -> PyResult<Columns> {
        let predictor = Arc::clone(&self.predictor);
        columns(py, &worker::run(py, 0, move |_| Ok(predictor.score(&pairs)))?)
    }

    fn score_file(&self, py: Python<'_>, path: PathBuf, flags: Flags) -> PyResult<Columns> {
        let (detection, predictor, options) =
            (Arc::clone(&self.detection), Arc::clone(&self.predictor), read_options(flags)?);
        columns(
            py,
            &worker::run(py, 0, move |_| {
                Ok(predictor.score(&read_pairs(path, &options, detection.network())?.0))
            })?,
        )
    }

    fn missing(
        &self,
        py: Python<'_>,
        count: usize,
        node: Option<String>,
        unlinked: bool,
    ) -> PyResult<Columns> {
        let predictor = Arc::clone(&self.predictor);
        let mut among = ttsr::MissingOptions::default();
        (among.node, among.unlinked) = (node, unlinked);
        columns(
            py,
            &worker::run(py, 0, move |observer| predictor.missing(count, &among, observer))?,
        )
    }

    fn surprising(&self, py: Python<'_>, count: usize) -> PyResult<Columns> {
        let predictor = Arc::clone(&self.predictor);
        columns(py, &worker::run(py, 0, move |observer| predictor.surprising(count, observer))?)
    }
}
