//! Roles over time, from the route's roles for all slices added up, or for the first few.

use std::ops::Range;

use ttsr_graph::{Details, Graph, Observer, Presences, Roles, Side};
use ttsr_refine::{Followed, follow};

use crate::input::drawn_kind;
use crate::route::RouteSettings;
use crate::{Answer, Categories, FitError, FitOptions, Gauge, Input, find_roles};

/// The second start sees the first slices, up to one part in this many of the rows.
const PARTS: usize = 3;
/// With this share of its roles left, a start's doubts about a node still hold.
const ROLES_KEPT: f64 = 0.75;

/// Turns the `pooled` answer, which is of the nodes, into one of their presences. `unrolled` has the
/// edges between those. The evidence and the report are of the start that was followed.
pub fn follow_over_time(
    (details, presences): (&Details, &Presences),
    unrolled: &Input<'_>,
    pooled: Answer,
    options: &FitOptions,
    gauge: &Gauge<'_>,
) -> Result<Answer, FitError> {
    Timed { details, presences, unrolled, options, gauge }.run(pooled)
}

struct Timed<'a> {
    details: &'a Details,
    presences: &'a Presences,
    unrolled: &'a Input<'a>,
    options: &'a FitOptions,
    gauge: &'a Gauge<'a>,
}

fn size(roles: &Roles) -> usize {
    roles.counts().iter().sum()
}

impl Timed<'_> {
    fn run(&self, pooled: Answer) -> Result<Answer, FitError> {
        // Roles that differ in every slice may look alike in the sum of all.
        if pooled.has_structure == Some(false) {
            for window in self.windows() {
                if let Some(start) = self.fit_window(window)? {
                    return Ok(self.finish(self.follow(&start)?, start));
                }
            }
            return self.unchanging(pooled);
        }
        let of_pooled = self.follow(&pooled)?;
        let first = self
            .windows()
            .into_iter()
            .next()
            .filter(|_| pooled.has_structure.is_some())
            .map(|window| self.fit_window(window))
            .transpose()?;
        let may_be_better = |start: &Answer| {
            self.options.counts.is_some() || size(&start.roles) > size(&of_pooled.roles)
        };
        if let Some(start) = first.flatten().filter(may_be_better) {
            let followed = self.follow(&start)?;
            if followed.length < of_pooled.length {
                return Ok(self.finish(followed, start));
            }
        }
        Ok(self.finish(of_pooled, pooled))
    }

    fn follow(&self, start: &Answer) -> Result<Followed, FitError> {
        let settings = RouteSettings::new(&self.unrolled.graph, self.options).driver;
        self.gauge.stage("Following the roles over time", 0);
        self.gauge.expect(0.5, settings.usual_sweeps() / 2);
        let observed = self.unrolled.observed();
        Ok(follow(
            observed,
            self.presences,
            &start.roles,
            (&settings, self.options.seed),
            self.gauge,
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

    /// `None` without structure, or with too few nodes for the given roles.
    fn fit_window(&self, window: Range<u32>) -> Result<Option<Answer>, FitError> {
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
        let input = Input::of_pairs(&graph, categories.map(Into::into))?;
        let answer = find_roles(&input, &[], None, self.options, self.gauge)?;
        let has_counts = self.options.counts.is_none_or(|counts| counts == answer.roles.counts());
        Ok((has_counts && answer.has_structure == Some(true)).then_some(answer))
    }

    /// Edges without structure show no change either.
    fn unchanging(&self, start: Answer) -> Result<Answer, FitError> {
        let nodes = || (0..self.presences.count()).map(|at| self.presences.node(at));
        let confidence =
            start.confidence.each_ref().map(|sure| nodes().map(|node| sure[node]).collect());
        Ok(Answer { roles: self.presences.spread(&start.roles)?, confidence, ..start })
    }

    /// Samples stay near one start, so a node that never changes is no surer than it was there.
    fn finish(&self, followed: Followed, start: Answer) -> Answer {
        let Followed { roles, mut confidence, .. } = followed;
        let roles = roles.canonical(&self.unrolled.graph);
        if size(&roles) as f64 >= ROLES_KEPT * size(&start.roles) as f64 {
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
        Answer { roles, confidence, ..start }
    }
}
