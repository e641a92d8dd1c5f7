//! A JSON table in any of its usual forms, as comma-separated text.

use std::cmp::Reverse;

use indexmap::IndexMap;
use serde_json::value::RawValue;

use super::raw::{Object, array, fields, object, plain};
use crate::delimited::names::directed_pairs;
use crate::write::csv::push_quoted;
use crate::{Column, ReadOptions};

/// Records may have any number of keys between them. Only the commonest become columns.
const MOST_COLUMNS: usize = 128;

/// In the order in which they first stand.
fn commonest_keys(items: &[&RawValue], options: &ReadOptions) -> Vec<String> {
    let mut counts: IndexMap<String, usize> = IndexMap::new();
    for key in items.iter().flat_map(|item| fields(item, 0).into_keys()) {
        *counts.entry(key).or_default() += 1;
    }
    let is_asked = |key: &str| {
        options
            .columns()
            .any(|column| matches!(column, Column::Name(name) if name.eq_ignore_ascii_case(key)))
    };
    let mut places: Vec<usize> = (0..counts.len()).collect();
    places.sort_by_cached_key(|&place| {
        Reverse(counts.get_index(place).map(|(key, &count)| (is_asked(key), count)))
    });
    // A matrix has all its keys in every row.
    let in_every_row = counts.values().filter(|&&count| count == items.len()).count();
    places.truncate(MOST_COLUMNS + in_every_row);
    places.sort_unstable();
    places.into_iter().filter_map(|place| Some(counts.get_index(place)?.0.clone())).collect()
}

pub(super) fn table(items: &[&RawValue], options: &ReadOptions) -> String {
    let columns = commonest_keys(items, options);
    let row = |item: &&RawValue| {
        let fields = fields(item, 0);
        columns
            .iter()
            .map(|column| {
                fields.get(column).map(|value| plain(value).into_owned()).unwrap_or_default()
            })
            .collect()
    };
    csv(columns.clone(), items.iter().map(row))
}

fn csv(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut text = String::new();
    for row in [header].into_iter().chain(rows) {
        for cell in row {
            push_quoted(&mut text, &cell);
            text.push(',');
        }
        text.push('\n');
    }
    text
}

/// A table that is an object: with `columns` and `data`, with one list of records, row by row, or column by column.
pub(super) fn frame(top: &Object<'_>, options: &ReadOptions) -> Option<String> {
    let texts = |values: Vec<&RawValue>| {
        values.into_iter().map(|value| plain(value).into_owned()).collect::<Vec<_>>()
    };
    if let (Some(columns), Some(rows)) = (
        top.get("columns").and_then(|value| array(value)),
        top.get("data").and_then(|value| array(value)),
    ) {
        return Some(csv(texts(columns), rows.into_iter().filter_map(array).map(texts)));
    }
    let lists: Vec<_> = top.values().filter_map(|value| array(value)).collect();
    if let [records] = &lists[..]
        && records.first().is_some_and(|first| first.get().starts_with('{'))
    {
        return Some(table(records, options));
    }
    let names: Vec<String> = top.keys().cloned().collect();
    let keys_of_first: Vec<String> = top
        .values()
        .next()
        .and_then(|row| object(row))
        .into_iter()
        .flat_map(Object::into_keys)
        .collect();
    if directed_pairs(&keys_of_first).iter().any(|pair| pair.is_mirrored) {
        return Some(table(&top.values().copied().collect::<Vec<_>>(), options));
    }
    if lists.is_empty() && top.values().all(|value| !value.get().starts_with('{')) {
        return Some(csv(names, [texts(top.values().copied().collect())].into_iter()));
    }
    let column = |value: &&RawValue| {
        array(value).or_else(|| Some(object(value)?.into_values().collect())).map(texts)
    };
    let columns: Vec<Vec<String>> = top.values().map(column).collect::<Option<_>>()?;
    let rows = columns.first()?.len();
    let has_own_keys = |value: &&RawValue| {
        object(value).is_some_and(|inner| inner.keys().any(|key| top.contains_key(key)))
    };
    let is_by_columns = columns.iter().all(|column| column.len() == rows)
        && !top.values().any(has_own_keys)
        && (rows > names.len() || !directed_pairs(&names).is_empty());
    is_by_columns.then(|| {
        csv(names, (0..rows).map(|row| columns.iter().map(|column| column[row].clone()).collect()))
    })
}
