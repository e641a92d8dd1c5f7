//! How heavy each edge of a graph is for its two ends.

use crate::observed::by_both_sides;
use crate::{Graph, Side};

/// An edge's log weight less a term for each end, in standard deviations and rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Residual(i8);

impl Residual {
    /// What it is rounded to.
    pub const STEP: f64 = 0.25;
    const MOST_STEPS: f64 = 16.0;
    /// The grade of a residual of 0.
    pub const MIDDLE_GRADE: f64 = Self::MOST_STEPS + 1.0;

    /// The nearest that there is.
    pub fn new(value: f64) -> Self {
        Self((value / Self::STEP).round().clamp(-Self::MOST_STEPS, Self::MOST_STEPS) as i8)
    }

    /// In standard deviations.
    #[inline(always)]
    pub fn value(self) -> f64 {
        f64::from(self.0) * Self::STEP
    }

    /// Its place on the scale, from 1. Grades are positive, so tables add them up as they do masses.
    #[inline(always)]
    pub fn grade(self) -> f64 {
        f64::from(self.0) + Self::MIDDLE_GRADE
    }

    /// The sum of the values of so many edges, from the sum of their grades.
    #[inline(always)]
    pub fn sum(edges: f64, grades: f64) -> f64 {
        (grades - Self::MIDDLE_GRADE * edges) * Self::STEP
    }

    /// What it adds to an edge's worth of 1, where one number must stand for the edge.
    #[inline(always)]
    pub fn emphasis(value: f64) -> f64 {
        crate::kinds::EMPHASIS_SPREAD * value
    }
}

/// Each edge's residual, in the order of each side's edges.
#[derive(Clone, Debug, PartialEq)]
pub struct Residuals {
    of_sides: [Vec<Residual>; 2],
    /// The least variance that a fit may take them to have within its blocks.
    pub least_variance: f64,
}

impl Residuals {
    /// Takes a residual for each of [`Graph::edges`].
    pub fn new(graph: &Graph, by_source: Vec<Residual>, least_variance: f64) -> Self {
        Self { of_sides: by_both_sides(graph, by_source), least_variance }
    }

    /// The residuals in the order of this side's edges.
    pub fn side(&self, side: Side) -> &[Residual] {
        &self.of_sides[side]
    }
}
