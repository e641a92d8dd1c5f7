//! The description length of finished roles, and of coarser and finer versions of them.

use ttsr_graph::{Hierarchy, Observer, Roles};
use ttsr_refine::{NestedSampler, Sampler};
use ttsr_select::description_length;

use crate::weights::working::Working;
use crate::{CurvePoint, Error, Objective, Options};

/// Passes through the roles themselves. It is empty unless the objective is a description length.
pub(super) fn curve(
    working: &Working<'_>,
    (roles, hierarchy): (&Roles, &Hierarchy),
    options: &Options,
    observer: &dyn Observer,
) -> Result<Vec<CurvePoint>, Error> {
    let Some(objective) = options.objective else { return Ok(Vec::new()) };
    let params = options.for_search(objective);
    let (base, points) = match objective {
        Objective::Profile => return Ok(Vec::new()),
        Objective::Nested => (
            0.0,
            NestedSampler::new(working.observed(), params, observer)?.curve(roles, hierarchy)?,
        ),
        Objective::Coupled | Objective::Independent => {
            let lengths = description_length(&working.graph, roles)?;
            let own =
                if objective == Objective::Coupled { lengths.coupled } else { lengths.independent };
            (own, Sampler::new(working.observed(), params, observer)?.curve(roles)?)
        }
    };
    let point = |([k_out, k_in], length): ([usize; 2], f64)| CurvePoint {
        k_out,
        k_in,
        description_length: base + length,
    };
    Ok(points.into_iter().map(point).collect())
}
