//! The one call: a graph and options in, roles and their summary out.

use std::sync::Arc;

use ttsr_graph::{Graph, Network, Observer};
use ttsr_io::Reading;

use super::paper::Algorithm;
use super::summarise::summarise;
use super::{baseline, search};
use crate::options::plan::{Plan, Route};
use crate::result::levels;
use crate::weights::working::Working;
use crate::{Detection, Error, Fit, Options, Treatment};

/// Finds a sender role and a receiver role for every node.
///
/// It runs on the current rayon pool, and the result does not depend on the pool's size. Time and
/// memory grow about linearly with the edges. Nodes without any edge get a role that means nothing;
/// [`Detection`] leaves them out. The crate's front page has an example.
///
/// # Errors
/// If the graph has no edge or fewer nodes than roles, an option is out of range, or the observer cancels.
pub fn detect(graph: &Graph, options: &Options, observer: &dyn Observer) -> Result<Fit, Error> {
    run(graph, &Plan::new(options)?, observer)
}

fn run(graph: &Graph, plan: &Plan, observer: &dyn Observer) -> Result<Fit, Error> {
    plan.check_graph(graph)?;
    let options = plan.options();
    let working = Working::new(graph, Treatment::choose(graph, options)?)?;
    let mut outcome = match plan.route() {
        Route::Paper(counts) => Algorithm::new(&working.graph, options, observer)
            .run(counts, None)?
            .into_winner(&working.graph),
        Route::Search(objective) => search::run(&working, objective, options, observer)?,
        Route::Baseline(method, counts) => {
            baseline::find_roles(method, &working.graph, counts, options, observer)?
        }
    };
    let unit = working.treatment.score_unit();
    outcome.candidates.iter_mut().for_each(|candidate| candidate.scores.dc *= unit);
    observer.stage("Grouping the roles", 0);
    let hierarchy = levels::nest(working.observed(), &outcome.roles, options, observer)?;
    summarise(graph, &working, options, (outcome, hierarchy), None, observer)
}

impl Detection {
    /// Runs [`detect`] on a network. `input` is recorded in the summary.
    ///
    /// # Errors
    /// Those of [`detect`].
    pub fn new(
        network: impl Into<Arc<Network>>,
        input: Option<Reading>,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        Self::by_plan(network.into(), input, &Plan::new(options)?, observer)
    }

    pub(crate) fn by_plan(
        network: Arc<Network>,
        input: Option<Reading>,
        plan: &Plan,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let name_the_file = |error| match (error, &input) {
            (Error::Graph(cause), Some(input)) => Error::Graph(format!("{}: {cause}", input.file)),
            (error, _) => error,
        };
        let mut fit = run(network.graph(), plan, observer).map_err(name_the_file)?;
        fit.summary.input = input;
        Ok(Self { network, fit, annotations: Default::default() })
    }
}
