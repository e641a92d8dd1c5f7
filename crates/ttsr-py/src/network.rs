use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use ttsr::io::{
    ReadError, ReadOptions, Reading, Weight, name_the_ends, read_bytes, read_detailed_edges,
    read_path, with_sign,
};

use crate::error::value_error;
use crate::worker;

/// A network and how it was read.
#[pyclass(frozen, module = "ttsr._native")]
pub struct Network {
    pub network: Arc<ttsr::Network>,
    pub reading: Reading,
}

/// The command line's reading flags, each spelt as there. Some may stand several times.
pub type Flags = Vec<(String, String)>;

#[pymethods]
impl Network {
    #[staticmethod]
    fn from_path(py: Python<'_>, path: PathBuf, flags: Flags, threads: usize) -> PyResult<Self> {
        Self::read(py, flags, threads, move |options| read_path(path, options))
    }

    #[staticmethod]
    fn from_text(
        py: Python<'_>,
        text: String,
        origin: String,
        flags: Flags,
        threads: usize,
    ) -> PyResult<Self> {
        Self::read(py, flags, threads, move |options| read_bytes(text.as_bytes(), &origin, options))
    }

    /// Each edge is 16 bytes in native order: two 32-bit positions in `names`, and a 64-bit weight.
    /// `details` may have a kind for each, and a time.
    #[staticmethod]
    fn from_edges(
        py: Python<'_>,
        names: Vec<String>,
        edges: &[u8],
        details: [Option<Vec<String>>; 2],
        origin: String,
        flags: Flags,
        threads: usize,
    ) -> PyResult<Self> {
        let decode = |&[s0, s1, s2, s3, t0, t1, t2, t3, ref weight @ ..]: &[u8; 16]| {
            (
                u32::from_ne_bytes([s0, s1, s2, s3]),
                u32::from_ne_bytes([t0, t1, t2, t3]),
                f64::from_ne_bytes(*weight),
            )
        };
        let edges: Vec<_> = py.detach(|| edges.as_chunks().0.iter().map(decode).collect());
        Self::read(py, flags, threads, move |options| {
            read_detailed_edges(
                &names,
                &edges,
                details.each_ref().map(Option::as_deref),
                &origin,
                options,
            )
        })
    }

    /// Each weight with the sign that its cell holds.
    #[staticmethod]
    fn with_signs(weights: Vec<f64>, cells: Vec<String>) -> PyResult<Vec<f64>> {
        let signed = weights.into_iter().zip(&cells).map(|(weight, cell)| with_sign(weight, cell));
        signed.collect::<Result<_, _>>().map_err(value_error)
    }

    /// Whether these are the names above an edge list.
    #[staticmethod]
    fn name_the_ends(names: Vec<String>) -> bool {
        name_the_ends(&names)
    }

    fn reading(&self) -> PyResult<String> {
        serde_json::to_string(&self.reading).map_err(value_error)
    }
}

impl Network {
    fn read(
        py: Python<'_>,
        flags: Flags,
        threads: usize,
        read: impl FnOnce(&ReadOptions) -> Result<(ttsr::Network, Reading), ReadError> + Send + 'static,
    ) -> PyResult<Self> {
        let options = read_options(flags)?;
        let (network, reading) = worker::run(py, threads, move |_| Ok(read(&options)?))?;
        Ok(Self { network: network.into(), reading })
    }
}

pub fn parse<T: FromStr<Err: std::fmt::Display>>(name: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|error| value_error(format!("{name}: {error}")))
}

pub fn read_options(flags: Flags) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    for (name, text) in &flags {
        match name.as_str() {
            "source" => options.source = Some(parse(name, text)?),
            "target" => options.target = Some(parse(name, text)?),
            "weight" => options.weight = Weight::Column(parse(name, text)?),
            "unweighted" => options.weight = Weight::Unweighted,
            "negative" => options.negative = Some(parse(name, text)?),
            "format" => options.format = Some(parse(name, text)?),
            "separator" | "sep" | "delimiter" => options.separator = Some(parse(name, text)?),
            "header" => options.header = Some(parse(name, text)?),
            "skip_rows" => options.skip_rows = parse(name, text)?,
            "encoding" => options.encoding = Some(text.clone()),
            "decimal" => options.decimal = Some(parse(name, text)?),
            "comments" => options.comments = parse(name, text)?,
            "no_quotes" => options.no_quotes = parse(name, text)?,
            "undirected" => options.undirected = Some(parse(name, text)?),
            "names" => options.names = Some(parse(name, text)?),
            "sheet" => options.sheet = Some(text.clone()),
            "sign" => options.sign = Some(parse(name, text)?),
            "kind" => options.kind = Some(parse(name, text)?),
            "time" => options.time = Some(parse(name, text)?),
            "until" => options.until = Some(parse(name, text)?),
            "time_format" => options.time_format = Some(text.clone()),
            "timezone" => options.timezone = Some(text.clone()),
            "two_mode" => options.two_mode = Some(parse(name, text)?),
            "one_mode" => options.two_mode = Some(!parse::<bool>(name, text)?),
            "directed" => options.undirected = Some(!parse::<bool>(name, text)?),
            "no_header" => options.header = Some(!parse::<bool>(name, text)?),
            "slices" => options.slices = Some(parse(name, text)?),
            "date_order" => options.date_order = Some(parse(name, text)?),
            "where" => options.conditions.push(parse(name, text)?),
            "transpose" => options.transpose = parse(name, text)?,
            "split" => options.split = Some(parse(name, text)?),
            "missing" => options.missing.get_or_insert_default().push(text.clone()),
            "no_formula_guard" => options.keep_guard = parse(name, text)?,
            _ => return Err(PyTypeError::new_err(format!("unexpected keyword argument {name:?}"))),
        }
    }
    Ok(options)
}
