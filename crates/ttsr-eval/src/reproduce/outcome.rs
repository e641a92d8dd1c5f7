//! The figures of a run.

use serde::Serialize;

use super::experiment::Experiment;
use super::published;

/// One figure of one table.
#[derive(Clone, Debug, Serialize)]
pub struct Figure {
    /// The table.
    pub table: Experiment,
    /// The graph.
    pub graph: String,
    /// The method.
    pub method: String,
    /// What was measured.
    pub measure: &'static str,
    /// The mean over trials.
    pub value: f64,
    /// The sample standard deviation, if there were several.
    pub deviation: Option<f64>,
    /// What the paper prints.
    pub paper: Option<f64>,
}

/// The figures, and what could not be run.
#[derive(Debug, Default, Serialize)]
pub struct Outcome {
    /// Table by table.
    pub figures: Vec<Figure>,
    /// Each network that is missing or unreadable, with where to get it.
    pub missing: Vec<String>,
}

impl Outcome {
    pub(super) fn add(
        &mut self,
        table: Experiment,
        graph: &str,
        method: &str,
        measure: &'static str,
        values: &[f64],
    ) {
        let (count, paper) =
            (values.len() as f64, published::figure(table, graph, method, measure));
        let value = values.iter().sum::<f64>() / count;
        let deviation = (count > 1.0).then(|| {
            (values.iter().map(|x| (x - value).powi(2)).sum::<f64>() / (count - 1.0)).sqrt()
        });
        if count > 0.0 {
            self.figures.push(Figure {
                table,
                graph: graph.to_owned(),
                method: method.to_owned(),
                measure,
                value,
                deviation,
                paper,
            });
        }
    }
}
