//! The four methods that the paper compares TT-SR with.

use ndarray::{Array2, ArrayView2, Axis, s};
use ttsr_graph::parallel::substream;
use ttsr_graph::{Graph, MAX_DENSE_ROLES, Observer, Role, Roles, Side};
use ttsr_spectral::{Convergence, GraphOperator, SvdParams, kmeans, kmeans_linfa, randomized_svd};

use crate::EvalError;
use crate::error::require;

/// Up to this many rows times clusters, k-means sees every row; beyond, a sample.
const UNSAMPLED: usize = 50_000;

ttsr_io::choices! {
    /// A spectral baseline.
    Baseline {
        /// k-means on edges, each placed by its source's left and its target's right singular
        /// vectors of the modularity matrix, times the singular values.
        BimodEdge = "bimod-edge",
        /// k-means on each side's rows of that same embedding.
        BimodRp = "bimod-rp",
        /// k-means on the singular vectors of `D_out^-1/2 A D_in^-1/2`, with rows of unit length.
        DisimRp = "disim-rp",
        /// k-means on the singular vectors of `A` divided by the first, clipped to `ln n`.
        DscoreRp = "dscore-rp",
    }
}

/// What a method found.
#[derive(Clone, Debug, PartialEq)]
pub enum Clustering {
    /// Two roles for each node.
    Roles(Roles),
    /// A cluster for each of [`Graph::edges`].
    Edges(Vec<Role>),
}

/// Settings of [`Baseline::run`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BaselineParams {
    /// `[k_out, k_in]`. Bimod-Edge makes as many clusters as their product.
    pub counts: [usize; 2],
    /// Singular vectors to use. Default: the larger count, from 2 to 64.
    pub dimensions: usize,
    /// Starts of k-means. Default 20.
    pub kmeans_starts: usize,
    /// Relative residual at which the SVD stops. Default 0.0001.
    pub svd_tolerance: f64,
    /// Most iterations of the SVD. Default 1000.
    pub svd_iterations: usize,
    /// Default 0.
    pub seed: u64,
}

impl BaselineParams {
    /// The defaults for these numbers of roles.
    pub fn new(counts: [usize; 2]) -> Self {
        Self {
            counts,
            dimensions: counts[0].max(counts[1]).clamp(2, 64),
            kmeans_starts: 20,
            svd_tolerance: 1e-4,
            svd_iterations: 1000,
            seed: 0,
        }
    }
}

/// What [`Baseline::run`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BaselineFit {
    /// The roles or clusters.
    pub clustering: Clustering,
    /// How the SVD ended.
    pub svd: Convergence,
}

impl Baseline {
    /// Runs the method: one sparse SVD, then k-means.
    ///
    /// # Errors
    /// If the graph has no edge, a setting is out of range, or the observer cancels.
    pub fn run(
        self,
        graph: &Graph,
        params: &BaselineParams,
        observer: &dyn Observer,
    ) -> Result<BaselineFit, EvalError> {
        let BaselineParams { counts, dimensions, kmeans_starts, seed, .. } = *params;
        require(graph.edge_count() > 0, "the graph has no edges")?;
        require(
            self != Self::BimodEdge || counts[0].saturating_mul(counts[1]) <= MAX_DENSE_ROLES,
            "bimod-edge makes K_out x K_in clusters, and at most 2048",
        )?;
        let operator = match self {
            Self::BimodEdge | Self::BimodRp => GraphOperator::count_residual(graph),
            Self::DisimRp => GraphOperator::normalized_adjacency(graph),
            Self::DscoreRp => GraphOperator::adjacency(graph),
        };
        let mut stop = SvdParams::default();
        stop.tolerance = params.svd_tolerance;
        stop.max_iterations = params.svd_iterations;
        let svd = randomized_svd(&operator, dimensions, &stop, seed, observer)?;
        let convergence = svd.convergence();
        let points = match self {
            Self::BimodEdge | Self::BimodRp => svd.into_embeddings(),
            Self::DisimRp => [svd.left(), svd.right()].map(unit_rows),
            Self::DscoreRp => [svd.left(), svd.right()].map(ratios),
        };
        let cluster = |points: &Array2<f32>, k: usize, seed: u64| {
            if points.nrows() * k <= UNSAMPLED && self != Self::BimodEdge {
                kmeans_linfa(points.view(), k, kmeans_starts, seed)
            } else {
                kmeans(points.view(), k, kmeans_starts, seed, observer)
            }
        };
        let clustering = if self == Self::BimodEdge {
            let mut features = Array2::zeros((graph.edge_count(), 2 * dimensions));
            for (mut row, (source, target, _)) in features.rows_mut().into_iter().zip(graph.edges())
            {
                row.iter_mut()
                    .zip(points[0].row(source).iter().chain(points[1].row(target)))
                    .for_each(|(entry, &value)| *entry = value);
            }
            Clustering::Edges(cluster(&features, counts[0] * counts[1], seed)?)
        } else {
            let [senders, receivers] = Side::BOTH
                .map(|side| cluster(&points[side], counts[side], substream(seed, side as u64)));
            Clustering::Roles(Roles::new([senders?, receivers?], counts)?.canonical(graph))
        };
        Ok(BaselineFit { clustering, svd: convergence })
    }
}

/// Entries below this are rounding error, in vectors of unit length.
const NEGLIGIBLE: f32 = 1e-7;

fn unit_rows(vectors: ArrayView2<'_, f32>) -> Array2<f32> {
    let lengths = vectors.map_axis(Axis(1), |row| row.dot(&row).sqrt().max(NEGLIGIBLE));
    &vectors / &lengths.insert_axis(Axis(1))
}

fn ratios(vectors: ArrayView2<'_, f32>) -> Array2<f32> {
    let limit = (vectors.nrows() as f32).ln();
    let first = vectors.slice(s![.., ..1]).mapv(|entry| entry.abs().max(NEGLIGIBLE));
    (&vectors.slice(s![.., 1..]) / &first).mapv(|ratio| ratio.clamp(-limit, limit))
}
