//! Hands a result to the report.

use std::path::Path;

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::{Graph, Role, Roles, Side};
use ttsr_report::{Layout, Reason, Report, pictured, strongest_first};
use ttsr_select::Spreads;

use super::method::describe_method;
use super::overview::Overview;
use super::reasons::Reasons;
use super::sides::{shown, shown_levels, shown_sides};
use super::slices::{SliceFacts, SliceRows};
use crate::{Candidate, Detection, Error, Refinement, Summary};

const SURPRISES: usize = 15;
/// Each takes about half a kilobyte of the page.
const NODES_EXPLAINED: usize = 2000;

/// A node, and why it has each of its roles.
type Explained = (usize, [Option<Reason>; 2]);

impl Detection {
    /// The report as one HTML page that works offline.
    ///
    /// # Errors
    /// None for a result that was fitted or loaded.
    pub fn report(&self) -> Result<String, Error> {
        self.report_with(None)
    }

    /// Takes the spreads of the roles, if the caller has them already.
    pub(super) fn report_with(&self, spreads: Option<&Spreads>) -> Result<String, Error> {
        let (summary, graph, model) = (self.summary(), self.network.graph(), &self.fit.model);
        let (roles, hierarchy, over_time) = (
            shown(&model.roles, summary.undirected)?,
            shown_levels(&model.hierarchy, summary.undirected)?,
            self.timeline().map(|own| shown(&own.roles, summary.undirected)).transpose()?,
        );
        let (mut report, sides) =
            (Report::new(&self.network, &roles), shown_sides(summary.undirected));
        report.blocks = Some(&model.blocks).filter(|_| roles == model.roles);
        report.spreads = spreads.filter(|_| report.blocks.is_some());
        report.hierarchy = Some(&hierarchy);
        (report.is_undirected, report.sides_agree) = (summary.undirected, summary.sides_agree);
        report.rest_groups = sides.map(|side| summary.rest_groups[side].map(|own| own as Role - 1));
        report.group_confidence = sides.map(|side| {
            summary.group_confidence.as_ref().map(|sure| &sure[side][..]).unwrap_or_default()
        });
        if let Some(input) = &summary.input {
            let verb = if summary.undirected { "is tied to" } else { "sends to" };
            let file = Path::new(&input.file).file_name().unwrap_or_default();
            report.title = format!("Who {verb} whom in {}", file.display());
        }
        report.warnings = warnings(summary);
        report.sentences = self.describe_findings();
        report.sentences.extend(describe_weight(summary));
        let occupied = self.occupied(0);
        report.vacant_roles = sides.map(|side| model.roles.counts()[side] - occupied[side]);
        let overview = Overview::new(self)?;
        report.lists = self.list_findings(&overview);
        report.timeline = self.timeline().zip(over_time.as_ref()).map(|(own, roles)| {
            let slices = SliceRows::new(&self.network, model, Some(own));
            let mut timeline = ttsr_report::Timeline::new(&own.presences, roles);
            timeline.change = slices.facts.iter().map(SliceFacts::change).collect();
            timeline.sentences.extend(self.describe_time());
            timeline.lists = self.list_changes(&overview).into_iter().collect();
            timeline
        });
        report.method = describe_method(self);
        report.confidence = sides.map(|side| self.fit.confidence(side).unwrap_or_default());
        report.seconds = sides.map(|side| self.fit.runners_up(side));
        let (pairs, strongest) = (graph.reweighted(|_| 1.0)?, strongest_first(graph));
        report.reasons = self.leading_reasons(&pairs, &overview.groups, &strongest)?;
        report.strongest = Some(&strongest);
        let crosses = |node| summary.coupling.crosses(graph, &model.roles, node) == Some(true);
        report.crosses =
            (0..graph.node_count()).map(|node| !summary.undirected && crosses(node)).collect();
        report.surprises = self.surprises(pairs, &roles, SURPRISES)?;
        report.other_texts = &self.annotations.other_texts;
        report.display_names = &self.annotations.display_names;
        report.classes = &self.annotations.classes;
        report.class_title = self.annotations.class_title.clone().unwrap_or_default();
        report.curve = summary
            .curve
            .iter()
            .map(|point| ([point.k_out, point.k_in], point.description_length))
            .collect();
        report.candidates = summary.candidates.iter().map(candidate_row).collect();
        Ok(report.render()?)
    }

    /// Of the strongest nodes, and of all in the picture. In `pairs`, each edge counts once.
    fn leading_reasons(
        &self,
        pairs: &Graph,
        groups: &Roles,
        strongest: &[usize],
    ) -> Result<Vec<Explained>, Error> {
        let (graph, model) = (self.network.graph(), &self.fit.model);
        let working;
        let observed = if let Some(residuals) = &model.residuals.0 {
            let kinds = model.categories.as_ref().map(|own| &own.kinds);
            Observed { graph: pairs, kinds, residuals: Some(residuals) }
        } else {
            working = model.working(graph)?;
            working.input.observed()
        };
        let reasons = Reasons::new(self, observed)?;
        let mut nodes = pictured(graph, groups, strongest);
        nodes.extend(strongest.iter().take(NODES_EXPLAINED));
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes.into_iter().map_in_parallel(|node| (node, reasons.of(node))))
    }

    /// Where the report's picture has the nodes, if the groups of this side place them.
    /// Not part of the public API.
    #[doc(hidden)]
    pub fn layout(&self, side: Side) -> Result<Layout, Error> {
        let (summary, graph, model) = (self.summary(), self.network.graph(), &self.fit.model);
        let roles = shown(&model.roles, summary.undirected)?;
        let hierarchy = shown_levels(&model.hierarchy, summary.undirected)?;
        let groups = hierarchy.roles_at(&roles, hierarchy.overview())?;
        let (nodes, are_one) = (
            pictured(graph, &groups, &strongest_first(graph)),
            summary.undirected || summary.sides_agree,
        );
        Ok(Layout::new(graph, (&roles, &hierarchy), &nodes, (side, are_one))?)
    }
}

fn candidate_row(candidate: &Candidate) -> ttsr_report::Candidate {
    let mut row = ttsr_report::Candidate::default();
    row.start = candidate.start.clone();
    row.refinement = match candidate.refinement {
        Refinement::Dc => "degree-corrected",
        Refinement::Bernoulli => "Bernoulli",
        Refinement::Raw => "none",
    }
    .to_owned();
    row.scores = [candidate.scores.dc, candidate.scores.bernoulli, candidate.scores.order];
    row.total = candidate.total;
    row.gate = candidate.gate;
    row.winner = candidate.winner;
    row
}

fn describe_weight(summary: &Summary) -> Option<String> {
    let is_signed = summary.is_signed();
    let sign = if is_signed { ", without the signs" } else { "" };
    Some(match &summary.input.as_ref()?.weight {
        Some(source) => format!(
            "An edge is a pair of nodes. Its weight comes from {source}, added up over the pair's rows{sign}."
        ),
        None => "An edge is a pair of nodes. Its weight is the number of its rows.".to_owned(),
    })
}

fn warnings(summary: &Summary) -> Vec<String> {
    let mut warnings = summary.warnings.clone();
    if let Some(input) = &summary.input {
        warnings
            .extend(input.dropped().map(|dropped| format!("dropped from the input: {dropped}")));
        warnings.extend(input.notes.iter().cloned());
    }
    warnings.iter().map(|warning| sentence(warning)).collect()
}

fn sentence(note: &str) -> String {
    let mut letters = note.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}
