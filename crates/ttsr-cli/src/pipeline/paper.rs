//! Algorithm 1 of the paper.

use std::collections::HashMap;

use ttsr_graph::parallel::InParallel;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{BlockTable, Graph, Observer, Roles};
use ttsr_refine::{refine_bernoulli, refine_profile};
use ttsr_select::{Entry, Scorer, Verdict, profile_score, select};
use ttsr_spectral::{Convergence, Start, Starts, View, initial_candidates, order_score};

use super::outcome::{Findings, Origin, Outcome};
use crate::{Candidate, Error, Options, Parameters, Refinement, Scores, Solver};

pub(super) struct Algorithm<'a> {
    graph: &'a Graph,
    parameters: &'a Parameters,
    seed: u64,
    observer: &'a dyn Observer,
}

impl<'a> Algorithm<'a> {
    pub fn new(graph: &'a Graph, options: &'a Options, observer: &'a dyn Observer) -> Self {
        Self { graph, parameters: &options.parameters, seed: options.seed, observer }
    }

    /// The paper refines every start. With `keep`, only that many of the most promising are.
    pub fn run(&self, counts: [usize; 2], keep: Option<usize>) -> Result<Pool, Error> {
        let Self { graph, parameters, seed, observer } = *self;

        // Embed each view of the graph, and cluster it into initial roles.
        let Starts { mut candidates, order_score, solvers, .. } =
            initial_candidates(graph, counts, &parameters.for_starts(counts), seed, observer)?;
        if let Some(keep) = keep {
            candidates = self.most_promising(candidates, keep)?;
        }

        // Refine each start in each way, and give the results their three scores.
        let scorer = parameters.scorer(graph, &order_score)?;
        let members = self.refine_and_score(&candidates, &scorer)?;

        // Gate the pool by the profile score, and take the best weighted ranks.
        let solvers = solvers.into_iter().map(|(name, end)| Solver::new(name, end)).collect();
        self.select(members, order_score, solvers)
    }

    /// The order score alone.
    pub fn order(&self) -> Result<(Vec<f64>, Convergence), Error> {
        Ok(order_score(self.graph, &self.parameters.for_starts([1, 1]).order, self.observer)?)
    }

    /// A pool that holds only a degree-corrected start from elsewhere, as it is.
    pub fn of_one(
        &self,
        roles: Roles,
        (order_score, end): (Vec<f64>, Convergence),
    ) -> Result<Origin, Error> {
        let Self { graph, parameters, .. } = *self;
        let scores = parameters.scorer(graph, &order_score)?.score(&roles)?;
        let (name, view) = ("regularised spectral", View::DegreeCorrected);
        let member = Member { name, view, refinement: Refinement::Raw, roles, scores };
        let solvers = vec![Solver::new("order".to_owned(), end)];
        Ok(self.select(vec![member], order_score, solvers)?.into_winner(graph).origin)
    }

    fn select(
        &self,
        members: Vec<Member<'_>>,
        order_score: Vec<f64>,
        solvers: Vec<Solver>,
    ) -> Result<Pool, Error> {
        let entries: Vec<Entry> = members.iter().map(Member::entry).collect();
        let selection = select(&entries, &self.parameters.for_selection())?;
        let verdicts = members.iter().zip(&selection.verdicts).enumerate();
        Ok(Pool {
            candidates: verdicts
                .map(|(at, (member, verdict))| member.describe(verdict, at == selection.winner))
                .collect(),
            roles: members.into_iter().map(|member| member.roles).collect(),
            winner: selection.winner,
            order_score,
            solvers,
        })
    }

    /// The starts with the best profile scores after one sweep.
    fn most_promising(&self, starts: Vec<Start>, keep: usize) -> Result<Vec<Start>, Error> {
        let Self { graph, parameters, observer, .. } = *self;
        observer.stage("Screening the candidates", starts.len());
        let promise = |start: Start| {
            let swept =
                refine_profile(graph, &start.roles, 1, parameters.min_group_size, observer)?;
            observer.step();
            Ok((profile_score(&BlockTable::new(graph, &swept)?), start))
        };
        let mut scored: Vec<(f64, Start)> =
            starts.into_iter().try_in_parallel::<_, Error>(promise)?;
        scored.order_by(|a, b| b.0.total_cmp(&a.0));
        Ok(scored.into_iter().take(keep).map(|(_, start)| start).collect())
    }

    fn refine_and_score<'s>(
        &self,
        starts: &'s [Start],
        scorer: &Scorer<'_>,
    ) -> Result<Vec<Member<'s>>, Error> {
        let jobs = self.jobs(starts);
        self.observer.stage("Refining the candidates", jobs.distinct.len());
        let work = |&(start, how): &(&Start, Refinement)| {
            let roles = self.refine(&start.roles, how)?;
            let scores = scorer.score(&roles)?;
            self.observer.step();
            Ok((roles, scores))
        };
        let results: Vec<_> = jobs.distinct.iter().try_in_parallel::<_, Error>(work)?;
        let member = |(start, refinement, job): (&'s Start, Refinement, usize)| {
            let (roles, scores) = results[job].clone();
            Member { name: &start.name, view: start.view, refinement, roles, scores }
        };
        Ok(jobs.all.into_iter().map(member).collect())
    }

    fn jobs<'s>(&self, starts: &'s [Start]) -> Jobs<'s> {
        let partitions: Vec<Roles> =
            starts.iter().map_in_parallel(|start| start.roles.canonical(self.graph));
        let (mut jobs, mut places) = (Jobs::default(), HashMap::new());
        for (start, partition) in starts.iter().zip(&partitions) {
            for how in self.refinements_of(start) {
                let place = places.entry((partition, how)).or_insert_with(|| {
                    jobs.distinct.push((start, how));
                    jobs.distinct.len() - 1
                });
                jobs.all.push((start, how, *place));
            }
        }
        jobs
    }

    fn refinements_of(&self, start: &Start) -> impl Iterator<Item = Refinement> {
        [Refinement::Dc, Refinement::Bernoulli, Refinement::Raw].into_iter().filter(|how| {
            self.parameters.refinements.contains(how)
                || (*how == Refinement::Raw && start.view == View::Order)
        })
    }

    fn refine(&self, roles: &Roles, how: Refinement) -> Result<Roles, Error> {
        let Self { graph, parameters, observer, .. } = *self;
        let Parameters { dc_sweeps, bernoulli_sweeps, bernoulli_smoothing, min_group_size, .. } =
            *parameters;
        Ok(match how {
            Refinement::Dc => refine_profile(graph, roles, dc_sweeps, min_group_size, observer)?,
            Refinement::Bernoulli => refine_bernoulli(
                graph,
                roles,
                bernoulli_sweeps,
                min_group_size,
                bernoulli_smoothing,
                observer,
            )?,
            Refinement::Raw => roles.clone(),
        })
    }
}

/// Equal starts refine to equal candidates, so each is worked out once.
#[derive(Default)]
struct Jobs<'s> {
    distinct: Vec<(&'s Start, Refinement)>,
    /// Each start and refinement, with its place in `distinct`.
    all: Vec<(&'s Start, Refinement, usize)>,
}

/// A refined start.
struct Member<'s> {
    name: &'s str,
    view: View,
    refinement: Refinement,
    roles: Roles,
    scores: ttsr_select::Scores,
}

impl Member<'_> {
    fn entry(&self) -> Entry {
        let strict = self.refinement == Refinement::Bernoulli && self.view != View::Order;
        Entry { scores: self.scores, strict }
    }

    fn describe(&self, verdict: &Verdict, winner: bool) -> Candidate {
        Candidate {
            start: self.name.to_owned(),
            refinement: self.refinement,
            scores: Scores::new(self.scores),
            ranks: Scores::new(verdict.ranks),
            normalised_dc: verdict.normalised,
            gate: verdict.eligible,
            total: verdict.total,
            winner,
        }
    }
}

/// The refined candidates, with the selection's verdicts.
pub(super) struct Pool {
    roles: Vec<Roles>,
    candidates: Vec<Candidate>,
    winner: usize,
    order_score: Vec<f64>,
    solvers: Vec<Solver>,
}

impl Pool {
    /// The winner, then the candidates with the best profile scores that differ from all before them.
    pub fn best_distinct(&self, graph: &Graph, count: usize) -> Vec<Roles> {
        let score = |at: usize| self.candidates[at].scores.dc;
        let mut order: Vec<usize> = (0..self.roles.len()).collect();
        order.order_by(|&a, &b| score(b).total_cmp(&score(a)));
        let mut best = Vec::new();
        for at in [self.winner].into_iter().chain(order) {
            let roles = self.roles[at].canonical(graph);
            if !best.contains(&roles) {
                best.push(roles);
            }
            if best.len() == count {
                break;
            }
        }
        best
    }

    pub fn into_winner(self, graph: &Graph) -> Outcome {
        let Self { roles, candidates, winner, order_score, solvers } = self;
        let roles = roles[winner].canonical(graph);
        Outcome {
            roles,
            origin: Origin { order_score, solvers, candidates },
            findings: Findings::default(),
        }
    }
}
