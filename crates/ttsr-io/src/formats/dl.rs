//! UCINET's DL: a header of keywords and labels, then a matrix, a list of edges or a list of nodes.

use std::collections::HashMap;

use super::document::Document;
use super::values::{declared_nodes, node_number, weight_value};
use crate::collector::Collector;
use crate::error::{Parsed, Problem, quoted};
use crate::{Names, ReadOptions, Reading};

#[derive(Clone, Copy)]
struct Word<'t> {
    text: &'t str,
    offset: usize,
    is_quoted: bool,
    starts_line: bool,
}

impl Word<'_> {
    fn is(&self, keyword: &str) -> bool {
        !self.is_quoted && self.text.eq_ignore_ascii_case(keyword)
    }
}

/// Blanks, commas and equals signs part words. A colon ends one, and stays on it.
fn words(text: &str) -> Vec<Word<'_>> {
    let is_gap = |c: char| c.is_whitespace() || c == ',' || c == '=';
    let (mut words, mut at) = (Vec::new(), 0);
    while let Some(gap) = text[at..].find(|c| !is_gap(c)) {
        let (offset, starts_line) = (at + gap, text[at..at + gap].contains(['\n', '\r']));
        let rest = &text[offset..];
        let quoted = rest.strip_prefix('"').and_then(|inside| {
            inside
                .find(['"', '\n', '\r'])
                .filter(|&end| inside[end..].starts_with('"'))
                .map(|end| &inside[..end])
        });
        let plain = quoted.unwrap_or_else(|| &rest[..rest.find(is_gap).unwrap_or(rest.len())]);
        let keyword = ["labels:", "data:"].iter().find_map(|word| {
            plain.get(..word.len()).filter(|start| start.eq_ignore_ascii_case(word))
        });
        let word = quoted.or(keyword).unwrap_or(plain);
        words.push(Word { text: word, offset, is_quoted: quoted.is_some(), starts_line });
        at = offset + word.len() + 2 * usize::from(quoted.is_some());
    }
    words
}

pub(super) fn recognise(head: &str) -> bool {
    head.starts_with("dl")
        && matches!(&words(head)[..], [first, second, ..] if first.is("dl") && ["n", "nr", "nc", "nm", "format"].iter().any(|key| second.is(key)))
        && head.contains('=')
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Layout {
    #[default]
    Full,
    Upper,
    Lower,
    Edges,
    Nodes,
}

#[derive(Default)]
struct Header<'t> {
    /// Rows and columns.
    shape: [usize; 2],
    matrices: usize,
    layout: Layout,
    is_two_mode: bool,
    lacks_diagonal: bool,
    labels: [Vec<&'t str>; 2],
    are_embedded: [bool; 2],
}

impl<'t> Header<'t> {
    /// Also gives the words of the data.
    fn read<'w>(mut words: &'w [Word<'t>], text: &str) -> Parsed<(Self, &'w [Word<'t>])> {
        let (mut header, mut axes) = (Self { matrices: 1, ..Self::default() }, 0..2);
        while let [word, rest @ ..] = words {
            words = rest;
            let value = rest.first().map_or("", |next| next.text);
            let count = || declared_nodes(value, word.offset, text);
            match word.text.to_ascii_lowercase().trim_end_matches(':') {
                "data" => return Ok((header, without_colon(rest))),
                "dl" | "" => {}
                "n" => (header.shape, words) = ([count()?; 2], &rest[1..]),
                key @ ("nr" | "nc") => {
                    (header.shape[usize::from(key == "nc")], header.is_two_mode, words) =
                        (count()?, true, &rest[1..])
                }
                "nm" => (header.matrices, words) = (count()?, &rest[1..]),
                "format" => (header.layout, words) = (layout(value, word.offset)?, &rest[1..]),
                "diagonal" => {
                    (header.lacks_diagonal, words) =
                        (value.eq_ignore_ascii_case("absent"), rest.get(1..).unwrap_or_default())
                }
                "row" => axes = 0..1,
                "col" | "column" => axes = 1..2,
                "matrix" | "level" => axes = 0..0,
                "labels" => {
                    let length = (0..rest.len())
                        .find(|&at| starts_section(&rest[at..]))
                        .unwrap_or(rest.len());
                    header.take_labels(
                        std::mem::replace(&mut axes, 0..2),
                        without_colon(&rest[..length]),
                    );
                    words = &rest[length..];
                }
                _ => {
                    return Err(Problem::at(
                        word.offset,
                        format!("{} is not a keyword of DL", quoted(word.text)),
                    ));
                }
            }
        }
        Err(Problem::new("no edges found: DL's line DATA: is missing"))
    }

    fn take_labels(&mut self, axes: std::ops::Range<usize>, labels: &[Word<'t>]) {
        for axis in axes {
            if matches!(labels, [only] if only.is("embedded") || only.is("embedded:")) {
                self.are_embedded[axis] = true;
            } else {
                self.labels[axis] = labels.iter().map(|label| label.text).collect();
            }
        }
    }

    fn check_labels(&self) -> Parsed<()> {
        let is_odd = |&axis: &usize| {
            !self.are_embedded[axis] && ![0, self.shape[axis]].contains(&self.labels[axis].len())
        };
        (0..2).find(is_odd).map_or(Ok(()), |axis| {
            Err(Problem::new(format!(
                "there are {} labels for {} nodes; put a label that holds a blank or a comma in quotes",
                self.labels[axis].len(),
                self.shape[axis]
            )))
        })
    }

    /// The columns that a row of a matrix has.
    fn columns(&self, row: usize) -> impl Iterator<Item = usize> {
        let columns = match self.layout {
            Layout::Upper => row..self.shape[1],
            Layout::Lower => 0..row + 1,
            _ => 0..self.shape[1],
        };
        columns.filter(move |&column| column != row || !self.lacks_diagonal)
    }
}

fn without_colon<'w, 't>(words: &'w [Word<'t>]) -> &'w [Word<'t>] {
    if words.first().is_some_and(|word| word.is(":")) { &words[1..] } else { words }
}

fn starts_section(words: &[Word<'_>]) -> bool {
    let is_any = |at: usize, keywords: &[&str]| {
        words.get(at).is_some_and(|word| keywords.iter().any(|keyword| word.is(keyword)))
    };
    is_any(0, &["data:", "labels:"])
        || is_any(0, &["data", "labels"]) && is_any(1, &[":", "embedded", "embedded:"])
        || is_any(0, &["row", "col", "column", "matrix", "level"])
            && is_any(1, &["labels", "labels:"])
        || is_any(0, &["format", "diagonal"])
            && words[0].starts_line
            && words.get(1).is_some_and(|next| !next.starts_line)
}

fn layout(name: &str, offset: usize) -> Parsed<Layout> {
    match name.to_ascii_lowercase().as_str() {
        "fullmatrix" | "fm" => Ok(Layout::Full),
        "upperhalf" | "uh" => Ok(Layout::Upper),
        "lowerhalf" | "lh" => Ok(Layout::Lower),
        "edgelist" | "edgelist1" | "edgelist2" | "el1" | "el2" => Ok(Layout::Edges),
        "nodelist" | "nodelist1" | "nodelist2" | "nl1" | "nl2" => Ok(Layout::Nodes),
        _ => Err(Problem::at(
            offset,
            format!(
                "DL's format {} is not read; save it as fullmatrix, edgelist or nodelist",
                quoted(name)
            ),
        )),
    }
}

struct Parser<'o, 't> {
    header: Header<'t>,
    document: Document<'o>,
    /// The first spelling of each embedded label. DL does not tell cases apart.
    spellings: HashMap<String, &'t str>,
}

pub(super) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
    let words = words(text);
    let (header, data) = Header::read(&words, text)?;
    if header.matrices > 1 {
        reading.notes.push(format!(
            "its {} matrices were added up; --where matrix=1 reads the first alone",
            header.matrices
        ));
    }
    header.check_labels()?;
    let spellings =
        header.labels.iter().flatten().map(|label| (label.to_lowercase(), *label)).collect();
    let mut parser = Parser { header, document: Document::new(options, false), spellings };
    match parser.header.layout {
        Layout::Edges | Layout::Nodes => parser.read_lists(data)?,
        _ => parser.read_matrices(data, text.len())?,
    }
    let is_listed = matches!(parser.header.layout, Layout::Edges | Layout::Nodes);
    for axis in (0..2).filter(|&axis| !(is_listed && parser.header.are_embedded[axis])) {
        for place in 0..parser.header.shape[axis] {
            let (id, label) = (
                parser.id(axis, &(place + 1).to_string()),
                parser.header.labels[axis].get(place).copied(),
            );
            parser.document.node(&id, label);
        }
    }
    parser.document.finish(Names::Label, reading)
}

impl<'t> Parser<'_, 't> {
    fn id(&self, axis: usize, name: &str) -> String {
        if self.header.is_two_mode {
            format!("{}:{name}", ["row", "column"][axis])
        } else {
            name.to_owned()
        }
    }

    fn add(
        &mut self,
        offset: usize,
        ends: [&str; 2],
        weight: Option<&str>,
        matrix: usize,
    ) -> Parsed<()> {
        let is_half = matches!(self.header.layout, Layout::Upper | Layout::Lower);
        self.document.edge(offset, ends.map(Some), Some(is_half))?;
        self.document.attribute(offset, "matrix", &matrix.to_string());
        weight.into_iter().for_each(|weight| self.document.attribute(offset, "weight", weight));
        Ok(())
    }

    /// The id of a node that a list names.
    fn listed(&mut self, axis: usize, word: Word<'t>) -> Parsed<String> {
        if !self.header.are_embedded[axis] {
            return Ok(self.id(
                axis,
                &node_number(word.text, self.header.shape[axis], word.offset)?.to_string(),
            ));
        }
        let label = *self.spellings.entry(word.text.to_lowercase()).or_insert(word.text);
        let id = self.id(axis, label);
        self.document.node(&id, Some(label));
        Ok(id)
    }

    fn read_lists(&mut self, data: &[Word<'t>]) -> Parsed<()> {
        let mut matrix = 1;
        for line in data.chunk_by(|_, next| !next.starts_line) {
            if line[0].is("!") {
                matrix += 1;
                continue;
            }
            let (targets, weight) = match (self.header.layout, line) {
                (Layout::Edges, [_, _] | [_, _, _]) => {
                    (&line[1..2], line.get(2).map(|word| word.text))
                }
                (Layout::Edges, _) => {
                    return Err(Problem::at(
                        line[0].offset,
                        "an edge is a source, a target and perhaps a weight",
                    ));
                }
                _ => (&line[1..], None),
            };
            let source = self.listed(0, line[0])?;
            for &target in targets {
                let target = self.listed(1, target)?;
                self.add(line[0].offset, [&source, &target], weight, matrix)?;
            }
        }
        Ok(())
    }

    fn read_matrices(&mut self, data: &[Word<'t>], end: usize) -> Parsed<()> {
        let (mut words, [rows, columns]) =
            (data.iter().filter(|word| !word.is("!")), self.header.shape);
        let mut next = || {
            words.next().ok_or_else(|| {
                Problem::at(end, format!("the matrix ends before its {rows} x {columns} cells do"))
            })
        };
        for matrix in 1..=if rows == 0 || columns == 0 { 0 } else { self.header.matrices } {
            if self.header.are_embedded[1] {
                self.header.labels[1] =
                    (0..columns).map(|_| Ok(next()?.text)).collect::<Parsed<_>>()?;
            }
            for row in 0..rows {
                if self.header.are_embedded[0] {
                    self.header.labels[0].truncate(row);
                    self.header.labels[0].push(next()?.text);
                }
                for column in self.header.columns(row).collect::<Vec<_>>() {
                    let cell = next()?;
                    if weight_value(cell.text, cell.offset)? != 0.0 {
                        let ends = [
                            self.id(0, &(row + 1).to_string()),
                            self.id(1, &(column + 1).to_string()),
                        ];
                        self.add(cell.offset, [&ends[0], &ends[1]], Some(cell.text), matrix)?;
                    }
                }
            }
        }
        words.next().map_or(Ok(()), |extra| {
            Err(Problem::at(
                extra.offset,
                format!("the matrix has more than {rows} x {columns} cells"),
            ))
        })
    }
}
