use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use serde::Serialize;
use serde_json::Value;
use ttsr::{Options, RoleCount, SaveOptions, Side};

use crate::columns::{Columns, columns};
use crate::error::value_error;
use crate::network::{Network, parse};
use crate::node_table::{Annotations, Labels};
use crate::predictor::Predictor;
use crate::worker::{self, Progress};

/// A network with its roles.
#[pyclass(frozen, module = "ttsr._native")]
pub struct Detection(Arc<ttsr::Detection>);

/// What a fit begins from.
#[derive(FromPyObject)]
enum Start<'py> {
    Earlier(PyRef<'py, Detection>),
    Labels(PyRef<'py, Labels>),
}

/// The words for an answer, and its JSON.
type Answer = (String, String);

fn answer(answer: &(impl Display + Serialize)) -> PyResult<Answer> {
    Ok((answer.to_string(), serde_json::to_string(answer).map_err(value_error)?))
}

#[pymethods]
impl Detection {
    /// `options` is JSON in the form of the summary's. What it leaves out comes from its preset.
    #[staticmethod]
    fn fit(
        py: Python<'_>,
        network: &Network,
        options: &str,
        node_table: Option<&Annotations>,
        start: Option<Start<'_>>,
        threads: usize,
        progress: Progress,
    ) -> PyResult<Self> {
        let (earlier, labels) = match start {
            Some(Start::Earlier(earlier)) => (Some(Arc::clone(&earlier.0)), None),
            Some(Start::Labels(labels)) => (None, Some(labels.clone())),
            None => (None, None),
        };
        let (options, reading, network) = (
            overlay(options).map_err(value_error)?,
            network.reading.clone(),
            Arc::clone(&network.network),
        );
        let annotations = node_table.map(|table| table.annotations.clone());
        worker::run_showing(py, threads, progress, move |observer| {
            let reading = Some(reading);
            let mut detection = match (earlier, labels) {
                (Some(earlier), _) => earlier.continued(network, reading, &options, observer)?,
                (_, Some(labels)) => {
                    let [senders, receivers] = labels.values()?;
                    ttsr::Detection::from_labels(
                        [&senders, &receivers],
                        network,
                        reading,
                        &options,
                        observer,
                    )?
                }
                _ => ttsr::Detection::new(network, reading, &options, observer)?,
            };
            detection.annotate(annotations.unwrap_or_default());
            Ok(Self(detection.into()))
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, folder: PathBuf) -> PyResult<Self> {
        worker::run(py, 0, move |_| Ok(Self(ttsr::Detection::load(folder)?.into())))
    }

    fn save(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        exports: Vec<String>,
        formula_guard: bool,
    ) -> PyResult<()> {
        let (detection, mut options) = (Arc::clone(&self.0), SaveOptions::default());
        options.exports =
            exports.iter().map(|word| parse("export", word)).collect::<PyResult<_>>()?;
        options.no_formula_guard = !formula_guard;
        worker::run(py, 0, move |observer| detection.save(folder, &options, observer).map(drop))
    }

    fn assign(&self, py: Python<'_>, edges: &Network) -> PyResult<Columns> {
        let (detection, edges) = (Arc::clone(&self.0), Arc::clone(&edges.network));
        columns(py, &worker::run(py, 0, move |_| detection.assign(&edges))?)
    }

    /// `counts` is `K` or `KOUTxKIN`.
    fn cut(&self, py: Python<'_>, counts: &str) -> PyResult<Self> {
        let RoleCount::Given(senders, receivers) = parse("k", counts)? else {
            return Err(value_error("a cut needs a number of roles"));
        };
        let detection = Arc::clone(&self.0);
        worker::run(py, 0, move |observer| {
            Ok(Self(detection.cut([senders, receivers], observer)?.into()))
        })
    }

    fn predictor(&self, py: Python<'_>, progress: Progress) -> PyResult<Predictor> {
        let detection = Arc::clone(&self.0);
        worker::run_showing(py, 0, progress, move |observer| {
            Ok(Predictor { predictor: detection.predictor(observer)?.into(), detection })
        })
    }

    fn held_out(&self, py: Python<'_>, seed: u64, progress: Progress) -> PyResult<String> {
        let detection = Arc::clone(&self.0);
        serde_json::to_string(&worker::run_showing(py, 0, progress, move |observer| {
            detection.held_out(seed, observer)
        })?)
        .map_err(value_error)
    }

    /// To join a table to.
    fn network(&self) -> Network {
        let reading = self.0.summary().input.clone().unwrap_or_default();
        Network { network: self.0.shared_network(), reading }
    }

    fn annotated(&self, py: Python<'_>, node_table: &Annotations) -> PyResult<Self> {
        let (mut detection, annotations) = ((*self.0).clone(), node_table.annotations.clone());
        worker::run(py, 0, move |_| {
            detection.annotate(annotations);
            Ok(Self(detection.into()))
        })
    }

    fn explain(&self, py: Python<'_>, node: String) -> PyResult<Answer> {
        let detection = Arc::clone(&self.0);
        answer(&worker::run(py, 0, move |_| detection.explain(&node))?)
    }

    fn contrast(&self, py: Python<'_>, one: String, other: String) -> PyResult<Answer> {
        let detection = Arc::clone(&self.0);
        answer(&worker::run(py, 0, move |_| detection.contrast([&one, &other]))?)
    }

    fn compare(&self, py: Python<'_>, second: &Self) -> PyResult<Answer> {
        let [first, second] = [self, second].map(|own| Arc::clone(&own.0));
        answer(&worker::run(py, 0, move |_| first.compare(&second))?)
    }

    fn classify(
        &self,
        py: Python<'_>,
        labels: &Labels,
        progress: Progress,
    ) -> PyResult<(Columns, Answer)> {
        let (detection, labels) = (Arc::clone(&self.0), labels.clone());
        let classes = worker::run_showing(py, 0, progress, move |observer| {
            detection.classify(&labels.values()?[0], observer)
        })?;
        let summary = serde_json::to_string(classes.summary()).map_err(value_error)?;
        Ok((columns(py, &classes)?, (classes.to_string(), summary)))
    }

    /// As JSON. Its nodes are places in `display_names`.
    fn layout(&self, py: Python<'_>, by_senders: bool) -> PyResult<String> {
        let (detection, side) =
            (Arc::clone(&self.0), if by_senders { Side::Sender } else { Side::Receiver });
        serde_json::to_string(&worker::run(py, 0, move |_| detection.layout(side))?)
            .map_err(value_error)
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        let detection = Arc::clone(&self.0);
        worker::run(py, 0, move |_| detection.report())
    }

    fn summary(&self) -> PyResult<String> {
        serde_json::to_string(self.0.summary()).map_err(value_error)
    }

    fn describe(&self) -> String {
        self.0.to_string()
    }

    fn nodes(&self, py: Python<'_>) -> PyResult<Columns> {
        columns(py, &self.0.nodes())
    }

    /// Each node's own name, and the one that is shown.
    fn display_names(&self) -> Vec<(&str, &str)> {
        let names = self.0.network().names().enumerate();
        names.map(|(node, name)| (name, self.0.display_name(node))).collect()
    }

    fn edges(&self, py: Python<'_>) -> PyResult<Columns> {
        columns(py, &self.0.edges())
    }

    fn pathways(&self, py: Python<'_>) -> PyResult<Columns> {
        columns(py, &self.0.pathways())
    }

    fn hierarchy(&self, py: Python<'_>) -> PyResult<Columns> {
        columns(py, &self.0.hierarchy())
    }

    fn groups(&self, py: Python<'_>, level: usize) -> PyResult<Columns> {
        let pool = worker::pool(0)?;
        let groups = py.detach(|| pool.install(|| self.0.groups(level)));
        columns(py, &groups.map_err(value_error)?)
    }

    fn kinds(&self, py: Python<'_>) -> PyResult<Columns> {
        columns(py, &self.0.kinds())
    }

    fn timeline(&self, py: Python<'_>) -> PyResult<Columns> {
        columns(py, &self.0.timeline_rows())
    }

    fn slices(&self, py: Python<'_>) -> PyResult<Columns> {
        columns(py, &self.0.slices())
    }

    fn rows(&self, py: Python<'_>) -> PyResult<Columns> {
        columns(py, &self.0.rows())
    }
}

fn overlay(options: &str) -> serde_json::Result<Options> {
    let mut given: Value = serde_json::from_str(options)?;
    let preset = Options::new(serde_json::from_value(given["preset"].clone())?, RoleCount::Auto);
    if let (Some(parameters), Value::Object(defaults)) =
        (given["parameters"].as_object_mut(), serde_json::to_value(preset.parameters)?)
    {
        defaults.into_iter().for_each(|(name, value)| _ = parameters.entry(name).or_insert(value));
    }
    serde_json::from_value(given)
}
