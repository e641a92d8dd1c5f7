//! Numbers and text as the page is given them.

use serde::Serialize;

/// A number that prints without `.0` when it is whole, since most are.
#[derive(Clone, Copy)]
pub(crate) struct Short(pub f64);

impl Short {
    /// Keeps more digits than the page shows, and all of a whole number.
    pub fn rounded(number: f64) -> Self {
        if number.abs() >= 1e6 && number.abs() < 1e15 {
            return Self(number.round());
        }
        Self(format!("{number:.6e}").parse().unwrap_or(number))
    }

    /// Three digits, for a number that is itself an estimate.
    pub fn rough(number: f64) -> Self {
        Self(format!("{number:.2e}").parse().unwrap_or(number))
    }
}

impl Serialize for Short {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if f64::from(self.0 as u32) == self.0 {
            serializer.serialize_u32(self.0 as u32)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

/// Text cut to a length that no real name reaches, so that one name cannot fill the page.
pub(crate) fn bounded(text: &str) -> String {
    cut(text, 200)
}

pub(crate) fn cut(text: &str, letters: usize) -> String {
    match text.char_indices().nth(letters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
