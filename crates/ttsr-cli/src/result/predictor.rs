//! Missing and surprising edges, from a finished fit.

use std::ops::Range;
use std::sync::Arc;

use ttsr_graph::observed::Observed;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::{Graph, Network, Observer, Role, Roles, Side, Silent};
use ttsr_io::Cell::{Empty, Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table, find_end, fits_in_memory};
use ttsr_report::Surprise;

use super::detection::find_node;
use super::tables::role_cell;
use crate::{Detection, Error, Fit};
use ttsr_fit::Input;
use ttsr_fit::predict::leading::{self, Absent};
use ttsr_fit::predict::{Chances, Pair, Signs, Weights, committee, reversed};

/// With its names, and the candidates that it was chosen from.
const BYTES_PER_PREDICTION: f64 = 600.0;

/// What a fit expects of one pair.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The source's name.
    pub source: String,
    /// The target's name.
    pub target: String,
    /// The chance that the pair is an edge, given all other pairs. `None` if a node is unknown, or
    /// the two are the same.
    pub score: Option<f64>,
    /// For a signed fit, the chance that such an edge is positive.
    pub positive: Option<f64>,
    /// The source's sender role and the target's receiver role, from 0.
    pub roles: [Option<Role>; 2],
    /// Whether the target has an edge to the source.
    pub has_reverse: bool,
    /// Whether the pair is an edge.
    pub exists: bool,
    /// For an edge of a signed fit, whether it is negative.
    pub is_negative: Option<bool>,
    /// Where weights differ, the weight to expect if the pair is an edge, given all other pairs. It is
    /// a geometric mean, without a sign.
    pub expected_weight: Option<f64>,
    /// Where weights differ, that of the pair's edge, without its sign.
    pub weight: Option<f64>,
}

/// Some predictions. As a table they have the columns of `ttsr predict`.
#[derive(Clone, Debug, PartialEq)]
pub struct Predictions {
    pairs: Vec<Prediction>,
    is_signed: bool,
    has_weights: bool,
}

impl Predictions {
    /// One for each pair.
    pub fn pairs(&self) -> &[Prediction] {
        &self.pairs
    }
}

/// Which absent edges [`Predictor::missing`] chooses from. By default, all.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MissingOptions {
    /// Only those from this node or to it.
    pub node: Option<String>,
    /// Only those between nodes that have no edge either way.
    pub unlinked: bool,
}

/// Scores pairs. [`Detection::predictor`] makes one, and it may be asked any number of times.
pub struct Predictor {
    network: Arc<Network>,
    roles: Roles,
    chances: Chances,
    signs: Option<Signs>,
    weights: Option<Weights>,
}

impl Detection {
    /// Fits the network a few more times, so as to average over fits and levels. On a large network
    /// that takes less time than the first fit did.
    ///
    /// # Errors
    /// If the observer cancels.
    pub fn predictor(&self, observer: &dyn Observer) -> Result<Predictor, Error> {
        let chances = self.fit.chances(self.network.graph(), observer)?;
        let signed = self.network.details().filter(|details| details.is_signed());
        let signs = signed.map(|details| Signs::new(&chances, details));
        Ok(Predictor {
            network: Arc::clone(&self.network),
            roles: self.fit.roles().clone(),
            weights: Weights::new(&chances, self.network.graph()),
            chances,
            signs,
        })
    }

    /// The most surprising edges by this fit alone, which is quick. They get the `shown` roles.
    /// In `pairs`, each edge counts once.
    pub(super) fn surprises(
        &self,
        pairs: Graph,
        shown: &Roles,
        count: usize,
    ) -> Result<Vec<Surprise>, Error> {
        let members =
            committee::of_one(Observed::plain(&pairs), (self.fit.roles(), self.fit.hierarchy()))?;
        let (chances, graph) = (Chances::new(pairs, members), self.network.graph());
        let weights =
            Weights::are_all_the_news(graph).then(|| Weights::new(&chances, graph)).flatten();
        let listed = match &weights {
            Some(weights) => leading::furthest(&chances, weights, count, &Silent)?,
            None => leading::roughly_least_likely(&chances, count, &Silent)?,
        };
        let describe = |pair: Pair| {
            let mut surprise = Surprise::default();
            surprise.names = pair.map(|node| self.display_name(node).to_owned());
            surprise.roles = Side::BOTH.map(|side| shown.labels(side)[pair[side]]);
            surprise.chance = chances.chance(pair);
            surprise.has_reverse = chances.has_edge(reversed(pair));
            surprise.weights = weights.as_ref().and_then(|weights| {
                Some([weights.of_pair(&chances, pair)?, weights.expected(&chances, pair)])
            });
            surprise
        };
        Ok(listed.into_iter().map(describe).collect())
    }
}

impl Fit {
    pub(crate) fn chances(&self, graph: &Graph, observer: &dyn Observer) -> Result<Chances, Error> {
        let input = Input::of_pairs(graph, self.model.categories.clone())?;
        let members = committee::of_many(
            input.observed(),
            (self.roles(), self.hierarchy()),
            self.summary.seed,
            observer,
        )?;
        observer.stage("Scoring pairs", 0);
        Ok(Chances::new(input.graph.into_owned(), members))
    }
}

impl Predictor {
    /// A prediction for each source and target, in their order.
    pub fn score<S: AsRef<str> + Sync>(&self, pairs: &[[S; 2]]) -> Predictions {
        let predict = |names: &[S; 2]| {
            let nodes = Side::BOTH.map(|side| find_end(&self.network, side, names[side].as_ref()));
            let name = |side: Side| {
                nodes[side].map_or(names[side].as_ref(), |node| self.network.name(node))
            };
            self.describe(Side::BOTH.map(name), nodes)
        };
        self.table(pairs.iter().map_in_parallel(predict))
    }

    /// The likeliest absent edges, the likeliest first. Time follows the edges and `count`, not all pairs.
    ///
    /// # Errors
    /// If the network lacks the node of the options, the list would not fit in memory, or the observer cancels.
    pub fn missing(
        &self,
        count: usize,
        options: &MissingOptions,
        observer: &dyn Observer,
    ) -> Result<Predictions, Error> {
        let which = if options.unlinked { Absent::Unlinked } else { Absent::All };
        let Some(node) = &options.node else {
            let pairs = (self.network.graph().node_count() as f64).powi(2).min(count as f64);
            if !fits_in_memory(BYTES_PER_PREDICTION * pairs) {
                return Err(Error::Options(format!(
                    "a list of {count} pairs does not fit in memory; ask for fewer, or for those of one node"
                )));
            }
            return Ok(self.list(leading::likeliest(&self.chances, which, count, observer)?));
        };
        let place = find_node(&self.network, node)?;
        Ok(self.list(leading::likeliest_of(&self.chances, place, which, count, observer)?))
    }

    /// The least likely edges that exist, the least likely first. With signs, an edge's score is
    /// multiplied by the chance of its sign. Where weights differ and nearly all pairs are edges, it
    /// lists those whose weights are furthest from the expected ones.
    ///
    /// # Errors
    /// If the observer cancels.
    pub fn surprising(&self, count: usize, observer: &dyn Observer) -> Result<Predictions, Error> {
        let weights =
            self.weights.as_ref().filter(|_| Weights::are_all_the_news(self.network.graph()));
        Ok(self.list(match weights {
            Some(weights) => leading::furthest(&self.chances, weights, count, observer)?,
            None => leading::least_likely(&self.chances, self.signs.as_ref(), count, observer)?,
        }))
    }

    fn list(&self, pairs: Vec<Pair>) -> Predictions {
        let describe =
            |pair: Pair| self.describe(pair.map(|node| self.network.name(node)), pair.map(Some));
        self.table(pairs.into_iter().map_in_parallel(describe))
    }

    fn table(&self, pairs: Vec<Prediction>) -> Predictions {
        Predictions { pairs, is_signed: self.signs.is_some(), has_weights: self.weights.is_some() }
    }

    fn describe(&self, [source, target]: [&str; 2], nodes: [Option<usize>; 2]) -> Prediction {
        let pair = nodes[0].zip(nodes[1]).map(Pair::from).filter(|pair| pair[0] != pair[1]);
        let (signed, weighted) = (self.signs.as_ref().zip(pair), self.weights.as_ref().zip(pair));
        Prediction {
            source: source.to_owned(),
            target: target.to_owned(),
            score: pair.map(|pair| self.chances.chance(pair)),
            positive: signed.map(|(signs, pair)| signs.positive(&self.chances, pair)),
            is_negative: signed.and_then(|(signs, pair)| signs.of_pair(&self.chances, pair)),
            expected_weight: weighted.map(|(weights, pair)| weights.expected(&self.chances, pair)),
            weight: weighted.and_then(|(weights, pair)| weights.of_pair(&self.chances, pair)),
            roles: Side::BOTH.map(|side| self.roles.labels(side).get(nodes[side]?).copied()),
            has_reverse: pair.is_some_and(|pair| self.chances.has_edge(reversed(pair))),
            exists: pair.is_some_and(|pair| self.chances.has_edge(pair)),
        }
    }
}

impl Table for Predictions {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let mut columns =
            vec![("source", Kind::Text), ("target", Kind::Text), ("score", Kind::Real)];
        columns.extend(self.is_signed.then_some(("positive", Kind::Real)));
        columns.extend(
            ["sender_role", "receiver_role", "reverse", "exists"].map(|name| (name, Kind::Integer)),
        );
        columns.extend(self.is_signed.then_some(("sign", Kind::Real)));
        if self.has_weights {
            columns.extend([("expected_weight", Kind::Real), ("weight", Kind::Real)]);
        }
        columns
    }

    fn row_count(&self) -> usize {
        self.pairs.len()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        let mut cells = Vec::new();
        for pair in &self.pairs[range] {
            cells.clear();
            cells.extend([Text(&pair.source), Text(&pair.target), pair.score.map_or(Empty, Real)]);
            cells.extend(self.is_signed.then_some(pair.positive.map_or(Empty, Real)));
            cells.extend(pair.roles.map(|role| role.map_or(Empty, role_cell)));
            cells.extend([pair.has_reverse, pair.exists].map(|holds| Integer(holds.into())));
            let sign = pair.is_negative.map(|is_negative| if is_negative { -1.0 } else { 1.0 });
            cells.extend(self.is_signed.then_some(sign.map_or(Empty, Real)));
            if self.has_weights {
                cells
                    .extend([pair.expected_weight, pair.weight].map(|own| own.map_or(Empty, Real)));
            }
            visit(&cells);
        }
    }
}
