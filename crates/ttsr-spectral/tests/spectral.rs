//! Each solver against dense linear algebra.

use ndarray::{Array1, Array2, Axis};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::{Graph, Side};
use ttsr_spectral::*;

/// Has pure sinks (the last nodes) and, on even seeds, weights.
fn random_graph(nodes: u32, seed: u64) -> Graph {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let pairs = (0..nodes - 3).flat_map(|i| (0..nodes).map(move |j| (i, j)));
    let edges = pairs.filter_map(|(i, j)| {
        let weight = if seed.is_multiple_of(2) { rng.gen_range(0.1..5.0) } else { 1.0 };
        rng.gen_bool(if i % 3 == j % 3 { 0.4 } else { 0.1 }).then_some((i, j, weight))
    });
    Graph::from_edges(nodes as usize, edges).unwrap()
}

fn dense(graph: &Graph) -> Array2<f64> {
    let mut matrix = Array2::zeros((graph.node_count(), graph.node_count()));
    graph.edges().for_each(|(i, j, weight)| matrix[[i, j]] = weight);
    matrix
}

fn centred(matrix: &Array2<f64>) -> Array2<f64> {
    let (rows, columns, total) = (matrix.sum_axis(Axis(1)), matrix.sum_axis(Axis(0)), matrix.sum());
    Array2::from_shape_fn(matrix.dim(), |(i, j)| matrix[[i, j]] - rows[i] * columns[j] / total)
}

fn walk(matrix: &Array2<f64>) -> Array2<f64> {
    let (out, n) = (matrix.sum_axis(Axis(1)), matrix.nrows() as f64);
    Array2::from_shape_fn(matrix.dim(), |(i, j)| {
        if out[i] > 0.0 { matrix[[i, j]] / out[i] } else { 1.0 / n }
    })
}

fn assert_operator_is(operator: &dyn Operator, matrix: &Array2<f64>) {
    let (n, largest) = (matrix.nrows(), matrix.fold(0.0, |a: f64, b| a.max(b.abs())));
    for first in (0..n).step_by(LANES) {
        let x: Vec<[f32; LANES]> =
            (0..n).map(|i| std::array::from_fn(|lane| f32::from(i == first + lane))).collect();
        let (mut plain, mut transposed) = (vec![[9.0; LANES]; n], vec![[9.0; LANES]; n]);
        operator.apply(&x, &mut plain);
        operator.apply_transpose(&x, &mut transposed);
        for (i, j) in (0..n).flat_map(|i| (first..n.min(first + LANES)).map(move |j| (i, j))) {
            assert!((f64::from(plain[i][j - first]) - matrix[[i, j]]).abs() < 1e-5 * largest);
            assert!((f64::from(transposed[i][j - first]) - matrix[[j, i]]).abs() < 1e-5 * largest);
        }
    }
}

#[test]
fn operators_equal_their_dense_matrices() {
    for seed in 0..6 {
        let graph = random_graph(30, seed);
        let a = dense(&graph);
        let (out, into, m) = (a.sum_axis(Axis(1)), a.sum_axis(Axis(0)), a.sum());
        let over_roots = |matrix: &Array2<f64>, tau: f64| {
            Array2::from_shape_fn(a.dim(), |(i, j)| {
                matrix[[i, j]] / ((out[i] + tau) * (into[j] + tau)).sqrt()
            })
        };
        assert_operator_is(&GraphOperator::adjacency(&graph), &a);
        assert_operator_is(&GraphOperator::normalized_adjacency(&graph), &over_roots(&a, 1e-30));
        assert_operator_is(&GraphOperator::count_residual(&graph), &centred(&a));
        assert_operator_is(
            &GraphOperator::degree_corrected_residual(&graph, 0.5),
            &over_roots(&centred(&a), 0.5 * m / 30.0),
        );
        let flow = stationary_flow(&graph, &FlowParams::default(), &Silent).unwrap();
        let phi = Array1::from(flow.distribution().to_vec());
        let mixed = &a * (0.7 / m) + walk(&a) * phi.insert_axis(Axis(1)) * 0.3;
        assert_operator_is(&GraphOperator::flow_residual(&graph, &flow, 0.3), &centred(&mixed));
    }
}

#[test]
fn stationary_flow_is_a_fixed_point() {
    for seed in 0..4 {
        let graph = random_graph(30, seed);
        let flow = stationary_flow(&graph, &FlowParams::default(), &Silent).unwrap();
        let phi = Array1::from(flow.distribution().to_vec());
        let moved = phi.dot(&(walk(&dense(&graph)) * 0.95 + 0.05 / 30.0));
        assert!(flow.convergence().converged && (phi.sum() - 1.0).abs() < 1e-9);
        assert!((moved - phi).mapv(f64::abs).sum() < 1e-9);
    }
}

#[test]
fn order_score_solves_the_normal_equations() {
    for seed in 0..4 {
        let graph = random_graph(40, seed);
        let mut params = OrderParams::default();
        params.tolerance = 1e-9;
        let (score, convergence) = order_score(&graph, &params, &Silent).unwrap();
        let a = dense(&graph);
        let both = &a + &a.t();
        let system = Array2::from_diag(&(both.sum_axis(Axis(1)) + 1e-3)) - both;
        let error = system.dot(&Array1::from(score)) - (a.sum_axis(Axis(0)) - a.sum_axis(Axis(1)));
        assert!(convergence.converged && error.iter().all(|error| error.abs() < 1e-6), "{error}");
    }
}

struct Dense(Array2<f64>);

impl Dense {
    fn multiply(matrix: ndarray::ArrayView2<f64>, x: &[[f32; LANES]], y: &mut [[f32; LANES]]) {
        for (row, y) in matrix.rows().into_iter().zip(y) {
            *y = std::array::from_fn(|lane| {
                row.iter().zip(x).map(|(a, x)| a * f64::from(x[lane])).sum::<f64>() as f32
            });
        }
    }
}

impl Operator for Dense {
    fn shape(&self) -> (usize, usize) {
        self.0.dim()
    }
    fn apply(&self, x: &[[f32; LANES]], y: &mut [[f32; LANES]]) {
        Self::multiply(self.0.view(), x, y);
    }
    fn apply_transpose(&self, x: &[[f32; LANES]], y: &mut [[f32; LANES]]) {
        Self::multiply(self.0.t(), x, y);
    }
}

/// LAPACK's SVD where OpenBLAS is linked, else linfa-linalg's.
fn dense_svd(matrix: &Array2<f64>) -> (Array2<f64>, Array1<f64>, Array2<f64>) {
    #[cfg(lapack)]
    let (u, values, vt) = ndarray_linalg::SVD::svd(matrix, true, true).unwrap();
    #[cfg(not(lapack))]
    let (u, values, vt) = linfa_linalg::svd::SvdSort::sort_svd_desc(
        linfa_linalg::svd::SVD::svd(matrix, true, true).unwrap(),
    );
    (u.unwrap(), values, vt.unwrap())
}

#[test]
fn svd_agrees_with_the_dense_solver() {
    let mut params = SvdParams::default();
    params.tolerance = 1e-5;
    for (seed, rank, rows) in [(0, 4, 90), (1, 3, 90), (2, 12, 90), (3, 5, 40)] {
        let matrix = centred(&dense(&random_graph(90, seed))).slice_move(ndarray::s![..rows, ..]);
        let (u, values, vt) = dense_svd(&matrix);
        let svd = randomized_svd(&Dense(matrix), rank, &params, seed, &Silent).unwrap();
        assert!(svd.convergence().converged);
        for at in 0..rank {
            assert!((f64::from(svd.values()[at]) / values[at] - 1.0).abs() < 1e-5);
            let left = svd.left().column(at).mapv(f64::from).dot(&u.column(at));
            let right = svd.right().column(at).mapv(f64::from).dot(&vt.row(at));
            assert!(left * right > 0.9999, "vector {at} of seed {seed}");
        }
    }
}

#[test]
fn svd_of_low_rank_and_zero_matrices_is_finite() {
    for scale in [0.0, 1.0] {
        let matrix = Array2::from_shape_fn((3, 3), |(i, j)| scale * ((i + 1) * (j + 1)) as f64);
        let svd = randomized_svd(&Dense(matrix), 4, &SvdParams::default(), 0, &Silent).unwrap();
        assert!(
            svd.convergence().converged && (f64::from(svd.values()[0]) - 14.0 * scale).abs() < 1e-4
        );
        assert!(svd.values()[1] < 1e-4 && svd.left().iter().all(|entry| entry.is_finite()));
    }
}

#[test]
fn svd_reports_that_it_ran_out_of_iterations() {
    let mut params = SvdParams::default();
    params.max_iterations = 2;
    let graph = random_graph(90, 1);
    let svd =
        randomized_svd(&GraphOperator::count_residual(&graph), 4, &params, 0, &Silent).unwrap();
    assert!(!svd.convergence().converged && svd.convergence().iterations == 2);
}

fn inertia(points: &Array2<f32>, labels: &[u16]) -> f32 {
    let cluster = |label: u16| {
        let rows: Vec<_> = (0..labels.len()).filter(|&row| labels[row] == label).collect();
        points.select(Axis(0), &rows).var_axis(Axis(0), 0.0).sum() * rows.len() as f32
    };
    (0..=*labels.iter().max().unwrap()).map(cluster).sum()
}

#[test]
fn sampled_kmeans_is_as_good_as_linfa_on_all_rows() {
    for seed in 0..3 {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        // Five blobs, and two far hubs that a uniform sample would miss.
        let points = Array2::from_shape_fn((5000, 3), |(row, dim)| {
            rng.r#gen::<f32>() + if row < 2 { 300.0 } else { ((row % 5 * (dim + 1)) % 5) as f32 }
        });
        let fast = inertia(&points, &kmeans(points.view(), 6, 10, seed, &Silent).unwrap());
        let slow = inertia(&points, &kmeans_linfa(points.view(), 6, 10, seed).unwrap());
        assert!(fast < 1.02 * slow, "{fast} against {slow}");
    }
}

#[test]
fn kmeans_takes_fewer_distinct_rows_than_clusters() {
    let points = ndarray::array![[1.0], [1.0], [4.0], [1.0]];
    for labels in [
        kmeans(points.view(), 3, 5, 0, &Silent).unwrap(),
        kmeans_linfa(points.view(), 3, 5, 0).unwrap(),
    ] {
        assert!(labels[0] == labels[1] && labels[1] == labels[3] && labels[0] != labels[2]);
    }
}

#[test]
fn segmentation_finds_layers_of_unequal_size() {
    let layer = |node: u32| [20, 80].iter().filter(|&&end| node >= end).count();
    let edges = (0..220)
        .flat_map(|i| (0..220).map(move |j| (i, j, 1.0)))
        .filter(|edge| layer(edge.1) == layer(edge.0) + 1);
    let graph = Graph::from_edges(220, edges).unwrap();
    let starts = initial_candidates(&graph, [3, 3], &StartParams::default(), 0, &Silent).unwrap();
    assert_eq!(starts.candidates.len(), 5 * 3 + 3 * 3);
    let segments = starts.candidates.iter().find(|start| start.name == "order segments").unwrap();
    assert_eq!(segments.roles.sizes(Side::Sender), [20, 60, 140]);
}
