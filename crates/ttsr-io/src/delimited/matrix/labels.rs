//! Which nodes the rows and the columns of a matrix are.

use std::collections::{HashMap, HashSet};

use crate::Reading;
use crate::delimited::names::are_placeholders;
use crate::delimited::numbers::{is_numeric, parse};
use crate::error::{Parsed, Problem, quoted};

/// What is left of a label when R or SQL has made a column's name of it, or pandas a float.
pub(super) fn same_label(label: &str) -> String {
    if let Some(whole) = parse(label, None).and(label.strip_suffix(".0")) {
        return whole.to_owned();
    }
    let dotted: String = label.chars().map(|c| if c.is_alphanumeric() { c } else { '.' }).collect();
    match dotted.strip_prefix(['X', 'V']) {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') => rest.to_owned(),
        // The rows a, b, c and the columns A, B, C are two sets.
        _ if dotted.len() > 1 => dotted.to_lowercase(),
        _ => dotted,
    }
}

pub(super) struct Given {
    /// Of the rows and of the columns.
    pub labels: [Option<Vec<String>>; 2],
    pub shape: [usize; 2],
    pub has_named_corner: bool,
    pub is_two_mode: bool,
}

impl Given {
    /// A name for each row, and one for each column.
    pub fn names(self, reading: &mut Reading) -> Parsed<[Vec<String>; 2]> {
        let numbered = |count: usize| (0..count).map(|node| node.to_string()).collect::<Vec<_>>();
        let is_square = self.shape[0] == self.shape[1] && !self.is_two_mode;
        if self.labels == [None, None] {
            reading
                .notes
                .push("the matrix has no names, so its nodes were numbered from 0".to_owned());
        }
        let (rows, columns) = match self.labels {
            [Some(labels), None] | [None, Some(labels)] if is_square => {
                return Ok([labels.clone(), labels]);
            }
            [Some(rows), Some(columns)]
                if is_square && are_placeholders(&columns) && !shares_any(&rows, &columns) =>
            {
                return Ok([rows.clone(), rows]);
            }
            [rows, columns] => (
                rows.unwrap_or_else(|| numbered(self.shape[0])),
                columns.unwrap_or_else(|| numbered(self.shape[1])),
            ),
        };
        check_distinct(&rows)?;
        let restored = restored(&rows, &columns);
        let known: HashSet<&String> = rows.iter().collect();
        let shared = restored.iter().filter(|name| known.contains(name)).count();
        // Numbers meet by chance. A cross-tabulation of one set names its corner, and lacks only a few.
        let is_one_set = is_square && shared == rows.len()
            || self.has_named_corner && 2 * shared >= rows.len().max(columns.len());
        let meet_by_chance = rows.iter().all(|label| is_numeric(label)) && !is_one_set;
        if shared > 0 && !self.is_two_mode && !meet_by_chance {
            if shared < rows.len().max(columns.len()) {
                reading.notes.push("some nodes have only a row or only a column; --format two-mode keeps rows and columns apart".to_owned());
            }
            return Ok([rows, restored]);
        }
        if !columns.iter().any(|name| known.contains(name)) {
            reading.notes.push("rows and columns are different nodes, so this is a two-mode network whose rows send; --transpose turns it round".to_owned());
            return Ok([rows, columns]);
        }
        reading.notes.push("this was read as a two-mode network whose rows send, with the names row:ID and column:ID".to_owned());
        Ok([("row", rows), ("column", columns)]
            .map(|(axis, labels)| labels.iter().map(|label| format!("{axis}:{label}")).collect()))
    }
}

fn shares_any(rows: &[String], columns: &[String]) -> bool {
    let known: HashSet<&String> = rows.iter().collect();
    restored(rows, columns).iter().any(|name| known.contains(name))
}

fn check_distinct(rows: &[String]) -> Parsed<()> {
    let mut seen = HashSet::new();
    let twice = rows.iter().find(|label| !seen.insert(*label));
    twice.map_or(Ok(()), |label| {
        Err(Problem::new(format!(
            "two rows of the matrix are labelled {}; pass --format edges if it is an edge list",
            quoted(label)
        )))
    })
}

/// The columns, each under the name of the one row that it is a mangled form of.
fn restored(rows: &[String], columns: &[String]) -> Vec<String> {
    let (exact, taken): (HashSet<&String>, HashSet<&String>) =
        (rows.iter().collect(), columns.iter().collect());
    let mut by_form: HashMap<String, Option<&String>> = HashMap::new();
    for row in rows.iter().filter(|row| !taken.contains(row)) {
        by_form.entry(same_label(row)).and_modify(|only| *only = None).or_insert(Some(row));
    }
    let original = |column: &String| {
        by_form.get(&same_label(column)).copied().flatten().filter(|_| !exact.contains(column))
    };
    columns.iter().map(|column| original(column).unwrap_or(column).clone()).collect()
}
