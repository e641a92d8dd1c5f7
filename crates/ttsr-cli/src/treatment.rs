//! The weights that a fit works on. They never depend on the unit of the user's.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use ttsr_fit::{Categories, Input, median};
use ttsr_graph::parallel::InParallel;
use ttsr_graph::{Graph, Side};

use crate::{Error, Objective, Options, WeightModel};

/// How the user's weights `w` became the fit's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "treatment", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Treatment {
    /// `w / unit`, a number of rows or events.
    Counts {
        /// The weight of one.
        unit: f64,
    },
    /// `w / unit`, for scores that are proportional to the weights.
    Linear {
        /// The mean weight.
        unit: f64,
    },
    /// `scale * ln(1 + w / unit)`, for the description length.
    Logarithmic {
        /// The median weight.
        unit: f64,
        /// Makes the sum of the new weights equal the sum of their squares, as for counts of one,
        /// so that uneven weights do not pass for evidence.
        scale: f64,
    },
    /// 1 for each pair. Where weights differ, the roles also follow how heavy it is for its two ends.
    Pairs,
}

impl Treatment {
    pub(crate) fn choose(graph: &Graph, options: &Options) -> Result<Self, Error> {
        if options.weights == WeightModel::Counts {
            let too_many = "the weights add up to more than 1e15, too much to be counts; leave out --weights counts";
            return if graph.total_weight() <= 1e15 {
                Ok(Self::Counts { unit: 1.0 })
            } else {
                Err(Error::Graph(too_many.to_owned()))
            };
        }
        if options.weights == WeightModel::Auto
            && options.search_objective() == Some(Objective::Nested)
        {
            return Ok(Self::Pairs);
        }
        let weights = match (
            graph.row_weight().filter(|_| options.weights == WeightModel::Auto),
            graph.side(Side::Sender).weights(),
        ) {
            (None, Some(weights)) => weights,
            (unit, _) => return Ok(Self::Counts { unit: unit.unwrap_or(1.0) }),
        };
        if options.weights == WeightModel::Auto
            && options.search_objective().is_none_or(|objective| objective == Objective::Profile)
        {
            return Ok(Self::Linear { unit: graph.total_weight() / weights.len() as f64 });
        }
        let unit = median(weights);
        let moments = |weights: &[f64]| {
            weights
                .iter()
                .map(|&weight| compress(weight, unit))
                .fold((0.0, 0.0), |sums, x| (sums.0 + x, sums.1 + x * x))
        };
        let parts = weights.chunks(1 << 16).map_in_parallel(moments);
        let (sum, squares) =
            parts.iter().fold((0.0, 0.0), |sums, part| (sums.0 + part.0, sums.1 + part.1));
        Ok(Self::Logarithmic { unit, scale: sum / squares })
    }

    /// The fit's weight for one of the user's.
    ///
    /// Rounding hides the last digits, which a change of unit disturbs, and makes sums exact.
    pub(crate) fn weight(self, weight: f64) -> f64 {
        let rounded = |x: f64, steps: f64| (x * steps).round().max(1.0) / steps;
        match self {
            Self::Counts { unit } | Self::Linear { unit } => {
                rounded(weight / unit, f64::from(1 << 20))
            }
            Self::Logarithmic { unit, scale } => rounded(scale * compress(weight, unit), 1024.0),
            Self::Pairs => 1.0,
        }
    }

    pub(crate) fn apply(self, graph: &Graph) -> Result<Cow<'_, Graph>, Error> {
        if self == (Self::Counts { unit: 1.0 }) && graph.row_weight() == Some(1.0) {
            return Ok(Cow::Borrowed(graph));
        }
        Ok(Cow::Owned(graph.reweighted(|weight| self.weight(weight))?))
    }

    /// What turns a profile score on the fit's weights into one on the user's, where anything does.
    pub(crate) fn score_unit(self) -> f64 {
        match self {
            Self::Counts { unit } | Self::Linear { unit } => unit,
            Self::Logarithmic { .. } | Self::Pairs => 1.0,
        }
    }
}

/// The user's graph as a fit sees it.
pub(crate) struct Working<'g> {
    pub treatment: Treatment,
    pub input: Input<'g>,
}

impl<'g> Working<'g> {
    /// Only where each pair counts once may edges have categories.
    pub fn new(
        graph: &'g Graph,
        treatment: Treatment,
        categories: Option<Arc<Categories>>,
    ) -> Result<Self, Error> {
        let input = match treatment {
            Treatment::Pairs => Input::of_pairs(graph, categories)?,
            _ => Input::of_events(treatment.apply(graph)?),
        };
        Ok(Self { treatment, input })
    }
}

fn compress(weight: f64, unit: f64) -> f64 {
    (weight / unit).min(f64::MAX).ln_1p()
}
