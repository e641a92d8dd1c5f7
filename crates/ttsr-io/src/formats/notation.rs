//! Edges as people and Python print them: `a -> b`, `('a', 'b')` and `a: b c`. They are rewritten
//! as a table, line for line.

use std::collections::HashSet;

use crate::delimited::cells::{split, unquoted};
use crate::delimited::numbers::parse;
use crate::write::csv::push_quoted;
use crate::{Format, ReadOptions, Separator};

const LINES_TRIED: usize = 1000;
/// Each arrow, and whether it leads forwards and backwards. A longer one comes before its parts.
const ARROWS: [(&str, [bool; 2]); 8] = [
    ("<->", [true, true]),
    ("-->", [true, false]),
    ("<--", [false, true]),
    ("->", [true, false]),
    ("<-", [false, true]),
    ("=>", [true, false]),
    ("→", [true, false]),
    (" -- ", [true, true]),
];

#[derive(Clone, Copy)]
pub(super) enum Notation {
    /// With whether names hold blanks, so that nothing can follow the target.
    Arrows {
        has_blanks: bool,
    },
    Tuples,
    /// MovieLens's `a::b::5`.
    DoubleColons,
    /// With what parts the targets.
    Colons(char),
}

fn is_comment(line: &str) -> bool {
    line.trim().is_empty() || line.starts_with("# ") || line.starts_with("% ")
}

pub(super) fn recognise(text: &str) -> Option<Notation> {
    let lines: Vec<&str> =
        text.lines().filter(|line| !is_comment(line)).take(LINES_TRIED).map(str::trim).collect();
    let is_one_name = |text: &str| !text.is_empty() && !text.contains([',', ';', '|', '\t']);
    let arrows: Option<Vec<&str>> =
        lines.iter().map(|line| Some(at_arrow(line)?.0).filter(|left| is_one_name(left))).collect();
    let heads: Option<HashSet<&str>> =
        lines.iter().map(|line| Some(at_colon(line)?.0).filter(|head| is_one_name(head))).collect();
    if lines.is_empty() {
        None
    } else if lines
        .iter()
        .all(|line| line.split("::").all(|part| parse(part, None).is_some()) && line.contains("::"))
    {
        Some(Notation::DoubleColons)
    } else if let Some(lefts) =
        arrows.filter(|lefts| !lefts.iter().all(|left| at_arrow(left).is_some()))
    {
        Some(Notation::Arrows {
            has_blanks: lefts.iter().any(|left| unquoted(left) == *left && left.contains(' ')),
        })
    } else if lines.iter().all(|line| {
        tuples(line).is_some_and(|tuples| tuples.len() == 1)
            || lines[0].starts_with("[(") && tuples(line).is_some()
    }) {
        Some(Notation::Tuples)
    } else if let Some(heads) = heads.filter(|heads| heads.len() == lines.len() && lines.len() > 1)
    {
        let has_blanks = heads.iter().any(|head| head.contains(' '));
        let has_commas = has_blanks || lines.iter().any(|line| line.contains(','));
        let notation = Notation::Colons(if has_commas { ',' } else { ' ' });
        // A colon also stands in titles and in dictionaries.
        let is_plain = !has_blanks && !lines.iter().any(|line| line.contains(['\t', '{']));
        (is_plain || leads_to_heads(notation, &lines, &heads)).then_some(notation)
    } else {
        None
    }
}

/// Whether at least half of the targets have a line of their own.
fn leads_to_heads(notation: Notation, lines: &[&str], heads: &HashSet<&str>) -> bool {
    let rows: Vec<Vec<&str>> =
        lines.iter().filter_map(|line| notation.rows(line)).flatten().collect();
    let targets: Vec<&str> = rows.iter().flat_map(|row| &row[1..]).copied().collect();
    let is_head = |target: &&&str| heads.contains(**target) || heads.contains(unquoted(target));
    2 * targets.iter().filter(is_head).count() >= targets.len()
}

impl Notation {
    pub fn note(self) -> &'static str {
        match self {
            Self::Arrows { .. } => {
                "each line was read as an edge that follows its arrow; --format edges reads it as a table"
            }
            Self::DoubleColons => "the fields were split at ::; --format edges reads it as a table",
            Self::Tuples => "each tuple was read as an edge; --format edges reads it as a table",
            Self::Colons(_) => {
                "each line was read as a source, a colon and all its targets; --format edges reads it as a table"
            }
        }
    }

    /// The table, and the options for reading it.
    pub fn rewrite(self, text: &str, options: &ReadOptions) -> (String, ReadOptions) {
        let mut table = String::new();
        for line in text.lines() {
            let rows = if is_comment(line) {
                Vec::new()
            } else {
                self.rows(line.trim()).unwrap_or_else(|| vec![vec![line]])
            };
            for (at, row) in rows.iter().enumerate() {
                table.extend((at > 0).then_some('\n'));
                for (column, field) in row.iter().enumerate() {
                    table.extend((column > 0).then_some('\t'));
                    push_quoted(&mut table, unquoted(field));
                }
            }
            table.push('\n');
        }
        let format = if let Self::Colons(_) = self { Format::Adjacency } else { Format::Edges };
        (
            table,
            ReadOptions {
                format: Some(format),
                separator: Some(Separator::Byte(b'\t')),
                no_quotes: false,
                header: options.header.or(Some(false)),
                ..options.clone()
            },
        )
    }

    /// `None` for a line in another notation, which is then reported as a bad row.
    fn rows(self, line: &str) -> Option<Vec<Vec<&str>>> {
        match self {
            Self::Arrows { has_blanks } => {
                let (left, ways, right) = at_arrow(line.trim_end_matches(';'))
                    .filter(|parts| at_arrow(parts.2).is_none())?;
                let mut fields = if has_blanks {
                    split(right, '\t')
                } else {
                    right.split('\t').flat_map(|part| split(part, ' ')).collect()
                };
                fields.retain(|field| !field.is_empty());
                let (target, rest) = fields.split_first()?;
                let target =
                    if rest.is_empty() { target } else { target.trim_end_matches([':', ',']) };
                let both = [[left, target], [target, left]].into_iter().zip(ways);
                Some(both.filter(|way| way.1).map(|way| [&way.0[..], rest].concat()).collect())
            }
            Self::DoubleColons => Some(vec![line.split("::").collect()]),
            Self::Tuples => tuples(line),
            Self::Colons(mark) => {
                let (source, targets) = at_colon(line)?;
                let targets = targets
                    .trim_start_matches('[')
                    .trim_end_matches(']')
                    .split('\t')
                    .flat_map(|part| split(part, mark));
                Some(vec![
                    [source]
                        .into_iter()
                        .chain(targets.filter(|target| !target.is_empty()))
                        .collect(),
                ])
            }
        }
    }
}

fn at_arrow(line: &str) -> Option<(&str, [bool; 2], &str)> {
    ARROWS.iter().find_map(|&(arrow, ways)| {
        line.split_once(arrow).map(|(left, right)| (left.trim(), ways, right.trim()))
    })
}

fn at_colon(line: &str) -> Option<(&str, &str)> {
    let (head, rest) = line.split_once(':')?;
    (rest.is_empty() || rest.starts_with([' ', '\t'])).then(|| (head.trim(), rest.trim()))
}

/// The fields of each tuple on a line, which may be a piece of a printed list.
fn tuples(line: &str) -> Option<Vec<Vec<&str>>> {
    let list = line.strip_prefix('[').unwrap_or(line).trim_end_matches([']', ',']);
    split(list, ',').into_iter().map(fields_of).collect()
}

fn fields_of(tuple: &str) -> Option<Vec<&str>> {
    let inside = tuple.strip_prefix('(')?.strip_suffix(')')?;
    // Two tuples with blanks between them are two nodes.
    let is_one = split(tuple, ' ').len() == 1
        && split(tuple, '\t').len() == 1
        && split(tuple, ';').len() == 1;
    Some(split(inside, ',')).filter(|fields| is_one && fields.len() > 1)
}
