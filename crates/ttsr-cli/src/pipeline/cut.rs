//! The same fit with fewer roles.

use std::collections::BTreeSet;
use std::sync::Arc;

use ttsr_graph::{Graph, Hierarchy, Observer, Role, Roles, Side};
use ttsr_refine::{Nesting, cut_hierarchy};

use super::outcome::{Findings, Origin, Outcome};
use super::summarise::summarise;
use crate::result::timeline::Timeline;
use crate::result::{coupling, levels};
use crate::treatment::Working;
use crate::{Detection, Error, Fit, Options, RoleCount, Summary};
use ttsr_fit::{Input, unrolled};

struct Cut {
    roles: Roles,
    hierarchy: Hierarchy,
    confidence: Option<[Vec<f32>; 2]>,
    /// As they were asked for.
    counts: [usize; 2],
}

impl Fit {
    /// Merges the roles down to `[k_out, k_in]`, along their hierarchy. No node is fitted again.
    ///
    /// The size of a level gives that level. Between two levels, the groups of the finer merge
    /// within those of the coarser, those first that lose the least of the profile score. A side
    /// with fewer roles than asked for keeps them. Each node keeps its confidence, which is then
    /// a lower bound.
    ///
    /// # Errors
    /// If this is a fit of another graph, a count is zero, both counts are above the fit's, or the
    /// observer cancels.
    pub fn cut(
        &self,
        graph: &Graph,
        counts: [usize; 2],
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let working = self.model.working(graph)?;
        let (roles, hierarchy) = self.merged((graph, &working.input), &self.model.roles, counts)?;
        let cut = Cut { roles, hierarchy, confidence: self.model.confidence.clone(), counts };
        self.after(cut, (graph, &working), observer)
    }

    /// `roles` are this fit's, or those of its presences.
    fn merged(
        &self,
        (graph, input): (&Graph, &Input<'_>),
        roles: &Roles,
        counts: [usize; 2],
    ) -> Result<(Roles, Hierarchy), Error> {
        let model = &self.model;
        let [k_out, k_in] = model.roles.counts();
        if counts[0] > k_out && counts[1] > k_in {
            return Err(Error::Options(format!(
                "the result has {k_out} x {k_in} roles, and a cut can only merge them; for more, fit again with `ttsr detect -k`"
            )));
        }
        let possible = Side::BOTH.map(|side| counts[side].min(model.roles.counts()[side]));
        let (merged, above) = cut_hierarchy(input.observed(), (roles, &model.hierarchy), possible)?;
        let mut roles = merged.canonical(graph);
        if model.objective.is_some() {
            roles = coupling::align(graph, &roles)?;
        }
        let hierarchy =
            levels::numbered(graph, &roles, &levels::renumbered(&above, &merged, &roles)?)?;
        Ok((roles, hierarchy))
    }

    fn after(
        &self,
        cut: Cut,
        (graph, working): (&Graph, &Working<'_>),
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let (Cut { roles, hierarchy, confidence, counts }, before) = (cut, &self.summary);
        let findings = Findings {
            confidence,
            has_structure: before.has_structure,
            evidence: before.evidence,
            search: before.search.clone(),
            direction: before.direction,
            ..Findings::default()
        };
        let origin = Origin {
            order_score: self.order_score.clone(),
            solvers: before.solvers.clone(),
            candidates: Vec::new(),
        };
        let groups = hierarchy.roles_at(&roles, hierarchy.overview())?;
        let in_rest = Side::BOTH.map(|side| self.in_rest(side, &roles, &groups));
        let (outcome, nesting) =
            (Outcome { roles, origin, findings }, Nesting { hierarchy, in_rest });
        let options =
            Options { k: RoleCount::Given(counts[0], counts[1]), ..before.options.clone() };
        let cut_from = before.cut_from.or(Some(self.model.roles.counts()));
        let mut fit = summarise(graph, working, &options, (outcome, nesting), cut_from, observer)?;
        let Summary { input, candidates, class_column, .. } = before.clone();
        fit.summary = Summary { input, candidates, class_column, ..fit.summary };
        let [senders, receivers] = Side::BOTH.map(|side| self.confidence_of(side, &groups));
        fit.summary.group_confidence = senders.zip(receivers).map(Into::into);
        Ok(fit)
    }

    /// For a cut's groups, if they are those of this overview under any numbers.
    fn confidence_of(&self, side: Side, groups: &Roles) -> Option<Vec<f64>> {
        let (sure, own) = (&self.summary.group_confidence.as_ref()?[side], self.overview());
        let pairs: BTreeSet<_> = groups.labels(side).iter().zip(own.labels(side)).collect();
        let are_same = [groups.counts()[side], sure.len()] == [pairs.len(); 2];
        pairs
            .iter()
            .map(|pair| sure.get(usize::from(*pair.1)).copied().filter(|_| are_same))
            .collect()
    }

    /// One of a cut's roles in the group that holds this fit's rest, unless the cut parts that.
    fn in_rest(&self, side: Side, roles: &Roles, groups: &Roles) -> Option<Role> {
        let rest = self.summary.rest_groups[side]?;
        let mut nodes = (0..roles.node_count()).filter(|&node| {
            usize::from(self.model.group(side, self.roles().labels(side)[node])) + 1 == rest
        });
        let (first, groups) = (nodes.next()?, groups.labels(side));
        nodes.all(|node| groups[node] == groups[first]).then(|| roles.labels(side)[first])
    }
}

impl Detection {
    /// The same network with [fewer roles](Fit::cut).
    ///
    /// # Errors
    /// Those of [`Fit::cut`].
    pub fn cut(&self, counts: [usize; 2], observer: &dyn Observer) -> Result<Self, Error> {
        let (graph, network, annotations) =
            (self.network.graph(), Arc::clone(&self.network), self.annotations.clone());
        // Of the node table's columns, a result keeps only the classes apart.
        let finish = |fit, timeline| {
            let mut cut = Self::of_parts(network, fit, timeline);
            cut.annotate(annotations.with_class_column());
            cut
        };
        let (Some(finer), Some(details)) = (&self.timeline, self.network.details()) else {
            return Ok(finish(self.fit.cut(graph, counts, observer)?, None));
        };
        let unrolled = unrolled(details, &finer.presences)?;
        let (roles, hierarchy) =
            self.fit.merged((&unrolled.graph, &unrolled), &finer.roles, counts)?;
        let timeline = Timeline { roles, ..finer.clone() };
        let (roles, confidence) = timeline.main_roles(&unrolled.graph)?;
        let cut = Cut { roles, hierarchy, confidence: Some(confidence), counts };
        let fit = self.fit.after(cut, (graph, &self.fit.model.working(graph)?), observer)?;
        Ok(finish(fit, Some(timeline)))
    }
}
