//! Hands a result to the report.

use std::path::Path;

use ttsr_graph::Side;
use ttsr_report::Report;

use super::slices::{SliceFacts, SliceRows};
use crate::{Detection, Error, Method, Objective, Refinement, RoleCount, Summary};

const SURPRISES: usize = 15;

impl Detection {
    /// The report as one HTML page that works offline.
    ///
    /// # Errors
    /// None for a result that was fitted or loaded.
    pub fn report(&self) -> Result<String, Error> {
        let (summary, graph) = (self.summary(), self.network.graph());
        let mut report = Report::new(&self.network, &self.fit.model.roles);
        report.blocks = Some(&self.fit.model.blocks);
        report.hierarchy = Some(&self.fit.model.hierarchy);
        let mut warnings = summary.warnings.clone();
        if let Some(input) = &summary.input {
            report.title = format!(
                "Who sends to whom in {}",
                Path::new(&input.file).file_name().unwrap_or_default().display()
            );
            warnings.extend(
                input.dropped().map(|dropped| format!("dropped from the input: {dropped}")),
            );
            warnings.extend(input.notes.iter().cloned());
        }
        report.warnings = warnings.iter().map(|warning| sentence(warning)).collect();
        report.sentences.extend(self.describe_kinds().into_iter().map(as_sentence));
        report.sentences.extend(self.describe_evidence());
        report.sentences.extend(self.describe_coupling());
        report.sentences.extend(self.describe_start());
        report.timeline = self.timeline().map(|own| {
            let slices = SliceRows::new(&self.network, &self.fit.model, Some(own));
            let mut timeline = ttsr_report::Timeline::new(&own.presences, &own.roles);
            timeline.change = slices.facts.iter().map(SliceFacts::change).collect();
            timeline.sentences.extend(self.describe_time());
            timeline.sentences.extend(self.list_changes().into_iter().map(as_sentence));
            timeline
        });
        report.method = describe_method(summary);
        report.confidence = Side::BOTH.map(|side| self.fit.confidence(side).unwrap_or_default());

        report.crosses = (0..graph.node_count())
            .map(|node| summary.coupling.crosses(graph, &self.fit.model.roles, node) == Some(true))
            .collect();
        report.surprises = self.surprises(SURPRISES)?;
        report.display_names = &self.annotations.display_names;
        report.classes = &self.annotations.classes;
        report.class_title = self.annotations.class_title.clone().unwrap_or_default();
        report.curve = summary
            .curve
            .iter()
            .map(|point| ([point.k_out, point.k_in], point.description_length))
            .collect();
        for candidate in &summary.candidates {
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
            report.candidates.push(row);
        }
        Ok(report.render()?)
    }
}

fn as_sentence((heading, lines): (String, Vec<String>)) -> String {
    format!("{heading}: {}.", lines.join("; "))
}

fn sentence(note: &str) -> String {
    let mut letters = note.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

fn describe_method(summary: &Summary) -> String {
    let options = &summary.options;
    let how = match (options.method, options.objective) {
        (Method::Ttsr, None) => format!(
            "The roles are those of the winning candidate, as in the TT-SR paper (preset {}).",
            options.preset
        ),
        (Method::Ttsr, Some(Objective::Profile)) => {
            "From the best candidates, a search raised the profile score further.".to_owned()
        }
        (Method::Ttsr, Some(Objective::Nested)) => {
            "Searches looked for a short description of the network (objective nested).".to_owned()
        }
        (Method::Ttsr, Some(objective)) => format!(
            "From the best candidates, a search looked for the shortest description of the network (objective {objective})."
        ),
        (method, _) => format!("The roles come from the baseline {method}."),
    };
    if let Some([senders, receivers]) = summary.cut_from {
        return format!(
            "{how} It gave {senders} x {receivers} roles, which were then merged into these. A node's confidence is that of its finer role, so it is a lower bound. Made by ttsr {} with seed {}.",
            summary.version, summary.seed
        );
    }
    let count = match (options.k, summary.has_structure) {
        (RoleCount::Auto, Some(false)) => {
            "More roles would only sort the nodes by how active they are."
        }
        (RoleCount::Auto, _) if summary.evidence.is_some() => {
            "That chose the numbers of roles too, unless other numbers predicted hidden pairs clearly better."
        }
        (RoleCount::Auto, _) => "That also chose the numbers of roles.",
        _ => "The numbers of roles were given.",
    };
    format!("{how} {count} Made by ttsr {} with seed {}.", summary.version, summary.seed)
}
