//! The logs of Zeek, whose header is one of several lines that start with `#`.

use crate::{Comments, ReadOptions, Separator};

pub(super) fn recognise(head: &str) -> bool {
    head.starts_with("#separator ") && head.contains("\n#fields")
}

/// As a plain table, line for line, with the options that read it.
pub(super) fn rewrite(text: &str, options: &ReadOptions) -> (String, ReadOptions) {
    let stated =
        text.lines().next().and_then(|line| line.strip_prefix("#separator ")).unwrap_or_default();
    let escaped = stated.strip_prefix("\\x").and_then(|code| u8::from_str_radix(code, 16).ok());
    let separator = escaped.or(stated.bytes().next()).filter(u8::is_ascii).unwrap_or(b'\t');
    let (mut table, mut unset) = (String::with_capacity(text.len()), "-");
    for line in text.lines() {
        match line.strip_prefix('#').map(|rest| rest.split_once(char::from(separator))) {
            None => table.push_str(line),
            Some(Some(("fields", names))) => table.push_str(names),
            Some(Some(("unset_field", word))) => unset = word,
            Some(_) => {}
        }
        table.push('\n');
    }
    let options = ReadOptions {
        separator: Some(Separator::Byte(separator)),
        header: Some(true),
        no_quotes: true,
        comments: Comments::Never,
        missing: options.missing.clone().or_else(|| Some(vec![unset.to_owned()])),
        ..options.clone()
    };
    (table, options)
}
