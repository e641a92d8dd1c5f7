use std::fmt;

/// Why a file could not be read: the file, the place, the cause and, where there is one, the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    file: String,
    place: Place,
    message: String,
}

impl ReadError {
    /// The line or row at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        match self.place {
            Place::Line(number) | Place::Row(number) => Some(number),
            Place::File | Place::Offset(_) => None,
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place::Line(line) => write!(f, "{}, line {line}: {}", self.file, self.message),
            Place::Row(row) => write!(f, "{}, row {row}: {}", self.file, self.message),
            Place::File | Place::Offset(_) => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    File,
    /// In the decoded text. Lines are counted only once something is wrong.
    Offset(usize),
    Line(usize),
    Row(usize),
}

/// A [`ReadError`] that does not know its file yet.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub place: Place,
    pub message: String,
}

pub(crate) type Parsed<T> = Result<T, Problem>;

impl Problem {
    pub fn new(message: impl ToString) -> Self {
        Self { place: Place::File, message: message.to_string() }
    }

    pub fn at(offset: usize, message: impl ToString) -> Self {
        Self { place: Place::Offset(offset), message: message.to_string() }
    }

    pub fn located_in(mut self, text: &[u8]) -> Self {
        if let Place::Offset(offset) = self.place {
            self.place = Place::Line(line_at(text, offset));
        }
        self
    }

    /// For a problem in a block that follows this many lines.
    pub fn after_lines(mut self, lines: usize) -> Self {
        if let Place::Line(line) | Place::Row(line) = &mut self.place {
            *line += lines;
        }
        self
    }

    pub fn in_file(self, file: &str) -> ReadError {
        ReadError { file: file.to_owned(), place: self.place, message: self.message }
    }
}

pub(crate) fn line_at(text: &[u8], offset: usize) -> usize {
    let ends = memchr::memchr2_iter(b'\n', b'\r', &text[..offset.min(text.len())]);
    1 + ends.filter(|&at| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n')).count()
}

/// A user's text for a message: quoted, short and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).collect();
    format!("{short:?}{}", if short.len() < text.len() { "..." } else { "" })
}

pub(crate) fn list(names: &[String]) -> String {
    names.iter().take(20).map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
}

/// A user's text as a word that can be pasted into a shell.
pub(crate) fn for_shell(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-./=".contains(c)) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', "'\\''").replace(is_unprintable, "?"))
}

/// Whether a character can move a terminal's cursor, or turn the direction of its text.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(not(all(feature = "archives", feature = "parquet", feature = "xlsx", feature = "zstd")))]
pub(crate) fn missing_feature(format: &str, feature: &str) -> Problem {
    Problem::new(format!("this build does not read {format}; build with the `{feature}` feature"))
}
