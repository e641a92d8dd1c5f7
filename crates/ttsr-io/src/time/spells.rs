//! Stretches of time in Gephi's notation, such as `<[2001, 2003); [2005, Infinity]>`. The readers of
//! other formats hand theirs over in it too.

use crate::delimited::cells::unquoted;

/// Of an edge that has no times of its own, among edges that have.
pub(crate) const ALWAYS: &str = "<[-Infinity, Infinity]>";

/// What stands in one pair of brackets.
pub(super) struct Entry<'c> {
    pub parts: Vec<&'c str>,
    pub excludes_end: bool,
}

pub(crate) fn is_spell_list(cell: &str) -> bool {
    cell.starts_with("<[") || cell.starts_with("<(") || cell == "<empty>"
}

pub(super) fn entries(cell: &str) -> Option<Vec<Entry<'_>>> {
    let cell = if cell == "<empty>" { ALWAYS } else { cell };
    fn entry(text: &str) -> Option<Entry<'_>> {
        let inside = text.trim().strip_prefix(['[', '('])?.strip_suffix([']', ')'])?;
        let parts = inside.split(',').map(|part| unquoted(part.trim())).collect();
        Some(Entry { parts, excludes_end: text.trim().ends_with(')') })
    }
    cell.strip_prefix('<')?.strip_suffix('>')?.split(';').map(entry).collect()
}

/// From each spell's start, its end, and whether that end is left out. An empty one is open.
pub(crate) fn as_spells<'s>(spells: impl IntoIterator<Item = (&'s str, &'s str, bool)>) -> String {
    let entry = |(start, end, excludes_end)| {
        format!("[{start}, {end}{}", if excludes_end { ')' } else { ']' })
    };
    format!("<{}>", spells.into_iter().map(entry).collect::<Vec<_>>().join("; "))
}

/// Of a value that changes, as in `<[2001, 5]; [2002, 2003, 7]>`: each spell, and the value in it.
pub(crate) fn timed_values(cell: &str) -> Option<Vec<(String, &str)>> {
    let mut values = Vec::new();
    for Entry { parts, excludes_end } in entries(cell)? {
        let ([start @ end, value] | [start, end, value]) = parts[..] else { return None };
        values.push((as_spells([(start, end, excludes_end)]), value));
    }
    Some(values)
}
