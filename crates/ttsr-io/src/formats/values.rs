//! Numbers and strings that several formats hold.

use std::borrow::Cow;

use crate::error::{Parsed, Problem, quoted};
use crate::limits::MAX_UNLISTED_NODES;

/// A count of nodes that a file states, held against the limit before anything is allocated.
pub(super) fn declared_nodes(word: &str, offset: usize, text: &str) -> Parsed<usize> {
    if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Problem::at(offset, "the number of nodes is missing or not a whole number"));
    }
    word.parse().ok().filter(|&nodes| nodes <= text.len() + MAX_UNLISTED_NODES).ok_or_else(|| {
        Problem::at(offset, format!("it declares {} nodes; the limit is {MAX_UNLISTED_NODES} more than the file has bytes", quoted(word)))
    })
}

/// A node that a file refers to by its number from 1.
pub(super) fn node_number(word: &str, nodes: usize, offset: usize) -> Parsed<usize> {
    let number = word.parse().ok().filter(|number| (1..=nodes).contains(number));
    number.ok_or_else(|| {
        Problem::at(offset, format!("{} is not a node's number from 1 to {nodes}", quoted(word)))
    })
}

/// A number, also in hexadecimal as graph-tool writes it, or in NumPy's wrapping.
pub(super) fn weight_value(word: &str, offset: usize) -> Parsed<f64> {
    let text = word.trim();
    let wrapped = text
        .strip_suffix(')')
        .and_then(|call| call.split_once('('))
        .filter(|call| call.0.to_lowercase().starts_with("np."));
    let text = wrapped.map_or(text, |call| call.1);
    let fault = || {
        Problem::at(
            offset,
            format!("the weight {} is not a number; mend it, or pass --unweighted", quoted(word)),
        )
    };
    text.parse().ok().or_else(|| hexadecimal(text)).ok_or_else(fault)
}

/// As C's `%a` prints a number: `0x1.4p+1` is 2.5.
fn hexadecimal(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let (digits, power) = text.strip_prefix("0x")?.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    Some(
        sign * mantissa as f64
            * 2f64.powi(i32::from(power.parse::<i16>().ok()?) - 4 * fraction.len() as i32),
    )
}

/// The libraries for binary tables assert on some damaged files, where a user needs an error.
#[cfg(any(feature = "parquet", feature = "xlsx"))]
pub(super) fn without_panic<T>(
    format: crate::Format,
    read: impl FnOnce() -> Parsed<T>,
) -> Parsed<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(Problem::new(format!("the {format} data is damaged"))))
}

/// Strings spell `"`, `&` and what is not ASCII as HTML entities. A bare `&` stays as it is.
pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    /// HTML's names of the characters from U+00C0 to U+00FF.
    const LATIN_1: &str = "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute \
        Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig \
        agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde \
        ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
    let character = |name: &str| match name.strip_prefix('#') {
        Some(code) => char::from_u32(
            code.strip_prefix('x').map_or(code.parse(), |hex| u32::from_str_radix(hex, 16)).ok()?,
        ),
        None => match quick_xml::escape::resolve_xml_entity(name) {
            Some(text) => text.chars().next(),
            None => LATIN_1
                .split(' ')
                .zip('\u{c0}'..)
                .find(|entity| entity.0 == name)
                .map(|entity| entity.1),
        },
    };
    let Some((first, rest)) = text.split_once('&') else { return Cow::Borrowed(text) };
    let mut plain = first.to_owned();
    for part in rest.split('&') {
        let (c, after) = part
            .split_once(';')
            .and_then(|(name, after)| Some((character(name)?, after)))
            .unwrap_or(('&', part));
        plain.push(c);
        plain.push_str(after);
    }
    Cow::Owned(plain)
}
