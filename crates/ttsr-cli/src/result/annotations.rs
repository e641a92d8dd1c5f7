//! What a table of nodes adds to a result: names to show, and a class for each node.

use std::ops::Range;
use std::path::Path;

use ttsr_graph::Network;
use ttsr_io::{Cell, Column, Kind, NodeTable, Table};

use super::columns::Coded;
use super::text::{listed, printable};
use crate::Error;
use crate::labels::repeats;

pub(crate) const ANNOTATIONS: &str = "annotations.csv";
const UNTRIED_SHOWN: usize = 8;

/// Display names and classes for the report, one for each name of a network.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    /// Each is empty if the table has no such column.
    pub(crate) display_names: Vec<Option<String>>,
    pub(crate) classes: Vec<Option<String>>,
    /// The cells of all other columns, joined, for the report's search.
    pub(crate) other_texts: Vec<Option<String>>,
    pub(crate) class_title: Option<String>,
    /// The columns that may go with roles, until a result has judged them.
    pub(crate) columns: Vec<Coded>,
    /// The titles of the others, for as long.
    pub(crate) untried: Vec<String>,
}

impl Annotations {
    /// Reads them from a table with a row for each node.
    ///
    /// Unless given, display names come from a column called `name`, `label` or `title` whose
    /// values mostly differ, and classes from the first column whose values mostly repeat.
    ///
    /// # Errors
    /// If the table cannot be read, names no node of the network, or lacks a given column.
    pub fn read(
        path: impl AsRef<Path>,
        network: &Network,
        names: Option<Column>,
        classes: Option<Column>,
    ) -> Result<Self, Error> {
        Self::of_table(&NodeTable::read(path, network)?, names, classes)
    }

    /// Like [`read`](Self::read), from a table that has been joined to the network.
    ///
    /// # Errors
    /// If it lacks a given column.
    pub fn of_table(
        table: &NodeTable,
        names: Option<Column>,
        classes: Option<Column>,
    ) -> Result<Self, Error> {
        let repeats = |column: &Column| repeats(table, column);
        let only_column = || {
            table
                .other_columns()
                .next()
                .filter(|_| table.other_columns().count() == 1 && classes.is_none())
        };
        let names = names.or_else(|| {
            table
                .find_column(&["name", "display_name", "label", "title"])
                .or_else(only_column)
                .filter(|column| !repeats(column))
        });
        let classes = classes.or_else(|| {
            table.other_columns().find(|column| {
                repeats(column)
                    && Some(table.title(column)) != names.as_ref().map(|names| table.title(names))
            })
        });
        let values = |column: &Option<Column>| match column {
            Some(column) => table
                .values(column)
                .map(|values| values.into_iter().map(|value| value.map(str::to_owned)).collect()),
            None => Ok(Vec::new()),
        };
        let (name_title, mut columns, mut untried) =
            (names.as_ref().map(|own| table.title(own)), Vec::new(), Vec::new());
        for column in table.other_columns().filter(|column| Some(table.title(column)) != name_title)
        {
            match Coded::new(table.title(&column), &table.values(&column)?) {
                Some(coded) => columns.push(coded),
                None => untried.push(printable(&table.title(&column))),
            }
        }
        Ok(Self {
            columns,
            untried,
            display_names: values(&names)?,
            classes: values(&classes)?,
            other_texts: other_texts(table, [&names, &classes])?,
            class_title: classes.map(|column| table.title(&column)),
        })
    }

    /// What the user should know before sharing a result.
    #[doc(hidden)]
    pub fn note(&self) -> Option<String> {
        let sharing = "the report and annotations.csv hold every column of the node table, for the search; leave out any that must not be shared";
        let untried = match listed(self.untried.clone(), UNTRIED_SHOWN, ", ") {
            names if names.is_empty() => names,
            names => format!(
                ". These have one value or mostly different text, and are not set beside the roles: {names}"
            ),
        };
        (!self.other_texts.is_empty()).then(|| format!("{sharing}{untried}"))
    }

    /// With its classes as the one column to judge.
    pub(crate) fn with_class_column(self) -> Self {
        let classes: Vec<_> = self.classes.iter().map(Option::as_deref).collect();
        let coded = self.class_title.clone().and_then(|title| Coded::new(title, &classes));
        Self { columns: coded.into_iter().collect(), ..self }
    }

    pub(crate) fn is_empty(&self) -> bool {
        !self.has_names_or_classes() && self.other_texts.is_empty()
    }

    pub(crate) fn has_names_or_classes(&self) -> bool {
        !self.display_names.is_empty() || !self.classes.is_empty()
    }

    pub(crate) fn name<'a>(&'a self, network: &'a Network, node: usize) -> &'a str {
        self.display_names
            .get(node)
            .and_then(Option::as_deref)
            .unwrap_or_else(|| network.name(node))
    }
}

/// Empty if no other column has any text.
fn other_texts(
    table: &NodeTable,
    used: [&Option<Column>; 2],
) -> Result<Vec<Option<String>>, Error> {
    let used: Vec<String> = used.into_iter().flatten().map(|column| table.title(column)).collect();
    let mut texts: Vec<Option<String>> = Vec::new();
    for column in table.other_columns().filter(|column| !used.contains(&table.title(column))) {
        let values = table.values(&column)?;
        for (node, value) in values.iter().enumerate().filter_map(|(at, own)| Some((at, (*own)?))) {
            texts.resize(values.len(), None);
            match &mut texts[node] {
                Some(text) => text.extend(["; ", value]),
                empty => *empty = Some(value.to_owned()),
            }
        }
    }
    Ok(texts)
}

pub(crate) struct AnnotationRows<'a>(pub &'a Network, pub &'a Annotations);

impl Table for AnnotationRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        ["node", "display_name", "class", "other"].map(|name| (name, Kind::Text)).into()
    }

    fn row_count(&self) -> usize {
        self.0.name_count()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        for node in range {
            let [name, class, other] =
                [&self.1.display_names, &self.1.classes, &self.1.other_texts].map(|texts| {
                    texts.get(node).and_then(Option::as_deref).map_or(Cell::Empty, Cell::Text)
                });
            visit(&[Cell::Text(self.0.name(node)), name, class, other]);
        }
    }
}
