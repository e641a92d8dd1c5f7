//! Pajek's `.net`: numbered vertices, then arcs and edges as pairs, lists or a matrix.

use super::document::Document;
use super::values::{declared_nodes, node_number, weight_value};
use crate::collector::Collector;
use crate::delimited::records::{Record, Records};
use crate::error::{Parsed, Problem, quoted};
use crate::{Names, ReadOptions, Reading, Separator};

#[derive(Clone, Copy)]
enum Section {
    Other,
    Vertices,
    Pairs { undirected: bool },
    Lists { undirected: bool },
    Matrix { cells_read: usize },
}

struct Parser<'o> {
    document: Document<'o>,
    section: Section,
    nodes: Option<usize>,
    /// In a two-mode network, the size of the first mode; else 0.
    first_mode: usize,
}

pub(crate) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
    let mut parser = Parser {
        document: Document::new(options, false),
        section: Section::Other,
        nodes: None,
        first_mode: 0,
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
    (1..=parser.nodes.unwrap_or(0))
        .for_each(|node| parser.document.node(itoa::Buffer::new().format(node), None));
    parser.document.finish(Names::Label, reading)
}

impl Parser<'_> {
    fn open_section(&mut self, record: &Record<'_>, text: &str) -> Parsed<()> {
        let previous = self.section;
        self.close_section(record.start)?;
        self.section = match record.field(0).to_ascii_lowercase().as_str() {
            "*vertices" if self.nodes.is_none() => {
                let nodes = declared_nodes(record.field(1), record.start, text)?;
                (self.nodes, self.first_mode) =
                    (Some(nodes), record.field(2).parse().unwrap_or(0).min(nodes));
                Section::Vertices
            }
            // Partitions and vectors of a project file count their vertices again.
            "*vertices" if matches!(previous, Section::Other) => Section::Other,
            "*vertices" | "*network" if self.nodes.is_some() => {
                return Err(Problem::at(
                    record.start,
                    "a second network starts here; keep one to a file",
                ));
            }
            "*arcs" => Section::Pairs { undirected: false },
            "*edges" => Section::Pairs { undirected: true },
            "*arcslist" => Section::Lists { undirected: false },
            "*edgeslist" => Section::Lists { undirected: true },
            "*matrix" => Section::Matrix { cells_read: 0 },
            "*network" | "*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy" => {
                Section::Other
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

    fn read_line(&mut self, record: &Record<'_>) -> Parsed<()> {
        let (nodes, offset) = (self.nodes.unwrap_or(0), record.start);
        let number = |word: &str| node_number(word, nodes, offset);
        match self.section {
            Section::Other => {}
            Section::Vertices => {
                self.document.node(&number(record.field(0))?.to_string(), Some(record.field(1)))
            }
            Section::Pairs { undirected } => {
                // A leading "2:" is the number of a relation.
                let first = usize::from(record.field(0).ends_with(':'));
                self.add(
                    offset,
                    [number(record.field(first))?, number(record.field(first + 1))?],
                    undirected,
                )?;
                // Drawing parameters, which are short words, may stand where the weight would.
                let weight = record.field(first + 2);
                if weight.parse::<f64>().is_ok()
                    || !weight.chars().next().is_none_or(|c| c.is_alphabetic() || c == '[')
                {
                    self.document.attribute(offset, "weight", weight);
                }
            }
            Section::Lists { undirected } => {
                for target in &record.fields[1..] {
                    self.add(offset, [number(record.field(0))?, number(target)?], undirected)?;
                }
            }
            Section::Matrix { cells_read } => {
                let [rows, columns] = self.matrix_shape();
                if cells_read + record.fields.len() > rows * columns {
                    return Err(Problem::at(
                        offset,
                        format!("the matrix has more than {rows} x {columns} cells"),
                    ));
                }
                for (cell, value) in (cells_read..).zip(&record.fields) {
                    if weight_value(value, offset)? != 0.0 {
                        self.add(
                            offset,
                            [cell / columns + 1, self.first_mode + cell % columns + 1],
                            false,
                        )?;
                        self.document.attribute(offset, "weight", value);
                    }
                }
                self.section = Section::Matrix { cells_read: cells_read + record.fields.len() };
            }
        }
        Ok(())
    }

    fn add(&mut self, offset: usize, [source, target]: [usize; 2], undirected: bool) -> Parsed<()> {
        let (mut one, mut other) = (itoa::Buffer::new(), itoa::Buffer::new());
        self.document.edge(
            offset,
            [Some(one.format(source)), Some(other.format(target))],
            Some(undirected),
        )
    }
}
