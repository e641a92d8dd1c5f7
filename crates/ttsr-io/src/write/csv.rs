use std::io;

use super::table::{Cell, Table, write_rows};

/// Whether [`write_csv`] puts an apostrophe before this name, because a spreadsheet would run it
/// as a formula. Plain numbers need none. A name that looks guarded already gets one more.
#[inline]
pub fn is_guarded(name: &str) -> bool {
    if name.as_bytes().first().is_none_or(u8::is_ascii_alphanumeric) {
        return false;
    }
    let bare = name.trim_start_matches('\'');
    let is_number =
        bare.parse::<f64>().is_ok() && bare.ends_with(|c: char| c.is_ascii_digit() || c == '.');
    bare.starts_with(['\t', '\r'])
        || (bare.trim_start().starts_with(['=', '+', '-', '@']) && !is_number)
}

/// Takes off the apostrophe that [`write_csv`] put before a name.
pub fn unguard(field: &str) -> &str {
    field.strip_prefix('\'').filter(|name| is_guarded(name)).unwrap_or(field)
}

pub(crate) fn push_quoted(out: &mut String, text: &str) {
    out.push('"');
    out.push_str(&if text.contains('"') {
        text.replace('"', "\"\"").into()
    } else {
        std::borrow::Cow::Borrowed(text)
    });
    out.push('"');
}

#[inline]
fn push_name(out: &mut String, name: &str, guard: bool) {
    // Beyond what RFC 4180 needs: anything that a reader might trim, split at or take for a comment.
    let is_special = |byte: u8| matches!(byte, b',' | b'"' | b';' | b'|' | 0..b' ');
    let needs_quotes = name.bytes().any(is_special)
        || matches!(name.as_bytes(), [b' ' | b'#' | b'%' | b'{', ..] | [.., b' ']);
    match (guard && is_guarded(name), needs_quotes) {
        (false, false) => out.push_str(name),
        (false, true) => push_quoted(out, name),
        (true, false) => out.extend(["'", name]),
        (true, true) => push_quoted(out, &format!("'{name}")),
    }
}

/// Writes a table as UTF-8 CSV with a header, on all of rayon's threads.
/// With `guard`, names are kept from running as formulas; see [`is_guarded`].
///
/// # Errors
/// If writing fails.
pub fn write_csv(
    table: &dyn Table,
    guard: bool,
    out: &mut (dyn io::Write + Send),
) -> io::Result<()> {
    let names: Vec<_> = table.columns().iter().map(|column| column.0).collect();
    out.write_all(format!("{}\n", names.join(",")).as_bytes())?;
    write_rows(table, out, |text, _, cells| {
        for (column, &cell) in cells.iter().enumerate() {
            match cell {
                Cell::Text(name) => push_name(text, name, guard),
                number => number.push_number(text),
            }
            text.push(if column + 1 == cells.len() { '\n' } else { ',' });
        }
    })
}
