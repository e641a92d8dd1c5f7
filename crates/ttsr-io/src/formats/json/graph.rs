//! A JSON graph: nodes and links, a tree, or a map of neighbours.

use std::collections::HashSet;

use indexmap::IndexSet;
use serde_json::value::RawValue;

use super::raw::{Object, array, fields, object, plain};
use crate::collector::Collector;
use crate::delimited::names::directed_pairs;
use crate::error::{Parsed, Problem, list};
use crate::formats::document::Document;
use crate::limits::MAX_NESTING;
use crate::{Names, ReadOptions, Reading};

pub(super) struct Parser<'o, 't> {
    text: &'t str,
    document: Document<'o>,
}

impl<'o, 't> Parser<'o, 't> {
    pub fn new(text: &'t str, options: &'o ReadOptions) -> Self {
        Self { text, document: Document::new(options, false) }
    }

    fn offset(&self, value: &RawValue) -> usize {
        value.get().as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// As NetworkX, D3, Cytoscape, graphology and vis.js write it.
    pub fn graph(
        mut self,
        top: &Object<'_>,
        nodes: &RawValue,
        edges: &[&RawValue],
        reading: &mut Reading,
    ) -> Parsed<Collector> {
        let says = |key: &str, value: &str| top.get(key).is_some_and(|own| plain(own) == value);
        let is_adjacency = top.contains_key("adjacency");
        // A map of neighbours lists an undirected edge at both its ends.
        let of_graphology = top.get("options").and_then(|own| object(own)?.get("type").copied());
        let is_undirected = says("directed", "false")
            || of_graphology.is_some_and(|own| plain(own) == "undirected");
        self.document.undirected = is_undirected && !is_adjacency;
        let ids = self.declare(nodes);
        if is_adjacency {
            for (source, entry) in ids.iter().zip(edges).flat_map(|(id, row)| {
                array(row).into_iter().flatten().map(move |entry| (id, entry))
            }) {
                let fields = fields(entry, 0);
                self.add(
                    entry,
                    [source, &fields.get("id").map(|id| plain(id)).unwrap_or_default()],
                    &fields,
                )?;
            }
            return self.finish(Names::Id, reading);
        }
        let first = edges.first().map(|edge| fields(edge, 0)).unwrap_or_default();
        let keys: Vec<String> = first.keys().cloned().collect();
        let named = directed_pairs(&keys).first().map(|pair| pair.columns);
        let Some(ends) = named
            .or(Some([0, 1]).filter(|_| first.contains_key("column 2")))
            .map(|pair| pair.map(|at| &keys[at]))
        else {
            return Err(Problem::new(format!(
                "source and target are unclear; pass --source and --target with two of the edges' keys: {}",
                list(&keys)
            )));
        };
        let end_of = |fields: &Object<'_>, end: usize| {
            fields.get(ends[end]).map(|value| plain(value).into_owned()).unwrap_or_default()
        };
        let known: IndexSet<&String> = ids.iter().collect();
        // Older D3 refers to nodes by their places. Where ids are numbers too, an unknown one is a fault.
        let is_by_place = !ids.iter().all(|id| id.parse::<u64>().is_ok())
            && ends.iter().all(|end| !first[*end].get().starts_with('"'))
            && edges
                .iter()
                .any(|edge| (0..2).any(|end| !known.contains(&end_of(&fields(edge, 0), end))));
        for edge in edges {
            let fields = fields(edge, 0);
            let [source, target] = [0, 1].map(|end| end_of(&fields, end)).map(|end| {
                end.parse()
                    .ok()
                    .and_then(|place: usize| ids.get(place))
                    .filter(|_| is_by_place)
                    .cloned()
                    .unwrap_or(end)
            });
            self.add(edge, [&source, &target], &fields)?;
        }
        let names =
            if ids.iter().all(|id| id.parse::<u64>().is_ok()) { Names::Label } else { Names::Id };
        self.finish(names, reading)
    }

    /// Gives their ids, in order. A node without one has its place.
    fn declare(&mut self, nodes: &RawValue) -> Vec<String> {
        let listed = array(nodes).into_iter().flatten().map(|node| (None, node));
        let keyed = object(nodes).into_iter().flatten().map(|(id, node)| (Some(id), node));
        let (mut ids, mut seen) = (Vec::new(), HashSet::new());
        for (place, (key, node)) in listed.chain(keyed).enumerate() {
            let fields = fields(node, 1);
            let get = |keys: &[&str]| {
                keys.iter().find_map(|key| fields.get(*key)).map(|value| plain(value).into_owned())
            };
            let (label, bare) = (
                get(&["name", "label"]),
                (!node.get().starts_with('{')).then(|| plain(node).into_owned()),
            );
            let id = key
                .or_else(|| get(&["id", "key"]))
                .or(bare)
                .or_else(|| label.clone().filter(|label| seen.insert(label.clone())));
            ids.push(id.unwrap_or_else(|| place.to_string()));
            self.document.node(&ids[place], label.as_deref());
        }
        ids
    }

    /// Nodes with their `children`, as NetworkX and D3 nest them. Edges run from the parents.
    pub fn tree(mut self, root: &RawValue, reading: &mut Reading) -> Parsed<Collector> {
        let (mut open, mut seen) = (vec![(root, None::<String>, 0)], HashSet::new());
        while let Some((node, parent, depth)) = open.pop() {
            let own = object(node).unwrap_or_default();
            let id = own.get("id").or(own.get("name")).map(|id| plain(id).into_owned());
            let Some(id) = id.filter(|id| depth <= MAX_NESTING && seen.insert(id.clone())) else {
                let fault = format!(
                    "each node of a tree needs an id or a name of its own, at most {MAX_NESTING} levels down; save it as a list of edges"
                );
                return Err(Problem::at(self.offset(node), fault));
            };
            self.document.node(&id, None);
            if let Some(parent) = parent {
                self.add(node, [&parent, &id], &Object::new())?;
            }
            let children =
                own.get("children").and_then(|children| array(children)).unwrap_or_default();
            open.extend(
                children.into_iter().rev().map(|child| (child, Some(id.clone()), depth + 1)),
            );
        }
        self.finish(Names::Id, reading)
    }

    /// Each source with a list of its targets, or with a weight or attributes for each.
    pub fn neighbours(mut self, top: &Object<'_>, reading: &mut Reading) -> Parsed<Collector> {
        let unknown = || {
            Problem::new(
                "this JSON has no list of edges or links, and is no table or map of neighbours",
            )
        };
        for (source, value) in top {
            self.document.node(source, None);
            let listed = array(value).map(|targets| {
                targets.into_iter().map(|target| (plain(target).into_owned(), None)).collect()
            });
            let keyed = || {
                Some(
                    object(value)?
                        .into_iter()
                        .map(|(target, about)| (target, Some(about)))
                        .collect(),
                )
            };
            let targets: Vec<(String, Option<&RawValue>)> =
                listed.or_else(keyed).ok_or_else(unknown)?;
            for (target, about) in targets {
                if target.starts_with(['{', '[']) {
                    return Err(unknown());
                }
                let of = |about| {
                    if object(about).is_some() {
                        fields(about, 1)
                    } else {
                        Object::from([("weight".to_owned(), about)])
                    }
                };
                self.document.node(&target, None);
                self.add(value, [source, &target], &about.map(of).unwrap_or_default())?;
            }
        }
        self.finish(Names::Id, reading)
    }

    fn add(&mut self, edge: &RawValue, ends: [&str; 2], fields: &Object<'_>) -> Parsed<()> {
        let offset = self.offset(edge);
        let says = |key: &str, value: &str| fields.get(key).is_some_and(|own| own.get() == value);
        self.document.edge(
            offset,
            ends.map(Some),
            (says("undirected", "true") || says("directed", "false")).then_some(true),
        )?;
        for (name, value) in fields {
            self.document.attribute(
                offset,
                if name == "column 3" { "weight" } else { name },
                &plain(value),
            );
        }
        Ok(())
    }

    fn finish(self, names: Names, reading: &mut Reading) -> Parsed<Collector> {
        self.document.finish(names, reading)
    }
}
