//! JSON values stay raw text until they are needed, so that long ids keep all their digits.

use std::borrow::Cow;

use indexmap::IndexMap;
use serde_json::value::RawValue;

pub(super) type Object<'t> = IndexMap<String, &'t RawValue>;

/// A graph may lie one level down, and so may the fields of a node or an edge.
pub(super) const WRAPPERS: [&str; 5] = ["elements", "graph", "data", "attributes", "properties"];
/// Objects in objects become columns down to this depth.
const DEEPEST: usize = 3;

pub(super) fn array(value: &RawValue) -> Option<Vec<&RawValue>> {
    value.get().starts_with('[').then(|| serde_json::from_str(value.get()).ok())?
}

pub(super) fn object(value: &RawValue) -> Option<Object<'_>> {
    value.get().starts_with('{').then(|| serde_json::from_str(value.get()).ok())?
}

/// A string without its quotes, nothing for `null`, and all else as it stands.
pub(super) fn plain(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        text if text.starts_with('"') => {
            serde_json::from_str::<String>(text).unwrap_or_default().into()
        }
        text => text.into(),
    }
}

/// The fields of an object or an array. An inner object's are named `outer.inner`, unless it only wraps them.
pub(super) fn fields(item: &RawValue, depth: usize) -> Object<'_> {
    if let Some(items) = array(item).filter(|_| depth == 0) {
        return items
            .into_iter()
            .enumerate()
            .map(|(at, value)| (format!("column {}", at + 1), value))
            .collect();
    }
    let mut flat = Object::new();
    for (key, value) in object(item).unwrap_or_default() {
        if depth == DEEPEST || !value.get().starts_with('{') {
            flat.insert(key, value);
            continue;
        }
        for (inner, value) in fields(value, depth + 1) {
            flat.entry(if WRAPPERS.contains(&key.as_str()) {
                inner
            } else {
                format!("{key}.{inner}")
            })
            .or_insert(value);
        }
    }
    flat
}
