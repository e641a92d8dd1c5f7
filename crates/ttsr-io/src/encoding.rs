//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Reading;
use crate::error::{Parsed, Problem, quoted};

pub(crate) fn decode<'b>(
    bytes: &'b [u8],
    label: Option<&str>,
    reading: &mut Reading,
) -> Parsed<Cow<'b, str>> {
    let unknown = |label| {
        Problem::new(format!(
            "the encoding {} is not known; try utf-8, utf-16le or windows-1252",
            quoted(label)
        ))
    };
    let chosen = label.map(|label| by_label(label).ok_or_else(|| unknown(label))).transpose()?;
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(Problem::new("UTF-32 is not read; save it as UTF-8"));
    }
    let (stated, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (chosen.or_else(|| bare_utf16(bytes)).or_else(|| declared_in_xml(bytes)), bytes),
    };
    let mut encoding = stated.unwrap_or(UTF_8);
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        None if encoding != UTF_8 => {
            return Err(Problem::new(format!(
                "it is not valid {}; set --encoding",
                encoding.name()
            )));
        }
        None if stated.is_some() || (!bytes.contains(&0) && looks_like_damaged_utf8(bytes)) => {
            let message = "a byte here is not UTF-8, though other text in the file is; mend it, or set --encoding";
            return Err(Problem::at(Encoding::utf8_valid_up_to(bytes), message).located_in(bytes));
        }
        None => {
            encoding = WINDOWS_1252;
            reading.notes.push("the file is not UTF-8 and was read as Windows-1252; if names look wrong, set --encoding".to_owned());
            encoding.decode_without_bom_handling(bytes).0
        }
    };
    if let Some(at) = memchr::memchr(0, text.as_bytes()) {
        let message = "there is a NUL byte, so this is a binary file or text in another encoding; set --encoding if it is text";
        return Err(Problem::at(at, message).located_in(text.as_bytes()));
    }
    reading.encoding = Some(encoding.name().to_owned());
    // Files that were joined each bring their own byte-order mark.
    Ok(if text.contains("\n\u{feff}") { text.replace("\n\u{feff}", "\n").into() } else { text })
}

/// By a WHATWG label, or by the name that Python or Windows gives it.
fn by_label(label: &str) -> Option<&'static Encoding> {
    const OTHER_NAMES: [(&str, &str); 13] = [
        ("utf8sig", "utf-8"),
        ("utf8bom", "utf-8"),
        ("cp65001", "utf-8"),
        ("utf16le", "utf-16le"),
        ("utf16be", "utf-16be"),
        ("utf16", "utf-16le"),
        ("cp932", "shift_jis"),
        ("cp936", "gbk"),
        ("cp949", "euc-kr"),
        ("cp950", "big5"),
        ("cp874", "windows-874"),
        ("macroman", "macintosh"),
        ("ansi", "windows-1252"),
    ];
    let bare = label.to_lowercase().replace(['-', '_', ' '], "");
    let other = OTHER_NAMES.iter().find(|names| names.0 == bare).map(|names| names.1);
    [label, &label.replace('_', "-"), &bare]
        .into_iter()
        .chain(other)
        .find_map(|name| Encoding::for_label(name.as_bytes()))
}

/// Whether it is UTF-16, in which a byte that looks like a line's end may be none.
pub(crate) fn is_wide(bytes: &[u8], label: Option<&str>) -> bool {
    let encoding = Encoding::for_bom(bytes)
        .map(|bom| bom.0)
        .or_else(|| label.and_then(by_label))
        .or_else(|| bare_utf16(bytes));
    encoding.is_some_and(|encoding| [UTF_16LE, UTF_16BE].contains(&encoding))
}

/// Windows-1252 text hardly ever forms a valid sequence of several bytes by chance.
fn looks_like_damaged_utf8(bytes: &[u8]) -> bool {
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (
            valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            invalid + chunk.invalid().len(),
        )
    });
    10 * valid >= invalid
}

/// UTF-16 without a byte-order mark has a zero in every other byte of its ASCII.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros =
        |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |many: usize, few: usize| many > 1 && many * 8 > head.len() && few * 10 < many;
    if mostly(zeros(1), zeros(0)) {
        Some(UTF_16LE)
    } else {
        mostly(zeros(0), zeros(1)).then_some(UTF_16BE)
    }
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let head =
        String::from_utf8_lossy(&bytes.strip_prefix(b"<?xml")?[..(bytes.len() - 5).min(200)])
            .into_owned();
    let label = head.split("?>").next()?.split("encoding").nth(1)?.split(['"', '\'']).nth(1)?;
    // The declaration was just read as ASCII, so it cannot be right about UTF-16.
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}
