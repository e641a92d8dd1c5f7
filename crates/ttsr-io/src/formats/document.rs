//! Nodes with ids and labels, and edges with attributes, as the graph formats have them.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::values::weight_value;
use crate::collector::{Collector, Detail};
use crate::conditions::Filter;
use crate::delimited::names::{is_time, named_weights};
use crate::delimited::numbers::is_amount;
use crate::error::{Parsed, Problem, for_shell, list, quoted};
use crate::signs::{SignSurvey, is_sign_name};
use crate::time::ALWAYS;
use crate::{Column, Names, Negative, ReadOptions, Reading, Weight};

/// What `--time` may call the times that a format has itself.
const SPELL_NAMES: [&str; 2] = ["time", "start"];

struct Edge {
    offset: usize,
    ends: [usize; 2],
    /// `None` follows the graph's default.
    undirected: Option<bool>,
    /// Its attributes that options ask about, by their names in lower case.
    asked: Vec<(String, String)>,
}

impl Edge {
    /// Of an attribute that was asked about; empty if it has none.
    fn value(&self, key: &str) -> &str {
        self.asked.iter().find(|own| own.0 == key).map_or("", |own| &own.1)
    }
}

#[derive(Default)]
struct Node {
    label: Option<String>,
    declared: bool,
}

/// An attribute that could be the weight.
#[derive(Default)]
struct Attribute {
    default: Option<f64>,
    values: Vec<(usize, f64)>,
    /// For each edge whose value changes over time: each spell, and the value in it.
    spells: HashMap<usize, Vec<(String, f64)>>,
    /// For each edge whose value is no number.
    problems: Vec<(usize, Problem)>,
    /// How many of those values are not even meant as one.
    words: usize,
}

pub(crate) struct Document<'o> {
    options: &'o ReadOptions,
    nodes: IndexMap<String, Node>,
    edges: Vec<Edge>,
    attributes: IndexMap<String, Option<Attribute>>,
    /// Whether any edge has the times of its format.
    has_spells: bool,
    pub undirected: bool,
}

impl<'o> Document<'o> {
    pub fn new(options: &'o ReadOptions, undirected: bool) -> Self {
        Self {
            options,
            nodes: IndexMap::new(),
            edges: Vec::new(),
            attributes: IndexMap::new(),
            has_spells: false,
            undirected,
        }
    }

    fn index(&mut self, id: &str) -> usize {
        self.nodes
            .get_index_of(id)
            .unwrap_or_else(|| self.nodes.insert_full(id.to_owned(), Node::default()).0)
    }

    /// Declares a node, or gives a declared one its label.
    pub fn node(&mut self, id: &str, label: Option<&str>) {
        let at = self.index(id);
        self.nodes[at].declared = true;
        if let Some(label) = label.filter(|label| !label.is_empty()) {
            self.nodes[at].label = Some(label.to_owned());
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.nodes.keys().map(String::as_str)
    }

    pub fn edge(
        &mut self,
        offset: usize,
        ends: [Option<&str>; 2],
        undirected: Option<bool>,
    ) -> Parsed<()> {
        let [Some(source), Some(target)] = ends.map(|end| end.filter(|id| !id.is_empty())) else {
            return Err(Problem::at(offset, "an edge lacks its source or its target"));
        };
        let ends = [self.index(source), self.index(target)];
        self.edges.push(Edge { offset, ends, undirected, asked: Vec::new() });
        Ok(())
    }

    /// Gives the latest edge an attribute.
    pub fn attribute(&mut self, offset: usize, name: &str, value: &str) {
        let edge = self.edges.len().checked_sub(1);
        let is_asked = self.is_asked(name);
        if let Some(edge) = self.edges.last_mut().filter(|_| is_asked) {
            edge.asked.push((name.to_ascii_lowercase(), value.trim().to_owned()));
        }
        if let (Some(attribute), Some(edge)) = (self.candidate(name), edge) {
            match weight_value(value, offset) {
                Ok(weight) => attribute.values.push((edge, weight)),
                Err(problem) => {
                    attribute.words += usize::from(!is_amount(value.trim()));
                    attribute.problems.push((edge, problem));
                }
            }
        }
    }

    fn is_asked(&self, name: &str) -> bool {
        let is_same =
            |column: &Column| matches!(column, Column::Name(own) if own.eq_ignore_ascii_case(name));
        is_sign_name(name) || self.options.columns().any(is_same)
    }

    /// Whether an attribute of this name could change the network.
    pub fn reads(&mut self, name: &str) -> bool {
        self.candidate(name).is_some() || self.is_asked(name)
    }

    /// Gives the latest edge the times of its format, in Gephi's notation.
    pub fn spells(&mut self, offset: usize, spells: &str) {
        self.has_spells = true;
        SPELL_NAMES.into_iter().for_each(|name| self.attribute(offset, name, spells));
    }

    /// Gives the latest edge a value that holds for one spell.
    pub fn timed_attribute(&mut self, offset: usize, name: &str, value: &str, spell: String) {
        self.attribute(offset, name, value);
        let (edge, weight) = (self.edges.len().checked_sub(1), weight_value(value, offset));
        if let (Some(attribute), Some(edge), Ok(weight)) = (self.candidate(name), edge, weight) {
            attribute.spells.entry(edge).or_default().push((spell, weight));
            self.has_spells = true;
            SPELL_NAMES.into_iter().for_each(|name| _ = self.candidate(name));
        }
    }

    pub fn attribute_default(&mut self, name: &str, value: &str) {
        if let Some(attribute) = self.candidate(name) {
            attribute.default = value.trim().parse().ok();
        }
    }

    fn candidate(&mut self, name: &str) -> Option<&mut Attribute> {
        if !self.attributes.contains_key(name) {
            let wanted = match &self.options.weight {
                Weight::Guess => !named_weights(&[name]).is_empty(),
                Weight::Column(Column::Name(wanted)) => {
                    wanted.to_lowercase() == name.to_lowercase()
                }
                _ => false,
            };
            self.attributes.insert(name.to_owned(), wanted.then(Attribute::default));
        }
        self.attributes.get_mut(name)?.as_mut()
    }

    /// The key of an attribute that the user has named with `flag`.
    fn key(&self, column: &Column, flag: &str) -> Parsed<String> {
        match column {
            Column::Name(name)
                if self.attributes.keys().any(|own| own.eq_ignore_ascii_case(name)) =>
            {
                Ok(name.to_ascii_lowercase())
            }
            _ => Err(self.no_such_attribute(flag)),
        }
    }

    /// Whether each edge meets the conditions.
    fn kept(&self) -> Parsed<Vec<bool>> {
        let conditions = self
            .options
            .conditions
            .iter()
            .map(|condition| Ok((self.key(&condition.column, "--where")?, condition)));
        let filter = Filter(conditions.collect::<Parsed<_>>()?);
        Ok(self.edges.iter().map(|edge| filter.keeps(|key| edge.value(key))).collect())
    }

    fn no_such_attribute(&self, flag: &str) -> Problem {
        let names: Vec<_> = self.attributes.keys().cloned().collect();
        Problem::new(format!(
            "{flag} must name an attribute of the edges; they have [{}]",
            list(&names)
        ))
    }

    /// Also gives the attribute that they come from.
    fn weights(
        &self,
        kept: &[bool],
        reading: &mut Reading,
    ) -> Parsed<(Vec<f64>, Option<&Attribute>)> {
        let is_given = matches!(self.options.weight, Weight::Column(_));
        let usable = |(name, attribute): (&String, &Attribute)| {
            is_given
                || name == "weight"
                || 2 * attribute.words <= attribute.values.len() + attribute.problems.len()
        };
        let candidates: Vec<_> = self
            .attributes
            .iter()
            .filter_map(|(name, attribute)| Some((name, attribute.as_ref()?)))
            .filter(|&candidate| usable(candidate))
            .collect();
        let names: Vec<_> = candidates.iter().map(|candidate| candidate.0).collect();
        let Some((name, attribute)) =
            candidates.get(named_weights(&names).first().copied().unwrap_or(0))
        else {
            if is_given {
                return Err(self.no_such_attribute("--weight"));
            }
            if let Some((name, _)) = self.attributes.iter().find(|entry| entry.1.is_some()) {
                reading.notes.push(format!(
                    "the attribute {} holds text, so it is no weight and each edge counts 1",
                    quoted(name)
                ));
            }
            return Ok((vec![1.0; self.edges.len()], None));
        };
        if let Some((_, problem)) = attribute.problems.iter().find(|problem| kept[problem.0]) {
            return Err(problem.clone());
        }
        let mut given = vec![None; self.edges.len()];
        for &(edge, weight) in &attribute.values {
            // GEXF gives an edge one value for each spell of time.
            *given[edge].get_or_insert(0.0) += weight;
        }
        let missing = given.iter().filter(|weight| weight.is_none()).count();
        if missing > 0 && attribute.default.is_none() {
            reading
                .notes
                .push(format!("edges without {} count 1: there are {missing}", quoted(name)));
        }
        reading.weight = Some(format!("attribute {}", quoted(name)));
        let weights = given.into_iter().map(|weight| weight.or(attribute.default).unwrap_or(1.0));
        Ok((weights.collect(), Some(*attribute)))
    }

    /// The key of an attribute that is named as signs and holds nothing else. One that may not be used is mentioned.
    fn guess_signs(&self, kept: &[bool], reading: &mut Reading) -> Option<String> {
        let (name, as_weight) = self.attributes.iter().find(|entry| is_sign_name(entry.0))?;
        let key = name.to_ascii_lowercase();
        let is_kind = self
            .options
            .kind
            .as_ref()
            .is_some_and(|kind| self.key(kind, "--kind").is_ok_and(|own| own == key));
        if as_weight.is_some() || is_kind || self.options.lists_pairs {
            return None;
        }
        let edges = self.edges.iter().zip(kept).filter(|entry| *entry.1);
        let survey = SignSurvey::of(edges.map(|(edge, _)| edge.value(&key)));
        if survey.is_plain() && self.options.guesses_signs() {
            return Some(key);
        }
        if survey.has_both_signs() && self.options.negative != Some(Negative::Abs) {
            reading.notes.push(format!("the attribute {} may hold signs, and is not used; --sign {} fits roles to them too", quoted(name), for_shell(name)));
        }
        None
    }

    /// `usual` says what names the nodes unless the user or repeated labels say otherwise.
    pub fn finish(self, usual: Names, reading: &mut Reading) -> Parsed<Collector> {
        let undeclared = |edge: &Edge| {
            edge.ends
                .into_iter()
                .find(|&end| !self.nodes[end].declared)
                .map(|end| (edge.offset, end))
        };
        if let Some((offset, node)) = self
            .edges
            .iter()
            .find_map(undeclared)
            .filter(|_| self.nodes.values().any(|node| node.declared))
        {
            return Err(Problem::at(
                offset,
                format!(
                    "an edge names the node {}, which is not declared",
                    quoted(self.ids().nth(node).unwrap_or_default())
                ),
            ));
        }
        let mut names: Vec<&str> = self.ids().collect();
        if self.options.names.unwrap_or(usual) == Names::Label {
            let labels: Vec<&str> =
                self.nodes.iter().map(|(id, node)| node.label.as_deref().unwrap_or(id)).collect();
            let mut seen = std::collections::HashSet::new();
            match labels.iter().find(|label| !seen.insert(**label)) {
                Some(label) if self.options.names.is_some() => {
                    return Err(Problem::new(format!(
                        "two nodes have the label {}; pass --names id",
                        quoted(label)
                    )));
                }
                Some(label) => reading.notes.push(format!(
                    "nodes are named by their ids, since two have the label {}",
                    quoted(label)
                )),
                None if labels == names => {}
                None => {
                    reading.notes.extend(self.options.names.is_none().then(|| {
                        "nodes are named by their labels; --names id uses their ids".to_owned()
                    }));
                    names = labels;
                }
            }
        }
        if self.options.names.is_none()
            && usual == Names::Id
            && self
                .nodes
                .iter()
                .any(|(id, node)| node.label.as_ref().is_some_and(|label| label != id))
        {
            reading
                .notes
                .push("nodes are named by their ids; --names label uses their labels".to_owned());
        }
        let mut collector = Collector::new(self.options);
        names.iter().for_each(|name| collector.add_node(name));
        self.add_edges(&names, &mut collector, reading)?;
        Ok(collector)
    }

    fn add_edges(
        &self,
        names: &[&str],
        collector: &mut Collector,
        reading: &mut Reading,
    ) -> Parsed<()> {
        let (kept, options) = (self.kept()?, self.options);
        let key = |column: &Option<Column>, flag| {
            column.as_ref().map(|column| self.key(column, flag)).transpose()
        };
        let sign = key(&options.sign, "--sign")?.or_else(|| self.guess_signs(&kept, reading));
        let keys = [
            sign,
            key(&options.kind, "--kind")?,
            key(&options.time, "--time")?,
            key(&options.until, "--until")?,
        ];
        [reading.sign, reading.kind, reading.time, reading.until] =
            keys.each_ref().map(|key| key.as_ref().map(|key| format!("attribute {}", quoted(key))));
        self.note_pooled_times(reading);
        let (weights, attribute) = self.weights(&kept, reading)?;
        let reads_spells =
            self.has_spells && keys[2].as_deref().is_some_and(|key| SPELL_NAMES.contains(&key));
        for (at, (edge, weight)) in self.edges.iter().zip(weights).enumerate() {
            if !kept[at] {
                collector.leave_out();
                continue;
            }
            let [sign, kind, time, until] =
                keys.each_ref().map(|key| key.as_ref().map(|key| edge.value(key)));
            let time = time.map(|time| if time.is_empty() && reads_spells { ALWAYS } else { time });
            let (ends, undirected) =
                (edge.ends.map(|end| names[end]), edge.undirected.unwrap_or(self.undirected));
            let mut add = |weight, time| {
                collector.add_detailed(
                    edge.offset,
                    ends,
                    weight,
                    undirected,
                    Detail { sign, kind, time, until },
                )
            };
            match attribute.and_then(|attribute| attribute.spells.get(&at)).filter(|_| reads_spells)
            {
                Some(spells) => {
                    spells.iter().try_for_each(|(spell, weight)| add(*weight, Some(spell)))?
                }
                None => add(weight, time)?,
            }
        }
        Ok(())
    }

    fn note_pooled_times(&self, reading: &mut Reading) {
        let named = || self.attributes.keys().map(String::as_str).find(|name| is_time(name));
        let name = self.has_spells.then_some(SPELL_NAMES[0]).or_else(named);
        if let Some(name) =
            name.filter(|_| self.options.time.is_none() && !self.options.lists_pairs)
        {
            reading.notes.push(format!(
                "the edges' times are pooled; --time {} follows the roles over time",
                for_shell(name)
            ));
        }
    }
}
