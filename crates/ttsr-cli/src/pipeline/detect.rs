//! The one call: a graph and options in, roles and their summary out.

use std::sync::Arc;

use ttsr_fit::{Categories, Gauge, follow_over_time, unrolled};
use ttsr_graph::observed::Observed;
use ttsr_graph::{Details, Graph, Network, Observer, Presences, Roles};
use ttsr_io::Reading;
use ttsr_refine::{Nesting, Witnesses};

use super::outcome::Outcome;
use super::paper::Algorithm;
use super::start::Start;
use super::summarise::summarise;
use super::{baseline, search};
use crate::options::plan::{Plan, Route};
use crate::result::timeline::Timeline;
use crate::result::{coupling, levels};
use crate::treatment::Working;
use crate::{Detection, Error, Fit, Objective, Options, Treatment};

/// Where roles are then followed over time, the fit of all slices together is this share of the work.
const BEFORE_TIME: f64 = 0.45;

/// Finds a sender role and a receiver role for every node.
///
/// It runs on the current rayon pool, and the result does not depend on the pool's size. Time and
/// memory grow about linearly with the edges. Nodes without any edge get a role that means nothing;
/// [`Detection`] leaves them out. The crate's front page has an example.
///
/// # Errors
/// If the graph has no edge or fewer nodes than roles, an option is out of range, or the observer cancels.
pub fn detect(graph: &Graph, options: &Options, observer: &dyn Observer) -> Result<Fit, Error> {
    Ok(fit(graph, Extras::default(), &Plan::new(options)?, observer)?.0)
}

/// What only the default fit takes.
#[derive(Default)]
struct Extras<'a> {
    categories: Option<Categories>,
    /// Only if the edges have times.
    timed: Option<&'a Details>,
    start: Option<Start>,
}

fn fit(
    graph: &Graph,
    extras: Extras<'_>,
    plan: &Plan,
    observer: &dyn Observer,
) -> Result<(Fit, Option<Timeline>), Error> {
    plan.check_graph(graph)?;
    let (Extras { categories, timed, start }, options, gauge) =
        (extras, plan.options(), &Gauge::new(observer));
    let working =
        Working::new(graph, Treatment::choose(graph, options)?, categories.map(Arc::new))?;
    let (mut outcome, mut nesting, timeline) = match timed {
        Some(details) => roles_over_time(&working, details, start.as_ref(), options, gauge)?,
        None => {
            let outcome = find_roles(&working, start.as_ref(), plan, gauge)?;
            let roles = (&outcome.roles, &outcome.findings.witnesses);
            let nesting = group(working.input.observed(), roles, options, gauge)?;
            (outcome, nesting, None)
        }
    };
    if let Some(start) = &start {
        nesting.hierarchy = start.number_groups(&outcome.roles, &nesting.hierarchy)?;
    }
    let unit = working.treatment.score_unit();
    outcome.origin.candidates.iter_mut().for_each(|candidate| candidate.scores.dc *= unit);
    let mut fit = summarise(graph, &working, options, (outcome, nesting), None, gauge)?;
    if let Some(start) = start {
        fit.summary.set_start(start.describe(fit.roles()));
    }
    gauge.finish(fit.roles().counts());
    Ok((fit, timeline))
}

fn find_roles(
    working: &Working<'_>,
    start: Option<&Start>,
    plan: &Plan,
    gauge: &Gauge<'_>,
) -> Result<Outcome, Error> {
    let (graph, options) = (&*working.input.graph, plan.options());
    match plan.route() {
        Route::Search(Objective::Nested) => {
            let (mut answer, origin) = search::default_fit(
                &working.input,
                start.map(|start| &start.earlier),
                options,
                gauge,
            )?;
            answer.roles = match start {
                Some(start) => start.earlier.numbering(&answer.roles).apply(&answer.roles)?,
                None => coupling::align(graph, &answer.roles)?,
            };
            Ok(Outcome::of_answer(answer, origin))
        }
        Route::Search(objective) => search::flat_fit(graph, objective, options, gauge),
        Route::Paper(counts) => {
            gauge.expect(0.8, 700);
            Ok(Algorithm::new(graph, options, gauge).run(counts, None)?.into_winner(graph))
        }
        Route::Baseline(method, counts) => {
            baseline::find_roles(method, graph, counts, options, gauge)
        }
    }
}

/// The outcome has each node's main roles, and the levels are those of the presences.
fn roles_over_time(
    working: &Working<'_>,
    details: &Details,
    start: Option<&Start>,
    options: &Options,
    gauge: &Gauge<'_>,
) -> Result<(Outcome, Nesting, Option<Timeline>), Error> {
    gauge.limit(BEFORE_TIME);
    let (pooled, origin) =
        search::default_fit(&working.input, start.map(|start| &start.earlier), options, gauge)?;
    gauge.limit(1.0);
    let presences = Presences::new(details, working.input.graph.node_count());
    let unrolled = unrolled(details, &presences)?;
    let mut answer =
        follow_over_time((details, &presences), &unrolled, pooled, &options.for_fit(), gauge)?;
    let aligned = coupling::align(&unrolled.graph, &answer.roles)?;
    let mut timeline = Timeline::new(presences, aligned, answer.confidence);
    (answer.roles, answer.confidence) = timeline.main_roles(&unrolled.graph)?;
    if let Some(start) = start {
        let numbering = start.earlier.numbering(&answer.roles);
        (answer.roles, timeline.roles) =
            (numbering.apply(&answer.roles)?, numbering.apply(&timeline.roles)?);
    }
    let witnesses = answer.witnesses.spread(&timeline.presences)?;
    let nesting = group(unrolled.observed(), (&timeline.roles, &witnesses), options, gauge)?;
    Ok((Outcome::of_answer(answer, origin), nesting, Some(timeline)))
}

fn group(
    observed: Observed<'_>,
    roles: (&Roles, &Witnesses),
    options: &Options,
    gauge: &Gauge<'_>,
) -> Result<Nesting, Error> {
    gauge.stage("Grouping the roles", 0);
    gauge.expect(0.9, 200);
    levels::nest(observed, roles, options, gauge)
}

fn fit_network(
    network: &Network,
    start: Option<Start>,
    plan: &Plan,
    observer: &dyn Observer,
) -> Result<(Fit, Option<Timeline>), Error> {
    plan.check_extras(network.details().is_some(), start.is_some())?;
    if let Some(start) = &start {
        plan.check_start(start.earlier.roles.counts())?;
    }
    let extras = Extras {
        categories: Categories::of_network(network),
        timed: network.details().filter(|details| !details.slices().is_empty()),
        start,
    };
    fit(network.graph(), extras, plan, observer)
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
        let (network, plan) = (network.into(), Plan::new(options)?);
        let start = Start::new(self, &network, input.as_ref())?;
        Self::by_plan(network, input, Some(start), &plan, observer)
    }

    /// Like [`continued`](Self::continued), from plain labels: for the senders and for the receivers,
    /// one or none for each name of the network.
    ///
    /// Labels that are small whole numbers from 1 are the numbers of their roles, and others are
    /// numbered in their order.
    ///
    /// # Errors
    /// Also if a list has another length, or no node with an edge has a label.
    pub fn from_labels(
        labels: [&[Option<&str>]; 2],
        network: impl Into<Arc<Network>>,
        input: Option<Reading>,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let (network, plan) = (network.into(), Plan::new(options)?);
        let start = Start::of_labels(labels, &network)?;
        Self::by_plan(network, input, Some(start), &plan, observer)
    }

    pub(crate) fn by_plan(
        network: Arc<Network>,
        input: Option<Reading>,
        start: Option<Start>,
        plan: &Plan,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let (mut fit, timeline) = fit_network(&network, start, plan, observer)
            .map_err(|error| error.of_input(input.as_ref()))?;
        fit.summary.input = input;
        Ok(Self::of_parts(network, fit, timeline))
    }
}
