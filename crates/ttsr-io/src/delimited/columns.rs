//! Columns as the user names them, and as messages do.

use crate::Column;
use crate::error::{Parsed, Problem, list, quoted};

/// The position, from 0, of a column that the user named with `flag`.
pub(crate) fn resolve(
    column: &Column,
    names: Option<&[String]>,
    width: usize,
    flag: &str,
) -> Parsed<usize> {
    let by_name = |name: &str| {
        let names = names?;
        names
            .iter()
            .position(|other| other == name)
            .or_else(|| names.iter().position(|other| other.to_lowercase() == name.to_lowercase()))
    };
    match column {
        Column::Position(position) if (1..=width).contains(position) => Ok(position - 1),
        Column::Position(position) => by_name(&position.to_string()).ok_or_else(|| Problem::new(format!("{flag} {position} is past the last column: there are {width}"))),
        Column::Name(name) => by_name(name).ok_or_else(|| match names {
            Some(names) => Problem::new(format!("{flag} {} is not a column; the columns are {}", quoted(name), list(names))),
            None => Problem::new(format!("{flag} {} is not a column, since no header has that name; give its position from 1", quoted(name))),
        }),
    }
}

pub(crate) fn describe(column: usize, names: Option<&[String]>) -> String {
    match names.and_then(|names| names.get(column)).filter(|name| !name.is_empty()) {
        Some(name) => format!("column {} ({})", column + 1, quoted(name)),
        None => format!("column {}", column + 1),
    }
}
