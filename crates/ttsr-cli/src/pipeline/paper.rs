//! Algorithm 1 of the paper: candidates, refinement, selection.

use rayon::prelude::*;
use ttsr_graph::{BlockTable, Graph, Observer, Roles};
use ttsr_refine::{refine_bernoulli, refine_profile};
use ttsr_select::{Entry, Scorer, profile_score, select};
use ttsr_spectral::{Start, View, initial_candidates};

use crate::{Candidate, Error, Parameters, Refinement, Scores, Solver};

/// The refined candidates, with the selection's verdicts.
pub(crate) struct Pool {
    pub roles: Vec<Roles>,
    pub candidates: Vec<Candidate>,
    pub winner: usize,
    pub order_score: Vec<f64>,
    pub solvers: Vec<Solver>,
}

/// With `keep`, only that many starts are refined in full: those that look best after one sweep.
pub(crate) fn run(
    graph: &Graph,
    counts: [usize; 2],
    keep: Option<usize>,
    parameters: &Parameters,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Pool, Error> {
    let mut starts =
        initial_candidates(graph, counts, &parameters.for_starts(counts), seed, observer)?;
    if let Some(keep) = keep {
        starts.candidates = screen(graph, starts.candidates, keep, parameters, observer)?;
    }
    let scorer = Scorer::new(
        graph,
        &starts.order_score,
        parameters.bernoulli_smoothing,
        parameters.forward_tolerance,
    )?;
    let mut jobs = Vec::new();
    for (at, start) in starts.candidates.iter().enumerate() {
        let wanted = |how: &Refinement| {
            parameters.refinements.contains(how)
                || (*how == Refinement::Raw && start.view == View::Order)
        };
        jobs.extend(
            [Refinement::Dc, Refinement::Bernoulli, Refinement::Raw]
                .into_iter()
                .filter(wanted)
                .map(|how| (at, how)),
        );
    }

    // Equal starts refine to equal candidates, so each is worked out once.
    let canonical: Vec<Roles> =
        starts.candidates.par_iter().map(|start| start.roles.canonical(graph)).collect();
    let first_equal: Vec<usize> = canonical
        .iter()
        .enumerate()
        .map(|(at, roles)| {
            canonical[..at].iter().position(|earlier| earlier == roles).unwrap_or(at)
        })
        .collect();
    drop(canonical);
    let original = |job: usize| {
        jobs.iter()
            .position(|&(at, how)| {
                first_equal[at] == first_equal[jobs[job].0] && how == jobs[job].1
            })
            .unwrap_or(job)
    };
    observer.stage("Refining the candidates", jobs.len());
    let work = |job: usize| {
        let (at, how) = jobs[job];
        let refined = (original(job) == job)
            .then(|| refine(graph, &starts.candidates[at], how, parameters, observer))
            .transpose()?;
        let scored =
            refined.map(|roles| scorer.score(&roles).map(|scores| (roles, scores))).transpose()?;
        observer.step();
        Ok(scored)
    };
    let results: Vec<_> =
        (0..jobs.len()).into_par_iter().with_max_len(1).map(work).collect::<Result<_, Error>>()?;
    let (mut roles, mut entries) = (Vec::<Roles>::new(), Vec::<Entry>::new());
    for (job, result) in results.into_iter().enumerate() {
        let (found, scores) =
            result.unwrap_or_else(|| (roles[original(job)].clone(), entries[original(job)].scores));
        roles.push(found);
        entries.push(Entry {
            scores,
            strict: jobs[job].1 == Refinement::Bernoulli
                && starts.candidates[jobs[job].0].view != View::Order,
        });
    }

    let selection = select(&entries, &parameters.for_selection())?;
    let describe = |(job, verdict): (usize, &ttsr_select::Verdict)| Candidate {
        start: starts.candidates[jobs[job].0].name.clone(),
        refinement: jobs[job].1,
        scores: Scores::new(entries[job].scores),
        ranks: Scores::new(verdict.ranks),
        normalised_dc: verdict.normalised,
        gate: verdict.eligible,
        total: verdict.total,
        winner: job == selection.winner,
    };
    let candidates = selection.verdicts.iter().enumerate().map(describe).collect();
    let solvers = starts.solvers.into_iter().map(|(name, end)| Solver::new(name, end)).collect();
    Ok(Pool {
        roles,
        candidates,
        winner: selection.winner,
        order_score: starts.order_score,
        solvers,
    })
}

fn screen(
    graph: &Graph,
    starts: Vec<Start>,
    keep: usize,
    parameters: &Parameters,
    observer: &dyn Observer,
) -> Result<Vec<Start>, Error> {
    observer.stage("Screening the candidates", starts.len());
    let promise = |start: Start| {
        let swept = refine_profile(graph, &start.roles, 1, parameters.min_group_size, observer)?;
        observer.step();
        Ok((profile_score(&BlockTable::new(graph, &swept)?), start))
    };
    let mut scored: Vec<(f64, Start)> =
        starts.into_par_iter().with_max_len(1).map(promise).collect::<Result<_, Error>>()?;
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(scored.into_iter().take(keep).map(|(_, start)| start).collect())
}

fn refine(
    graph: &Graph,
    start: &Start,
    how: Refinement,
    parameters: &Parameters,
    observer: &dyn Observer,
) -> Result<Roles, Error> {
    let Parameters { dc_sweeps, bernoulli_sweeps, bernoulli_smoothing, min_group_size, .. } =
        *parameters;
    Ok(match how {
        Refinement::Dc => refine_profile(graph, &start.roles, dc_sweeps, min_group_size, observer)?,
        Refinement::Bernoulli => refine_bernoulli(
            graph,
            &start.roles,
            bernoulli_sweeps,
            min_group_size,
            bernoulli_smoothing,
            observer,
        )?,
        Refinement::Raw => start.roles.clone(),
    })
}
