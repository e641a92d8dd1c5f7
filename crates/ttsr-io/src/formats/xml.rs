//! GraphML and GEXF. Nested graphs are flattened, and no entity is ever fetched or expanded.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::document::Document;
use crate::collector::Collector;
use crate::error::{Parsed, Problem, quoted};
use crate::limits::MAX_NESTING;
use crate::time::as_spells;
use crate::{Format, Names, ReadOptions, Reading};

struct Element {
    name: String,
    offset: usize,
    attributes: Vec<(String, String)>,
    text: String,
}

impl Element {
    fn new(start: &BytesStart<'_>, offset: usize) -> Parsed<Self> {
        let mut attributes = Vec::new();
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|error| malformed(offset, error))?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| malformed(offset, error))?;
            attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
        Ok(Self {
            name: start.local_name().as_ref().to_owned(),
            offset,
            attributes,
            text: String::new(),
        })
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|attribute| attribute.0 == name)
            .map(|attribute| attribute.1.as_str())
    }

    /// Its times in GEXF: a start, an end, and whether that is left out. `None` if it has neither.
    /// Unless edges `last`, a start alone is a moment.
    fn spell(&self, last: bool) -> Option<(&str, &str, bool)> {
        let (moment, excluded) = (self.get("timestamp"), self.get("endopen"));
        let start = moment.or(self.get("start")).or(self.get("startopen"));
        let end = moment.or(self.get("end")).or(excluded).or(start.filter(|_| !last));
        start
            .or(end)
            .map(|_| (start.unwrap_or_default(), end.unwrap_or_default(), excluded.is_some()))
    }

    fn id(&self) -> Parsed<&str> {
        self.get("id")
            .filter(|id| !id.is_empty())
            .ok_or_else(|| Problem::at(self.offset, format!("a {} has no id", self.name)))
    }
}

fn malformed(offset: usize, error: impl std::fmt::Display) -> Problem {
    Problem::at(offset, format!("the XML is not well formed: {error}"))
}

pub(crate) fn format_of(text: &str) -> Parsed<Format> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader
            .read_event()
            .map_err(|error| malformed(reader.error_position() as usize, error))?
        {
            Event::Start(root) | Event::Empty(root) => {
                return match root.local_name().as_ref() {
                    "graphml" => Ok(Format::GraphMl),
                    "gexf" => Ok(Format::Gexf),
                    other => Err(Problem::new(format!(
                        "this is XML or HTML with the root {}, not GraphML or GEXF",
                        quoted(other)
                    ))),
                };
            }
            Event::Eof => return Err(Problem::new("no edges found: the XML has no element")),
            _ => {}
        }
    }
}

pub(crate) fn read(
    text: &str,
    format: Format,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Collector> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser {
        document: Document::new(options, false),
        is_gexf: format == Format::Gexf,
        keys: HashMap::new(),
        graphs: 0,
        own_weight: false,
        has_ends: [" end=", " endopen="].iter().any(|attribute| text.contains(attribute)),
        spells: Vec::new(),
        has_own_spell: false,
    };
    let mut open: Vec<Element> = Vec::new();
    loop {
        let offset = reader.buffer_position() as usize;
        let content = match reader.read_event().map_err(|error| malformed(offset, error))? {
            Event::Start(_) if open.len() == MAX_NESTING => {
                return Err(Problem::at(
                    offset,
                    format!("elements are nested deeper than the limit of {MAX_NESTING}"),
                ));
            }
            Event::Start(start) => {
                let element = Element::new(&start, offset)?;
                parser.start(&element, &open)?;
                open.push(element);
                continue;
            }
            Event::End(_) => {
                open.pop().map_or(Ok(()), |element| parser.end(&element, &open))?;
                continue;
            }
            Event::Text(text) => text.xml10_content().into_owned(),
            Event::CData(text) => text.xml10_content().into_owned(),
            Event::GeneralRef(name) => quick_xml::escape::unescape(&format!("&{};", &*name))
                .map_err(|error| malformed(offset, error))?
                .into_owned(),
            Event::Eof if open.is_empty() => break,
            Event::Eof => {
                return Err(Problem::at(
                    offset,
                    "the file ends inside an element; is it cut short?",
                ));
            }
            _ => continue,
        };
        if let Some(element) = open
            .last_mut()
            .filter(|element| ["data", "default", "NodeLabel"].contains(&element.name.as_str()))
        {
            element.text.push_str(&content);
        }
    }
    // igraph, graph-tool and yEd make ids up and keep the names elsewhere.
    let made_up = |id: &str| {
        id.strip_prefix('n').is_some_and(|number| number.starts_with(|c: char| c.is_ascii_digit()))
    };
    let names =
        if parser.is_gexf || parser.document.ids().all(made_up) { Names::Label } else { Names::Id };
    parser.document.finish(names, reading)
}

struct Parser<'o> {
    document: Document<'o>,
    is_gexf: bool,
    /// The name of each declared attribute, by its id.
    keys: HashMap<String, String>,
    graphs: usize,
    /// Whether the latest GEXF edge has its weight in its own tag.
    own_weight: bool,
    /// Whether anything in the file ends, so that an edge without an end goes on.
    has_ends: bool,
    /// Those of the open GEXF edge.
    spells: Vec<(String, String, bool)>,
    /// Whether they are still those of its own tag.
    has_own_spell: bool,
}

impl Parser<'_> {
    fn start(&mut self, element: &Element, open: &[Element]) -> Parsed<()> {
        let (offset, parent) = (element.offset, open.last());
        let within = |depth: usize, name: &str| {
            open.len().checked_sub(depth).is_some_and(|at| open[at].name == name)
        };
        match element.name.as_str() {
            "graph" if open.len() == 1 && self.graphs > 0 => {
                return Err(Problem::at(offset, "a second graph starts here; keep one to a file"));
            }
            "graph" => self.graphs += 1,
            "hyperedge" => {
                return Err(Problem::at(offset, "hyperedges are not read; split them into edges"));
            }
            "key" if element.get("attr.name").is_some() => self.declare(element, "attr.name")?,
            "attribute" if parent.is_some_and(|parent| parent.get("class") == Some("edge")) => {
                self.declare(element, "title")?
            }
            "node" if within(1, "graph") || within(1, "nodes") => {
                self.document.node(element.id()?, element.get("label"))
            }
            "edge" if within(1, "graph") || within(1, "edges") => {
                let graph = open.iter().rfind(|element| element.name == "graph");
                let undirected = if self.is_gexf {
                    // GEXF's own default is undirected.
                    let own = element
                        .get("type")
                        .filter(|kind| ["directed", "undirected", "mutual"].contains(kind));
                    own.or(graph.and_then(|graph| graph.get("defaultedgetype"))) != Some("directed")
                } else {
                    let by_default =
                        graph.and_then(|graph| graph.get("edgedefault")) == Some("undirected");
                    element
                        .get("directed")
                        .map_or(by_default, |directed| ["false", "0"].contains(&directed))
                };
                self.document.edge(
                    offset,
                    [element.get("source"), element.get("target")],
                    Some(undirected),
                )?;
                for name in ["type", "kind", "label"] {
                    element
                        .get(name)
                        .into_iter()
                        .for_each(|value| self.document.attribute(offset, name, value));
                }
                self.spells.clear();
                self.add_spell(element);
                if let Some(end) = element.get("end") {
                    self.document.attribute(offset, "end", end);
                }
                self.own_weight = element.get("weight").is_some();
                if let Some(weight) = element.get("weight") {
                    self.document.attribute_default("weight", "1");
                    self.document.attribute(offset, "weight", weight);
                }
            }
            "spell" | "slice" if within(2, "edge") => self.add_spell(element),
            "attvalue" if within(2, "edge") => self.edge_value(
                element,
                element.get("for").or(element.get("id")),
                element.get("value").unwrap_or_default(),
            ),
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, element: &Element, open: &[Element]) -> Parsed<()> {
        let Some(parent) = open.last() else { return Ok(()) };
        match (element.name.as_str(), parent.name.as_str()) {
            ("data", "edge") => self.edge_value(element, element.get("key"), &element.text),
            ("edge", _) if self.is_gexf => {
                let spells = self
                    .spells
                    .iter()
                    .map(|(start, end, is_open)| (start.as_str(), end.as_str(), *is_open));
                let listed =
                    element.get("intervals").or(element.get("timestamps")).map(str::to_owned);
                if let Some(spells) =
                    listed.or_else(|| (!self.spells.is_empty()).then(|| as_spells(spells)))
                {
                    self.document.spells(element.offset, &spells);
                }
            }
            ("data", "node") => {
                let name =
                    element.get("key").map(|key| self.keys.get(key).map_or(key, String::as_str));
                if name.is_some_and(|name| {
                    name.eq_ignore_ascii_case("name") || name.eq_ignore_ascii_case("label")
                }) {
                    self.document.node(parent.id()?, Some(&element.text));
                }
            }
            ("NodeLabel", _) => {
                if let Some(node) = open.iter().rfind(|element| element.name == "node") {
                    self.document.node(node.id()?, Some(element.text.trim()));
                }
            }
            ("default", "key" | "attribute") => {
                let for_edges = open.iter().rev().take(2).all(|element| {
                    element
                        .get("for")
                        .or(element.get("class"))
                        .is_none_or(|domain| ["edge", "all"].contains(&domain))
                });
                if let Some(name) =
                    parent.get("id").and_then(|id| self.keys.get(id)).filter(|_| for_edges)
                {
                    self.document.attribute_default(name, &element.text);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn declare(&mut self, element: &Element, name: &str) -> Parsed<()> {
        self.keys
            .insert(element.id()?.to_owned(), element.get(name).unwrap_or_default().to_owned());
        Ok(())
    }

    fn add_spell(&mut self, element: &Element) {
        // An edge's own times only bound those of its spells.
        if element.name != "edge" && std::mem::take(&mut self.has_own_spell) {
            self.spells.clear();
        }
        let spell = element
            .spell(self.has_ends)
            .map(|(start, end, is_open)| (start.to_owned(), end.to_owned(), is_open));
        self.has_own_spell = element.name == "edge";
        self.spells.extend(spell);
    }

    fn edge_value(&mut self, element: &Element, key: Option<&str>, value: &str) {
        let name =
            key.map(|key| self.keys.get(key).map_or(key, String::as_str)).unwrap_or_default();
        match element.spell(self.has_ends) {
            _ if self.own_weight && name == "weight" => {}
            Some(spell) => {
                self.document.timed_attribute(element.offset, name, value, as_spells([spell]))
            }
            None => self.document.attribute(element.offset, name, value),
        }
    }
}
