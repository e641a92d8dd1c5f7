//! The one call: a graph and options in, roles and their summary out.

use std::sync::Arc;

use ttsr_graph::{Graph, Network, Observer, Presences};
use ttsr_io::Reading;

use super::gauge::Gauge;
use super::outcome::Outcome;
use super::paper::Algorithm;
use super::start::Start;
use super::summarise::summarise;
use super::timed::Timed;
use super::{baseline, search};
use crate::options::plan::{Plan, Route};
use crate::result::levels;
use crate::result::timeline::Timeline;
use crate::weights::categories::Categories;
use crate::weights::unrolled::unrolled;
use crate::weights::working::Working;
use crate::{Detection, Error, Fit, Objective, Options, Treatment};

/// Finds a sender role and a receiver role for every node.
///
/// It runs on the current rayon pool, and the result does not depend on the pool's size. Time and
/// memory grow about linearly with the edges. Nodes without any edge get a role that means nothing;
/// [`Detection`] leaves them out. The crate's front page has an example.
///
/// # Errors
/// If the graph has no edge or fewer nodes than roles, an option is out of range, or the observer cancels.
pub fn detect(graph: &Graph, options: &Options, observer: &dyn Observer) -> Result<Fit, Error> {
    let plan = Plan::new(options)?;
    let gauge = Gauge::new(observer, false);
    let observer = &gauge;
    let (working, outcome) = find_roles(graph, None, &plan, observer)?;
    observer.stage("Grouping the roles", 0);
    let hierarchy = levels::nest(working.observed(), &outcome.roles, plan.options(), observer)?;
    let fit = summarise(graph, &working, plan.options(), (outcome, hierarchy), None, observer)?;
    gauge.finish(fit.roles().counts());
    Ok(fit)
}

fn find_roles<'g>(
    graph: &'g Graph,
    categories: Option<Categories>,
    plan: &Plan,
    observer: &dyn Observer,
) -> Result<(Working<'g>, Outcome), Error> {
    plan.check_graph(graph)?;
    let options = plan.options();
    let working =
        Working::new(graph, Treatment::choose(graph, options)?, categories.map(Arc::new))?;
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
    Ok((working, outcome))
}

/// The same steps as [`detect`], with those for kinds, an earlier result and time between them.
fn fit_network(
    network: &Network,
    earlier: Option<&Detection>,
    plan: &Plan,
    observer: &dyn Observer,
) -> Result<(Fit, Option<Timeline>), Error> {
    plan.check_extras(
        network.details().is_some(),
        earlier.map(|earlier| earlier.fit.roles().counts()),
    )?;
    let (graph, options) = (network.graph(), plan.options());
    let params = options.for_search(Objective::Nested);
    let start = earlier.map(|earlier| Start::new(earlier, network)).transpose()?;
    let (working, mut outcome) =
        find_roles(graph, Categories::of_network(network), plan, observer)?;
    if let Some(start) = &start {
        outcome = start.choose(&working, outcome, &params, observer)?;
    }
    let mut timed = None;
    if let Some(details) = network.details().filter(|details| !details.slices().is_empty()) {
        let presences = Presences::new(details, graph.node_count());
        let unrolled = unrolled(details, &presences)?;
        let timeline;
        (outcome, timeline) =
            Timed { details, presences, unrolled: &unrolled, params, observer }.run(outcome)?;
        timed = Some((unrolled, timeline));
    }
    if let Some(start) = &start {
        let numbering = start.numbering(&outcome.roles);
        outcome.roles = numbering.apply(&outcome.roles)?;
        if let Some((_, timeline)) = &mut timed {
            timeline.roles = numbering.apply(&timeline.roles)?;
        }
    }
    observer.stage("Grouping the roles", 0);
    let has_same_roles =
        |earlier: &&Detection| earlier.fit.roles().counts() == outcome.roles.counts();
    let hierarchy = match (earlier.filter(has_same_roles), &timed) {
        (Some(earlier), _) => earlier.fit.hierarchy().clone(),
        (_, Some((unrolled, timeline))) => {
            levels::nest(unrolled.observed(), &timeline.roles, options, observer)?
        }
        _ => levels::nest(working.observed(), &outcome.roles, options, observer)?,
    };
    let mut fit = summarise(graph, &working, options, (outcome, hierarchy), None, observer)?;
    if let Some(start) = start {
        fit.summary.set_start(start.describe(fit.roles()));
    }
    Ok((fit, timed.map(|timed| timed.1)))
}

impl Detection {
    /// Runs [`detect`] on a network, with any signs, kinds and times that its edges have.
    /// `input` is recorded in the summary.
    ///
    /// # Errors
    /// Those of [`detect`]. Only the default objective takes signs, kinds and times.
    pub fn new(
        network: impl Into<Arc<Network>>,
        input: Option<Reading>,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        Self::by_plan(network.into(), input, None, &Plan::new(options)?, observer)
    }

    /// Like [`new`](Self::new), but begins from these roles and keeps their numbers.
    ///
    /// New roles get new numbers, and the number of a role that has gone stays empty.
    ///
    /// # Errors
    /// Also if the networks share no node, or the options give other numbers of roles.
    pub fn continued(
        &self,
        network: impl Into<Arc<Network>>,
        input: Option<Reading>,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        Self::by_plan(network.into(), input, Some(self), &Plan::new(options)?, observer)
    }

    pub(crate) fn by_plan(
        network: Arc<Network>,
        input: Option<Reading>,
        earlier: Option<&Self>,
        plan: &Plan,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let name_the_file = |error| match (error, &input) {
            (Error::Graph(cause), Some(input)) => Error::Graph(format!("{}: {cause}", input.file)),
            (error, _) => error,
        };
        let is_timed = network.details().is_some_and(|details| !details.slices().is_empty());
        let gauge = Gauge::new(observer, is_timed);
        let (mut fit, timeline) =
            fit_network(&network, earlier, plan, &gauge).map_err(name_the_file)?;
        gauge.finish(fit.roles().counts());
        fit.summary.input = input;
        Ok(Self::of_parts(network, fit, timeline, Default::default()))
    }
}
