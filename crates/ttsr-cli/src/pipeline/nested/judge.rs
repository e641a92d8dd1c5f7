//! Whether there is structure, and how many roles: candidates are judged on hidden pairs.

use rayon::prelude::*;
use ttsr_graph::kinds::Observed;
use ttsr_graph::{Observer, Roles, Side};
use ttsr_refine::SearchParams;
use ttsr_select::held_out::{Folds, Lead, Panel, Record};
use ttsr_spectral::{Embedding, Likeness};

use super::trial::{Attempt, Trial};
use super::view::{Pairs, View};
use crate::result::evidence::STRONG;
use crate::weights::classes::WeightClasses;
use crate::weights::working::Working;
use crate::{Error, Evidence};

/// The trials for a graph of up to this many edges; beyond the last there is one. A small graph
/// needs all its pairs hidden in turn, and a large one has enough in one fold.
const TRIALS: [(usize, usize); 4] = [(3_000, MOST_TRIALS), (20_000, 4), (150_000, 3), (400_000, 2)];
const MOST_TRIALS: usize = 10;
/// A second hearing has this many times the trials.
const RETRIAL: usize = 3;
/// The views are compared at this many roles, unless their number is given.
pub(super) const OPENING: usize = 8;
/// Roles that score this well are far from faint, and no other view is tried.
const PLAIN: f64 = 0.4;
/// The numbers of roles that are sampled from spectral starts.
const LADDER: [usize; 17] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 24, 28, 32];
/// Where the search finds more roles than this, samples from a spectral start cannot compete.
pub(super) const MANY_ROLES: usize = 16;
/// A climb ends after this many rungs that are no better than one before.
const PATIENCE: usize = 2;
/// Until a rung leads by `PROMISING` standard errors it tries longer, since a cycle of five roles
/// hardly shows with fewer.
const PATIENCE_FOR_ANY: usize = 4;
const PROMISING: f64 = 2.0;
/// Beyond this many roles, splitting is quicker and better than k-means on a few dimensions.
pub(in crate::pipeline) const MOST_SPECTRAL_ROLES: usize = 32;
/// The most singular vectors for the ladder. With two spare, they fill two vector registers.
const LADDER_RANK: usize = 14;

/// What the trials found.
pub(super) struct Verdict {
    pub evidence: Evidence,
    pub has_structure: bool,
    pub choice: Choice,
    /// The chosen candidate's roles in each trial.
    pub roles: Vec<Roles>,
    pub record: Record,
    /// A start for the final search.
    pub start: Option<Roles>,
}

/// What the hidden pairs say of the numbers of roles in the shortest description.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Choice {
    /// They are right, or they were given.
    Keep,
    /// It misses roles, and these many are there.
    AtLeast(usize),
    /// It has roles that add nothing, and these many predict as well.
    Exactly(usize),
}

/// One way of fitting, as it did in every trial.
pub(super) struct Candidate {
    /// `None` for the search.
    counts: Option<[usize; 2]>,
    pub roles: Vec<Roles>,
    pub record: Record,
    lead: Lead,
    /// The sum of its description lengths, were the strengths known.
    pub cost: f64,
}

impl Candidate {
    /// Its roles on both sides together. For the search, the fewest of any trial.
    fn size(&self) -> usize {
        let of_trials = self.roles.iter().map(|roles| roles.counts().iter().sum()).min();
        self.counts.map_or(of_trials.unwrap_or(0), |counts| counts.iter().sum())
    }

    /// Its number of roles on the ladder.
    fn rung(&self) -> usize {
        self.counts.map_or(0, |counts| counts[0])
    }
}

/// A view, with each trial's embedding and the candidate that it opened with.
struct Opening {
    embeddings: Vec<Embedding>,
    candidate: Candidate,
}

pub(super) struct Judge<'a> {
    trials: Vec<Trial<'a>>,
    panel: Panel,
    views: Vec<View>,
    given: Option<[usize; 2]>,
    /// The most roles to try on a side.
    most: usize,
}

impl<'a> Judge<'a> {
    /// The best of many candidates can lead by luck, so a narrow lead is tried again on more pairs.
    pub fn hear(
        working: &Working<'_>,
        params: &SearchParams,
        observer: &'a dyn Observer,
    ) -> Result<(Self, Verdict), Error> {
        let edges = working.graph.edge_count();
        let usual = TRIALS.iter().find(|entry| edges <= entry.0).map_or(1, |entry| entry.1);
        let more = (RETRIAL * usual).min(MOST_TRIALS);
        let judge = Self::with_trials(usual, working, params, observer)?;
        let verdict = judge.verdict()?;
        let is_narrow = verdict.has_structure && verdict.evidence.standard_errors < STRONG;
        if !is_narrow || more == usual || params.counts.is_some() {
            return Ok((judge, verdict));
        }
        drop(judge);
        let judge = Self::with_trials(more, working, params, observer)?;
        let verdict = judge.verdict()?;
        Ok((judge, verdict))
    }

    pub fn with_trials(
        count: usize,
        working: &Working<'_>,
        params: &SearchParams,
        observer: &'a dyn Observer,
    ) -> Result<Self, Error> {
        // Roles may lie in the weights alone, also where the fit reads them as counts.
        let of_counts = WeightClasses::new(&working.graph);
        let classes = working.classes.as_ref().or(of_counts.as_ref());
        let kinds = working.observed().kinds.or(classes.map(|classes| &classes.kinds));
        let all = Observed { graph: &working.graph, kinds };
        let degrees = working
            .categories
            .as_ref()
            .map(|_| Side::BOTH.map(|side| all.graph.side(side).strengths().to_vec()));
        let activity = classes.map(|classes| &classes.activity).or(degrees.as_ref());
        let folds = Folds::new(working.graph.edge_count(), params.seed);
        let trials: Vec<Trial<'_>> = (0..count)
            .into_par_iter()
            .filter_map(|at| {
                Trial::new(all, activity, folds, at, params.clone(), observer).transpose()
            })
            .collect::<Result<_, _>>()?;
        let panel = Panel::new(trials.iter().map(|trial| &trial.contests), folds.coverage(count));
        let most = params.max_roles.min(working.graph.node_count().div_ceil(2));
        let views =
            View::all(classes.is_some(), degrees.as_ref().map_or(0, |_| all.palette().count()));
        Ok(Self { trials, panel, views, given: params.counts, most })
    }

    fn verdict(&self) -> Result<Verdict, Error> {
        let openings = self.open()?;
        let start = openings[0].candidate.roles.first().cloned();
        let searched = self.search(&openings[0].candidate)?;
        let mut sampled = Vec::new();
        for opening in openings {
            sampled.extend(self.explore(opening, &searched)?);
        }
        Ok(self.decide(searched, sampled, start))
    }

    pub fn trials(&self) -> &[Trial<'a>] {
        &self.trials
    }

    pub fn evidence(&self, record: &Record) -> Evidence {
        Evidence {
            hidden_pairs: self.panel.pairs(),
            share_right: record.share_won(),
            standard_errors: self.panel.over_chance(record).standard_errors,
        }
    }

    /// The search with levels, from the verdict's roles.
    pub fn deepen(&self, verdict: &Verdict) -> Result<Candidate, Error> {
        Ok(self.candidate(None, self.in_each_trial(|at, trial| trial.deepen(&verdict.roles[at]))?))
    }

    pub fn lead(&self, record: &Record, other: &Record) -> Lead {
        self.panel.over(record, other)
    }

    /// Tries every view once, and returns the best first. It alone goes on if it shows structure.
    fn open(&self) -> Result<Vec<Opening>, Error> {
        let (counts, rank) = match self.given {
            Some(given) => {
                let counts = given.map(|count| count.min(MOST_SPECTRAL_ROLES));
                (counts, counts[0].max(counts[1]) - 1)
            }
            None => ([OPENING.min(self.most); 2], LADDER_RANK.min(self.most - 1)),
        };
        let mut openings: Vec<Opening> = Vec::new();
        for &view in &self.views {
            // Once there is structure, the search finds what the kinds add to it.
            let has_structure = openings.iter().any(|opening| opening.candidate.lead.is_clear());
            if has_structure
                && matches!(view.pairs, Pairs::OfKind(_))
                && view.likeness != Likeness::BothWays
            {
                continue;
            }
            let embeddings = self.in_each_trial(|_, trial| trial.embed(view, rank.max(1)))?;
            let candidate = self.sample(&embeddings, counts)?;
            let is_plain = candidate.lead.is_clear() && candidate.lead.mean >= PLAIN;
            openings.push(Opening { embeddings, candidate });
            if is_plain {
                break;
            }
        }
        openings.sort_by(|a, b| b.candidate.lead.mean.total_cmp(&a.candidate.lead.mean));
        if openings[0].candidate.lead.is_clear() {
            openings.truncate(1);
        }
        Ok(openings)
    }

    fn search(&self, start: &Candidate) -> Result<Candidate, Error> {
        Ok(self.candidate(None, self.in_each_trial(|at, trial| trial.search(&start.roles[at]))?))
    }

    fn sample(&self, embeddings: &[Embedding], counts: [usize; 2]) -> Result<Candidate, Error> {
        let attempts = self.in_each_trial(|at, trial| trial.sample(&embeddings[at], counts))?;
        Ok(self.candidate(Some(counts), attempts))
    }

    /// The opening, and for an unknown number of roles the rungs above and below it.
    fn explore(&self, opening: Opening, searched: &Candidate) -> Result<Vec<Candidate>, Error> {
        let Opening { embeddings, candidate } = opening;
        if self.given.is_some() {
            return Ok(Vec::from_iter((candidate.counts == self.given).then_some(candidate)));
        }
        if searched.lead.is_clear() && searched.size() > 2 * MANY_ROLES {
            return Ok(Vec::new());
        }
        let mut candidates = self.climb(&embeddings, candidate)?;
        let best = candidates.iter().max_by(|a, b| a.lead.mean.total_cmp(&b.lead.mean));
        if let Some(best) = best.filter(|best| best.lead.is_clear()) {
            let fewer = self.descend(best)?;
            candidates.splice(..0, fewer);
        }
        Ok(candidates)
    }

    /// Samples ever more roles, for as long as that predicts better. If the opening shows
    /// nothing, fewer roles may, so the climb starts at the bottom.
    fn climb(&self, embeddings: &[Embedding], opening: Candidate) -> Result<Vec<Candidate>, Error> {
        let opened = opening.rung();
        let (first, mut best) =
            if opening.lead.is_clear() { (opened, opening.lead.mean) } else { (0, 0.0) };
        let (mut candidates, mut misses) = (vec![opening], 0);
        for rung in
            LADDER.into_iter().filter(|&rung| rung != opened && (first..=self.most).contains(&rung))
        {
            let candidate = self.sample(embeddings, [rung; 2])?;
            if candidate.lead.mean > best && candidate.lead.standard_errors >= PROMISING {
                best = candidate.lead.mean;
                misses = 0;
            } else {
                misses += 1;
            }
            candidates.push(candidate);
            if misses == if best > 0.0 { PATIENCE } else { PATIENCE_FOR_ANY } {
                break;
            }
        }
        Ok(candidates)
    }

    /// Merges roles rung by rung, until that predicts clearly worse.
    fn descend(&self, top: &Candidate) -> Result<Vec<Candidate>, Error> {
        let mut candidates: Vec<Candidate> = Vec::new();
        for rung in LADDER.into_iter().rev().filter(|&rung| rung < top.rung()) {
            let finer = &candidates.last().unwrap_or(top).roles;
            let attempts =
                self.in_each_trial(|at, trial| trial.sample_fewer(&finer[at], [rung; 2]))?;
            let candidate = self.candidate(Some([rung; 2]), attempts);
            if self.panel.over(&top.record, &candidate.record).is_clear() {
                break;
            }
            candidates.push(candidate);
        }
        Ok(candidates)
    }

    /// Takes the fewest roles that are clearly better than none, and that nothing clearly beats.
    fn decide(
        &self,
        searched: Candidate,
        sampled: Vec<Candidate>,
        start: Option<Roles>,
    ) -> Verdict {
        let (of_search, cost_of_search) = (searched.size(), searched.cost);
        let mut candidates: Vec<Candidate> = [searched].into_iter().chain(sampled).collect();
        if self.given.is_none() {
            // A few hidden pairs can miss a role that all pairs show. So fewer roles come before
            // the search's only where its others merely sort the nodes by strength.
            let place = |other: &Candidate| match other.size() {
                fewer if fewer < of_search && other.cost > cost_of_search => of_search,
                size => size,
            };
            candidates.sort_by_key(|candidate| (place(candidate), candidate.counts));
        }
        let records: Vec<&Record> = candidates.iter().map(|candidate| &candidate.record).collect();
        let chosen = self.panel.choose(&records);
        let lead = |&at: &usize| candidates[at].lead.standard_errors;
        let nearest = (0..candidates.len()).max_by(|a, b| lead(a).total_cmp(&lead(b)));
        let Candidate { counts, roles, record, .. } =
            candidates.swap_remove(chosen.or(nearest).unwrap_or(0));
        let evidence = self.evidence(&record);
        let choice = match counts.filter(|_| self.given.is_none()) {
            Some([rung, _]) if 2 * rung < of_search => Choice::Exactly(rung),
            Some([rung, _]) => Choice::AtLeast(rung),
            None => Choice::Keep,
        };
        Verdict { evidence, has_structure: chosen.is_some(), choice, roles, record, start }
    }

    fn candidate(&self, counts: Option<[usize; 2]>, attempts: Vec<Attempt>) -> Candidate {
        let record =
            Record(attempts.iter().flat_map(|attempt| &attempt.chances).copied().collect());
        let cost = attempts.iter().map(|attempt| attempt.cost).sum();
        let roles = attempts.into_iter().map(|attempt| attempt.roles).collect();
        Candidate { counts, roles, lead: self.panel.over_chance(&record), record, cost }
    }

    fn in_each_trial<T: Send>(
        &self,
        work: impl Fn(usize, &Trial<'a>) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        self.trials
            .par_iter()
            .with_max_len(1)
            .enumerate()
            .map(|(at, trial)| work(at, trial))
            .collect()
    }
}
