use linfa::DatasetBase;
use linfa::traits::{Fit, Predict};
use linfa_clustering::KMeans;
use ndarray::{Array1, ArrayView2, Axis};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use ttsr_graph::parallel::{InParallel, substream};
use ttsr_graph::{MAX_DENSE_ROLES, Observer, Role};

use crate::SpectralError;
use crate::error::require;
use crate::lloyd::Points;
use crate::panel::CHUNK;

const MIN_SAMPLE: usize = 1024;
const SAMPLE_PER_CLUSTER: usize = 64;

/// Clusters the rows of `points` into at most `k` groups, keeping the best of `starts` fits.
///
/// Fits run on a seeded, weighted sample of about `max(1024, 64 k)` rows in which far points are
/// over-represented, so a few hubs are not missed. One pass then assigns every row.
/// Groups stay empty only if the sample has fewer than `k` distinct rows.
///
/// # Errors
/// If `k` or `starts` is out of range, a coordinate is not finite, or the observer cancels.
pub fn kmeans(
    points: ArrayView2<'_, f32>,
    k: usize,
    starts: usize,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Vec<Role>, SpectralError> {
    let (count, dims) = points.dim();
    let mut labels = vec![0; count];
    let Some(frame) = Frame::of(points, k, starts)? else { return Ok(labels) };
    let coordinate = |row: usize, dim: usize| (points[[row, dim]] - frame.mean[dim]) * frame.scale;

    let size = MIN_SAMPLE.max(SAMPLE_PER_CLUSTER * k);
    let mut position = Xoshiro256PlusPlus::seed_from_u64(seed).r#gen::<f64>();
    let mut sample = Vec::new();
    for row in 0..count {
        let spread: f32 = (0..dims).map(|dim| coordinate(row, dim).powi(2)).sum();
        let chance = if count <= size {
            1.0
        } else {
            (0.5 * (1.0 + f64::from(spread)) * size as f64 / count as f64).min(1.0)
        };
        position += chance;
        if position >= 1.0 {
            position -= 1.0;
            sample.push((row, (1.0 / chance) as f32));
        }
    }
    let sample =
        Points::new(sample.len(), dims, |at, dim| coordinate(sample[at].0, dim), |at| sample[at].1);
    let start = |start: usize| {
        observer.proceed()?;
        Ok((
            start,
            sample.fit(k, &mut Xoshiro256PlusPlus::seed_from_u64(substream(seed, start as u64))),
        ))
    };
    let fits = (0..starts).try_in_parallel::<_, SpectralError>(start)?;
    if let Some((_, best)) = fits.iter().min_by(|a, b| a.1.inertia.total_cmp(&b.1.inertia)) {
        labels.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, labels)| {
            let rows = Points::new(
                labels.len(),
                dims,
                |at, dim| coordinate(chunk * CHUNK + at, dim),
                |_| 1.0,
            );
            rows.assign(&best.centres, labels);
        });
    }
    Ok(labels)
}

/// Like [`kmeans`], by linfa-clustering on every row: slower, and free of any sampling.
///
/// # Errors
/// If `k` or `starts` is out of range, or a coordinate is not finite.
pub fn kmeans_linfa(
    points: ArrayView2<'_, f32>,
    k: usize,
    starts: usize,
    seed: u64,
) -> Result<Vec<Role>, SpectralError> {
    let Some(frame) = Frame::of(points, k, starts)? else { return Ok(vec![0; points.nrows()]) };
    // linfa's tolerance is absolute, so it gets points of unit spread.
    let points = ((&points - &Array1::from(frame.mean)) * frame.scale).mapv(f64::from);
    let model =
        KMeans::params_with_rng(k.min(points.nrows()), Xoshiro256PlusPlus::seed_from_u64(seed))
            .n_runs(starts)
            .tolerance(1e-3)
            .fit(&DatasetBase::from(points.view()))
            .map_err(|error| SpectralError::Solver(error.to_string()))?;
    let labels: Array1<usize> = model.predict(&points);
    Ok(labels.iter().map(|&label| label as Role).collect())
}

/// The shift and scale that give points mean 0 and mean squared length 1.
struct Frame {
    mean: Vec<f32>,
    scale: f32,
}

impl Frame {
    /// `None` when there is nothing to tell apart.
    fn of(
        points: ArrayView2<'_, f32>,
        k: usize,
        starts: usize,
    ) -> Result<Option<Self>, SpectralError> {
        require((1..=MAX_DENSE_ROLES).contains(&k), "k-means needs from 1 to 2048 clusters")?;
        require((1..=100_000).contains(&starts), "k-means needs from 1 to 100000 starts")?;
        if points.is_empty() {
            return Ok(None);
        }
        let count = points.nrows() as f64;
        let (mut mean, mut variance) = (Vec::new(), 0.0);
        for column in points.axis_iter(Axis(1)) {
            let centre = (column.fold(0.0, |sum, &x| sum + f64::from(x)) / count) as f32;
            variance += column.fold(0.0, |sum, &x| sum + f64::from(x - centre).powi(2)) / count;
            mean.push(centre);
        }
        if !variance.is_finite() {
            return Err(SpectralError::NotFinite);
        }
        let scale = variance.sqrt().recip() as f32;
        Ok((k > 1 && scale.is_finite()).then_some(Self { mean, scale }))
    }
}
