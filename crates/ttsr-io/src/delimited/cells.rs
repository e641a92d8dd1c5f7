//! Cells that hold several names.

use std::borrow::Cow;

use crate::Separator;

/// As Python, JSON, R and PostgreSQL write a list.
const BRACKETS: [(&str, char); 3] = [("[", ']'), ("{", '}'), ("c(", ')')];

/// How Python and JSON write a gap in a list.
const GAPS: [&str; 4] = ["None", "null", "NULL", "nan"];

fn inside_brackets(cell: &str) -> Option<&str> {
    let inside =
        BRACKETS.iter().find_map(|&(open, close)| cell.strip_prefix(open)?.strip_suffix(close));
    inside.or_else(|| {
        cell.strip_prefix('(')?.strip_suffix(')').filter(|inside| inside.starts_with(['\'', '"']))
    })
}

pub(crate) fn is_bracketed(cell: &str) -> bool {
    inside_brackets(cell).is_some()
}

/// Whether it is an email address or a handle.
pub(crate) fn is_address(name: &str) -> bool {
    name.contains('@') && !name.contains([' ', ',', ';', '|'])
}

/// The names in a cell, without their quotes. Of `Ann <ann@example.org>`, the address is the name.
pub(crate) fn parts_of(cell: &str, mark: Separator) -> Vec<&str> {
    let parts = match (inside_brackets(cell), mark) {
        // NumPy leaves the commas out.
        (Some(list), _)
            if !list.contains(',')
                && list.starts_with(|c: char| c == '\'' || c.is_ascii_digit()) =>
        {
            split(list, ' ')
        }
        (Some(list), _) => split(list, ','),
        (None, Separator::Byte(mark)) => split(cell, mark.into()),
        (None, Separator::Whitespace) => split(cell, ' '),
    };
    let is_gap = |part: &&str| is_bracketed(cell) && GAPS.contains(part);
    let names = parts.into_iter().filter(|part| !is_gap(part)).map(|part| {
        let address = part.strip_suffix('>').and_then(|start| start.rsplit_once('<'));
        address.map(|parts| parts.1).filter(|address| is_address(address)).unwrap_or(unquoted(part))
    });
    names.filter(|name| !name.is_empty()).collect()
}

/// The same for a cell in brackets. A list of JSON strings may have escapes.
pub(crate) fn items_of(cell: &str) -> Vec<Cow<'_, str>> {
    let strings =
        cell.contains('\\').then(|| serde_json::from_str::<Vec<Option<String>>>(cell).ok());
    match strings.flatten() {
        Some(strings) => strings.into_iter().flatten().map(Cow::Owned).collect(),
        None => parts_of(cell, Separator::Byte(b',')).into_iter().map(Cow::Borrowed).collect(),
    }
}

pub(crate) fn unquoted(text: &str) -> &str {
    ['"', '\'']
        .iter()
        .find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote))
        .unwrap_or(text)
}

/// The trimmed parts between the marks that stand outside quotes and brackets.
pub(crate) fn split(text: &str, mark: char) -> Vec<&str> {
    let (mut parts, mut start, mut depth, mut quote) = (Vec::new(), 0, 0usize, None);
    for (at, c) in text.char_indices() {
        match (c, quote) {
            (_, Some(open)) => quote = quote.filter(|_| c != open),
            // An apostrophe inside a name opens nothing.
            ('"' | '\'', None)
                if text[..at].ends_with(['(', '[', '{'])
                    || text[start..at].trim_start().is_empty() =>
            {
                quote = Some(c)
            }
            ('(' | '[' | '{', None) => depth += 1,
            (')' | ']' | '}', None) => depth = depth.saturating_sub(1),
            _ if c == mark && depth == 0 => {
                parts.push(text[start..at].trim());
                start = at + c.len_utf8();
            }
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts
}
