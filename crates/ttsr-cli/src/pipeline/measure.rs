//! The description length of finished roles, and of coarser and finer versions of them.

use ttsr_graph::{Hierarchy, Observer, Roles};
use ttsr_select::description_length;

use crate::treatment::Working;
use crate::{CurvePoint, Error, Objective, Options};

/// Passes through the roles themselves. It is empty unless the objective is a description length.
pub(super) fn curve(
    working: &Working<'_>,
    (roles, hierarchy): (&Roles, &Hierarchy),
    options: &Options,
    observer: &dyn Observer,
) -> Result<Vec<CurvePoint>, Error> {
    let Some(objective) = options.objective else { return Ok(Vec::new()) };
    let (observed, graph) = (working.input.observed(), &working.input.graph);
    let (finished, seed) = ((roles, hierarchy), options.seed);
    let points = match objective {
        Objective::Profile => return Ok(Vec::new()),
        Objective::Nested => ttsr_refine::nested_curve(observed, finished, seed, observer)?,
        flat => ttsr_refine::curve(observed, &flat.for_search().model(), finished, seed, observer)?,
    };
    // A flat model leaves out a constant of the graph.
    let base = match objective {
        Objective::Coupled => description_length(graph, roles)?.coupled - points[&roles.counts()],
        Objective::Independent => {
            description_length(graph, roles)?.independent - points[&roles.counts()]
        }
        _ => 0.0,
    };
    let point = |([k_out, k_in], length): ([usize; 2], f64)| CurvePoint {
        k_out,
        k_in,
        description_length: base + length,
    };
    Ok(points.into_iter().map(point).collect())
}
