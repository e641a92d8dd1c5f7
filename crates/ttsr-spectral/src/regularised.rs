//! Starts for sparse graphs, after regularised spectral clustering (Qin and Rohe 2013).
//!
//! The paper's views cluster a few raw singular vectors, which on a sparse graph mostly tell
//! nodes apart by degree. These cluster the directions of as many vectors as there are roles.

use ndarray::{Array2, Axis, s};
use rayon::prelude::*;
use ttsr_graph::parallel::{on_both_sides, substream};
use ttsr_graph::{Graph, Observer, Role, Roles, Side};

use crate::panel::{CHUNK, Panel, Row, add_scaled};
use crate::{GraphOperator, Operator, SpectralError, SvdParams, kmeans, randomized_svd};

/// Added to every strength, in mean strengths.
const REGULARISER: f64 = 1.0;
const KMEANS_STARTS: usize = 6;

/// What puts two nodes close together. Each sees its kind of roles at the fewest edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likeness {
    /// The same neighbours, whatever the direction: for groups that keep to themselves.
    Undirected,
    /// The same targets and the same sources: for groups that send to other groups.
    BothWays,
    /// The same targets for senders, and the same sources for receivers: for unrelated sides.
    EachSide,
    /// The same balance of edges to and from others: for roles that only direction shows.
    Direction,
}

impl Likeness {
    /// In the order in which a search tries them.
    pub const ALL: [Self; 4] = [Self::EachSide, Self::BothWays, Self::Undirected, Self::Direction];
}

/// A point for each node and side.
pub struct Embedding {
    /// One array if the sides share it, else two.
    points: Vec<Array2<f32>>,
}

impl Embedding {
    /// Places the nodes in `rank` dimensions, by at most `max_iterations` of power iteration. `values`
    /// take the place of the weights, in the order of each side's edges, and may be negative.
    pub fn new(
        (graph, values): (&Graph, Option<&[Vec<f64>; 2]>),
        likeness: Likeness,
        [rank, max_iterations]: [usize; 2],
        seed: u64,
        observer: &dyn Observer,
    ) -> Result<Self, SpectralError> {
        let residual = match values {
            Some(values) => GraphOperator::degree_corrected_values(graph, values, REGULARISER),
            None => GraphOperator::degree_corrected_residual(graph, REGULARISER),
        };
        let stop = SvdParams { max_iterations, ..SvdParams::default() };
        let operator: &dyn Operator = match likeness {
            Likeness::Undirected => &WithTranspose(&residual, 1.0),
            Likeness::Direction => &WithTranspose(&residual, -1.0),
            Likeness::BothWays => &Stacked(&residual),
            Likeness::EachSide => &residual,
        };
        let [left, right] =
            randomized_svd(operator, rank, &stop, seed, observer)?.into_embeddings();
        Ok(Self {
            points: if likeness == Likeness::EachSide { vec![left, right] } else { vec![right] },
        })
    }

    /// Clusters the points into at most `[k_out, k_in]` roles.
    pub fn roles(
        &self,
        counts: [usize; 2],
        seed: u64,
        observer: &dyn Observer,
    ) -> Result<Roles, SpectralError> {
        let cluster = |side: Side| {
            let points = &self.points[side as usize % self.points.len()];
            cluster_directions(points, counts[side], substream(seed, side as u64), observer)
        };
        if self.points.len() == 1 && counts[0] == counts[1] {
            let labels = cluster(Side::Sender)?;
            return Ok(Roles::new([labels.clone(), labels], counts)?);
        }
        let [senders, receivers] = on_both_sides(cluster);
        Ok(Roles::new([senders?, receivers?], counts)?)
    }
}

/// Points at the origin are nodes without edges. They take no part, and get the roles in turn.
fn cluster_directions(
    points: &Array2<f32>,
    k: usize,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Vec<Role>, SpectralError> {
    // The residual has lost the vector that all roles share, so k roles span k - 1 dimensions.
    let leading = points.slice(s![.., ..(k - 1).clamp(1, points.ncols())]);
    let lengths = leading.map_axis(Axis(1), |row| row.dot(&row).sqrt());
    let placed: Vec<usize> = (0..lengths.len()).filter(|&node| lengths[node].is_normal()).collect();
    let directions = Array2::from_shape_fn((placed.len(), leading.ncols()), |(at, dimension)| {
        leading[[placed[at], dimension]] / lengths[placed[at]]
    });
    let clusters = kmeans(directions.view(), k, KMEANS_STARTS, seed, observer)?;
    let mut labels: Vec<Role> = (0..lengths.len()).map(|node| (node % k) as Role).collect();
    placed.iter().zip(clusters).for_each(|(&node, cluster)| labels[node] = cluster);
    Ok(labels)
}

/// A square matrix, plus its transpose times 1 or -1.
struct WithTranspose<'a>(&'a dyn Operator, f32);

impl Operator for WithTranspose<'_> {
    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn apply(&self, x: &[Row], y: &mut [Row]) {
        sum_of_products(self.0, x, (self.1, x), y);
    }

    fn apply_transpose(&self, x: &[Row], y: &mut [Row]) {
        // Its sign changes no singular vector.
        self.apply(x, y);
    }
}

/// A square matrix stacked on its transpose.
struct Stacked<'a>(&'a dyn Operator);

impl Operator for Stacked<'_> {
    fn shape(&self) -> (usize, usize) {
        let (nodes, _) = self.0.shape();
        (2 * nodes, nodes)
    }

    fn apply(&self, x: &[Row], y: &mut [Row]) {
        let (upper, lower) = y.split_at_mut(x.len());
        self.0.apply(x, upper);
        self.0.apply_transpose(x, lower);
    }

    fn apply_transpose(&self, x: &[Row], y: &mut [Row]) {
        let (upper, lower) = x.split_at(y.len());
        sum_of_products(self.0, lower, (1.0, upper), y);
    }
}

/// Overwrites `y` with the matrix times `direct`, plus its transpose times `factor * transposed`.
fn sum_of_products(
    matrix: &dyn Operator,
    direct: &[Row],
    (factor, transposed): (f32, &[Row]),
    y: &mut [Row],
) {
    let mut second = Panel::zeros(y.len());
    matrix.apply(direct, y);
    matrix.apply_transpose(transposed, second.rows_mut());
    let rows = (y, second.rows()).into_par_iter().with_min_len(CHUNK);
    rows.for_each(|(sum, row)| add_scaled(sum, factor, row));
}
