//! The same fit with fewer roles.

use std::sync::Arc;

use ttsr_graph::{Graph, Observer, Side};
use ttsr_refine::cut_hierarchy;

use super::outcome::{Findings, Outcome};
use super::summarise::summarise;
use crate::result::{coupling, levels};
use crate::weights::working::Working;
use crate::{Detection, Error, Fit, Options, RoleCount, Summary};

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
        let (model, before) = (&self.model, &self.summary);
        let [k_out, k_in] = model.roles.counts();
        if counts[0] > k_out && counts[1] > k_in {
            return Err(Error::Options(format!(
                "the result has {k_out} x {k_in} roles, and a cut can only merge them; for more, fit again with `ttsr detect -k`"
            )));
        }
        let possible = Side::BOTH.map(|side| counts[side].min(model.roles.counts()[side]));
        let working = Working::new(graph, model.treatment)?;
        let (merged, above) =
            cut_hierarchy(working.observed(), (&model.roles, &model.hierarchy), possible)?;
        let mut roles = merged.canonical(graph);
        if model.objective.is_some() {
            roles = coupling::align(graph, &roles)?;
        }
        let hierarchy =
            levels::numbered(graph, &roles, &levels::renumbered(&above, &merged, &roles)?)?;
        let findings = Findings {
            confidence: model.confidence.clone(),
            has_structure: before.has_structure,
            evidence: before.evidence,
        };
        let outcome = Outcome {
            roles,
            order_score: self.order_score.clone(),
            solvers: before.solvers.clone(),
            candidates: Vec::new(),
            findings,
        };
        let options =
            Options { k: RoleCount::Given(counts[0], counts[1]), ..before.options.clone() };
        let cut_from = before.cut_from.or(Some([k_out, k_in]));
        let mut fit =
            summarise(graph, &working, &options, (outcome, hierarchy), cut_from, observer)?;
        let Summary { input, candidates, class_column, .. } = before.clone();
        fit.summary = Summary { input, candidates, class_column, ..fit.summary };
        Ok(fit)
    }
}

impl Detection {
    /// The same network with [fewer roles](Fit::cut).
    ///
    /// # Errors
    /// Those of [`Fit::cut`].
    pub fn cut(&self, counts: [usize; 2], observer: &dyn Observer) -> Result<Self, Error> {
        let fit = self.fit.cut(self.network.graph(), counts, observer)?;
        Ok(Self { network: Arc::clone(&self.network), fit, annotations: self.annotations.clone() })
    }
}
