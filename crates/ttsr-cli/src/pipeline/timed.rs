//! Roles over time, from those of all slices added up.

use std::ops::Range;

use ttsr_graph::{Details, Graph, Observer, Presences, Roles, Side};
use ttsr_refine::{Followed, SearchParams, follow};

use super::gauge::FOLLOWING;
use super::nested;
use super::outcome::{Answer, Findings, Outcome};
use crate::Error;
use crate::result::coupling;
use crate::result::timeline::Timeline;
use crate::weights::categories::{Categories, drawn_kind};
use crate::weights::treatment::Treatment;
use crate::weights::working::Working;

/// The second start sees the first slices, up to one part in this many of the rows.
const PARTS: usize = 3;
/// With this share of its roles left, a start's doubts about a node still hold.
const ROLES_KEPT: f64 = 0.75;

pub(super) struct Timed<'a> {
    pub details: &'a Details,
    pub presences: Presences,
    pub unrolled: &'a Working<'a>,
    pub params: SearchParams,
    pub observer: &'a dyn Observer,
}

fn size(counts: [usize; 2]) -> usize {
    counts.iter().sum()
}

impl Timed<'_> {
    /// Replaces the pooled roles by each node's main ones.
    pub fn run(self, pooled: Outcome) -> Result<(Outcome, Timeline), Error> {
        let Findings { confidence, has_structure, evidence } = pooled.findings;
        let confidence = confidence.unwrap_or_default();
        let mut start = Answer { roles: pooled.roles, confidence, has_structure, evidence };
        let mut best = self.follow(&start)?;
        // Roles that differ in every slice may look alike in the sum of all.
        for window in self.windows() {
            let is_blind = start.has_structure == Some(false);
            let other = match self.fit_window(window)? {
                Some(other) => other,
                None if is_blind => continue,
                None => break,
            };
            if is_blind
                || self.params.counts.is_some()
                || size(other.roles.counts()) > size(best.roles.counts())
            {
                let followed = self.follow(&other)?;
                if is_blind || followed.length < best.length {
                    (start, best) = (other, followed);
                }
            }
            break;
        }
        let timeline = match start.has_structure {
            Some(false) => self.unchanging(&start)?,
            _ => self.finish(best, &start)?,
        };
        let (roles, confidence) = timeline.main_roles(&self.unrolled.graph)?;
        let findings = Findings {
            confidence: Some(confidence),
            has_structure: start.has_structure,
            evidence: start.evidence,
        };
        Ok((Outcome { roles, findings, ..pooled }, timeline))
    }

    fn follow(&self, start: &Answer) -> Result<Followed, Error> {
        self.observer.stage(FOLLOWING, 0);
        Ok(follow(
            self.unrolled.observed(),
            &self.presences,
            &start.roles,
            &self.params,
            self.observer,
        )?)
    }

    /// The first slices, and the busiest alone for roles that change too quickly even for those.
    fn windows(&self) -> Vec<Range<u32>> {
        let mut rows = vec![0; self.presences.slice_count()];
        self.details.rows().iter().for_each(|row| rows[row.slice as usize] += 1);
        let (mut first, mut held) = (0, 0);
        while PARTS * held < self.details.rows().len() {
            held += rows[first];
            first += 1;
        }
        let busiest = (0..rows.len()).max_by_key(|&slice| rows[slice]).unwrap_or(0) as u32;
        let mut windows = vec![0..first as u32, busiest..busiest + 1];
        windows.retain(|window| window.len() < rows.len());
        windows.dedup();
        windows
    }

    /// `None` without structure.
    fn fit_window(&self, window: Range<u32>) -> Result<Option<Answer>, Error> {
        let within = self.details.pairs().filter_map(|rows| {
            let [start, end] = [window.start, window.end]
                .map(|slice| rows.partition_point(|row| row.slice < slice));
            Some(&rows[start..end]).filter(|rows| !rows.is_empty())
        });
        let (edges, kinds): (Vec<_>, Vec<_>) = within
            .map(|rows| {
                (
                    (rows[0].ends[0], rows[0].ends[1], rows.iter().map(|row| row.weight).sum()),
                    drawn_kind(rows),
                )
            })
            .unzip();
        let graph = Graph::from_edges(self.presences.node_count(), edges)?;
        let categories = Categories::new(&graph, self.details, kinds);
        let working = Working::new(&graph, Treatment::Pairs, categories.map(Into::into))?;
        let answer = match nested::brisk_fit(&working, &self.params, self.observer)? {
            Some((answer, _)) => answer,
            None => nested::fit(&working, Vec::new(), self.params.clone(), self.observer)?,
        };
        Ok(Some(answer).filter(|answer| answer.has_structure == Some(true)))
    }

    /// Edges without structure show no change either.
    fn unchanging(&self, start: &Answer) -> Result<Timeline, Error> {
        let nodes = || (0..self.presences.count()).map(|at| self.presences.node(at));
        let labels =
            Side::BOTH.map(|side| nodes().map(|node| start.roles.labels(side)[node]).collect());
        let confidence =
            start.confidence.each_ref().map(|sure| nodes().map(|node| sure[node]).collect());
        Ok(Timeline::new(
            self.presences.clone(),
            Roles::new(labels, start.roles.counts())?,
            confidence,
        ))
    }

    /// Samples stay near one start, so a node that never changes is no surer than it was there.
    fn finish(&self, followed: Followed, start: &Answer) -> Result<Timeline, Error> {
        let (Followed { roles, mut confidence, .. }, graph) = (followed, &self.unrolled.graph);
        let roles = coupling::align(graph, &roles.canonical(graph))?;
        if size(roles.counts()) as f64 >= ROLES_KEPT * size(start.roles.counts()) as f64 {
            for side in Side::BOTH {
                for (node, &at_start) in start.confidence[side].iter().enumerate() {
                    let own = self.presences.of_node(node);
                    if roles.labels(side)[own.clone()].windows(2).all(|pair| pair[0] == pair[1]) {
                        confidence[side][own]
                            .iter_mut()
                            .for_each(|sure| *sure = sure.min(at_start));
                    }
                }
            }
        }
        Ok(Timeline::new(self.presences.clone(), roles, confidence))
    }
}
