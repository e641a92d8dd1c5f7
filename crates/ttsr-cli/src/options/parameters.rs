//! The paper's parameters, each declared once for the library, the summary and the command line.

use serde::{Deserialize, Serialize};
use ttsr_graph::Graph;
use ttsr_io::choices;
use ttsr_select::{Gate, Scorer, Scores, SelectError, SelectParams};
use ttsr_spectral::StartParams;

use super::range::Range::{self, Between, NotNegative, Positive, PositiveShare, Share};

/// The most singular vectors that the paper clusters on planted graphs.
const MOST_DEFAULT_DIMENSIONS: usize = 14;

choices! {
    /// A source of initial candidates.
    View {
        /// The count residual.
        Count = "count",
        /// The stationary-flow residual.
        Flow = "flow",
        /// The degree-corrected residual.
        DegreeCorrected = "degree-corrected",
        /// The order score.
        Order = "order",
    }
}

choices! {
    /// What is done to an initial candidate before it joins the pool.
    Refinement {
        /// Moves that raise the degree-corrected profile score.
        Dc = "dc",
        /// Moves by the Bernoulli likelihood.
        Bernoulli = "bernoulli",
        /// Nothing. Order candidates always join the pool this way too.
        Raw = "raw",
    }
}

macro_rules! parameters {
    (
        lists { $($(#[$list_doc:meta])* $list:ident: $item:ty = $items:expr,)+ }
        numbers { $($(#[$doc:meta])* $name:ident: $kind:ty = $value:expr => $range:expr,)+ }
    ) => {
        /// Every parameter of the paper's algorithm. The defaults are its values for real networks.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Parameters {
            $($(#[$list_doc])* pub $list: Vec<$item>,)+
            $($(#[$doc])* pub $name: $kind,)+
        }

        impl Default for Parameters {
            fn default() -> Self {
                Self { $($list: $items.to_vec(),)+ $($name: $value,)+ }
            }
        }

        impl Parameters {
            fn check_numbers(&self) -> Result<(), String> {
                $($range.check(stringify!($name), self.$name as f64)?;)+
                Ok(())
            }
        }

        #[cfg(feature = "cli")]
        #[derive(clap::Args)]
        #[command(next_help_heading = "The paper's parameters (the preset gives the defaults)")]
        pub(crate) struct ParameterFlags {
            $($(#[$list_doc])* #[arg(long, value_name = "LIST", value_delimiter = ',', hide_short_help = true)] $list: Option<Vec<$item>>,)+
            $($(#[$doc])* #[arg(long, value_name = "NUMBER", hide_short_help = true)] $name: Option<$kind>,)+
        }

        #[cfg(feature = "cli")]
        impl ParameterFlags {
            pub fn apply(self, parameters: &mut Parameters) {
                $(self.$list.into_iter().for_each(|given| parameters.$list = given);)+
                $(self.$name.into_iter().for_each(|given| parameters.$name = given);)+
            }
        }
    };
}

parameters! {
    lists {
        /// Sources of initial candidates: count, flow, degree-corrected, order.
        views: View = [View::Count, View::Flow, View::DegreeCorrected, View::Order],
        /// Numbers of singular vectors to cluster (r). None at all means from 2 to K, at most 14.
        dimensions: usize = [2, 3, 4],
        /// Shares of the stationary flow in its mix with the counts.
        lambdas: f64 = [0.05, 0.3],
        /// Regularisers of the degree-corrected view, in mean strengths.
        xis: f64 = [0.5, 1.0],
        /// What is done to each initial candidate: dc, bernoulli, raw.
        refinements: Refinement = [Refinement::Dc, Refinement::Bernoulli],
    }
    numbers {
        /// Starts of each k-means.
        kmeans_starts: usize = 20 => Between(1.0, 100_000.0),
        /// Relative residual at which an SVD stops.
        svd_tolerance: f64 = 1e-2 => Positive,
        /// Most iterations of an SVD.
        svd_iterations: usize = 200 => Positive,
        /// The random walk's chance of a jump (alpha_flow).
        teleport: f64 = 0.05 => PositiveShare,
        /// Change at which the stationary flow stops.
        flow_tolerance: f64 = 1e-10 => Positive,
        /// Most iterations of the stationary flow.
        flow_iterations: usize = 1000 => Positive,
        /// Ridge of the order score (rho_ord).
        order_ridge: f64 = 1e-3 => Positive,
        /// Relative residual at which the order score stops.
        order_tolerance: f64 = 1e-4 => Positive,
        /// Most iterations of the order score.
        order_iterations: usize = 2000 => Positive,
        /// How far back, in standard deviations, a pathway may lead and count as forward (delta).
        forward_tolerance: f64 = 0.1 => NotNegative,
        /// Quantiles at which a segmentation may cut.
        segment_grid: usize = 21 => NotNegative,
        /// Fewest nodes in a segment.
        segment_min_size: usize = 8 => NotNegative,
        /// Most sweeps of degree-corrected refinement.
        dc_sweeps: usize = 8 => NotNegative,
        /// Most sweeps of Bernoulli refinement.
        bernoulli_sweeps: usize = 5 => NotNegative,
        /// Smoothing of block densities (alpha_B).
        bernoulli_smoothing: f64 = 1.0 => Positive,
        /// Refinement takes no node out of a role this small.
        min_group_size: usize = 3 => NotNegative,
        /// Percentile rank of S_DC that passes the gate (rho_gate).
        gate_rank: f64 = 0.85 => Range::Gate,
        /// Normalised S_DC that passes the gate (gamma_gate).
        gate_score: f64 = 0.94 => Range::Gate,
        /// The gate's rank for Bernoulli-refined spectral candidates.
        strict_gate_rank: f64 = 0.92 => Range::Gate,
        /// The gate's score for Bernoulli-refined spectral candidates.
        strict_gate_score: f64 = 0.97 => Range::Gate,
        /// Weight of the rank of S_DC.
        dc_weight: f64 = 0.45 => NotNegative,
        /// Weight of the rank of S_B.
        bernoulli_weight: f64 = 0.3 => NotNegative,
        /// Weight of the rank of S_Ord.
        order_weight: f64 = 0.45 => NotNegative,
        /// Taken off Bernoulli-refined spectral candidates (lambda_pen).
        penalty: f64 = 0.08 => NotNegative,
    }
}

impl Parameters {
    pub(crate) fn paper_synthetic() -> Self {
        Self {
            dimensions: Vec::new(),
            lambdas: vec![0.02, 0.1, 0.3, 0.5],
            xis: vec![0.25, 0.5, 1.0],
            kmeans_starts: 50,
            dc_sweeps: 12,
            bernoulli_sweeps: 8,
            gate_rank: 0.9,
            gate_score: 0.965,
            strict_gate_rank: 0.96,
            strict_gate_score: 0.985,
            ..Self::default()
        }
    }

    pub(super) fn check(&self, dimensions: Range) -> Result<(), String> {
        if self.refinements.is_empty() {
            return Err("at least one refinement is needed; raw leaves the candidates as they are"
                .to_owned());
        }
        self.dimensions.iter().try_for_each(|&r| dimensions.check("dimensions", r as f64))?;
        self.lambdas.iter().try_for_each(|&lambda| Share.check("lambdas", lambda))?;
        self.xis.iter().try_for_each(|&xi| Positive.check("xis", xi))?;
        self.check_numbers()
    }

    /// Whether any view gives a candidate.
    pub(super) fn has_a_view(&self) -> bool {
        self.views.iter().any(|view| match view {
            View::Count | View::Order => true,
            View::Flow => !self.lambdas.is_empty(),
            View::DegreeCorrected => !self.xis.is_empty(),
        })
    }

    pub(crate) fn scorer<'g>(
        &self,
        graph: &'g Graph,
        order_score: &[f64],
    ) -> Result<Scorer<'g>, SelectError> {
        Scorer::new(graph, order_score, self.bernoulli_smoothing, self.forward_tolerance)
    }

    pub(crate) fn for_starts(&self, counts: [usize; 2]) -> StartParams {
        let view = |view: &View| match view {
            View::Count => ttsr_spectral::View::Count,
            View::Flow => ttsr_spectral::View::Flow,
            View::DegreeCorrected => ttsr_spectral::View::DegreeCorrected,
            View::Order => ttsr_spectral::View::Order,
        };
        let mut params = StartParams::default();
        params.views = self.views.iter().map(view).collect();
        params.dimensions = if self.dimensions.is_empty() {
            (2..=counts[0].max(counts[1]).clamp(2, MOST_DEFAULT_DIMENSIONS)).collect()
        } else {
            self.dimensions.clone()
        };
        params.lambdas = self.lambdas.clone();
        params.xis = self.xis.clone();
        params.kmeans_starts = self.kmeans_starts;
        params.segment_grid = self.segment_grid;
        params.segment_min_size = self.segment_min_size;
        params.svd.tolerance = self.svd_tolerance;
        params.svd.max_iterations = self.svd_iterations;
        params.flow.tolerance = self.flow_tolerance;
        params.flow.max_iterations = self.flow_iterations;
        params.order.tolerance = self.order_tolerance;
        params.order.max_iterations = self.order_iterations;
        params.flow.teleport = self.teleport;
        params.order.ridge = self.order_ridge;
        params
    }

    pub(crate) fn for_selection(&self) -> SelectParams {
        let mut params = SelectParams::default();
        params.gate = Gate { rank: self.gate_rank, score: self.gate_score };
        params.strict_gate = Gate { rank: self.strict_gate_rank, score: self.strict_gate_score };
        params.weights = Scores::new(self.dc_weight, self.bernoulli_weight, self.order_weight);
        params.penalty = self.penalty;
        params
    }
}
