//! Pajek's `.net` and `.paj`, and Infomap's dialect: numbered vertices, then arcs and edges as
//! pairs, lists or a matrix.

use std::collections::{HashMap, HashSet};

use super::document::Document;
use super::values::{declared_nodes, unescape, weight_value};
use crate::collector::Collector;
use crate::delimited::records::{Record, Records};
use crate::error::{Parsed, Problem, list, quoted};
use crate::time::as_spells;
use crate::{Names, ReadOptions, Reading, Separator};

/// A title may stand above the first section.
const MOST_TITLE_LINES: usize = 3;
const OPENINGS: [&str; 12] = [
    "*vertices",
    "*nodes",
    "*network",
    "*arcs",
    "*edges",
    "*arcslist",
    "*edgeslist",
    "*links",
    "*intra",
    "*multilayer",
    "*partition",
    "*vector",
];
/// What a project file holds beside networks.
const OTHER_OBJECTS: [&str; 5] =
    ["*partition", "*vector", "*permutation", "*cluster", "*hierarchy"];
/// How an arc is to be drawn. These may stand where its weight would.
const DRAWING: [&str; 20] = [
    "w", "c", "p", "s", "a", "ap", "l", "lp", "lr", "lphi", "lc", "la", "fos", "font", "h1", "h2",
    "a1", "k1", "a2", "k2",
];

#[derive(Clone, Copy)]
enum Section {
    Ignored,
    Vertices,
    /// With the fields of the source, the target and the weight.
    Pairs {
        undirected: bool,
        fields: [usize; 3],
    },
    Lists {
        undirected: bool,
    },
    Matrix {
        cells_read: usize,
    },
}

const ARCS: Section = Section::Pairs { undirected: false, fields: [0, 1, 2] };

struct Parser<'o> {
    document: Document<'o>,
    section: Section,
    /// Whether the lines are those of the network that is read, and not of another object.
    is_in_network: bool,
    networks: Vec<String>,
    wanted: Option<&'o str>,
    nodes: Option<usize>,
    listed: HashSet<usize>,
    /// In a two-mode network, the size of the first mode; else 0.
    first_mode: usize,
    /// The relation or layer of the section.
    relation: Option<String>,
    /// The name of each relation, by its number.
    relations: HashMap<String, String>,
    has_layers: bool,
}

pub(super) fn recognise(head: &str) -> bool {
    let lines = head.split(['\n', '\r']).map(str::trim).filter(|line| {
        !line.is_empty() && !line.starts_with(['%', '#']) && !line.starts_with("/*")
    });
    lines
        .take(MOST_TITLE_LINES + 1)
        .any(|line| OPENINGS.contains(&line.split_whitespace().next().unwrap_or_default()))
}

pub(super) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
    let mut parser = Parser {
        document: Document::new(options, false),
        section: Section::Ignored,
        is_in_network: options.sheet.is_none(),
        networks: Vec::new(),
        wanted: options.sheet.as_deref(),
        nodes: None,
        listed: HashSet::new(),
        first_mode: 0,
        relation: None,
        relations: HashMap::new(),
        has_layers: false,
    };
    for record in Records::new(text, 0, Separator::Whitespace, true) {
        let record = record?;
        match text.as_bytes()[record.start] {
            b'%' | b'#' => {}
            b'*' => parser.open_section(&record, text)?,
            _ => parser.read_line(&record)?,
        }
    }
    parser.close_section(text.len())?;
    parser.finish(reading)
}

/// Of times such as `[1-3,5,7-*]`. `None` for a label that only starts with a bracket.
fn spells(text: &str) -> Option<String> {
    let (inside, _) = text.strip_prefix('[')?.split_once(']')?;
    let are_times = inside.chars().all(|c| c.is_ascii_digit() || ",-*".contains(c));
    let spells = inside.split(',').map(|part| part.split_once('-').unwrap_or((part, part)));
    are_times.then(|| as_spells(spells.map(|(start, end)| (start, end, false))))
}

impl Parser<'_> {
    fn open_section(&mut self, record: &Record<'_>, text: &str) -> Parsed<()> {
        self.close_section(record.start)?;
        let keyword = record.field(0).to_ascii_lowercase();
        // As in `*Arcs :2 "likes"`, the name of a relation, or else its number.
        self.relation = record
            .fields
            .last()
            .filter(|_| record.field(1).starts_with(':'))
            .map(|name| name.trim_start_matches(':').to_owned());
        if let Some(name) = self.relation.as_ref().filter(|_| record.fields.len() > 2) {
            self.relations.insert(record.field(1)[1..].to_owned(), name.clone());
        }
        self.section = match keyword.as_str() {
            "*network" => self.open_network(record),
            other if OTHER_OBJECTS.contains(&other) => {
                self.is_in_network = false;
                Section::Ignored
            }
            _ if !self.is_in_network => Section::Ignored,
            "*vertices" | "*nodes" if self.nodes.is_some() => {
                return Err(Problem::at(
                    record.start,
                    "a second network starts here; keep one to a file",
                ));
            }
            "*vertices" | "*nodes" => {
                let nodes = if record.fields.len() == 1 {
                    0
                } else {
                    declared_nodes(record.field(1), record.start, text)?
                };
                (self.nodes, self.first_mode) =
                    (Some(nodes), record.field(2).parse().unwrap_or(0).min(nodes));
                Section::Vertices
            }
            "*arcs" | "*links" | "*bipartite" => ARCS,
            "*edges" => Section::Pairs { undirected: true, fields: [0, 1, 2] },
            "*intra" => Section::Pairs { undirected: false, fields: [1, 2, 3] },
            "*multilayer" | "*multiplex" => Section::Pairs { undirected: false, fields: [1, 3, 4] },
            // Links from a node to itself in another layer.
            "*inter" => Section::Ignored,
            "*arcslist" => Section::Lists { undirected: false },
            "*edgeslist" => Section::Lists { undirected: true },
            "*matrix" => Section::Matrix { cells_read: 0 },
            "*states" => {
                return Err(Problem::at(
                    record.start,
                    "Infomap's networks of states are not read; save the links between its physical nodes",
                ));
            }
            other => {
                return Err(Problem::at(
                    record.start,
                    format!("{} is not a section of a Pajek network", quoted(other)),
                ));
            }
        };
        Ok(())
    }

    /// Reads the one that was asked for, or else the first.
    fn open_network(&mut self, record: &Record<'_>) -> Section {
        let name = record.fields[1..].join(" ");
        self.is_in_network = self
            .wanted
            .map_or(self.networks.is_empty(), |wanted| wanted.eq_ignore_ascii_case(&name));
        self.networks.push(name);
        Section::Ignored
    }

    fn matrix_shape(&self) -> [usize; 2] {
        let nodes = self.nodes.unwrap_or(0);
        if self.first_mode > 0 {
            [self.first_mode, nodes - self.first_mode]
        } else {
            [nodes, nodes]
        }
    }

    fn close_section(&self, offset: usize) -> Parsed<()> {
        let [rows, columns] = self.matrix_shape();
        match self.section {
            Section::Matrix { cells_read } if cells_read < rows * columns => Err(Problem::at(
                offset,
                format!("the matrix ends before its {rows} x {columns} cells do"),
            )),
            _ => Ok(()),
        }
    }

    /// A vertex that is listed, or that the count allows.
    fn number(&self, word: &str, offset: usize) -> Parsed<usize> {
        let nodes = self.nodes.filter(|&nodes| nodes > 0).unwrap_or(usize::MAX);
        let number = word.parse().ok().filter(|number| {
            self.listed.contains(number) || *number <= nodes && self.listed.len() < nodes
        });
        number.ok_or_else(|| {
            Problem::at(
                offset,
                format!("{} is not the number of one of the vertices", quoted(word)),
            )
        })
    }

    fn read_line(&mut self, record: &Record<'_>) -> Parsed<()> {
        let offset = record.start;
        match self.section {
            Section::Ignored => {}
            Section::Vertices => {
                let number: usize = record.field(0).parse().map_err(|_| {
                    Problem::at(
                        offset,
                        format!("{} is not a vertex's number", quoted(record.field(0))),
                    )
                })?;
                self.listed.insert(number);
                self.document.node(&number.to_string(), Some(&unescape(record.field(1))));
            }
            Section::Pairs { undirected, fields } => self.read_pair(record, undirected, fields)?,
            Section::Lists { undirected } => {
                // Pajek marks some entries of a list with a minus, which is no sign of the edge.
                let number = |word: &str| self.number(word.trim_start_matches('-'), offset);
                let numbers: Vec<usize> =
                    record.fields.iter().map(|word| number(word)).collect::<Parsed<_>>()?;
                numbers[1..]
                    .iter()
                    .try_for_each(|&target| self.add(offset, [numbers[0], target], undirected))?;
            }
            Section::Matrix { cells_read } => self.read_cells(record, cells_read)?,
        }
        Ok(())
    }

    fn read_pair(
        &mut self,
        record: &Record<'_>,
        undirected: bool,
        fields: [usize; 3],
    ) -> Parsed<()> {
        // A leading "2:" is the number of a relation.
        let has_relation = record.field(0).ends_with(':');
        let [source, target, weight] =
            fields.map(|field| record.field(field + usize::from(has_relation)));
        let own = (has_relation || fields[0] > 0)
            .then(|| record.field(0).trim_end_matches(':').to_owned());
        let of_section = self.relation.clone();
        self.relation = own.or_else(|| of_section.clone());
        self.add(
            record.start,
            [self.number(source, record.start)?, self.number(target, record.start)?],
            undirected,
        )?;
        self.relation = of_section;
        if let Some(first) = record.fields.iter().rposition(|field| field.starts_with('[')) {
            spells(&record.fields[first..].concat())
                .into_iter()
                .for_each(|spells| self.document.spells(record.start, &spells));
        }
        if !weight.is_empty()
            && !weight.starts_with('[')
            && !DRAWING.contains(&weight.to_ascii_lowercase().as_str())
        {
            self.document.attribute(record.start, "weight", weight);
        }
        Ok(())
    }

    fn read_cells(&mut self, record: &Record<'_>, cells_read: usize) -> Parsed<()> {
        let ([rows, columns], offset) = (self.matrix_shape(), record.start);
        if cells_read + record.fields.len() > rows * columns {
            return Err(Problem::at(
                offset,
                format!("the matrix has more than {rows} x {columns} cells"),
            ));
        }
        let first = usize::from(!self.listed.contains(&0));
        for (cell, value) in (cells_read..).zip(&record.fields) {
            if weight_value(value, offset)? != 0.0 {
                self.add(
                    offset,
                    [first + cell / columns, first + self.first_mode + cell % columns],
                    false,
                )?;
                self.document.attribute(offset, "weight", value);
            }
        }
        self.section = Section::Matrix { cells_read: cells_read + record.fields.len() };
        Ok(())
    }

    fn add(&mut self, offset: usize, ends: [usize; 2], undirected: bool) -> Parsed<()> {
        let (mut one, mut other) = (itoa::Buffer::new(), itoa::Buffer::new());
        let ends = [one.format(ends[0]), other.format(ends[1])];
        ends.iter().for_each(|end| self.document.node(end, None));
        self.document.edge(offset, ends.map(Some), Some(undirected))?;
        if let Some(relation) = &self.relation {
            self.has_layers = true;
            self.document.attribute(
                offset,
                "relation",
                self.relations.get(relation).unwrap_or(relation),
            );
        }
        Ok(())
    }

    fn finish(mut self, reading: &mut Reading) -> Parsed<Collector> {
        let is_found =
            |wanted: &str| self.networks.iter().any(|name| name.eq_ignore_ascii_case(wanted));
        if self.wanted.map_or(self.networks.len() > 1, |wanted| !is_found(wanted)) {
            return Err(Problem::new(format!(
                "it is unclear which network to read; pass --sheet with one of [{}]",
                list(&self.networks)
            )));
        }
        if self.has_layers {
            reading.notes.push(
                "all its relations or layers are added up unless --kind relation tells them apart, or --where relation=NAME picks some"
                    .to_owned(),
            );
        }
        let (nodes, has) =
            (self.nodes.unwrap_or(0), |id: &str| self.document.ids().any(|own| own == id));
        let first = usize::from(!has("0"));
        if self.listed.len() < nodes {
            if first == 0 && has(&nodes.to_string()) {
                return Err(Problem::new(format!(
                    "it has {nodes} vertices, but uses both the number 0 and the number {nodes}"
                )));
            }
            (first..first + nodes)
                .for_each(|node| self.document.node(itoa::Buffer::new().format(node), None));
        }
        self.document.finish(Names::Label, reading)
    }
}
