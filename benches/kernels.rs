//! The kernels at three sizes, each with a measure of quality or a yardstick beside its time.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use rayon::prelude::*;
use ttsr_eval::{Family, Planted, PlantedParams};
use ttsr_graph::{BlockTable, Graph, Role, Roles, Silent};
use ttsr_refine::{refine_bernoulli, refine_profile};
use ttsr_spectral::ndarray::{Array2, Axis};
use ttsr_spectral::{
    GraphOperator, LANES, Operator, SvdParams, kmeans, kmeans_linfa, randomized_svd,
};

const K: usize = 8;
const DEGREE: usize = 20;
const EDGES: [usize; 3] = [20_000, 200_000, 2_000_000];

fn planted(edges: usize) -> Planted {
    let mut params = PlantedParams::new(Family::DcCoblock, edges / DEGREE, K);
    params.degree = Some(DEGREE as f64);
    Planted::new(&params).unwrap()
}

fn embed(graph: &Graph) -> [Array2<f32>; 2] {
    let operator = GraphOperator::degree_corrected_residual(graph, 1.0);
    randomized_svd(&operator, 4, &SvdParams::default(), 0, &Silent).unwrap().into_embeddings()
}

/// Throughput counts each array once, however often its rows are gathered: the least traffic
/// possible. `memory` streams an array far larger than the caches, as the yardstick.
fn sparse_product(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sparse product");
    for edges in EDGES.into_iter().chain([20_000_000]) {
        let graph = planted(edges).graph().unwrap();
        let (operator, nodes) = (GraphOperator::count_residual(&graph), graph.node_count());
        let (x, mut y) = (vec![[1.0; LANES]; nodes], vec![[0.0; LANES]; nodes]);
        // An index an edge; and a node's offset, four factors, and four passes over its row.
        group.throughput(Throughput::Bytes(
            (4 * graph.edge_count() + (8 + 4 * 4 + 4 * 32) * nodes) as u64,
        ));
        group.bench_function(BenchmarkId::from_parameter(edges), |bencher| {
            bencher.iter(|| operator.apply(&x, &mut y))
        });
    }
    let words = vec![1u64; 1 << 26];
    group.throughput(Throughput::Bytes(8 << 26));
    group.bench_function("memory", |bencher| {
        bencher.iter(|| {
            black_box(&words)
                .par_chunks(1 << 16)
                .map(|chunk| chunk.iter().sum::<u64>())
                .sum::<u64>()
        })
    });
}

fn svd(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("svd");
    for edges in EDGES {
        let graph = planted(edges).graph().unwrap();
        group.throughput(Throughput::Elements(graph.edge_count() as u64));
        group.bench_function(BenchmarkId::from_parameter(edges), |bencher| {
            bencher.iter(|| embed(&graph))
        });
    }
}

fn k_means(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("k-means");
    for edges in EDGES {
        let [points, _] = embed(&planted(edges).graph().unwrap());
        let sampled = || kmeans(points.view(), K, 20, 0, &Silent).unwrap();
        let linfa = || kmeans_linfa(points.view(), K, 20, 0).unwrap();
        let rows = points.nrows();
        let inertia = |labels: Vec<Role>| {
            let members =
                |cluster| (0..rows).filter(|&row| labels[row] == cluster).collect::<Vec<_>>();
            (0..K as Role)
                .map(members)
                .map(|members| {
                    points.select(Axis(0), &members).var_axis(Axis(0), 0.0).sum()
                        * members.len() as f32
                })
                .sum::<f32>()
        };
        group.bench_function(BenchmarkId::new("sampled", rows), |bencher| bencher.iter(sampled));
        if rows <= 10_000 {
            group.bench_function(BenchmarkId::new("linfa", rows), |bencher| bencher.iter(linfa));
            println!(
                "sum of squares, sampled over linfa: {:.3}",
                inertia(sampled()) / inertia(linfa())
            );
        }
    }
}

fn refinement(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("refinement");
    for edges in EDGES {
        let graph = planted(edges).graph().unwrap();
        let start = Roles::new(
            embed(&graph).map(|points| kmeans(points.view(), K, 20, 0, &Silent).unwrap()),
            [K; 2],
        )
        .unwrap();
        let profile = || refine_profile(&graph, &start, 8, 3, &Silent).unwrap();
        let bernoulli = || refine_bernoulli(&graph, &start, 5, 3, 1.0, &Silent).unwrap();
        group.throughput(Throughput::Elements(graph.edge_count() as u64));
        group.bench_function(BenchmarkId::new("profile", edges), |bencher| bencher.iter(profile));
        group.bench_function(BenchmarkId::new("bernoulli", edges), |bencher| {
            bencher.iter(bernoulli)
        });
        let score = |roles: &Roles| {
            ttsr_select::profile_score(&BlockTable::new(&graph, roles).unwrap())
                / graph.total_weight()
        };
        println!(
            "S_DC / m: start {:.3}, profile {:.3}, bernoulli {:.3}",
            score(&start),
            score(&profile()),
            score(&bernoulli())
        );
    }
}

fn parsing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("parsing");
    for edges in EDGES {
        let mut numbers = Vec::new();
        planted(edges).write_edges(&mut numbers).unwrap();
        let names = String::from_utf8_lossy(&numbers)
            .replace('\n', "@example.org\n")
            .replacen("@example.org", "", 1)
            .into_bytes();
        for (kind, text) in [("numbers", numbers), ("names", names)] {
            group.throughput(Throughput::Bytes(text.len() as u64));
            group.bench_function(BenchmarkId::new(kind, edges), |bencher| {
                bencher.iter(|| ttsr_io::read_bytes(&text, "planted", &Default::default()).unwrap())
            });
        }
    }
}

criterion_group! {
    name = kernels;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = sparse_product, svd, k_means, refinement, parsing
}
criterion_main!(kernels);
