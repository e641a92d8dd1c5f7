//! What to run, and how a method is applied to one graph.

use std::path::PathBuf;

use ttsr_graph::{Graph, Observer, Roles};

use super::experiment::{Experiment, Part, Variant};
use crate::{Baseline, BaselineParams, Clustering, EvalError};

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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Baseline(Baseline),
    Ttsr(Variant),
}

impl Method {
    pub(super) fn all(synthetic: bool) -> Vec<Self> {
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

    pub(super) fn ablations(synthetic: bool) -> Vec<Self> {
        let parts = Part::WORDS.iter().map(|word| word.parse().ok());
        [None]
            .into_iter()
            .chain(parts)
            .map(|without| Self::Ttsr(Variant::Paper { synthetic, without }))
            .collect()
    }

    pub(super) fn name(self) -> String {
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
pub(super) struct Case<'a> {
    pub graph: &'a Graph,
    pub k: usize,
    pub edge_clusters: usize,
    /// Bimod-Edge is given the best of these numbers of singular vectors.
    pub edge_dimensions: &'a [usize],
    pub kmeans_starts: usize,
    pub seed: u64,
}

impl Plan<'_> {
    pub(super) fn wants(&self, experiment: Experiment) -> bool {
        self.experiments.contains(&experiment)
    }

    /// The method's results on a case: one, or one for each of Bimod-Edge's dimensions.
    pub(super) fn apply(
        &self,
        method: Method,
        case: &Case<'_>,
    ) -> Result<Vec<Clustering>, EvalError> {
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
