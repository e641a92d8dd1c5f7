//! The one route of the default fit. Independent searches run in pairs, for as long as there is
//! doubt and budget; hidden pairs say whether there are roles; and the searches vote on them.

mod election;
mod hidden;
mod search;
mod settings;
mod starts;
mod votes;

use std::collections::BTreeSet;

use ttsr_graph::parallel::{InParallel, substream};
use ttsr_graph::{Muted, Observer, Roles};
use ttsr_refine::DriverSettings;
use ttsr_select::searches::{self, Doubt};

use self::election::Election;
use self::hidden::{CrossValidation, Fold, Marks};
use self::search::{Search, search};
pub(crate) use self::settings::RouteSettings;
use self::settings::SEARCHES_AT_ONCE;
pub(crate) use self::starts::Views;
use crate::input::check_has_edges;
use crate::{Answer, Earlier, Ending, FitError, FitOptions, Gauge, Input, SearchReport};

/// The default fit. `starts` join the first search's own, and roles that are `earlier` are kept
/// where the edges allow.
pub fn find_roles(
    input: &Input<'_>,
    starts: &[Roles],
    earlier: Option<&Earlier>,
    options: &FitOptions,
    gauge: &Gauge<'_>,
) -> Result<Answer, FitError> {
    options.check()?;
    check_has_edges(&input.graph)?;
    let route =
        Route { input, options, settings: RouteSettings::new(&input.graph, options), gauge };
    let fresh = route.run(starts)?;
    match earlier {
        Some(earlier) => earlier.keep_or_replace(
            input.observed(),
            fresh,
            (&route.settings.driver, options.seed),
            gauge,
        ),
        None => Ok(fresh),
    }
}

struct Route<'a> {
    input: &'a Input<'a>,
    options: &'a FitOptions,
    settings: RouteSettings,
    gauge: &'a Gauge<'a>,
}

/// A search that is ready to run. The first has no fold, and sees all pairs.
struct Task {
    number: usize,
    fold: Option<Fold>,
    views: Vec<usize>,
    /// One for each view, and then any that were given.
    starts: Vec<Roles>,
}

/// A search that has run, with the view that it went on from, unless that was a given start.
struct Outcome {
    search: Search,
    view: Option<usize>,
    marks: Option<Marks>,
}

impl Route<'_> {
    fn run(&self, starts: &[Roles]) -> Result<Answer, FitError> {
        let (graph, most_roles) = (&*self.input.graph, self.options.most_roles());
        if most_roles == [1, 1] {
            return Ok(Answer::single(graph.node_count(), self.report(&[], 1.0, None)));
        }
        let (mut validation, mut searches) =
            (CrossValidation::new(self.input, self.options.seed), Vec::new());
        // With one role on a side, there is no table to test.
        let is_testable = !most_roles.contains(&1);
        let (mut winners, mut proven) = (BTreeSet::new(), Vec::new());
        let (test, agreement, doubt) = loop {
            for Outcome { search, view, marks } in
                self.next_searches(searches.len(), &validation, starts, &proven)?
            {
                searches.push(search);
                winners.extend(view);
                marks.into_iter().for_each(|marks| validation.add(marks));
            }
            let (test, agreement) = (validation.test(), self.agreement(&searches));
            let doubt = searches::doubt(is_testable.then_some(test.standard_errors), agreement);
            if doubt.is_none_or(|doubt| searches.len() >= self.budget(doubt)) {
                break (test, agreement, doubt);
            }
            // Unless the evidence is narrow, no new view is needed to find a way in.
            proven.clear();
            if doubt == Some(Doubt::Disagreement) {
                proven.extend(&winners);
            }
        };
        let has_structure = searches::shows_structure(test.standard_errors);
        let mut answer =
            Answer::single(graph.node_count(), self.report(&searches, agreement, doubt));
        answer.start = searches[0].start.roles.clone();
        if is_testable {
            (answer.has_structure, answer.test) = (Some(has_structure), Some(test));
        }
        if has_structure || self.options.counts.is_some() {
            let ends = searches.into_iter().map(|search| search.samples).collect();
            Election::new(self.input.observed(), &self.settings, self.options.seed, self.gauge)
                .hold(ends, &mut answer)?;
        }
        Ok(answer)
    }

    fn budget(&self, doubt: Doubt) -> usize {
        match doubt {
            Doubt::NarrowEvidence => self.settings.searches_for_evidence,
            Doubt::Disagreement => self.settings.searches_for_agreement,
        }
    }

    fn next_searches(
        &self,
        first: usize,
        validation: &CrossValidation<'_>,
        given: &[Roles],
        proven: &[usize],
    ) -> Result<Vec<Outcome>, FitError> {
        self.gauge.stage(if first == 0 { "Searching" } else { "Searching again" }, 0);
        self.gauge.expect(0.45, SEARCHES_AT_ONCE * self.settings.driver.hasty().usual_sweeps());
        // One after the other, since an embedding takes more memory than anything else.
        let tasks = (first..first + SEARCHES_AT_ONCE)
            .map(|number| self.task(number, validation, given, proven));
        let tasks: Vec<Task> = tasks.collect::<Result<_, _>>()?;
        tasks.into_iter().try_in_parallel(|task| self.run_task(task))
    }

    fn task(
        &self,
        number: usize,
        validation: &CrossValidation<'_>,
        given: &[Roles],
        proven: &[usize],
    ) -> Result<Task, FitError> {
        let fold = number.checked_sub(1).map(|fold| validation.fold(fold)).transpose()?.flatten();
        let observed = fold.as_ref().map_or(self.input.observed(), Fold::observed);
        let all = Views::new(observed);
        let (views, counts) = if proven.is_empty() {
            (all.in_turn(number, &self.settings), self.settings.start_roles_in_turn(number))
        } else {
            (proven.to_vec(), self.settings.start_roles)
        };
        let mut starts =
            all.starts((&views, counts), &self.settings, self.seed(number), &Muted(self.gauge))?;
        // These may have seen every pair.
        starts.extend(given.iter().filter(|_| fold.is_none()).cloned());
        Ok(Task { number, fold, views, starts })
    }

    fn run_task(&self, Task { number, fold, views, starts }: Task) -> Result<Outcome, FitError> {
        let observer: &dyn Observer =
            if number.is_multiple_of(SEARCHES_AT_ONCE) { self.gauge } else { &Muted(self.gauge) };
        let observed = fold.as_ref().map_or(self.input.observed(), Fold::observed);
        let hidden_share =
            1.0 - observed.graph.edge_count() as f64 / self.input.graph.edge_count() as f64;
        let settings = DriverSettings { hidden_share, ..self.settings.driver.hasty() };
        let search = search(observed, starts, (&settings, self.seed(number)), observer)?;
        let marks = fold.map(|fold| fold.mark(&search.samples));
        Ok(Outcome { view: views.get(search.start.place).copied(), search, marks })
    }

    fn seed(&self, number: usize) -> u64 {
        substream(self.options.seed, number as u64)
    }

    fn agreement(&self, searches: &[Search]) -> f64 {
        let [first, others @ ..] = searches else { return 1.0 };
        let overlap = |other: &Search| {
            votes::overlap(&self.input.graph, &first.samples.roles, &other.samples.roles)
        };
        others.iter().map(overlap).sum::<f64>() / others.len() as f64
    }

    fn report(&self, searches: &[Search], agreement: f64, doubt: Option<Doubt>) -> SearchReport {
        SearchReport {
            found: searches.iter().map(|search| search.samples.roles.counts()).collect(),
            most_searches: self.budget(doubt.unwrap_or(Doubt::NarrowEvidence)).max(searches.len()),
            sweeps: searches.iter().map(|search| search.sweeps).sum(),
            agreement,
            ending: match doubt {
                None => Ending::Settled,
                Some(Doubt::Disagreement) => Ending::Disagreement,
                Some(Doubt::NarrowEvidence) => Ending::NarrowEvidence,
            },
        }
    }
}
