//! Weighted k-means++ and Lloyd's iteration, vectorised across points.

use std::array::from_fn;

use multiversion::multiversion;
use rand::Rng;
use ttsr_graph::Role;

use crate::LANES;
use crate::panel::Row;

const MAX_ITERATIONS: usize = 100;
/// Stop once an iteration lowers the sum of squares by less than this share.
const TOLERANCE: f32 = 1e-4;

/// Points in groups of [`LANES`], each group stored coordinate by coordinate.
/// The last group is filled up with points of weight 0.
pub(crate) struct Points {
    dims: usize,
    count: usize,
    groups: Vec<Row>,
    weights: Vec<Row>,
}

/// Centres, one after the other, and the weighted sum of squared distances to them.
pub(crate) struct Fit {
    pub centres: Vec<f32>,
    pub inertia: f32,
}

impl Points {
    pub fn new(
        count: usize,
        dims: usize,
        coordinate: impl Fn(usize, usize) -> f32,
        weight: impl Fn(usize) -> f32,
    ) -> Self {
        let (mut groups, mut weights) =
            (Vec::with_capacity(count.div_ceil(LANES) * dims), Vec::new());
        for first in (0..count).step_by(LANES) {
            groups.extend(
                (0..dims).map(|dim| from_fn(|lane| coordinate((first + lane).min(count - 1), dim))),
            );
            weights.push(from_fn(
                |lane| if first + lane < count { weight(first + lane) } else { 0.0 },
            ));
        }
        Self { dims, count, groups, weights }
    }

    fn point(&self, at: usize) -> impl Iterator<Item = f32> + '_ {
        self.groups[at / LANES * self.dims..][..self.dims].iter().map(move |row| row[at % LANES])
    }

    /// Writes each point's nearest centre.
    pub fn assign(&self, centres: &[f32], labels: &mut [Role]) {
        let mut nearest = vec![[0; LANES]; self.weights.len()];
        find_nearest(self, centres, &mut nearest, &mut vec![[0.0; LANES]; self.weights.len()]);
        labels
            .iter_mut()
            .zip(nearest.as_flattened())
            .for_each(|(label, &centre)| *label = centre as Role);
    }

    /// One start. Gives fewer than `k` centres only if there are fewer distinct points.
    pub fn fit(&self, k: usize, rng: &mut impl Rng) -> Fit {
        let mut centres = self.seed_centres(k, rng);
        let mut nearest = vec![[0; LANES]; self.weights.len()];
        let mut costs = vec![[0.0; LANES]; self.weights.len()];
        let mut inertia = find_nearest(self, &centres, &mut nearest, &mut costs);
        for _ in 0..MAX_ITERATIONS {
            self.move_centres(&nearest, costs.as_flattened_mut(), &mut centres);
            let previous = std::mem::replace(
                &mut inertia,
                find_nearest(self, &centres, &mut nearest, &mut costs),
            );
            if previous - inertia <= TOLERANCE * inertia {
                break;
            }
        }
        Fit { centres, inertia }
    }

    /// Greedy k-means++: each centre is the best of a few points drawn by their cost.
    fn seed_centres(&self, k: usize, rng: &mut impl Rng) -> Vec<f32> {
        let mut costs = vec![[f32::INFINITY; LANES]; self.weights.len()];
        let (mut trial, mut best) = (costs.clone(), costs.clone());
        let (mut centres, mut centre) = (Vec::new(), Vec::new());
        for placed in 0..k {
            let (mut lowest, mut chosen) = (f32::INFINITY, None);
            let (odds, trials) = if placed == 0 {
                (&self.weights, 1)
            } else {
                (&costs, 2 + (k as f32).ln() as usize)
            };
            let mut total = 0.0;
            let ends: Vec<f32> = odds
                .iter()
                .map(|row| {
                    total += row.iter().sum::<f32>();
                    total
                })
                .collect();
            for _ in 0..trials {
                let Some(at) = draw(odds, &ends, rng) else { break };
                centre.clear();
                centre.extend(self.point(at));
                let cost = add_centre(self, &centre, &costs, &mut trial);
                if cost < lowest {
                    (lowest, chosen) = (cost, Some(at));
                    std::mem::swap(&mut best, &mut trial);
                }
            }
            let Some(at) = chosen else { break };
            centres.extend(self.point(at));
            std::mem::swap(&mut costs, &mut best);
        }
        centres
    }

    fn move_centres(&self, nearest: &[[u32; LANES]], costs: &mut [f32], centres: &mut [f32]) {
        let width = self.dims + 1;
        let mut sums = vec![0.0f32; centres.len() / self.dims * width];
        for ((group, weights), nearest) in
            self.groups.chunks_exact(self.dims).zip(&self.weights).zip(nearest)
        {
            for lane in 0..LANES {
                let sum = &mut sums[nearest[lane] as usize * width..][..width];
                sum[self.dims] += weights[lane];
                sum.iter_mut().zip(group).for_each(|(sum, row)| *sum += weights[lane] * row[lane]);
            }
        }
        for (centre, sum) in centres.chunks_exact_mut(self.dims).zip(sums.chunks_exact(width)) {
            if sum[self.dims] > 0.0 {
                centre
                    .iter_mut()
                    .zip(sum)
                    .for_each(|(entry, total)| *entry = total / sum[self.dims]);
            } else if let Some(worst) =
                (0..self.count).max_by(|&a, &b| costs[a].total_cmp(&costs[b]))
            {
                // An empty cluster starts again at the point that is served worst.
                costs[worst] = 0.0;
                centre.iter_mut().zip(self.point(worst)).for_each(|(entry, value)| *entry = value);
            }
        }
    }
}

/// A point drawn in proportion to `odds`, whose running sums by group are `ends`.
fn draw(odds: &[Row], ends: &[f32], rng: &mut impl Rng) -> Option<usize> {
    let total = *ends.last()?;
    let goal = rng.r#gen::<f32>() * total;
    let group = ends.partition_point(|&end| end <= goal && end < total);
    let mut rest = ends[group] - goal;
    let mut drawn = None;
    for (lane, &odd) in odds[group].iter().enumerate().filter(|entry| *entry.1 > 0.0) {
        drawn = Some(group * LANES + lane);
        rest -= odd;
        if rest <= 0.0 {
            break;
        }
    }
    drawn
}

#[inline(always)]
fn squared_distances(group: &[Row], centre: &[f32]) -> Row {
    let mut sum = [0.0; LANES];
    for (row, &entry) in group.iter().zip(centre) {
        sum = from_fn(|lane| sum[lane] + (row[lane] - entry) * (row[lane] - entry));
    }
    sum
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn add_centre(points: &Points, centre: &[f32], costs: &[Row], lowered: &mut [Row]) -> f32 {
    let mut total = [0.0; LANES];
    for (((group, weights), costs), lowered) in
        points.groups.chunks_exact(points.dims).zip(&points.weights).zip(costs).zip(lowered)
    {
        let distances = squared_distances(group, centre);
        *lowered = from_fn(|lane| {
            let cost = weights[lane] * distances[lane];
            if cost < costs[lane] { cost } else { costs[lane] }
        });
        total = from_fn(|lane| total[lane] + lowered[lane]);
    }
    total.iter().sum()
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn find_nearest(
    points: &Points,
    centres: &[f32],
    nearest: &mut [[u32; LANES]],
    costs: &mut [Row],
) -> f32 {
    let mut total = [0.0; LANES];
    for (((group, weights), nearest), costs) in
        points.groups.chunks_exact(points.dims).zip(&points.weights).zip(nearest).zip(costs)
    {
        // Squares order like their bits, which makes the comparison an integer minimum.
        let (mut lowest, mut which) = ([i32::MAX; LANES], [0; LANES]);
        for (at, centre) in (0..).zip(centres.chunks_exact(points.dims)) {
            let distances =
                squared_distances(group, centre).map(|distance| distance.to_bits() as i32);
            which = from_fn(|lane| which[lane].max(at * u32::from(distances[lane] < lowest[lane])));
            lowest = from_fn(|lane| lowest[lane].min(distances[lane]));
        }
        *nearest = which;
        *costs = from_fn(|lane| weights[lane] * f32::from_bits(lowest[lane] as u32));
        total = from_fn(|lane| total[lane] + costs[lane]);
    }
    total.iter().sum()
}
