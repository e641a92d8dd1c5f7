//! From the ends of the searches to one answer, on all pairs.

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::{InParallel, join, substream};
use ttsr_graph::{Observer, Roles};
use ttsr_refine::{Driver, Model, Samples, State, Witness, Witnesses};
use ttsr_select::searches::{self, Standing};

use super::settings::RouteSettings;
use super::votes;
use crate::{Answer, Ending, FitError, Gauge};

pub(super) struct Election<'a> {
    observed: Observed<'a>,
    settings: &'a RouteSettings,
    driver: Driver<'a>,
    seed: u64,
    /// Those of the driver's forks.
    sweeps: usize,
    gauge: &'a Gauge<'a>,
}

impl<'a> Election<'a> {
    pub fn new(
        observed: Observed<'a>,
        settings: &'a RouteSettings,
        seed: u64,
        gauge: &'a Gauge<'a>,
    ) -> Self {
        let model = Model::given_strengths(observed);
        let driver = Driver::new(observed, &model, settings.driver.clone(), seed, gauge);
        Self { observed, settings, driver, seed, sweeps: 0, gauge }
    }

    /// Fills in the answer's roles and confidence. There must be a search.
    pub fn hold(mut self, ends: Vec<Samples>, answer: &mut Answer) -> Result<(), FitError> {
        let first = self.driver.adopt(&ends[0].roles, &ends[0].last)?;
        self.driver.fit_returns_afresh(first);
        let adopt = |end: Samples| self.driver.adopt(&end.roles, &end.last);
        let states = ends.into_iter().map(adopt).collect::<Result<_, _>>()?;
        let mut states = self.best_first(states)?;
        if answer.report.ending != Ending::Settled {
            self.improve(&mut states[0])?;
        }
        self.vote(states, answer)?;
        answer.report.sweeps += self.sweeps + self.driver.sweeps();
        Ok(())
    }

    /// The states that may vote. Even searches that agree may differ by a few small roles.
    fn best_first(&mut self, states: Vec<State>) -> Result<Vec<State>, FitError> {
        let sweeps = self.driver.settings().mending_sweeps / 2;
        let states = self.each(states, |driver, state| {
            let state = driver.fit_returns(state);
            Ok(driver.anneal(state, sweeps, 1.0)?)
        })?;
        let states: Vec<State> =
            states.into_iter().map(|state| self.driver.recount(state)).collect();
        let standing = |state: &State| Standing {
            cost: -self.driver.gain(&states[0], state),
            information: self.driver.information(state.score()),
        };
        let order = searches::rank(&states.iter().map(standing).collect::<Vec<_>>());
        let mut states: Vec<Option<State>> = states.into_iter().map(Some).collect();
        Ok(order.into_iter().filter_map(|at| states[at].take()).collect())
    }

    /// Goes on searching, without haste.
    fn improve(&mut self, best: &mut State) -> Result<(), FitError> {
        self.gauge.stage("Improving the best search", 0);
        self.gauge.expect(0.3, self.driver.settings().usual_sweeps() / 2);
        let before = self.driver.information(best.score());
        let improved = self.driver.improve(best.clone(), 0)?;
        if !searches::has_lost_the_roles(self.driver.information(improved.score()), before) {
            *best = improved;
        }
        Ok(())
    }

    /// With the numbers of roles settled, a node's strength may now speak for a role. Each node gets
    /// the first state's role that the samples of most states put it in. Votes are node by node, so
    /// more samples then make neighbours fit each other again.
    fn vote(&mut self, mut states: Vec<State>, answer: &mut Answer) -> Result<(), FitError> {
        // A lone search is sampled twice, so that there is a vote.
        if let [lone] = &states[..] {
            states.push(lone.clone());
        }
        let (share, count) =
            (self.settings.samples_of_voter(states.len()), self.settings.samples_of_answer());
        self.gauge.stage("Sampling the confidence", 0);
        self.gauge.expect(0.7, states.len() * share + count);
        self.driver.add_degrees();
        let sampled = self.each(states, |driver, state| {
            let end = state.roles()?;
            Ok((driver.sample(driver.adopt(&end, &state)?, share)?, end))
        })?;
        let (voters, ends): (Vec<Samples>, Vec<Roles>) = sampled.into_iter().unzip();
        let (observed, graph, settings) = (self.observed, self.observed.graph, self.settings);
        let of_search = |(voter, end): (&Samples, &Roles)| {
            (0..settings.overviews_per_search).try_in_parallel(|version| match version {
                0 => Witness::new(observed, voter.roles.clone()),
                1 => Witness::new(observed, end.clone()),
                _ => Witness::new(observed, voter.last.roles()?),
            })
        };
        let witnesses = || voters.iter().zip(&ends).try_in_parallel(of_search);
        let (agreed, driver) =
            (votes::consensus(graph, &voters[0].roles, &voters)?, &mut self.driver);
        let settle = || driver.sample(driver.adopt(&agreed, &voters[0].last)?, count);
        let (settled, witnesses) = join(settle, witnesses);
        let settled = settled?;
        answer.witnesses = Witnesses(witnesses?);
        answer.confidence = votes::confidence(graph, &settled, &voters);
        answer.roles = settled.roles.canonical(graph);
        Ok(())
    }

    /// The same work on each state, by a fork of the driver.
    fn each<T: Send>(
        &mut self,
        states: Vec<State>,
        work: impl Fn(&mut Driver<'_>, State) -> Result<T, FitError> + Sync,
    ) -> Result<Vec<T>, FitError> {
        // The sweeps so far give each step its own seeds.
        let seed = substream(!self.seed, self.sweeps as u64);
        let run = |(number, state): (usize, State)| {
            let mut driver = self.driver.fork(substream(seed, number as u64));
            Ok((work(&mut driver, state)?, driver.sweeps()))
        };
        let results: Vec<_> = states.into_iter().enumerate().try_in_parallel::<_, FitError>(run)?;
        self.sweeps += results.iter().map(|result| result.1).sum::<usize>();
        Ok(results.into_iter().map(|result| result.0).collect())
    }
}
