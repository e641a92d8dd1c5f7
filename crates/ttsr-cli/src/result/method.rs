//! A paragraph on the method, fit for a paper.

use super::text::counted;
use crate::{Detection, Method, Objective, RoleCount, Summary, Treatment};

const REFERENCE: &str = "Reference: Duy Hieu Do (2026). Sender–Receiver Community Detection in Directed Networks via Node-Role-Constrained Edge Clustering. arXiv:2606.17411.";

pub(super) fn describe_method(detection: &Detection) -> String {
    let summary = detection.summary();
    let opening = format!(
        "Each node was given a sender role and a receiver role, as proposed by Do (2026), with ttsr {} and seed {}.",
        summary.version, summary.seed
    );
    let sentences = [
        Some(opening),
        Some(describe_search(summary)),
        describe_extras(summary),
        Some(describe_counts(detection)),
        summary.evidence.map(|_| {
            "Roles counted as structure if they predicted pairs that were hidden from the fit better than the nodes' degrees do, by three standard errors.".to_owned()
        }),
        (summary.overview_level > 0).then(|| {
            "For the overview, roles were merged into at most 12 groups a side by the partners that they share.".to_owned()
        }),
        Some(REFERENCE.to_owned()),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn describe_search(summary: &Summary) -> String {
    let options = &summary.options;
    match (options.method, options.objective) {
        (Method::Ttsr, None) => {
            format!("The roles are those of that paper's algorithm (preset {}).", options.preset)
        }
        (Method::Ttsr, Some(Objective::Profile)) => {
            "From the best candidates of that paper's algorithm, a search raised its degree-corrected profile score further.".to_owned()
        }
        (Method::Ttsr, Some(Objective::Nested)) => {
            let searches = summary.search.as_ref().filter(|search| search.searches > 1);
            let by = searches.map(|own| format!(", in {} independent searches", own.searches));
            format!(
                "A nested degree-corrected stochastic blockmodel was fitted by minimising its description length{}.",
                by.unwrap_or_default()
            )
        }
        (Method::Ttsr, Some(objective)) => format!(
            "From the best candidates of that paper's algorithm, a search minimised the description length of a degree-corrected stochastic blockmodel (objective {objective})."
        ),
        (method, _) => format!("The roles come from that paper's baseline {method}."),
    }
}

/// What the model took beside which pairs are edges.
fn describe_extras(summary: &Summary) -> Option<String> {
    let is_signed = summary.is_signed();
    let is_weighted =
        summary.weights == Treatment::Pairs && summary.total_weight != summary.edges as f64;
    let sentences = [
        is_weighted.then(|| {
            "Each pair counted once, and the model also described how heavy it is for its two ends.".to_owned()
        }),
        (!summary.kinds.is_empty()).then(|| {
            format!("Each block had its own shares of the {}.", if is_signed { "signs" } else { "kinds of edge" })
        }),
        summary.time.as_ref().map(|time| {
            format!("Roles were followed over {} of time, with a fitted rate of change.", counted(time.slices, "slice"))
        }),
    ];
    Some(sentences.into_iter().flatten().collect::<Vec<_>>().join(" "))
        .filter(|own| !own.is_empty())
}

fn describe_counts(detection: &Detection) -> String {
    let (summary, counts) = (detection.summary(), detection.shape(detection.occupied(0)));
    match (summary.cut_from, summary.options.k, summary.has_structure) {
        (Some(fitted), ..) => format!(
            "The fit had {} roles, which were then merged into {counts}; a node's confidence is that of its finer role, and so a lower bound.",
            detection.shape(fitted)
        ),
        _ if summary.start.is_some() => {
            format!("The {counts} roles went on from those of an earlier fit.")
        }
        (_, RoleCount::Auto, Some(false)) => "No roles were found beyond the degrees.".to_owned(),
        (_, RoleCount::Auto, _) => {
            format!("The number of roles, {counts}, was chosen by description length.")
        }
        _ => format!("The number of roles, {counts}, was given."),
    }
}
