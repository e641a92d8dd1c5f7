//! The paper's experiments, and the ablation that it leaves for later.

mod layout;
mod networks;
mod planted;
mod published;
mod real;

use std::path::PathBuf;

pub use layout::{as_csv, as_text};
use serde::Serialize;
use ttsr_graph::{Graph, Observer, Roles};

use crate::{Baseline, BaselineParams, Clustering, EvalError};

ttsr_io::choices! {
    /// One of the tables.
    Experiment {
        /// Edge recovery on the planted families.
        Synthetic = "synthetic",
        /// Role recovery on the co-block families.
        Roles = "roles",
        /// Agreement with the departments of Email-Eu-core.
        Email = "email",
        /// The leading bicommunities of ten networks.
        Networks = "networks",
        /// What each part of TT-SR buys.
        Ablation = "ablation",
    }
}

ttsr_io::choices! {
    /// A part of TT-SR to leave out.
    Part {
        /// The count view.
        CountView = "count view",
        /// The flow view.
        FlowView = "flow view",
        /// The degree-corrected view.
        DcView = "degree-corrected view",
        /// The order view.
        OrderView = "order view",
        /// Degree-corrected refinement.
        DcRefinement = "degree-corrected refinement",
        /// Bernoulli refinement.
        BernoulliRefinement = "Bernoulli refinement",
        /// The gate.
        Gate = "gate",
        /// The Bernoulli score.
        BernoulliScore = "Bernoulli score",
        /// The order score.
        OrderScore = "order score",
    }
}

/// A way of running TT-SR, which this crate cannot do itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variant {
    /// The paper's algorithm.
    Paper {
        /// Whether with its parameters for planted graphs or for real networks.
        synthetic: bool,
        /// What to leave out.
        without: Option<Part>,
    },
    /// The default preset, with K given.
    Default,
    /// The default preset, choosing K.
    Auto,
}

/// Runs a variant on a graph, with K and a seed.
pub type Detector<'a> =
    &'a (dyn Fn(&Graph, Variant, usize, u64) -> Result<Roles, EvalError> + Sync);

/// What to run.
pub struct Plan<'a> {
    /// The tables wanted.
    pub experiments: Vec<Experiment>,
    /// Graphs drawn for each planted row.
    pub trials: usize,
    /// Only the smallest scale, K and networks.
    pub quick: bool,
    /// Where the real networks are.
    pub data: Option<PathBuf>,
    /// Trial `t` uses this plus `t`.
    pub seed: u64,
    /// Runs TT-SR.
    pub detector: Detector<'a>,
    /// Follows the work.
    pub observer: &'a dyn Observer,
}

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
    fn add(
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

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Baseline(Baseline),
    Ttsr(Variant),
}

impl Method {
    fn all(synthetic: bool) -> Vec<Self> {
        let baselines =
            [Baseline::BimodEdge, Baseline::BimodRp, Baseline::DisimRp, Baseline::DscoreRp]
                .map(Self::Baseline);
        baselines
            .into_iter()
            .chain(
                [Variant::Paper { synthetic, without: None }, Variant::Default, Variant::Auto]
                    .map(Self::Ttsr),
            )
            .collect()
    }

    fn ablations(synthetic: bool) -> Vec<Self> {
        let parts = Part::WORDS.iter().map(|word| word.parse().ok());
        [None]
            .into_iter()
            .chain(parts)
            .map(|without| Self::Ttsr(Variant::Paper { synthetic, without }))
            .collect()
    }

    fn name(self) -> String {
        match self {
            Self::Baseline(baseline) => baseline.to_string(),
            Self::Ttsr(Variant::Paper { without: Some(part), .. }) => format!("no {part}"),
            Self::Ttsr(Variant::Paper { .. }) => "tt-sr".to_owned(),
            Self::Ttsr(Variant::Default) => "default".to_owned(),
            Self::Ttsr(Variant::Auto) => "default, K unknown".to_owned(),
        }
    }
}

/// One graph and K to run methods on.
struct Case<'a> {
    graph: &'a Graph,
    k: usize,
    edge_clusters: usize,
    /// Bimod-Edge is given the best of these numbers of singular vectors.
    edge_dimensions: &'a [usize],
    kmeans_starts: usize,
    seed: u64,
}

impl Plan<'_> {
    /// Runs the experiments. A missing network is reported, and the rest still run.
    pub fn run(&self) -> Result<Outcome, EvalError> {
        let mut outcome = Outcome::default();
        planted::run(self, &mut outcome)?;
        real::run(self, &mut outcome)?;
        outcome.figures.sort_by_key(|figure| figure.table as usize);
        Ok(outcome)
    }

    fn wants(&self, experiment: Experiment) -> bool {
        self.experiments.contains(&experiment)
    }

    /// The method's results on a case: one, or one for each of Bimod-Edge's dimensions.
    fn apply(&self, method: Method, case: &Case<'_>) -> Result<Vec<Clustering>, EvalError> {
        self.observer.proceed()?;
        let params = BaselineParams {
            kmeans_starts: case.kmeans_starts,
            seed: case.seed,
            ..BaselineParams::new([case.k; 2])
        };
        let run = |baseline: Baseline, params: BaselineParams| {
            Ok(baseline.run(case.graph, &params, &ttsr_graph::Silent)?.clustering)
        };
        match method {
            Method::Ttsr(variant) => Ok(vec![Clustering::Roles((self.detector)(
                case.graph, variant, case.k, case.seed,
            )?)]),
            Method::Baseline(Baseline::BimodEdge) => {
                let with = |&dimensions: &usize| BaselineParams {
                    counts: [case.edge_clusters, 1],
                    dimensions,
                    ..params.clone()
                };
                case.edge_dimensions
                    .iter()
                    .map(|dimensions| run(Baseline::BimodEdge, with(dimensions)))
                    .collect()
            }
            Method::Baseline(baseline) => Ok(vec![run(baseline, params)?]),
        }
    }
}
