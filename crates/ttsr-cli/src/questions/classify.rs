//! A class for every node, from those that are known.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;
use ttsr_fit::Input;
use ttsr_fit::classify::{Check, Class, EVIDENCE, Verdict, classify};
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{MAX_ROLES, Network, Observer, Side};
use ttsr_io::Cell::{Empty, Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table};

use crate::labels::{check_length, doubts};
use crate::result::fit::rounded_confidence;
use crate::result::text::{counted, grouped, percent, printable};
use crate::{Detection, Error};

/// With fewer known nodes to check on, the accuracy is too rough to go by.
const FEW_CHECKED: usize = 20;
/// A known class looks wrong where another is this many times as likely.
const SUSPICIOUS_ODDS: f32 = 10.0;
const SUSPECTS_SHOWN: usize = 10;
/// The accuracy must lead that of the commonest class by this many standard errors.
const CLEAR_LEAD: f64 = 2.0;

/// What [`Detection::classify`] gives. As a table it has the columns of `ttsr classify`, and it prints
/// as the command's notes.
#[derive(Clone, Debug, PartialEq)]
pub struct Classification {
    network: Arc<Network>,
    names: Vec<String>,
    /// For each name of the network.
    known: Vec<Option<Class>>,
    /// For each node of its graph.
    verdicts: Vec<Verdict>,
    /// The commonest class and its share: all that can be said of a node without edges.
    commonest: (Class, f32),
    summary: ClassSummary,
}

/// How far to trust a [`Classification`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClassSummary {
    /// The nodes that have edges and a known class.
    pub known: usize,
    /// The number of their classes.
    pub classes: usize,
    /// Those of them whose class has another known node. Each was hidden in turn, and predicted.
    pub checked: usize,
    /// The share of those that was right. `None` if there are none.
    pub accuracy: Option<f64>,
    /// The share of them that is in the commonest class.
    pub commonest_accuracy: Option<f64>,
    /// The same for each kind of evidence alone, by its name.
    pub evidence: Vec<(&'static str, f64)>,
    /// The known classes that look wrong, the least likely first.
    pub suspects: Vec<Suspect>,
    /// What the user should know, such as that there are too few labels.
    pub warnings: Vec<String>,
}

/// A node whose edges speak against its known class.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Suspect {
    /// Its name.
    pub node: String,
    /// Its known class.
    pub class: String,
    /// The chance of that, going by the edges and the other known nodes.
    pub confidence: f64,
    /// The likeliest class.
    pub suggested: String,
}

impl Detection {
    /// Gives every node a class. `known` has an entry for each name of the network, as
    /// [`NodeTable::values`](ttsr_io::NodeTable::values) gives them.
    ///
    /// Roles, a regression, label spreading and likeness to the known nodes are weighed by
    /// cross-validation. Time and memory grow about linearly with the edges.
    ///
    /// # Errors
    /// If `known` has another length, the nodes with edges have fewer than two classes or more than
    /// 16,384, or the observer cancels.
    pub fn classify(
        &self,
        known: &[Option<&str>],
        observer: &dyn Observer,
    ) -> Result<Classification, Error> {
        let (graph, model) = (self.network.graph(), &self.fit.model);
        check_length(known, &self.network)?;
        let (names, classes) = class_names(known, graph.node_count())?;
        let number = |name: &str| {
            let at = names[..classes].binary_search_by(|own| own.as_str().cmp(name));
            at.ok().or_else(|| names.iter().position(|own| own == name)).map(|at| at as Class)
        };
        let known: Vec<Option<Class>> = known.iter().map(|name| number((*name)?)).collect();
        let (linked, mut counts) = (&known[..graph.node_count()], vec![0; classes]);
        linked.iter().flatten().for_each(|&class| counts[usize::from(class)] += 1);
        let input = Input::of_pairs(graph, model.categories.clone())?;
        let fitted = (&model.roles, &model.hierarchy);
        let found =
            classify(graph, &input, fitted, linked.to_vec(), self.summary().seed, observer)?;
        let summary = ClassSummary::new([counts.iter().sum(), classes], found.check);
        let commonest = (0..classes).rev().max_by_key(|&class| counts[class]).unwrap_or(0);
        let mut classification = Classification {
            network: Arc::clone(&self.network),
            commonest: (commonest as Class, counts[commonest] as f32 / summary.known as f32),
            verdicts: found.verdicts,
            names,
            known,
            summary,
        };
        classification.summary.warnings.splice(..0, doubts(classification.names.iter()));
        classification.summary.warnings.extend(classification.unlabelled_mode());
        classification.summary.suspects = classification.suspects();
        Ok(classification)
    }
}

/// Those of the nodes with edges come first, sorted, and are as many as the number says.
fn class_names(known: &[Option<&str>], linked: usize) -> Result<(Vec<String>, usize), Error> {
    let [of_linked, of_all] =
        [&known[..linked], known].map(|names| BTreeSet::from_iter(names.iter().flatten()));
    let fault = match (of_linked.first(), of_linked.len()) {
        (None, _) => "too few labels: no node with an edge has a class".to_owned(),
        (Some(only), 1) => format!(
            "too few labels: every known node is {only:?}; give another class, such as \"other\", to some nodes that are not"
        ),
        _ if of_all.len() > MAX_ROLES => format!(
            "there are {} classes, and the limit is {}; is this the right column?",
            grouped(of_all.len()),
            grouped(MAX_ROLES)
        ),
        (_, count) => {
            let names = of_linked.iter().chain(of_all.difference(&of_linked));
            return Ok((names.map(ToString::to_string).collect(), count));
        }
    };
    Err(Error::Graph(fault))
}

impl ClassSummary {
    fn new([known, classes]: [usize; 2], check: Check) -> Self {
        let share = |right: usize| (check.nodes > 0).then(|| right as f64 / check.nodes as f64);
        let evidence = EVIDENCE.into_iter().zip(check.by_evidence);
        Self {
            known,
            classes,
            checked: check.nodes,
            accuracy: share(check.right),
            commonest_accuracy: share(check.by_commonest),
            evidence: evidence.filter_map(|(name, right)| Some((name, share(right)?))).collect(),
            suspects: Vec::new(),
            warnings: warning(check).into_iter().collect(),
        }
    }
}

fn warning(check: Check) -> Option<String> {
    let rough = "so the confidence is rough; add labels, a few for each class";
    let usual = check.by_commonest as f64;
    let deviation = (usual * (1.0 - usual / check.nodes as f64)).sqrt();
    match check.nodes {
        0 => Some(format!("too few labels to check the answer: no class has two known nodes, {rough}")),
        1..FEW_CHECKED => Some(format!(
            "too few labels to check the answer well: it was tried on {}, {rough}",
            counted(check.nodes, "known node")
        )),
        _ => (check.right as f64 <= usual + CLEAR_LEAD * deviation).then(|| {
            "the edges do not tell these classes apart, or the labels are too few: the accuracy is not clearly above that of the commonest class".to_owned()
        }),
    }
}

impl Classification {
    /// The class of a name of the network, and its chance. A known class is kept, and its chance is what
    /// the edges and the other known nodes give it; it has none if nothing could check it.
    /// Panics unless the network has that many names.
    pub fn of(&self, node: usize) -> (&str, Option<f64>) {
        let verdict = self.verdicts.get(node);
        let (class, chance) = match self.known[node] {
            Some(class) => (class, verdict.and_then(|verdict| verdict.of_known)),
            None => {
                let (class, chance) = verdict.map_or(self.commonest, |verdict| verdict.best);
                (class, Some(chance))
            }
        };
        (&self.names[usize::from(class)], chance.map(rounded))
    }

    /// The accuracy under cross-validation, and the known classes that look wrong.
    pub fn summary(&self) -> &ClassSummary {
        &self.summary
    }

    fn unlabelled_mode(&self) -> Option<String> {
        let graph = self.network.graph();
        let is_known_on = |side: Side, node: usize| {
            self.known[node].is_some() && !graph.side(side).span(node).is_empty()
        };
        let lacks = |&side: &Side| !(0..graph.node_count()).any(|node| is_known_on(side, node));
        let side = Side::BOTH.into_iter().find(lacks).filter(|_| graph.is_two_mode())?;
        Some(format!(
            "no {} of this two-mode network is known, so the classes and the confidence mean nothing for those",
            ["source", "target"][side]
        ))
    }

    /// For a known node whose class looks wrong.
    fn suggested(&self, node: usize) -> Option<&str> {
        let Verdict { best: (class, chance), of_known } = *self.verdicts.get(node)?;
        (chance > SUSPICIOUS_ODDS * of_known?).then(|| self.names[usize::from(class)].as_str())
    }

    fn suspects(&self) -> Vec<Suspect> {
        let suspect = |node: usize| {
            let (suggested, (class, chance)) = (self.suggested(node)?, self.of(node));
            Some(Suspect {
                node: self.network.name(node).to_owned(),
                class: class.to_owned(),
                confidence: chance?,
                suggested: suggested.to_owned(),
            })
        };
        let mut suspects: Vec<_> = (0..self.verdicts.len()).filter_map(suspect).collect();
        suspects.order_by(|a, b| a.confidence.total_cmp(&b.confidence));
        suspects
    }
}

/// A small chance keeps its digits, so that suspects can be ranked.
fn rounded(chance: f32) -> f64 {
    match chance {
        ..0.1 => format!("{chance:.3e}").parse().unwrap_or_default(),
        _ => rounded_confidence(chance),
    }
}

impl Table for Classification {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        vec![
            ("node", Kind::Text),
            ("class", Kind::Text),
            ("confidence", Kind::Real),
            ("known", Kind::Integer),
        ]
    }

    fn row_count(&self) -> usize {
        self.known.len()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        for node in range {
            let ((class, chance), is_known) = (self.of(node), self.known[node].is_some());
            let name = Text(self.network.name(node));
            visit(&[name, Text(class), chance.map_or(Empty, Real), Integer(is_known.into())]);
        }
    }
}

impl fmt::Display for Classification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ClassSummary { known, classes, checked, evidence, suspects, .. } = &self.summary;
        let nodes = grouped(self.verdicts.len());
        writeln!(
            f,
            "{} of the {nodes} nodes with edges are known, in {} classes.",
            grouped(*known),
            grouped(*classes)
        )?;
        if let Some((accuracy, usual)) = self.summary.accuracy.zip(self.summary.commonest_accuracy)
        {
            let scope = match known - checked {
                0 => String::new(),
                alone => format!(
                    " That leaves out {} without another of the same class.",
                    counted(alone, "known node")
                ),
            };
            let [accuracy, usual] = [accuracy, usual].map(percent);
            writeln!(
                f,
                "With their classes hidden in turn, the accuracy on the known nodes is {accuracy}; the commonest class gives {usual}.{scope}"
            )?;
            let alone: Vec<_> =
                evidence.iter().map(|own| format!("{} {}", own.0, percent(own.1))).collect();
            writeln!(f, "Each kind of evidence alone: {}.", alone.join(", "))?;
        }
        if suspects.is_empty() {
            return if self.summary.warnings.is_empty() {
                writeln!(f, "No known label looks wrong.")
            } else {
                Ok(())
            };
        }
        let first = if suspects.len() > SUSPECTS_SHOWN {
            format!("; the first {SUSPECTS_SHOWN}")
        } else {
            String::new()
        };
        writeln!(f, "Known labels that look wrong ({}{first})", grouped(suspects.len()))?;
        for Suspect { node, class, confidence, suggested } in suspects.iter().take(SUSPECTS_SHOWN) {
            let [node, class, suggested] = [node, class, suggested].map(|text| printable(text));
            writeln!(
                f,
                "  {node}: given as {class} (chance {}), but looks like {suggested}",
                percent(*confidence)
            )?;
        }
        Ok(())
    }
}
