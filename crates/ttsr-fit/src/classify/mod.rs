//! A class for every node, from those of a few. Four kinds of evidence each score the classes, and
//! cross-validation on the known nodes says how much each counts.
//! Shared by the ttsr crates, which are released together. Not part of the public API.
#![allow(missing_docs)]

mod alike;
mod known;
mod links;
mod regression;
mod roles;
mod scores;
mod settings;
mod spread;
mod stack;
mod validation;

use ttsr_graph::parallel::InParallel;
use ttsr_graph::{Cancelled, Graph, Hierarchy, Observer, Roles};

use self::known::Known;
use self::links::Links;
use self::roles::Partitions;
pub use self::scores::Class;
use self::scores::Scores;
use self::settings::ClassifySettings;
use self::stack::{Ballot, Stack};
pub use self::validation::Check;
use self::validation::{Fold, cross_validate};
use crate::predict::committee;
use crate::{FitError, Input};

/// The kinds of evidence, in the order of every array of them.
pub const EVIDENCE: [&str; 4] = ["roles", "regression", "neighbours", "likeness"];

/// The nodes are scored in parts of this size, so that only the verdicts are held for all.
const NODES_AT_ONCE: usize = 1 << 16;

/// What the evidence says of one node. For a known node, that is with its own class hidden.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Verdict {
    /// The likeliest class, and its chance.
    pub best: (Class, f32),
    /// The chance of its known class, if it has one.
    pub of_known: Option<f32>,
}

pub struct Classes {
    pub verdicts: Vec<Verdict>,
    pub check: Check,
}

/// `classes` has one entry for each node of the graph. They count from 0, and at least two must occur.
pub fn classify(
    graph: &Graph,
    input: &Input<'_>,
    (roles, hierarchy): (&Roles, &Hierarchy),
    classes: Vec<Option<Class>>,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Classes, FitError> {
    let members = committee::of_many(input.observed(), (roles, hierarchy), seed, observer)?;
    let witnesses = Witnesses {
        links: Links::new(graph, input.categories.as_deref())?,
        partitions: Partitions::new(members, roles, hierarchy)?,
        roles,
        settings: ClassifySettings::new(graph),
        observer,
    };
    let known = Known::new(classes, seed);
    let count = witnesses.settings.folds.min(known.nodes().len());
    observer.stage("Checking the evidence on the known nodes", count);
    let fold = |number| Fold::new(&witnesses, &known, [number, count]).inspect(|_| observer.step());
    let folds: Vec<Fold> = (0..count).try_in_parallel(fold)?;
    let (of_known, check) = cross_validate(&folds, &known);
    observer.stage("Classifying", 0);
    let mut verdicts =
        witnesses.judge_all(&known, &Stack::fit(&folds.iter().collect::<Vec<_>>()))?;
    of_known.into_iter().for_each(|(node, verdict)| verdicts[node] = verdict);
    Ok(Classes { verdicts, check })
}

/// All that the evidence is drawn from, but for the classes.
struct Witnesses<'a> {
    links: Links<'a>,
    partitions: Partitions,
    roles: &'a Roles,
    settings: ClassifySettings,
    observer: &'a dyn Observer,
}

/// The evidence, once it has learned from some known nodes.
struct Testimony<'a> {
    of_roles: roles::Tables<'a>,
    regression: regression::Regression<'a>,
    spread: Vec<Scores>,
    alike: Vec<Scores>,
}

impl Witnesses<'_> {
    fn learn(&self, known: &Known) -> Result<Testimony<'_>, Cancelled> {
        let Self { links, settings, observer, .. } = self;
        Ok(Testimony {
            of_roles: self.partitions.count(&links.graph, known),
            regression: regression::Regression::fit(links, self.roles, known, *observer)?,
            spread: spread::spread(links, known, settings.spreading_steps, *observer)?,
            alike: alike::alike(links, known, settings, *observer)?,
        })
    }

    fn judge_all(&self, known: &Known, stack: &Stack) -> Result<Vec<Verdict>, Cancelled> {
        let (testimony, mut verdicts) = (self.learn(known)?, Vec::new());
        let (nodes, prior) =
            (Vec::from_iter(0..self.roles.node_count()), stack.prior(known.shares()));
        for part in nodes.chunks(NODES_AT_ONCE) {
            self.observer.proceed()?;
            let judge = |scores| stack.judge(&Ballot::new(scores, known.shares()), &prior, None);
            verdicts.extend(testimony.scores(part).iter().map_in_parallel(judge));
        }
        Ok(verdicts)
    }
}

impl Testimony<'_> {
    fn scores(&self, nodes: &[usize]) -> Vec<[Scores; EVIDENCE.len()]> {
        let (of_roles, by_regression) =
            (self.of_roles.scores(nodes), self.regression.scores(nodes));
        let all = |(at, &node): (usize, &usize)| {
            [of_roles[at], by_regression[at], self.spread[node], self.alike[node]]
        };
        nodes.iter().enumerate().map(all).collect()
    }
}
