//! The labels that a table gives to the nodes: as classes to fill in, or as roles to begin from.

use std::collections::{HashMap, HashSet};

use ttsr_graph::Network;
use ttsr_io::{Column, NodeTable};

use crate::Error;
use crate::result::columns::mostly_repeat;

const UNKNOWN_WORDS: [&str; 10] =
    ["NA", "N/A", "#N/A", "NaN", "null", "None", "unknown", "?", "-", "-1"];

/// The column of classes, with a note if it was one of several. Unless it is given, that is the one
/// called `class`, or else the first whose values repeat. One called `label` is tried first.
pub fn class_column(
    table: &NodeTable,
    given: Option<Column>,
    flag: &str,
) -> Result<(Column, Option<String>), Error> {
    if let Some(column) = given {
        return Ok((column, None));
    }
    let columns: Vec<Column> = table.other_columns().collect();
    let mut choices = table.find_column(&["label"]).into_iter().chain(columns.iter().cloned());
    let Some(first) = choices.clone().next() else {
        return Err(Error::Graph("the table of labels has no column beside the nodes' names; each row needs a node and its class".to_owned()));
    };
    let column = table
        .find_column(&["class"])
        .or_else(|| choices.find(|column| repeats(table, column)))
        .unwrap_or(first);
    let note = (columns.len() > 1)
        .then(|| format!("the labels are in {:?}; {flag} picks another", table.title(&column)));
    Ok((column, note))
}

/// The columns of the senders' labels and of the receivers', with any note. They are one column,
/// unless the table has a `sender_role` and a `receiver_role`.
pub fn role_columns(
    table: &NodeTable,
    given: Option<Column>,
    flag: &str,
) -> Result<([Column; 2], Option<String>), Error> {
    if let Some(columns) = columns_of_sides(table).filter(|_| given.is_none()) {
        return Ok((columns, None));
    }
    class_column(table, given, flag).map(|(column, note)| ([column.clone(), column], note))
}

/// Those of a result's `nodes.csv`, if the table has both.
pub(crate) fn columns_of_sides(table: &NodeTable) -> Option<[Column; 2]> {
    Some([table.find_column(&["sender_role"])?, table.find_column(&["receiver_role"])?])
}

/// Warnings of labels that may mean "unknown", and of two that may be one.
pub(crate) fn doubts<'a>(labels: impl Iterator<Item = &'a String> + Clone) -> Vec<String> {
    let may_be_unknown =
        |label: &&String| UNKNOWN_WORDS.iter().any(|word| label.eq_ignore_ascii_case(word));
    let unknown = labels.clone().find(may_be_unknown).map(|label| {
        format!("{label:?} counts as a label like any other; leave the cell empty where the label is unknown")
    });
    let (mut seen, mut labels) = (HashMap::new(), labels.filter(|label| !label.is_empty()));
    let alike = labels.find_map(|label| {
        let plain = label
            .parse::<f64>()
            .map_or_else(|_| label.trim().to_lowercase(), |number| number.to_string());
        let other = seen.insert(plain, label).filter(|&other| other != label)?;
        Some(format!(
            "{other:?} and {label:?} count as two labels; write them alike if they are one"
        ))
    });
    unknown.into_iter().chain(alike).collect()
}

pub(crate) fn repeats(table: &NodeTable, column: &Column) -> bool {
    let values: Vec<&str> =
        table.values(column).unwrap_or_default().into_iter().flatten().collect();
    mostly_repeat(values.iter().collect::<HashSet<_>>().len(), values.len())
}

pub(crate) fn check_length(labels: &[Option<&str>], network: &Network) -> Result<(), Error> {
    if labels.len() == network.name_count() {
        return Ok(());
    }
    Err(Error::Options(format!(
        "there are {} labels for the network's {} names; give one for each, with None where it is not known",
        labels.len(),
        network.name_count()
    )))
}
